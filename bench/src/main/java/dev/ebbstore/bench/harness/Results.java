package dev.ebbstore.bench.harness;

import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Some measurements, to narrow down and to summarize. The summary of none is NaN, which is shown as "n/a". */
public record Results(List<Measurement> all) {
    /** Keeps one experiment or phase. */
    public Results of(Enum<?> row) {
        return where(result -> result.row().equals(Json.spell(row)));
    }

    /** Keeps one setting. */
    public Results setting(String setting) {
        return where(result -> setting.equals(result.setting()));
    }

    /** Keeps one subject. */
    public Results subject(String subject) {
        return where(result -> subject.equals(result.subject()));
    }

    /** Keeps one metric. */
    public Results metric(String metric) {
        return where(result -> metric.equals(result.metric()));
    }

    /** Keeps one point of each series. */
    public Results step(int step) {
        return where(result -> Objects.equals(result.step(), step));
    }

    /** Keeps the measurements that pass a test. */
    public Results where(Predicate<Measurement> test) {
        return new Results(all.stream().filter(test).toList());
    }

    /** Tells whether none is left. */
    public boolean isEmpty() {
        return all.isEmpty();
    }

    /** Returns each subject once, in the order of measuring. */
    public List<String> subjects() {
        return distinct(Measurement::subject);
    }

    /** Returns each setting once, in the order of measuring. */
    public List<String> settings() {
        return distinct(Measurement::setting);
    }

    /** Returns each step once, in the order of measuring. */
    public List<Integer> steps() {
        return distinct(Measurement::step);
    }

    /** Returns the figures of all rounds and points. */
    public List<Double> values() {
        return all.stream().flatMap(result -> result.values().stream()).toList();
    }

    /** Returns the greatest figure. */
    public double max() {
        return values().stream().max(Double::compare).orElse(Double.NaN);
    }

    /** Returns the mean of the figures. */
    public Estimate mean() {
        return Estimate.meanOf(values());
    }

    /** Divides by results whose rounds took turns with these. */
    public Estimate over(Results divisor) {
        return Estimate.pairedRatio(values(), divisor.values());
    }

    private <T> List<T> distinct(Function<Measurement, @Nullable T> label) {
        return all.stream().map(label).filter(Objects::nonNull).distinct().toList();
    }
}
