package dev.ebbstore.bench.harness;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One figure of one subject. Every job of every command gives its results in this form.
 *
 * @param row the row of {@code bench}, the phase of {@code footprint}, or the experiment
 * @param subject the store, algorithm or way of working, as reports name it
 * @param setting an experiment's parameters, such as "nq=10 nu=10"
 * @param metric what was measured, with its unit; null for the cost of a row of {@code bench}
 * @param step the place of a point in a series: milliseconds since its start, passes, or simulated processes
 * @param entries the size of the data set, or 0
 * @param cost the figure. In {@code bench} it is nanoseconds per operation (a second over the throughput of all
 *     threads), nanoseconds of latency, or bytes per entry.
 * @param rounds each round's figure, if it was measured in rounds
 * @param heapBytes heap allocated per operation, if JMH timed it
 * @param latency the details, in a latency row
 * @param note a sentence that belongs beside the figure
 */
public record Measurement(
        String row,
        String subject,
        @Nullable String setting,
        @Nullable String metric,
        @Nullable Integer step,
        int entries,
        Estimate cost,
        List<Double> rounds,
        @Nullable Double heapBytes,
        @Nullable Latency latency,
        @Nullable String note) {

    /** Makes the cost of a row of {@code bench}. */
    public Measurement(
            String row,
            String subject,
            int entries,
            Estimate cost,
            List<Double> rounds,
            @Nullable Double heapBytes,
            @Nullable Latency latency,
            @Nullable String note) {
        this(row, subject, null, null, null, entries, cost, rounds, heapBytes, latency, note);
    }

    /** Returns a figure that was taken once, as a point of a series. */
    public static Measurement point(String row, String setting, String subject, String metric, int step, double value) {
        return new Measurement(
                row, subject, setting, metric, step, 0, Estimate.exact(value), List.of(), null, null, null);
    }

    /** Returns a measurement for each metric of rounds that all have the same metrics, in the order of their names. */
    public static List<Measurement> ofRounds(
            String row, String setting, String subject, List<Map<String, Double>> rounds) {
        return rounds.get(0).keySet().stream()
                .sorted()
                .map(metric -> {
                    List<Double> values = rounds.stream()
                            .map(round -> Objects.requireNonNull(round.get(metric)))
                            .toList();
                    return new Measurement(
                            row, subject, setting, metric, null, 0, Estimate.meanOf(values), values, null, null, null);
                })
                .toList();
    }

    /** Returns the rounds' figures, or else the only one. */
    public List<Double> values() {
        return rounds.isEmpty() ? List.of(cost.value()) : rounds;
    }

    /** Returns the cost with its best interval. That of a latency is narrower on one side. */
    public Uncertain costWithInterval() {
        return latency == null ? cost : latency.besideWriter().medianP999();
    }

    /** Returns how many times as much this cost as another measurement of the same work. */
    public Uncertain over(Measurement other) {
        return latency == null
                ? cost.over(other.cost)
                : latency.besideWriter().medianP999().over(other.costWithInterval());
    }
}
