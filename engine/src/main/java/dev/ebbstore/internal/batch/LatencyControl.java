package dev.ebbstore.internal.batch;

import java.util.concurrent.TimeUnit;

/** Keeps a batcher's latency bound, by timing its rounds and limiting what is queued. For its thread only. */
final class LatencyControl {
    // A round is due a quarter of the bound after the last one began. All that is queued can be committed in a third.
    // The rest is slack for rounds that take longer than the last, as they do when threads outnumber cores.

    /** Below this, a batch's time is mostly fixed cost, and says little about the cost of an update. */
    static final int LEAST_ALLOWANCE = 256;

    static final int FIRST_ALLOWANCE = 4096;

    /** The thread wakes this often at least, to free the buffers of producers that were dropped. */
    private static final long LONGEST_SLEEP_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** The weight of the past in the moving averages. */
    private static final double DECAY = 0.75;

    private final long latencyNanos;
    private long roundBeganNanos = System.nanoTime();
    private long updates;
    private long workNanos;
    private double nanosPerUpdate;
    private int allowance = FIRST_ALLOWANCE;

    LatencyControl(long latencyNanos) {
        this.latencyNanos = latencyNanos;
    }

    /** Not positive once a round is due. */
    long sleepNanos() {
        return Math.min(LONGEST_SLEEP_NANOS, roundBeganNanos + latencyNanos / 4 - System.nanoTime());
    }

    void beginRound() {
        roundBeganNanos = System.nanoTime();
        updates = 0;
        workNanos = 0;
    }

    /** The time excludes waiting for other writers and for the disk, which smaller batches would only make worse. */
    void committed(int batchUpdates, long nanos) {
        updates += batchUpdates;
        workNanos += nanos;
    }

    void endRound(UpdateRing[] rings) {
        if (updates < LEAST_ALLOWANCE / 2) {
            return;
        }
        double cost = Math.max(1, (double) workNanos / updates);
        nanosPerUpdate = Math.max(cost, DECAY * nanosPerUpdate + (1 - DECAY) * cost);
        // The busiest producer gets its recent share of the whole, so idle ones take nothing from it.
        double all = 0;
        double busiest = 0;
        for (UpdateRing ring : rings) {
            double recent = ring.ageRecentUpdates(DECAY);
            all += recent;
            busiest = Math.max(busiest, recent);
        }
        double affordable = latencyNanos / 3.0 / nanosPerUpdate * busiest / Math.max(1, all);
        allowance = (int) Math.max(LEAST_ALLOWANCE, Math.min(affordable, 2.0 * allowance));
        for (UpdateRing ring : rings) {
            ring.allow(allowance);
        }
    }
}
