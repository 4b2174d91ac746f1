package dev.ebbstore.bench.experiments;

import static dev.ebbstore.bench.experiments.SimulationJob.COARSE;
import static dev.ebbstore.bench.experiments.VersionsJob.FINE;
import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.experiments.SimulationJob.Source;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.report.Chart;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Report;
import dev.ebbstore.bench.report.Table;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;

/** The report's sections on the simulation. */
final class SimulationPage {
    private final Results real;
    private final SimulationCharts charts;

    SimulationPage(Results simulated, Results real) {
        this.real = real;
        charts = new SimulationCharts(simulated, real);
    }

    void addTo(Report report) {
        report.heading("Simulation: live versions at the paper's scale")
                .paragraph("Nothing from here on was measured unless it says so. The simulation runs the real version"
                        + " maintenance classes one shared access at a time, with a core for each process. Queries,"
                        + " insertions and freeing only take time: as long as in the paper, or as in a real run on"
                        + " this machine. No thread is ever descheduled, and memory has no limit of bandwidth.")
                .table(durations())
                .table(besidePaper())
                .charts(List.of(
                        charts.versions(FINE, true),
                        charts.versions(FINE, false),
                        charts.versions(COARSE, true),
                        charts.versions(COARSE, false),
                        charts.versionsByProcesses()));
        report.charts(
                "Simulation: steps and contention",
                "The paper proves that acquire takes O(1) steps and set and release O(P), and the same for"
                        + " their amortized contention with one writer. The contention of an access is the number of"
                        + " modifications of the same word that end while it is under way.",
                List.of(charts.steps(), charts.contention()));
        report.charts(
                "Simulation: who pays for freeing",
                "One writer makes all the garbage, so the more readers share it, the less each pays. The"
                        + " writer pays for more readers instead, since each commit scans their announcements.",
                List.of(charts.freeing(), charts.writer()));
        if (charts.sources().contains(Source.MEASURED)) {
            report.heading("Simulation: checked against the real run")
                    .paragraph("The durations come from Base, and from PSWF and PSWF-W with nq = 10, so the update"
                            + " rates of those two agree by construction. The other figures are predictions. A real"
                            + " thread is sometimes descheduled, which raises the versions under epochs.")
                    .table(besideRealRun());
        }
    }

    /** The charts that are also written as files, by name. */
    Map<String, Chart> files() {
        if (charts.sources().isEmpty()) {
            return Map.of();
        }
        return new TreeMap<>(Map.of(
                "simulation-most-versions.svg", charts.versions(COARSE, true),
                "simulation-mean-versions.svg", charts.versions(COARSE, false),
                "simulation-steps.svg", charts.steps(),
                "simulation-contention.svg", charts.contention(),
                "simulation-freeing.svg", charts.freeing(),
                "simulation-writer.svg", charts.writer()));
    }

    private Table durations() {
        Table table = new Table(
                text("Input of the simulation"),
                text("Algorithm"),
                numbers("Query, ns"),
                numbers("Insertion, ns"),
                numbers("Freeing, ns per insertion"));
        for (Source source : charts.sources()) {
            boolean paper = source == Source.PAPER;
            int processes = paper ? Paper.PROCESSES : VersionsJob.size(real, VersionsJob.PROCESSES);
            for (int nu : VersionsJob.GRAINS) {
                for (Algorithm algorithm :
                        paper ? List.of(Algorithm.PSWF) : List.of(Algorithm.PSWF, Algorithm.PSWF_WRITER)) {
                    ToDoubleFunction<String> input =
                            metric -> charts.figure(source, algorithm, FINE, nu, processes, metric);
                    table.row(
                            source.setting(FINE, nu),
                            paper ? "all" : algorithm.readersFree() ? "PSWF and PSLF" : "the others",
                            Figures.number(input.applyAsDouble(SimulationJob.QUERY_NANOS)),
                            Figures.number(input.applyAsDouble(SimulationJob.INSERT_NANOS)),
                            Figures.number(input.applyAsDouble(SimulationJob.FREE_NANOS)));
                }
            }
        }
        return table;
    }

    private Table besidePaper() {
        Table table = new Table(
                text("Simulation, P = " + Paper.PROCESSES),
                text("Algorithm"),
                numbers("Max versions"),
                numbers("Paper"),
                numbers("Mean versions"),
                numbers("Paper"),
                numbers("Updates/s"),
                numbers("Paper"),
                numbers("Readers freeing"));
        if (!charts.sources().contains(Source.PAPER)) {
            return table;
        }
        for (int nq : VersionsJob.GRAINS) {
            for (int nu : VersionsJob.GRAINS) {
                String setting = VersionsJob.setting(nq, nu);
                for (Algorithm algorithm : Algorithm.published()) {
                    ToDoubleFunction<String> simulated =
                            metric -> charts.figure(Source.PAPER, algorithm, nq, nu, Paper.PROCESSES, metric);
                    table.row(
                            algorithm == Algorithm.PSWF ? setting : "",
                            algorithm.label(),
                            Findings.whole(simulated.applyAsDouble(VersionsJob.MOST_VERSIONS)),
                            Figures.number(Paper.figure(Paper.MOST_VERSIONS, setting, algorithm)),
                            Figures.number(simulated.applyAsDouble(VersionsJob.MEAN_VERSIONS)),
                            Figures.number(Paper.meanVersions(algorithm, nq, nu)),
                            Figures.number(simulated.applyAsDouble(VersionsJob.UPDATES)),
                            Figures.number(1e6 * Paper.figure(Paper.UPDATES, setting, algorithm)),
                            Findings.percent(simulated.applyAsDouble(VersionsJob.READERS_FREEING)));
                }
            }
        }
        return table;
    }

    private Table besideRealRun() {
        int processes = VersionsJob.size(real, VersionsJob.PROCESSES);
        Table table = new Table(
                text("Simulation, P = " + processes),
                text("Algorithm"),
                numbers("Queries/s"),
                numbers("Real"),
                numbers("Updates/s"),
                numbers("Real"),
                numbers("Mean versions"),
                numbers("Real"),
                numbers("Readers freeing"),
                numbers("Real"));
        if (!charts.sources().contains(Source.MEASURED)) {
            return table;
        }
        for (int nq : VersionsJob.GRAINS) {
            for (int nu : VersionsJob.GRAINS) {
                String setting = VersionsJob.setting(nq, nu);
                for (Algorithm algorithm : Algorithm.collecting()) {
                    ToDoubleFunction<String> simulated =
                            metric -> charts.figure(Source.MEASURED, algorithm, nq, nu, processes, metric);
                    Results own = real.setting(setting).subject(algorithm.label());
                    table.row(
                            algorithm == Algorithm.PSWF ? setting : "",
                            algorithm.label(),
                            Figures.number(simulated.applyAsDouble(VersionsJob.QUERIES)),
                            own.metric(VersionsJob.QUERIES).mean().format(""),
                            Figures.number(simulated.applyAsDouble(VersionsJob.UPDATES)),
                            own.metric(VersionsJob.UPDATES).mean().format(""),
                            Figures.number(simulated.applyAsDouble(VersionsJob.MEAN_VERSIONS)),
                            Figures.number(
                                    own.metric(VersionsJob.MEAN_VERSIONS).mean().value()),
                            Findings.percent(simulated.applyAsDouble(VersionsJob.READERS_FREEING)),
                            Findings.percent(own.metric(VersionsJob.READERS_FREEING)
                                    .mean()
                                    .value()));
                }
            }
        }
        return table;
    }
}
