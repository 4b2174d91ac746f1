package dev.ebbstore.bench.experiments;

import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.BarChart;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Report;
import dev.ebbstore.bench.report.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * The report of a run. Experiments that did not run are left out.
 *
 * @param notes the command, the machine, and any failures
 */
record ExperimentsReport(Results results, Plan plan, List<String> notes) {
    private static final int PAPER_COLOUR = Algorithm.BASE.colour();

    Report report() {
        Report report = new Report("Ebbstore: the paper's experiments");
        notes.forEach(report::paragraph);
        report.paragraph("Measured rates and times are means over the rounds, with 95% confidence intervals."
                + " The paper is Ben-David, Blelloch, Sun and Wei, \"Multiversion Concurrency with"
                + " Bounded Delay and Precise Garbage Collection\" (SPAA 2019). " + Paper.MACHINE);
        Table findings = Findings.of(results, plan);
        if (!findings.isEmpty()) {
            report.heading("In short").table(findings);
        }
        if (!results.of(Experiment.VERSIONS).isEmpty()) {
            versions().addTo(report);
        }
        if (!results.of(Experiment.YCSB).isEmpty()) {
            addYcsb(report);
        }
        if (!results.of(Experiment.INDEX).isEmpty()) {
            addIndex(report);
        }
        if (!results.of(Experiment.INSERT).isEmpty()) {
            addInsert(report);
        }
        if (!results.of(Experiment.SIMULATION).isEmpty()) {
            simulation().addTo(report);
        }
        return report;
    }

    private VersionsPage versions() {
        return new VersionsPage(results.of(Experiment.VERSIONS));
    }

    SimulationPage simulation() {
        return new SimulationPage(results.of(Experiment.SIMULATION), results.of(Experiment.VERSIONS));
    }

    private void addYcsb(Report report) {
        report.heading("YCSB")
                .paragraph(plan.threads() + " threads send Zipfian requests to " + Figures.count(plan.ycsbEntries())
                        + " entries (the paper: 50,000,000). A has 50% updates, B 5% and C none. Latency runs from the"
                        + " call until the update is visible. Only batched Ebbstore defers updates, within a bound of"
                        + " 50 ms, and it has its writer thread besides.")
                .table(ycsbTable());
        Results rates = results.of(Experiment.YCSB).metric(YcsbJob.OPERATIONS);
        String unit = "millions of operations per second; higher is better";
        for (String workload : rates.settings()) {
            BarChart own = new BarChart("YCSB " + workload + ": this run", unit);
            for (String subject : rates.setting(workload).subjects()) {
                Estimate rate = rates.setting(workload).subject(subject).mean();
                own.bar(subject, colour(subject), rate.value() / 1e6, rate.error() / 1e6);
            }
            BarChart paper = new BarChart("YCSB " + workload + ": the paper", unit);
            List<Double> figures = Objects.requireNonNull(Paper.YCSB.get(workload));
            for (int i = 0; i < figures.size(); i++) {
                paper.bar(Paper.YCSB_STRUCTURES.get(i), i == 0 ? 0 : PAPER_COLOUR, figures.get(i), 0);
            }
            report.charts(List.of(own, paper));
        }
    }

    private static int colour(String subject) {
        return Stream.of(PeerKind.values())
                .filter(peer -> peer.label().equals(subject))
                .findFirst()
                .orElse(PeerKind.EBBSTORE)
                .colour();
    }

    private Table ycsbTable() {
        Table table = new Table(
                text("YCSB"),
                text("Store"),
                numbers("Operations/s"),
                numbers("Batched Ebbstore is"),
                numbers("Update p50, us"),
                numbers("p99"),
                numbers("p99.9"),
                numbers("Max"));
        Results all = results.of(Experiment.YCSB);
        for (String workload : all.settings()) {
            Results mix = all.setting(workload);
            Estimate batched =
                    mix.subject(YcsbJob.BATCHED).metric(YcsbJob.OPERATIONS).mean();
            String heading = workload;
            for (String subject : mix.subjects()) {
                Estimate rate = mix.subject(subject).metric(YcsbJob.OPERATIONS).mean();
                boolean compared = !subject.equals(YcsbJob.BATCHED) && !Double.isNaN(batched.value());
                List<String> cells = new ArrayList<>(List.of(
                        heading,
                        subject,
                        rate.format(""),
                        compared ? batched.over(rate).format("x") : ""));
                for (String percentile : YcsbJob.PERCENTILES) {
                    Results latency = mix.subject(subject).metric(YcsbJob.latency(percentile));
                    cells.add(latency.isEmpty() ? "" : Figures.number(latency.max() / 1e3));
                }
                table.row(cells.toArray(String[]::new));
                heading = "";
            }
        }
        return table;
    }

