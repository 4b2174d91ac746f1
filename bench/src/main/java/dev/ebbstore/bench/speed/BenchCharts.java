package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Latency;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Percentiles;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Axis;
import dev.ebbstore.bench.report.BarChart;
import dev.ebbstore.bench.report.Chart;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.LineChart;
import dev.ebbstore.bench.report.LineChart.Point;
import dev.ebbstore.bench.report.Report;
import dev.ebbstore.bench.suites.Row;
import dev.ebbstore.bench.suites.Suite;
import dev.ebbstore.bench.suites.Suites;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;

/** The charts of a run. */
final class BenchCharts {
    private static final List<String> PEER_LABELS =
            Arrays.stream(PeerKind.values()).map(PeerKind::label).toList();

    /** The first colour for a subject that is no store. */
    private static final int SPARE_COLOUR = PeerKind.GENERAL.size();

    private BenchCharts() {}

    static void addTo(Report report, List<Comparison> comparisons, List<Measurement> tails) {
        for (Suite<?> suite : Suites.ALL) {
            report.charts(
                    "Charts: " + suite.title(),
                    comparisons.stream()
                            .filter(comparison -> suite.rows().contains(comparison.row()))
                            .filter(comparison -> comparison.row().kind() != Row.Kind.LATENCY)
                            .map(BenchCharts::bars)
                            .toList());
        }
        if (!tails.isEmpty()) {
            report.charts("Chart: latency", List.of(latencies(tails)));
        }
    }

    private static Chart bars(Comparison comparison) {
        Row row = comparison.row();
        boolean isSize = row.kind() == Row.Kind.SIZE;
        String measure =
                isSize ? "bytes at " + Figures.count(comparison.entries()) + " entries" : "millions per second";
        BarChart chart = new BarChart(row.id() + ": " + measure, row.description());
        List<Measurement> results = comparison.results();
        for (int position = 0; position < results.size(); position++) {
            Measurement result = results.get(position);
            Estimate shown = isSize ? result.cost() : Estimate.exact(1000).over(result.cost());
            int peer = PEER_LABELS.indexOf(result.subject());
            chart.bar(result.subject(), peer >= 0 ? peer : SPARE_COLOUR + position, shown.value(), shown.error());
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
            int colour = result.row().equals(LatencyTables.STORES_ROW)
                    ? PEER_LABELS.indexOf(result.subject())
                    : SPARE_COLOUR;
            chart.line(result.subject(), colour, points(latency.besideWriter()));
            if (result.subject().equals(Comparison.OURS)) {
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
}
