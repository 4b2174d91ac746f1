package dev.ebbstore.bench.harness;

import java.util.concurrent.TimeUnit;
import org.HdrHistogram.Histogram;

/**
 * Latencies in nanoseconds. All but {@code medianP999} are of all rounds pooled.
 *
 * @param pooledP999 shows rare pauses, the collector's and the machine's alike; a single one can decide it
 * @param medianP999 the median of the rounds' own p99.9; blind to pauses that hit fewer than half of the rounds
 */
public record Percentiles(
        long p50, long p90, long p99, Estimate pooledP999, Interval medianP999, long p9999, long max) {
    private static final double TAIL = 99.9;
    private static final long MAX_NANOS = TimeUnit.HOURS.toNanos(1);
    private static final int DIGITS = 3;

    /** Summarizes rounds of reads that were due at a fixed interval. */
    public static Percentiles of(long[][] rounds, long intervalNanos) {
        Histogram all = new Histogram(MAX_NANOS, DIGITS);
        for (long[] round : rounds) {
            all.add(histogram(round, intervalNanos));
        }
        double[] own = new double[rounds.length];
        double[] withoutOne = new double[rounds.length];
        for (int round = 0; round < rounds.length; round++) {
            Histogram one = histogram(rounds[round], intervalNanos);
            own[round] = one.getValueAtPercentile(TAIL);
            Histogram others = all.copy();
            others.subtract(one);
            withoutOne[round] = others.getValueAtPercentile(TAIL);
        }
        // The jackknife's error: how far the figure moves when one round is left out.
        double error = (rounds.length - 1) * Estimate.meanOf(withoutOne).error();
        return new Percentiles(
                all.getValueAtPercentile(50),
                all.getValueAtPercentile(90),
                all.getValueAtPercentile(99),
                new Estimate(all.getValueAtPercentile(TAIL), error),
                Interval.medianOf(own),
                all.getValueAtPercentile(99.99),
                all.getMaxValue());
    }

    private static Histogram histogram(long[] round, long intervalNanos) {
        Histogram histogram = new Histogram(MAX_NANOS, DIGITS);
        int last = round.length - 1;
        for (int read = 0; read < last; read++) {
            histogram.recordValue(round[read]);
        }
        // A stall that outlasts the round would have delayed more reads, had the round gone on.
        histogram.recordValueWithExpectedInterval(round[last], intervalNanos);
        return histogram;
    }
}
