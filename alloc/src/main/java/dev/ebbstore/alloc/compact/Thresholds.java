package dev.ebbstore.alloc.compact;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.slab.ChunkTable;
import dev.ebbstore.alloc.slab.Slab;
import dev.ebbstore.alloc.slab.SlotSupply;

/**
 * When a heap is worth compacting. A pass visits every tuple, so each threshold is a fraction of the heap: the cost of
 * passes then stays in proportion to what writers do. All of these need the heap's lock.
 */
final class Thresholds {
    // Beyond its live bytes a large heap holds about 3% of overhead, a partly used slab for each class, the reserve,
    // and what these fractions allow. Together that stays under a quarter. At its limit it keeps back the first three
    // and a hundred-and-twenty-eighth, which is under a tenth.

    private static final int SPARSE_DIVISOR = 24;
    private static final int SURPLUS_DIVISOR = 14;
    private static final int NEAR_LIMIT_DIVISOR = 128;

    /** A small part of the reserve, so that the waste which no pass regains cannot use that up. */
    private static final int URGENT_DIVISOR = 2048;

    private static final long LEAST_SPARSE = 1 << 20;
    private static final long LEAST_SURPLUS = 2 << 20;

    /** Passes inside commits start with this many times the room at which writers would have to wait for one. */
    private static final int HEAD_START = 4;

    private final SlotSupply supply;
    private final ChunkTable chunks;
    private final Swing swing = new Swing();

    Thresholds(Heap heap) {
        this.supply = heap.supply;
        this.chunks = heap.chunks;
    }

    /** Gives {@link #hasSurplus} and {@link #isSparse} the history of the live bytes. */
    void note(long liveBytes) {
        swing.note(liveBytes, chunks.reservedBytes(), supply.traffic());
    }

    /** Whether so much is free that chunks should go. It is more than one step of growth, which would undo that. */
    boolean hasSurplus() {
        long reserved = chunks.reservedBytes();
        long free = Math.min(lastingSparseBytes() + supply.spareBytes(), reserved - chunks.floorBytes());
        long growth = chunks.nextBytes(reserved - Math.max(0, free));
        return chunks.isFrugal()
                ? free > growth
                : free > Math.max(Math.max(LEAST_SURPLUS, 2 * growth), reserved / SURPLUS_DIVISOR);
    }

    /** Whether sparse slabs should be emptied, so that other classes can have them. */
    boolean isSparse() {
        long sparse = lastingSparseBytes();
        return sparse > Math.max(LEAST_SPARSE, chunks.reservedBytes() / SPARSE_DIVISOR)
                || (sparse >= leastGain(0) && roomBytes() < HEAD_START * leastRoom());
    }

    /** Whether the next write might find no room. It needs no lock. */
    boolean isShort() {
        return roomBytes() < leastRoom();
    }

    /**
     * The least gain for which a writer waits for a pass. It is lower if the next removal might find no room, or the
     * bytes that are known to come next would not.
     */
    long leastGain(long moreBytes) {
        long reserved = chunks.reservedBytes();
        long room = roomBytes();
        boolean isUrgent = room < (moreBytes > 0 ? moreBytes : -SlotSupply.reserveBytes(reserved, false) / 4);
        return Math.max(Slab.BYTES, reserved / (isUrgent ? URGENT_DIVISOR : NEAR_LIMIT_DIVISOR));
    }

    /** What can be had in whole slabs without the reserve. It needs no lock. */
    long roomBytes() {
        return supply.spareBytes() + chunks.growableBytes();
    }

    private long lastingSparseBytes() {
        return supply.sparseBytes() - swing.returningBytes();
    }

    private long leastRoom() {
        return 2L * Slab.BYTES + chunks.reservedBytes() / NEAR_LIMIT_DIVISOR;
    }
}