    private void addIndex(Report report) {
        String unit = "(Tu + Tq) / Tu+q; at 1 or more, running together costs nothing";
        BarChart own = new BarChart("Apart against together: this run", unit);
        Results all = results.of(Experiment.INDEX);
        for (String setting : all.settings()) {
            Estimate ratio = apartOverTogether(all.setting(setting));
            own.bar(setting, 0, ratio.value(), ratio.error());
        }
        BarChart paper = new BarChart("Apart against together: the paper", unit);
        Table table = indexTable();
        for (Paper.IndexRow row : Paper.INDEX) {
            double ratio = row.sum() / Paper.INDEX_TOGETHER_SECONDS;
            paper.bar("p=" + row.queryThreads(), PAPER_COLOUR, ratio, 0);
            table.row(
                    "the paper, p=" + row.queryThreads(),
                    Figures.number(row.updateSeconds()),
                    Figures.number(row.querySeconds()),
                    Figures.number(row.sum()),
                    Figures.number(Paper.INDEX_TOGETHER_SECONDS),
                    Figures.number(ratio),
                    "",
                    "");
        }
        report.heading("Inverted index")
                .paragraph("One writer adds " + IndexJob.DOCUMENTS_PER_UPDATE + " documents at a time to "
                        + Figures.count(plan.documents())
                        + " synthetic ones (the paper: 8,130,000 of Wikipedia), while p"
                        + " threads ask for the top " + IndexJob.TOP
                        + " that have two terms. That takes Tu+q. Then as many"
                        + " updates (Tu) and queries (Tq) run alone, with " + plan.threads() + " threads to use. The"
                        + " ratio exceeds 1 as far as updates alone leave threads idle.")
                .table(table)
                .charts(List.of(own, paper));
    }

    private static Estimate apartOverTogether(Results setting) {
        return setting.metric(IndexJob.SUM).over(setting.metric(IndexJob.TOGETHER));
    }

    private Table indexTable() {
        Table table = new Table(
                text("Inverted index"),
                numbers("Tu, s"),
                numbers("Tq, s"),
                numbers("Tu + Tq"),
                numbers("Tu+q"),
                numbers("Ratio"),
                numbers("Documents added"),
                numbers("Queries"));
        Results all = results.of(Experiment.INDEX);
        for (String setting : all.settings()) {
            Results own = all.setting(setting);
            table.row(
                    setting,
                    own.metric(IndexJob.UPDATES_ALONE).mean().format(""),
                    own.metric(IndexJob.QUERIES_ALONE).mean().format(""),
                    own.metric(IndexJob.SUM).mean().format(""),
                    own.metric(IndexJob.TOGETHER).mean().format(""),
                    apartOverTogether(own).format(""),
                    Figures.number(own.metric(IndexJob.DOCUMENTS).mean().value()),
                    Figures.number(own.metric(IndexJob.QUERIES).mean().value()));
        }
        return table;
    }

    private void addInsert(Report report) {
        Results all = results.of(Experiment.INSERT);
        List<BarChart> charts = new ArrayList<>();
        for (String target : all.settings()) {
            BarChart chart = new BarChart(
                    Figures.count(plan.inserted()) + " entries " + target, "milliseconds; lower is better");
            for (String side : List.of(InsertJob.ONE, InsertJob.TWO)) {
                Estimate millis = all.setting(target).subject(side).mean();
                chart.bar(side, 0, millis.value(), millis.error());
            }
            charts.add(chart);
        }
        report.charts(
                "Multi-insert on two threads against one",
                "One putAll of unsorted random entries, sorting included. The paper has no such figure.",
                charts);
    }
}
