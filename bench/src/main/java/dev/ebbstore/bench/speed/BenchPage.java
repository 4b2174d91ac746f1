package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Axis;
import dev.ebbstore.bench.report.BarChart;
import dev.ebbstore.bench.report.Chart;
import dev.ebbstore.bench.report.LineChart;
import dev.ebbstore.bench.report.LineChart.Point;
import dev.ebbstore.bench.report.Page;
import dev.ebbstore.bench.report.Table;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** The HTML report of a run. */
final class BenchPage {
    private static final List<String> PEER_LABELS =
            Arrays.stream(PeerKind.values()).map(PeerKind::label).toList();

    private BenchPage() {}

    static String html(BenchRun run) {
        Scorecard card = new Scorecard(run.measurements(), run.timing().roundMillis());
        BenchTables tables = new BenchTables(card);
        Page page = new Page("Ebbstore benchmarks")
                .paragraph(run.command() + ", started " + run.started() + ". " + run.describeMethod())
                .paragraph(run.environment().describe());
        run.problems().forEach(page::paragraph);
        if (!run.verdicts().isEmpty()) {
            page.heading("Targets").paragraph(tables.summary()).table(tables.targets());
        }
        for (Suite suite : Suite.values()) {
            List<Chart> charts = Arrays.stream(Row.values())
                    .filter(row -> row.suite == suite && !row.isLatency())
                    .filter(row -> !card.of(row).isEmpty())
                    .map(row -> bars(row, card.of(row)))
                    .toList();
            if (!charts.isEmpty()) {
                page.heading(Character.toUpperCase(suite.title.charAt(0)) + suite.title.substring(1))
                        .charts(charts);
            }
        }
        tables.describeLatency()
                .ifPresent(method -> page.heading("Latency")
                        .paragraph(method)
                        .table(tables.tails())
                        .charts(List.of(latencies(card.latencies())))
                        .table(tables.latencyDetails()));
        return page.heading("Every measurement")
                .paragraph("Cost is time an operation or bytes an entry, so less is better. A lead below 1x is a loss.")
                .table(tables.results())
                .heading("What the rows do")
                .table(glossary(card))
                .toHtml();
    }

    private static Chart bars(Row row, List<Measurement> results) {
        boolean asCost = row.isSize() || row.suite == Suite.MACHINE;
        String measure = row.isSize() ? "bytes, less is better" : asCost ? "nanoseconds" : "millions a second";
        BarChart chart = new BarChart(row.id() + ": " + measure, row.description);
        for (int position = 0; position < results.size(); position++) {
            Measurement result = results.get(position);
            Estimate shown = asCost ? result.cost() : Estimate.exact(1000).over(result.cost());
            int peer = PEER_LABELS.indexOf(result.subject());
            int colour = peer >= 0 ? peer : PEER_LABELS.size() - 1 + position;
            chart.bar(result.subject(), colour, shown.value(), shown.error());
        }
        return chart;
    }

    private static Chart latencies(List<Measurement> results) {
        List<String> names = List.of("p50", "p90", "p99", "p99.9", "p99.99", "max");
        List<Axis.Tick> ticks = names.stream()
                .map(name -> new Axis.Tick(names.indexOf(name), name))
                .toList();
        LineChart chart = new LineChart(
                "A reader beside a writer at full speed, all rounds pooled",
                Axis.labelled("percentile", ticks),
                Axis.logarithmic("microseconds, less is better"));
        for (Measurement result : results) {
            Latency latency = Objects.requireNonNull(result.latency());
            int colour = result.row() == Row.LATENCY ? PEER_LABELS.indexOf(result.subject()) : PEER_LABELS.size();
            chart.line(result.subject(), colour, points(latency.besideWriter()));
            if (result.subject().equals(Scorecard.OURS)) {
                chart.dashedLine(result.subject() + ", no writer", colour, points(latency.alone()));
            }
        }
        return chart;
    }

    private static List<Point> points(Percentiles nanos) {
        return List.of(
                new Point(0, nanos.p50() / 1e3),
                new Point(1, nanos.p90() / 1e3),
                new Point(2, nanos.p99() / 1e3),
                new Point(3, nanos.pooledP999().value() / 1e3),
                new Point(4, nanos.p9999() / 1e3),
                new Point(5, nanos.max() / 1e3));
    }

    private static Table glossary(Scorecard card) {
        Table table = new Table(Table.text("Row"), Table.text("Work"));
        for (Row row : Row.values()) {
            if (!card.of(row).isEmpty()) {
                table.row(row.id(), row.description);
            }
        }
        table.row(Scorecard.TAIL_WORK, "Ebbstore's median p99.9 beside the writer, over the same alone");
        table.row(Scorecard.HEAP_WORK, "The most heap an operation in any of Ebbstore's rows, less JMH's own");
        card.distances().forEach(distance -> table.row(distance.work(), distance.description()));
        return table;
    }
}
