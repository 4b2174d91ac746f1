package dev.ebbstore.internal.batch;

import java.util.List;
import java.util.concurrent.TimeUnit;

/** The time limit of one call to close. It starts again whenever one of the watched batchers makes progress. */
final class StallTimeout {
    /** The longest that a caller should sleep between two calls of {@link #hasTimeLeft}. */
    static final long POLL_MILLIS = 50;

    /** Divides the limit if an earlier close has timed out on the same stall, as when a store closes after its batcher. */
    private static final int SHORTER_WHEN_KNOWN = 10;

    private final List<BatchProgress> watched;
    private final long limitNanos;
    private long steps;
    private long leftNanos;
    private long lastNanos = System.nanoTime();

    StallTimeout(List<BatchProgress> watched, long limitNanos) {
        this.watched = watched;
        this.limitNanos = limitNanos;
        steps = steps();
        boolean known = !watched.isEmpty() && watched.stream().allMatch(BatchProgress::isKnownToBeStuck);
        leftNanos = known ? limitNanos / SHORTER_WHEN_KNOWN : limitNanos;
    }

    boolean hasTimeLeft() {
        long now = System.nanoTime();
        long seen = steps();
        // A longer gap was a pause of the whole JVM, in which the batcher could not run either.
        long waited = Math.min(now - lastNanos, TimeUnit.MILLISECONDS.toNanos(2 * POLL_MILLIS));
        leftNanos = seen == steps ? leftNanos - waited : limitNanos;
        lastNanos = now;
        steps = seen;
        if (leftNanos <= 0) {
            watched.forEach(BatchProgress::giveUp);
        }
        return leftNanos > 0;
    }

    private long steps() {
        long sum = 0;
        for (BatchProgress progress : watched) {
            sum += progress.steps();
        }
        return sum;
    }
}
