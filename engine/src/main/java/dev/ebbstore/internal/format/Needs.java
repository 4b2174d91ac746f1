package dev.ebbstore.internal.format;

import dev.ebbstore.StoreFullException;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.api.Failures;
import java.util.Locale;

/** Says how much memory it takes to load what did not fit. */
public final class Needs {
    private static final long MIB = 1 << 20;

    /** The slabs that are kept for removals, and one that is partly used for each size of slot. */
    private static final long FIXED_BYTES = 5 * MIB;

    private Needs() {}

    /** A limit under which so many bytes of slots fit, with the slabs' records and the ends that fit no slot. */
    public static long toHold(long liveBytes) {
        return (liveBytes + liveBytes / 16 + FIXED_BYTES + MIB - 1) / MIB * MIB;
    }

    static StoreFullException explain(String subject, Heap heap, long neededBytes, StoreFullException full) {
        long maxBytes = heap.maxBytes();
        String need = String.format(Locale.ROOT, "%s needs about %,d bytes of memory", subject, neededBytes);
        return Failures.full(
                neededBytes > maxBytes
                        ? String.format(Locale.ROOT, "%s, and maxBytes is %,d. Raise maxBytes.", need, maxBytes)
                        : need + ". " + full.getMessage(),
                full);
    }
}
