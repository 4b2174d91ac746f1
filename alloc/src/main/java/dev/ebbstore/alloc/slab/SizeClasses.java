package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Tuple;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The slot sizes, in rising order: whole cache lines, close enough together that rounding wastes about a twentieth.
 *
 * <p>Some sizes have a second class, for tuples that hold references. Those are mostly branches, which every lookup
 * passes. In slabs of their own they take few pages, and the processor keeps the translations of all of them.
 */
public final class SizeClasses {
    public static final int LINE = 64;

    private static final int LEAST_TWIN = 6 * LINE;
    private static final int GREATEST_TWIN = 20 * LINE;
    private static final int TWIN_STEP = 2 * LINE;

    private static final int[] SLOT_BYTES = IntStream.rangeClosed(1, Tuple.MAX_BYTES / LINE)
            .map(lines -> lines * LINE)
            .filter(SizeClasses::isSlotSize)
            .flatMap(bytes -> hasTwin(bytes) ? IntStream.of(bytes, bytes) : IntStream.of(bytes))
            .toArray();

    public static final int COUNT = SLOT_BYTES.length;

    private static final byte[] PLAIN = new byte[Tuple.MAX_BYTES / LINE + 1];
    private static final byte[] WITH_REFS = new byte[PLAIN.length];

    static {
        for (int lines = 1; lines < PLAIN.length; lines++) {
            int bytes = lines * LINE;
            int stepped = (bytes + TWIN_STEP - 1) / TWIN_STEP * TWIN_STEP;
            PLAIN[lines] = (byte) firstHolding(bytes);
            WITH_REFS[lines] = hasTwin(stepped) ? (byte) (firstHolding(stepped) + 1) : PLAIN[lines];
        }
    }

    private SizeClasses() {}

    private static int firstHolding(int bytes) {
        return (int) Arrays.stream(SLOT_BYTES).filter(size -> size < bytes).count();
    }

    private static boolean hasTwin(int bytes) {
        return bytes >= LEAST_TWIN && bytes <= GREATEST_TWIN && bytes % TWIN_STEP == 0;
    }

    private static boolean isSlotSize(int bytes) {
        if (bytes <= 4096) {
            return bytes % Math.max(LINE, Integer.highestOneBit(bytes) / 8) == 0;
        }
        // So few fit in a slab that only the largest size for each number of slots is worth having.
        return Slab.BYTES / bytes > Slab.BYTES / (bytes + LINE);
    }

    /** The class for a tuple of this many bytes. */
    public static int of(int bytes, boolean holdsRefs) {
        return (holdsRefs ? WITH_REFS : PLAIN)[(bytes + LINE - 1) / LINE];
    }

    public static int slotBytes(int sizeClass) {
        return SLOT_BYTES[sizeClass];
    }
}
