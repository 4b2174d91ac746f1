package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Results;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;

/** The file experiments.csv, which has a line for each round of a measurement and for each point of a series. */
final class ExperimentsCsv {
    private static final String HEADER = "experiment,setting,subject,metric,step,value";

    private ExperimentsCsv() {}

    /** Every label is a constant of this package, and none has a comma or a quote. */
    static String write(Results results) {
        StringBuilder text = new StringBuilder(HEADER).append('\n');
        for (Measurement result : results.all()) {
            int step = Objects.requireNonNullElse(result.step(), 1);
            for (double value : result.values()) {
                String number = BigDecimal.valueOf(value).stripTrailingZeros().toPlainString();
                text.append(String.join(
                                ",",
                                result.row(),
                                result.setting(),
                                result.subject(),
                                result.metric(),
                                Integer.toString(step++),
                                number))
                        .append('\n');
            }
        }
        return text.toString();
    }

    /**
     * Reads what {@link #write} wrote, each line as a point.
     *
     * @throws IllegalArgumentException if the text is anything else, with the reason
     */
    static Results read(String text) {
        List<String> lines = text.replace("\uFEFF", "").lines().toList();
        if (lines.isEmpty() || !lines.get(0).equals(HEADER)) {
            throw new IllegalArgumentException("its first line is not \"" + HEADER + "\" in UTF-8");
        }
        return new Results(IntStream.range(1, lines.size())
                .filter(i -> !lines.get(i).isBlank())
                .mapToObj(i -> parse(lines.get(i).split(",", -1), i + 1))
                .toList());
    }

    private static Measurement parse(String[] cells, int line) {
        String fault = "line " + line + " is not an experiment, three labels and two numbers, separated by commas";
        try {
            if (cells.length == HEADER.split(",", -1).length && Double.isFinite(Double.parseDouble(cells[5]))) {
                return Experiment.valueOf(cells[0].toUpperCase(Locale.ROOT))
                        .point(cells[1], cells[2], cells[3], Integer.parseInt(cells[4]), Double.parseDouble(cells[5]));
            }
        } catch (IllegalArgumentException e) {
            throw new IllegalArgumentException(fault, e);
        }
        throw new IllegalArgumentException(fault);
    }
}
