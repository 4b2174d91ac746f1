package dev.ebbstore.bench.experiments;

import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.report.Axis;
import dev.ebbstore.bench.report.BarChart;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.LineChart;
import dev.ebbstore.bench.report.LineChart.Point;
import dev.ebbstore.bench.report.Report;
import dev.ebbstore.bench.report.Table;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/** The report's section on experiment 1. */
record VersionsPage(Results results) {
    private static final int BOUND_COLOUR = Algorithm.BASE.colour();

    /** The settings of the paper's table that have results. */
    static List<String> settings(Results results) {
        return results.settings().stream().filter(Paper.QUERIES::containsKey).toList();
    }

    /** Returns the milliseconds of the samples that were taken during the stall. */
    static List<Integer> stalledTicks(Results series) {
        return series.metric(VersionsJob.STALLED)
                .where(tick -> tick.cost().value() > 0)
                .steps();
    }

    private int processes() {
        return VersionsJob.size(results, VersionsJob.PROCESSES);
    }

    void addTo(Report report) {
        report.heading("Range sums beside one writer")
                .paragraph("One writer commits nu insertions at a time into a tree of "
                        + Figures.count(VersionsJob.size(results, VersionsJob.ENTRIES))
                        + " entries, while every other thread runs nq range sums on each version that it"
                        + " acquires. The number of threads is P = " + processes()
                        + ". The paper had 100,000,000 entries and P = "
                        + Paper.PROCESSES
                        + ". Versions are counted just before each update is committed, as there. Base frees nothing, so"
                        + " its rounds end early at " + Figures.count(VersionsJob.MOST_ADDED_BYTES >> 20) + " MiB.")
                .paragraph(
                        "Under PSWF the last reader of a version frees it. Under PSWF-W that reader only puts it on a"
                                + " lock-free list, which the writer frees at its next commit.")
                .table(table());
        for (String setting : settings(results)) {
            report.charts(List.of(
                    shares("Queries", setting, VersionsJob.QUERIES, Paper.QUERIES),
                    shares("Updates", setting, VersionsJob.UPDATES, Paper.UPDATES)));
        }
        report.charts(
                "Live versions as transactions grow",
                "Equal lines cover each other, as PSWF's often does PSLF's. The paper's tables give"
                        + " every nu for PSWF, and only 10 and 1,000 for the others.",
                List.of(sweep(), paperSweep()));
        Results stalled = results.setting(VersionsJob.STALL);
        if (!stalled.isEmpty()) {
            report.charts(
                    "A stalled reader",
                    "With nq = nu = 10, one more reader acquires a version and sleeps, so P = " + (processes() + 1)
                            + ". The paper argues this case, and has no figure of it.",
                    List.of(
                            series(stalled, VersionsJob.LIVE_VERSIONS, Axis.logarithmic("live versions")),
                            series(stalled, VersionsJob.INSERTED, Axis.linear("updates so far"))));
        }
    }

    private Table table() {
        Table table = new Table(
                text("Setting"),
                text("Algorithm"),
                numbers("Queries/s"),
                numbers("Paper"),
                numbers("Updates/s"),
                numbers("Paper"),
                numbers("Max versions"),
                numbers("Paper"),
                numbers("Mean versions"),
                numbers("Readers freeing"),
                numbers("Writer freeing"),
                numbers("Peak MiB"),
                numbers("Above start"));
        for (String setting : settings(results)) {
            for (Algorithm algorithm : Algorithm.values()) {
                Results own = results.setting(setting).subject(algorithm.label());
                double peak = own.metric(VersionsJob.PEAK_BYTES).mean().value();
                table.row(
                        algorithm == Algorithm.BASE ? setting : "",
                        algorithm.label(),
                        own.metric(VersionsJob.QUERIES).mean().format(""),
                        Figures.number(1e6 * Paper.figure(Paper.QUERIES, setting, algorithm)),
                        own.metric(VersionsJob.UPDATES).mean().format(""),
                        Figures.number(1e6 * Paper.figure(Paper.UPDATES, setting, algorithm)),
                        Findings.whole(own.metric(VersionsJob.MOST_VERSIONS).max()),
                        Figures.number(Paper.figure(Paper.MOST_VERSIONS, setting, algorithm)),
                        Figures.number(
                                own.metric(VersionsJob.MEAN_VERSIONS).mean().value()),
                        Findings.percent(
                                own.metric(VersionsJob.READERS_FREEING).mean().value()),
                        Findings.percent(
                                own.metric(VersionsJob.WRITER_FREEING).mean().value()),
                        Figures.mebibytes(peak),
                        Figures.mebibytes(peak
                                - own.metric(VersionsJob.START_BYTES).mean().value()));
            }
        }
        return table;
    }

