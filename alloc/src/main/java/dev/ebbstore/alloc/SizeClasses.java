package dev.ebbstore.alloc;

import java.util.stream.IntStream;

/** The slot sizes: whole cache lines, close enough together that rounding wastes about a twentieth. */
final class SizeClasses {
    static final int LINE = 64;

    private static final int[] SLOT_BYTES = IntStream.rangeClosed(1, Tuple.MAX_BYTES / LINE)
            .map(lines -> lines * LINE)
            .filter(SizeClasses::isSlotSize)
            .toArray();

    static final int COUNT = SLOT_BYTES.length;

    private static final byte[] BY_LINES = new byte[Tuple.MAX_BYTES / LINE + 1];

    static {
        int sizeClass = 0;
        for (int lines = 1; lines < BY_LINES.length; lines++) {
            if (lines * LINE > SLOT_BYTES[sizeClass]) {
                sizeClass++;
            }
            BY_LINES[lines] = (byte) sizeClass;
        }
    }

    private SizeClasses() {}

    private static boolean isSlotSize(int bytes) {
        if (bytes <= 4096) {
            return bytes % Math.max(LINE, Integer.highestOneBit(bytes) / 8) == 0;
        }
        // So few fit in a slab that only the largest size for each number of slots is worth having.
        return Slab.BYTES / bytes > Slab.BYTES / (bytes + LINE);
    }

    /** The smallest class that holds this many bytes. */
    static int of(int bytes) {
        return BY_LINES[(bytes + LINE - 1) / LINE];
    }

    static int slotBytes(int sizeClass) {
        return SLOT_BYTES[sizeClass];
    }
}
