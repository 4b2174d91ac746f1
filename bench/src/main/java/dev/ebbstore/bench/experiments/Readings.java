package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Timing;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Some readings, to narrow down and to summarize. The summary of none is NaN, which is shown as "n/a". */
record Readings(List<Reading> all) {
    Readings of(Experiment experiment) {
        return where(reading -> reading.experiment() == experiment);
    }

    Readings setting(String setting) {
        return where(reading -> reading.setting().equals(setting));
    }

    Readings subject(String subject) {
        return where(reading -> reading.subject().equals(subject));
    }

    Readings metric(String metric) {
        return where(reading -> reading.metric().equals(metric));
    }

    Readings where(Predicate<Reading> test) {
        return new Readings(all.stream().filter(test).toList());
    }

    boolean isEmpty() {
        return all.isEmpty();
    }

    List<String> subjects() {
        return all.stream().map(Reading::subject).distinct().toList();
    }

    List<String> settings() {
        return all.stream().map(Reading::setting).distinct().toList();
    }

    double max() {
        return all.stream().mapToDouble(Reading::value).max().orElse(Double.NaN);
    }

    Estimate mean() {
        return mean(all.stream().mapToDouble(Reading::value).toArray());
    }

    /**
     * The ratio of the means. Its error comes from each round's pair, so a drift of the machine's speed cancels out. A
     * mean of the rounds' own ratios would be too high when they are noisy.
     */
    Estimate over(Readings divisor) {
        int rounds = Math.min(all.size(), divisor.all.size());
        double below = new Readings(divisor.all.subList(0, rounds)).mean().value();
        double ratio = new Readings(all.subList(0, rounds)).mean().value() / below;
        return mean(IntStream.range(0, rounds)
                .mapToDouble(i ->
                        ratio + (all.get(i).value() - ratio * divisor.all.get(i).value()) / below)
                .toArray());
    }

    /** Every label is a constant of this package, and none has a comma or a quote. */
    String toCsv() {
        return all.stream()
                .map(reading -> String.join(
                        ",",
                        reading.experiment().toString(),
                        reading.setting(),
                        reading.subject(),
                        reading.metric(),
                        Integer.toString(reading.step()),
                        BigDecimal.valueOf(reading.value()).stripTrailingZeros().toPlainString()))
                .collect(Collectors.joining("\n", "experiment,setting,subject,metric,step,value\n", "\n"));
    }

    private static Estimate mean(double[] values) {
        if (values.length >= Timing.MIN_ROUNDS) {
            return Estimate.meanOf(values);
        }
        return Estimate.exact(Arrays.stream(values).average().orElse(Double.NaN));
    }
}
