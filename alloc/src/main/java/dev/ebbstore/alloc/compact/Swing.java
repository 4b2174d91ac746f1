package dev.ebbstore.alloc.compact;

/**
 * Notices live bytes that fall and rise again, as when a log or a periodic snapshot holds a version for a while. What
 * is free in the troughs will soon be used, so compacting it would be in vain. For one thread at a time.
 */
final class Swing {
    /** A smaller move, as a fraction of the heap, is noise. */
    private static final int STEP_DIVISOR = 24;

    /** Crests are noted by periods, each the traffic of so many heaps, and are forgotten after the next. */
    private static final int PERIOD_HEAPS = 2;

    /** Crests vary, so the next may pass the highest by this fraction of the rise. */
    private static final int MARGIN_DIVISOR = 2;

    // The live bytes at the last fall, and the most since.
    private long trough;
    private long highest;
    private long fallForgottenAt;

    private long crest;
    private long previousCrest;
    private long periodEndsAt;
    private long returningBytes;

    void note(long liveBytes, long reservedBytes, long traffic) {
        long step = reservedBytes / STEP_DIVISOR;
        long period = PERIOD_HEAPS * reservedBytes;
        if (traffic > periodEndsAt) {
            previousCrest = crest;
            crest = 0;
            periodEndsAt = traffic + period;
        }
        highest = Math.max(highest, liveBytes);
        if (liveBytes < highest - step) {
            trough = liveBytes;
            highest = liveBytes;
            fallForgottenAt = traffic + period;
        } else if (traffic < fallForgottenAt && liveBytes > trough + step) {
            crest = Math.max(crest, liveBytes);
        }
        long top = Math.max(crest, previousCrest);
        returningBytes = Math.max(0, top + Math.max(0, top - trough) / MARGIN_DIVISOR - liveBytes);
    }

    /** The free bytes that the next rise is expected to take. */
    long returningBytes() {
        return returningBytes;
    }
}
