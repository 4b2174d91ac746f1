package dev.ebbstore.streams;

import dev.ebbstore.MemoryStats;
import dev.ebbstore.Store;
import java.util.concurrent.TimeUnit;

/**
 * Measures the memory that a store has taken since its last commit. That is mostly copied leaves, and may be twenty
 * times the keys and values that were written. The lock of the {@link Draft} guards it.
 */
final class Uncommitted {
    // Reading the store's figures costs as much as some tens of writes, so it is done more often only when it matters.
    private static final int WRITES_PER_SAMPLE = 2048;
    private static final int WRITES_PER_TIGHT_SAMPLE = 128;
    private static final int BYTES_PER_WRITE = 256;

    private static final long BETWEEN_TRIMS_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Store store;
    private volatile long bytes;
    private long grownBytes;
    private long liveAtSample;
    private long writtenAtSample;
    private int writesSinceSample;
    private volatile long trimmedAtNanos = System.nanoTime();

    Uncommitted(Store store) {
        this.store = store;
        this.liveAtSample = sample().liveBytes();
    }

    /** Any thread may call this. */
    long bytes() {
        return bytes;
    }

    /** Takes the length of all writes since the commit, and returns whether memory is so short that one should come. */
    boolean afterWrite(long writtenBytes) {
        long work = Math.max(++writesSinceSample, (writtenBytes - writtenAtSample) / BYTES_PER_WRITE);
        boolean crowded = false;
        if (work >= WRITES_PER_SAMPLE || (work >= WRITES_PER_TIGHT_SAMPLE && Member.isTight())) {
            MemoryStats now = sample();
            // A fall comes from an old version that the log or an iterator has let go.
            grownBytes += Math.max(0, now.liveBytes() - liveAtSample);
            liveAtSample = now.liveBytes();
            writtenAtSample = writtenBytes;
            writesSinceSample = 0;
            crowded = Member.isTight() && grownBytes > Member.shareOfRoom() + now.freeBytes() / 2;
        }
        bytes = Math.max(writtenBytes, grownBytes);
        return crowded;
    }

    void afterCommit() {
        if (grownBytes > 0) {
            liveAtSample = sample().liveBytes();
        }
        grownBytes = 0;
        writtenAtSample = 0;
        bytes = 0;
    }

    /** Gives empty memory back to the other stores. The caller need not hold the lock. */
    void trimIfShort() {
        if (Member.isShort() && System.nanoTime() - trimmedAtNanos > BETWEEN_TRIMS_NANOS) {
            trimmedAtNanos = System.nanoTime();
            store.trim();
        }
    }

    private MemoryStats sample() {
        MemoryStats now = store.stats();
        Member.learnRoom(now.limitBytes() - now.reservedBytes());
        return now;
    }
}
