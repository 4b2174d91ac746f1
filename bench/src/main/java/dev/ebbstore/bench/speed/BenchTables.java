package dev.ebbstore.bench.speed;

import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Report;
import dev.ebbstore.bench.report.Table;
import dev.ebbstore.bench.suites.Row;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/** The figures of a run, as tables. */
final class BenchTables {
    private static final String RATIO =
            "A ratio is the other's cost divided by Ebbstore's, so above 1 Ebbstore is ahead.";
    private static final String HEAP = "Heap B/op";

    private final List<Comparison> comparisons;

    BenchTables(List<Comparison> comparisons) {
        this.comparisons = comparisons;
    }

    void addTo(Report report) {
        report.section(
                        "Every measurement",
                        "Cost is time per operation, or bytes per entry. " + RATIO,
                        everyMeasurement())
                .section("Notes", "Figures that belong beside a row's cost.", notes())
                .section("Where Ebbstore is behind", "Every ratio below 1.", losses())
                .section("What the rows do", "A cost is for one operation, unless the row says otherwise.", glossary());
    }

    private Table everyMeasurement() {
        Table table = new Table(
                text("Row"),
                text("Store"),
                numbers("Cost"),
                numbers("Ratio"),
                numbers("Slowest round"),
                numbers(HEAP),
                numbers("Entries"));
        for (Comparison comparison : comparisons) {
            String name = comparison.row().id();
            for (Measurement result : comparison.results()) {
                table.row(
                        name,
                        result.subject(),
                        comparison.row().format(result),
                        ratio(comparison, result),
                        result.rounds().isEmpty() ? "" : Figures.number(Collections.max(result.rounds())) + " ns",
                        heap(result),
                        name.isEmpty() ? "" : entries(comparison));
                name = "";
            }
        }
        return table;
    }

    private Table losses() {
        Table table =
                new Table(text("Row"), numbers("Entries"), text("Behind"), numbers("Ratio"), text("Beyond the error"));
        for (Comparison comparison : comparisons) {
            for (Measurement other : comparison.others()) {
                comparison
                        .ratio(other)
                        .filter(ratio -> ratio.value() < 1)
                        .ifPresent(ratio -> table.row(
                                comparison.row().id(),
                                entries(comparison),
                                other.subject(),
                                ratio.format("x"),
                                ratio.high() < 1 ? "yes" : "no"));
            }
        }
        return table;
    }

    private Table notes() {
        Table table = new Table(text("Row"), text("Store"), text("Note"));
        for (Comparison comparison : comparisons) {
            for (Measurement result : comparison.results()) {
                if (result.note() != null) {
                    table.row(comparison.row().id(), result.subject(), result.note());
                }
            }
            if (comparison.row().kind() == Row.Kind.PAIR && comparison.ours() != null) {
                for (Measurement plain : comparison.others()) {
                    table.row(comparison.row().id(), plain.subject(), describeTurns(comparison.ratioByRun(plain)));
                }
            }
        }
        inMachineUnits(table, "get", "cache-miss", "one dependent cache miss");
        inMachineUnits(table, "scan", "plain-pass", "a plain pass");
        return table;
    }

    private Table glossary() {
        Table table = new Table(text("Row"), text("Work"));
        comparisons.stream().map(Comparison::row).distinct().forEach(row -> table.row(row.id(), row.description()));
        return table;
    }

    private static String describeTurns(List<Double> ratios) {
        return "The worst turn gave " + Figures.number(Collections.min(ratios)) + "x, of "
                + ratios.stream().map(Figures::number).collect(Collectors.joining(" ")) + ".";
    }

    private void inMachineUnits(Table table, String row, String limitRow, String limitName) {
        first(row)
                .filter(result -> result.subject().equals(Comparison.OURS))
                .ifPresent(ours -> first(limitRow)
                        .ifPresent(limit -> table.row(
                                row,
                                ours.subject(),
                                "It costs " + ours.over(limit).format("x") + " as much as " + limitName + ".")));
    }

    private Optional<Measurement> first(String row) {
        return comparisons.stream()
                .filter(comparison -> comparison.row().id().equals(row))
                .flatMap(comparison -> comparison.results().stream())
                .findFirst();
    }

    private static String ratio(Comparison comparison, Measurement other) {
        return comparison.ratio(other).map(ratio -> ratio.format("x")).orElse("");
    }

    private static String entries(Comparison comparison) {
        return comparison.entries() == 0 ? "" : Figures.count(comparison.entries());
    }

    /** Whole bytes: what is left below one is the harness's own. */
    private static String heap(Measurement result) {
        return result.heapBytes() == null ? "" : Figures.count(Math.round(result.heapBytes()));
    }
}
