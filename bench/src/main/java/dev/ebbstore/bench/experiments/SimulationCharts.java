package dev.ebbstore.bench.experiments;

import static dev.ebbstore.bench.experiments.SimulationJob.COARSE;
import static dev.ebbstore.bench.experiments.SimulationJob.SIZES;
import static dev.ebbstore.bench.experiments.VersionsJob.FINE;

import dev.ebbstore.bench.experiments.SimulationJob.Source;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.report.Axis;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.LineChart;
import dev.ebbstore.bench.report.LineChart.Point;
import dev.ebbstore.bench.simulation.CallKind;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;

/**
 * The charts of the simulation. Solid lines are simulated, and dashed ones come from the paper or from a real run.
 *
 * @param simulated the simulation's results
 * @param real the results of the range sums, if they ran
 */
record SimulationCharts(Results simulated, Results real) {
    /** Counted from the code: three reads and a write around at most three rounds of a read and a CAS, and the root. */
    static final int MOST_ACQUIRE_STEPS = 11;

    /** A release scans at most three times, and a scan takes three steps per process, or four where it helps. */
    static final int STEPS_PER_PROCESS = 10;

    private static final int GREY = Algorithm.BASE.colour();

    /** One simulated figure, or NaN. */
    double figure(Source source, Algorithm algorithm, int nq, int nu, int processes, String metric) {
        return simulated
                .step(processes)
                .metric(metric)
                .subject(algorithm.label())
                .setting(source.setting(nq, nu))
                .max();
    }

    /** The most or the mean versions at the paper's P, as nu grows. */
    LineChart versions(int nq, boolean most) {
        String metric = most ? VersionsJob.MOST_VERSIONS : VersionsJob.MEAN_VERSIONS;
        LineChart chart = new LineChart(
                "Simulation beside the paper: " + (most ? "most" : "mean") + " live versions, nq = " + Figures.count(nq)
                        + ", P = " + Paper.PROCESSES,
                Axis.logarithmic("nu: insertions in a transaction"),
                Axis.logarithmic("live versions before an update; PSWF's line covers PSLF's"));
        for (Algorithm algorithm : Algorithm.published()) {
            chart.line(
                    algorithm.label() + ", simulated",
                    algorithm.colour(),
                    sweep(nu -> figure(Source.PAPER, algorithm, nq, nu, Paper.PROCESSES, metric)));
        }
        for (Algorithm algorithm : Algorithm.published()) {
            List<Point> paper =
                    sweep(nu -> most ? Paper.mostVersions(algorithm, nq, nu) : Paper.meanVersions(algorithm, nq, nu));
            if (!paper.isEmpty()) {
                chart.dashedLine(algorithm.label() + ", the paper", algorithm.colour(), paper);
            }
        }
        return chart;
    }

    LineChart versionsByProcesses() {
        LineChart chart = byProcesses(
                "Simulation: most live versions, nq = 1,000, nu = 10",
                Axis.logarithmic("live versions before an update"));
        for (Algorithm algorithm : Algorithm.published()) {
            chart.line(
                    algorithm.label(),
                    algorithm.colour(),
                    sizes(size -> figure(Source.PAPER, algorithm, COARSE, FINE, size, VersionsJob.MOST_VERSIONS)));
        }
        return chart.dashedLine("PSWF's bound, P + 1", GREY, sizes(size -> size + 1));
    }

    LineChart steps() {
        LineChart chart = byProcesses(
                "Simulation: steps of PSWF's longest calls, nq = nu = 10",
                Axis.logarithmic("accesses to shared words"));
        return calls(chart, SimulationJob::mostSteps)
                .dashedLine("O(1), drawn as " + MOST_ACQUIRE_STEPS, 0, sizes(size -> MOST_ACQUIRE_STEPS))
                .dashedLine(
                        "O(P), drawn as " + STEPS_PER_PROCESS + "(P + 2)",
                        GREY,
                        sizes(size -> STEPS_PER_PROCESS * (size + 2)));
    }

    LineChart contention() {
        LineChart chart = byProcesses(
                "Simulation: contention of PSWF's calls, nq = nu = 10",
                Axis.logarithmic("modifications waited for, per call; no point where there were none"));
        return calls(chart, SimulationJob::contention)
                .dashedLine("O(1), drawn as 1", 0, sizes(size -> 1))
                .dashedLine("O(P), drawn as P", GREY, sizes(size -> size));
    }

