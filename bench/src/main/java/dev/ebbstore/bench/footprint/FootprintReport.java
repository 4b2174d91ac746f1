package dev.ebbstore.bench.footprint;

import static dev.ebbstore.bench.footprint.FootprintJob.HEAP;
import static dev.ebbstore.bench.footprint.FootprintJob.LIVE;
import static dev.ebbstore.bench.footprint.FootprintJob.RESERVED;
import static dev.ebbstore.bench.footprint.FootprintJob.RESIDENT;
import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Environment;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Axis;
import dev.ebbstore.bench.report.BarChart;
import dev.ebbstore.bench.report.Chart;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.LineChart;
import dev.ebbstore.bench.report.LineChart.Point;
import dev.ebbstore.bench.report.Report;
import dev.ebbstore.bench.report.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** All that a run found, as a table, as charts and as JSON. */
record FootprintReport(
        String command, Environment environment, LongData data, int passes, Results results, List<String> problems) {
    private static final int MAX_TICKS = 10;

    private String describeMethod() {
        return describeData() + ". Churn replaces every key once. Then one snapshot is held while every value is"
                + " overwritten " + passes + " times. Transactions have " + Figures.count(FootprintJob.TRANSACTION_SIZE)
                + " steps.";
    }

    private Table table() {
        Table table = new Table(
                text("Store"),
                text("When"),
                numbers("Bytes per entry"),
                numbers("Heap MiB"),
                numbers("Off-heap MiB"),
                numbers("of it in use"),
                numbers("Resident MiB"));
        for (PeerKind peer : PeerKind.values()) {
            for (Phase phase : Phase.values()) {
                Results end = endOf(phase, peer);
                if (!end.isEmpty()) {
                    table.row(
                            phase == Phase.LOADED ? peer.label() : "",
                            phase.label,
                            Figures.number(total(end) / data.size()),
                            Figures.mebibytes(end.metric(HEAP).max()),
                            Figures.mebibytes(end.metric(RESERVED).max()),
                            Figures.mebibytes(end.metric(LIVE).max()),
                            Figures.mebibytes(end.metric(RESIDENT).max()));
                }
            }
        }
        return table;
    }

    /** The last point of each line is taken after the snapshot has closed. */
    Chart heldSnapshotChart() {
        int stride = (passes + MAX_TICKS - 1) / MAX_TICKS;
        double closed = passes + 1.5 * stride;
        List<Axis.Tick> ticks = new ArrayList<>();
        for (int pass = 0; pass <= passes; pass += stride) {
            ticks.add(new Axis.Tick(pass, Integer.toString(pass)));
        }
        ticks.add(new Axis.Tick(closed, "closed"));
        LineChart chart = new LineChart(
                        "Memory while one snapshot is held and everything is overwritten",
                        Axis.labelled("times that every entry has been overwritten", ticks),
                        Axis.linear("MiB held, on and off the heap, for " + describeData()))
                .band("snapshot open", 0, passes);
        for (PeerKind peer : PeerKind.values()) {
            List<Point> total = line(peer, closed, FootprintReport::total);
            if (!total.isEmpty()) {
                chart.line(peer.label() + (peer.onHeap() ? ", after a full GC" : ""), peer.colour(), total);
                if (peer == PeerKind.EBBSTORE) {
                    chart.dashedLine(
                            peer.label() + ", in use",
                            peer.colour(),
                            line(peer, closed, sample -> sample.metric(LIVE).max()));
                }
            }
        }
        return chart;
    }

    Report report() {
        Report report = new Report("Ebbstore footprint")
                .paragraph(command + ". " + describeMethod())
                .paragraph(environment.describe());
        problems.forEach(report::paragraph);
        return report.paragraph(
                        "Stores without snapshots skip the last two phases. Before the snapshot opens and after it closes, each"
                                + " store is asked to give back what it can.")
                .charts(List.of(heldSnapshotChart()))
                .charts(
                        "Bytes per entry",
                        Stream.of(Phase.values()).map(this::bars).toList())
                .heading("Every figure")
                .paragraph("Heap is measured after a full collection. Heap and resident memory are the growth since"
                        + " the store was opened empty. Only Ebbstore tells how much of its memory is in use.")
                .table(table());
    }

    /** Returns the contents of footprint.json, which has an object for each moment of each store. */
    String json() {
        List<Map<String, Object>> samples = new ArrayList<>();
        for (PeerKind peer : PeerKind.values()) {
            for (Phase phase : Phase.values()) {
                Results series = results.subject(peer.label()).of(phase);
                for (int pass : series.steps()) {
                    Map<String, Object> sample = new TreeMap<>(Map.of("peer", peer, "phase", phase, "passes", pass));
                    series.step(pass)
                            .all()
                            .forEach(figure -> sample.put(
                                    figure.metric(), (long) figure.cost().value()));
                    samples.add(sample);
                }
            }
        }
        return Json.indented(new TreeMap<>(Map.of(
                "command",
                command,
                "environment",
                environment,
                "data",
                data,
                "passes",
                passes,
                "samples",
                samples,
                "problems",
                problems)));
    }

    private String describeData() {
        return Figures.count(data.size()) + " " + data.shape().name().toLowerCase(Locale.ROOT) + " long pairs";
    }

    private Chart bars(Phase phase) {
        BarChart chart = new BarChart("Bytes per entry, " + phase.label, "on and off the heap, less is better");
        for (PeerKind peer : PeerKind.values()) {
            Results end = endOf(phase, peer);
            if (!end.isEmpty()) {
                chart.bar(peer.label(), peer.colour(), total(end) / data.size(), 0);
            }
        }
        return chart;
    }

    private List<Point> line(PeerKind peer, double closed, ToDoubleFunction<Results> bytes) {
        List<Point> points = new ArrayList<>();
        for (Phase phase : List.of(Phase.HELD, Phase.RELEASED)) {
            Results series = results.subject(peer.label()).of(phase);
            for (int pass : series.steps()) {
                points.add(new Point(
                        phase == Phase.HELD ? pass : closed, bytes.applyAsDouble(series.step(pass)) / (1 << 20)));
            }
        }
        return points;
    }

    private Results endOf(Phase phase, PeerKind peer) {
        Results series = results.subject(peer.label()).of(phase);
        return phase == Phase.HELD ? series.step(passes) : series;
    }

    private static double total(Results sample) {
        return sample.metric(HEAP).max() + sample.metric(RESERVED).max();
    }
}
