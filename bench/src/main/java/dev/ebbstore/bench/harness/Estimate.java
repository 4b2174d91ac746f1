package dev.ebbstore.bench.harness;

import dev.ebbstore.bench.report.Figures;
import java.util.List;
import java.util.stream.IntStream;
import org.openjdk.jmh.util.ListStatistics;

/**
 * A measured value.
 *
 * @param value the best estimate
 * @param error half the width of its 95% confidence interval, or 0 for a count
 */
public record Estimate(double value, double error) implements Uncertain {
    private static final double CONFIDENCE = 0.95;

    /** Returns a value that was counted, not sampled. */
    public static Estimate exact(double value) {
        return new Estimate(value, 0);
    }

    /** Returns the mean, with Student's interval if there are three samples or more. The mean of none is NaN. */
    public static Estimate meanOf(double... samples) {
        ListStatistics statistics = new ListStatistics(samples);
        return new Estimate(
                statistics.getMean(), samples.length < Timing.MIN_ROUNDS ? 0 : statistics.getMeanErrorAt(CONFIDENCE));
    }

    /** As {@link #meanOf(double...)}. */
    public static Estimate meanOf(List<Double> samples) {
        return meanOf(samples.stream().mapToDouble(Double::doubleValue).toArray());
    }

    /**
     * Returns the ratio of the means of rounds that took turns. Its error comes from each round's pair, so a drift of the
     * machine's speed cancels out. A mean of the rounds' own ratios would be too high when they are noisy.
     */
    public static Estimate pairedRatio(List<Double> above, List<Double> below) {
        int rounds = Math.min(above.size(), below.size());
        double divisor = meanOf(below.subList(0, rounds)).value;
        double ratio = meanOf(above.subList(0, rounds)).value / divisor;
        return meanOf(IntStream.range(0, rounds)
                .mapToDouble(i -> ratio + (above.get(i) - ratio * below.get(i)) / divisor)
                .toArray());
    }

    @Override
    public double low() {
        return value - error;
    }

    @Override
    public double high() {
        return value + error;
    }

    /** Divides by an independent estimate. The relative errors add in quadrature. */
    public Estimate over(Estimate divisor) {
        double quotient = value / divisor.value;
        return new Estimate(quotient, Math.hypot(error, quotient * divisor.error) / divisor.value);
    }

    /** Turns nanoseconds per operation into operations per second, or back. */
    public Estimate reciprocalInNanos() {
        return exact(1e9).over(this);
    }

    /** Returns the value with its unit, and its error if it has one: "830 ns +/-3%". */
    @Override
    public String format(String unit) {
        String text = Figures.number(value) + unit;
        return error == 0 ? text : text + " +/-" + (long) Math.ceil(100 * error / value) + "%";
    }
}