    private BarChart shares(String what, String setting, String metric, Map<String, List<Double>> paper) {
        BarChart chart = new BarChart(what + ", " + setting, "share of Base's rate; higher is better");
        Results rates = results.setting(setting).metric(metric);
        for (Algorithm algorithm : Algorithm.collecting()) {
            Estimate share = rates.subject(algorithm.label()).over(rates.subject(Algorithm.BASE.label()));
            if (!Double.isNaN(share.value())) {
                chart.bar(algorithm.label(), algorithm.colour(), share.value(), share.error());
            }
            if (Algorithm.published().contains(algorithm)) {
                chart.bar("in the paper", BOUND_COLOUR, Paper.overBase(paper, setting, algorithm), 0);
            }
        }
        return chart;
    }

    private LineChart sweep() {
        int processes = processes();
        LineChart chart = sweepChart("This run: nq = 10, P = " + processes);
        for (Algorithm algorithm : Algorithm.collecting()) {
            Results most = results.subject(algorithm.label()).metric(VersionsJob.MOST_VERSIONS);
            chart.line(
                    algorithm.label() + (algorithm == Algorithm.HP ? " (2P = " + 2 * processes + ")" : ""),
                    algorithm.colour(),
                    points(i -> most.setting(sweepSetting(i)).max()));
        }
        return chart.dashedLine("P + 1 = " + (processes + 1), BOUND_COLOUR, points(i -> processes + 1));
    }

    private static LineChart paperSweep() {
        LineChart chart = sweepChart("The paper: nq = 10, P = " + Paper.PROCESSES);
        for (Algorithm algorithm : Algorithm.published()) {
            chart.line(
                    algorithm.label(),
                    algorithm.colour(),
                    points(i -> Paper.mostVersions(algorithm, VersionsJob.FINE, VersionsJob.SWEEP.get(i))));
        }
        return chart.dashedLine("P + 1 = " + (Paper.PROCESSES + 1), BOUND_COLOUR, points(i -> Paper.PROCESSES + 1));
    }

    private static LineChart sweepChart(String title) {
        return new LineChart(
                title, Axis.logarithmic("nu: insertions in a transaction"), Axis.logarithmic("maximum live versions"));
    }

    private static String sweepSetting(int index) {
        return VersionsJob.setting(VersionsJob.FINE, VersionsJob.SWEEP.get(index));
    }

    /** A point for each nu of the sweep that has a figure, by its index. */
    static List<Point> points(IntToDoubleFunction height) {
        return IntStream.range(0, VersionsJob.SWEEP.size())
                .mapToObj(i -> new Point(VersionsJob.SWEEP.get(i), height.applyAsDouble(i)))
                .filter(point -> !Double.isNaN(point.y()))
                .toList();
    }

    /** By sample and not by time, since sleeps overshoot and would put each algorithm's stall somewhere else. */
    private static LineChart series(Results stalled, String metric, Axis vertical) {
        Results ticks = stalled.subject(stalled.subjects().get(0)).metric(VersionsJob.STALLED);
        List<Integer> during = stalledTicks(ticks);
        double millisApart =
                (double) Collections.max(ticks.steps()) / ticks.all().size();
        LineChart chart = new LineChart(
                "A stalled reader: " + metric,
                Axis.linear("samples, about " + Findings.whole(millisApart) + " ms apart"),
                vertical);
        for (Algorithm algorithm : Algorithm.collecting()) {
            List<Point> points = new ArrayList<>();
            for (double value :
                    stalled.subject(algorithm.label()).metric(metric).values()) {
                points.add(new Point(points.size() + 1, value));
            }
            chart.line(algorithm.label(), algorithm.colour(), points);
        }
        int first = ticks.steps().indexOf(during.get(0));
        return chart.band("the reader stalls", first, first + during.size());
    }
}