    LineChart freeing() {
        LineChart chart = byProcesses(
                "Simulation: the share of a reader's time that goes to freeing, under PSWF with nu = 10",
                Axis.logarithmic("percent; no point where the readers free nothing"));
        int processes = VersionsJob.size(real, VersionsJob.PROCESSES);
        int colour = 0;
        for (Source source : sources()) {
            for (int nq : VersionsJob.GRAINS) {
                chart.line(
                        (source == Source.PAPER ? "Paper's" : "Our") + " times, nq = " + Figures.count(nq),
                        colour++,
                        sizes(size ->
                                100 * figure(source, Algorithm.PSWF, nq, FINE, size, VersionsJob.READERS_FREEING)));
            }
        }
        if (processes > 0) {
            List<Point> run = VersionsJob.GRAINS.stream()
                    .map(nq -> real.setting(VersionsJob.setting(nq, FINE)).subject(Algorithm.PSWF.label()))
                    .map(own -> at(
                            processes,
                            100 * own.metric(VersionsJob.READERS_FREEING).mean().value()))
                    .filter(point -> point.y() > 0)
                    .toList();
            chart.dashedLine("Real run, P = " + processes, Algorithm.PSWF_WRITER.colour(), run);
        }
        double lost = 1 - Paper.overBase(Paper.QUERIES, VersionsJob.setting(FINE, FINE), Algorithm.PSWF);
        return chart.dashedLine("The paper's whole loss", GREY, List.of(at(Paper.PROCESSES, 100 * lost)));
    }

    LineChart writer() {
        LineChart chart = byProcesses(
                "Simulation: the writer's rate as readers are added, nq = nu = 10",
                Axis.linear("thousands of insertions per second"));
        chart.line("PSWF, paper's times", Algorithm.PSLF.colour(), updates(Source.PAPER, Algorithm.PSWF));
        if (sources().contains(Source.MEASURED)) {
            for (Algorithm algorithm : List.of(Algorithm.PSWF, Algorithm.PSWF_WRITER)) {
                chart.line(algorithm.label() + ", our times", algorithm.colour(), updates(Source.MEASURED, algorithm));
            }
        }
        double paper = 1e3 * Paper.figure(Paper.UPDATES, VersionsJob.setting(FINE, FINE), Algorithm.PSWF);
        return chart.dashedLine("PSWF, the paper", GREY, List.of(at(Paper.PROCESSES, paper)));
    }

    /** The durations that were simulated. */
    List<Source> sources() {
        return List.of(Source.values()).stream()
                .filter(source -> !simulated.setting(source.setting(FINE, FINE)).isEmpty())
                .toList();
    }

    private List<Point> updates(Source source, Algorithm algorithm) {
        return sizes(size -> figure(source, algorithm, FINE, FINE, size, VersionsJob.UPDATES) / 1e3);
    }

    private LineChart calls(LineChart chart, Function<CallKind, String> metric) {
        int colour = 0;
        for (CallKind operation : CallKind.values()) {
            chart.line(
                    Json.spell(operation),
                    colour++,
                    sizes(size -> figure(Source.PAPER, Algorithm.PSWF, FINE, FINE, size, metric.apply(operation))));
        }
        return chart;
    }

    private static LineChart byProcesses(String title, Axis vertical) {
        List<Axis.Tick> ticks = SIZES.stream()
                .map(size -> new Axis.Tick(Math.log(size), Figures.count(size)))
                .toList();
        return new LineChart(title, Axis.labelled("P: processes, each on a core of its own", ticks), vertical);
    }

    private static Point at(int processes, double height) {
        return new Point(Math.log(processes), height);
    }

    private static List<Point> sizes(IntToDoubleFunction height) {
        return SIZES.stream()
                .map(size -> at(size, height.applyAsDouble(size)))
                .filter(point -> point.y() > 0)
                .toList();
    }

    private static List<Point> sweep(IntToDoubleFunction height) {
        return VersionsPage.points(index -> height.applyAsDouble(VersionsJob.SWEEP.get(index)));
    }
}
