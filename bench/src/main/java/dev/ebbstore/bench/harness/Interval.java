package dev.ebbstore.bench.harness;

import dev.ebbstore.bench.report.Figures;
import java.util.Arrays;

/** A positive figure whose interval need not be symmetric, as an {@link Estimate}'s is. */
public record Interval(double value, double low, double high) implements Uncertain {
    /** The least and the greatest of five samples miss the median once in 16 times, which is more than 5%. */
    private static final int MIN_SAMPLES = 6;

    private static final double RISK_EACH_SIDE = 0.025;

    /** Returns the median of independent samples, with a 95% interval that holds whatever their distribution. */
    public static Interval medianOf(double... samples) {
        int count = samples.length;
        if (count < MIN_SAMPLES) {
            throw new IllegalArgumentException("An interval needs " + MIN_SAMPLES + " samples, not " + count + ".");
        }
        double[] sorted = samples.clone();
        Arrays.sort(sorted);
        int outside = samplesOutsideEachEnd(count);
        double median = (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
        return new Interval(median, sorted[outside], sorted[count - 1 - outside]);
    }

    /** Each sample falls below the true median by a coin's toss. Logarithms keep 2^-count from underflowing. */
    private static int samplesOutsideEachEnd(int count) {
        double logChance = -count * Math.log(2);
        double risk = 0;
        for (int below = 0; ; below++) {
            risk += Math.exp(logChance);
            if (risk > RISK_EACH_SIDE) {
                return below - 1;
            }
            logChance += Math.log((count - below) / (below + 1.0));
        }
    }

    /** Divides end by opposite end, so the result holds whenever both intervals do. */
    public Interval over(Uncertain divisor) {
        return new Interval(value / divisor.value(), low / divisor.high(), high / divisor.low());
    }

    /** Returns the narrowest symmetric estimate that covers this interval. */
    public Estimate widened() {
        return new Estimate(value, Math.max(value - low, high - value));
    }

    /** Returns the value with its unit, and both ends: "830 ns (790 to 1,200)". */
    @Override
    public String format(String unit) {
        return Figures.number(value) + unit + " (" + Figures.number(low) + " to " + Figures.number(high) + ")";
    }
}
