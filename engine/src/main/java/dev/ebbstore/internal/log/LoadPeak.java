package dev.ebbstore.internal.log;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.format.Needs;

/**
 * The most memory that loading the folder would take. Recovery passes through every logged version since the newest
 * checkpoint, so that can be far more than the store needs now. Thread-safe.
 */
final class LoadPeak {
    // A store that shares a budget must not give back memory that its folder needs, or another store could take it and
    // the two would never open together again. It keeps that as a floor, and writes a checkpoint to lower it.

    /** An excess below this, and below this fraction of the live bytes, fits in the reserve that loading may use. */
    private static final long HARMLESS_BYTES = 32 << 10;

    private static final int HARMLESS_DIVISOR = 1024;

    /** An excess beyond this, and beyond this fraction of the live bytes, is worth a checkpoint. */
    private static final long WASTEFUL_BYTES = 1 << 20;

    private static final int WASTEFUL_DIVISOR = 8;

    private final Heap heap;

    // The most since the version of the newest checkpoint, and since that of the last one to be begun.
    private volatile long liveBytes;
    private volatile long reservedBytes;
    private long nextLiveBytes;
    private long nextReservedBytes;

    /** At the last record, when the log held two versions. Between records the live bytes are lower. */
    private volatile long latestLiveBytes;

    /**
     * As {@link #liveBytes}, without the records that were written beside a checkpoint. Its version makes those look
     * large, so each checkpoint would call for the next.
     */
    private volatile long calmLiveBytes;

    private long boundaryLiveBytes;
    private boolean isCheckpointing;

    /** For a store that has just been loaded from versions of at most so many live bytes. */
    LoadPeak(Heap heap, long mostLiveBytes) {
        this.heap = heap;
        this.latestLiveBytes = heap.liveBytes();
        this.liveBytes = Math.max(mostLiveBytes, latestLiveBytes);
        this.calmLiveBytes = liveBytes;
        this.reservedBytes = heap.usage().peakBytes();
        if (heap.hasBudget()) {
            heap.setFloor(this::floorBytes);
        }
    }

    synchronized void noteRecord() {
        latestLiveBytes = heap.liveBytes();
        nextLiveBytes = Math.max(nextLiveBytes, latestLiveBytes);
        nextReservedBytes = Math.max(nextReservedBytes, heap.reservedBytes());
        liveBytes = Math.max(liveBytes, nextLiveBytes);
        reservedBytes = Math.max(reservedBytes, nextReservedBytes);
        if (!isCheckpointing) {
            calmLiveBytes = Math.max(calmLiveBytes, latestLiveBytes);
        }
    }

    synchronized void beginCheckpoint() {
        nextLiveBytes = 0;
        nextReservedBytes = 0;
        isCheckpointing = true;
        noteRecord();
        boundaryLiveBytes = latestLiveBytes;
    }

    synchronized void completeCheckpoint() {
        liveBytes = nextLiveBytes;
        reservedBytes = nextReservedBytes;
        calmLiveBytes = boundaryLiveBytes;
        isCheckpointing = false;
    }

    /** Whether a checkpoint would let the store return much to its budget. */
    boolean wastesBudget() {
        long latest = latestLiveBytes;
        return heap.hasBudget() && calmLiveBytes > latest + WASTEFUL_BYTES + latest / WASTEFUL_DIVISOR;
    }

    /** Whether loading would take more than the store holds now, or come near its limit. */
    boolean isTight() {
        return liveBytes > heap.reservedBytes()
                || Needs.toHold(liveBytes) > heap.limit().bytes();
    }

    private long floorBytes() {
        long now = heap.liveBytes();
        boolean isHarmless = liveBytes <= now + HARMLESS_BYTES + now / HARMLESS_DIVISOR;
        return isHarmless ? 0 : Math.min(reservedBytes, Needs.toHold(liveBytes));
    }
}
