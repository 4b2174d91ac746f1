package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Table;
import java.util.List;
import java.util.Map;

/** The main figures of a run, each beside the paper's. */
final class Findings {
    private final Table table = new Table(Table.text("Figure"), Table.text("This run"), Table.text("The paper"));

    private Findings() {}

    static Table of(Results results, Plan plan) {
        Findings findings = new Findings();
        Results versions = results.of(Experiment.VERSIONS);
        int processes = VersionsJob.size(versions, VersionsJob.PROCESSES);
        Results steady = versions.where(result -> !VersionsJob.STALL.equals(result.setting()));
        Results stalled = versions.setting(VersionsJob.STALL);
        if (!steady.isEmpty()) {
            findings.bounds(steady, processes);
            findings.shares(steady, VersionsJob.QUERIES, Paper.QUERIES, "query");
            findings.shares(steady, VersionsJob.UPDATES, Paper.UPDATES, "update");
        }
        if (stalled.subjects().size() == Algorithm.collecting().size()) {
            findings.stall(stalled, processes + 1);
        }
        Results inserts = results.of(Experiment.INSERT);
        for (String target : inserts.settings()) {
            Results times = inserts.setting(target);
            findings.table.row(
                    "Speed-up on 2 threads, inserting " + Figures.count(plan.inserted()) + " " + target,
                    times.subject(InsertJob.ONE)
                            .over(times.subject(InsertJob.TWO))
                            .format("x"),
                    "");
        }
        return findings.table;
    }

    private void bounds(Results steady, int processes) {
        mostUnderPswf("Most versions under PSWF", steady, processes);
        double hazards = steady.subject(Algorithm.HP.label())
                .metric(VersionsJob.MOST_VERSIONS)
                .max();
        table.row(
                "Most versions under hazard pointers",
                whole(hazards) + ", with P = " + processes,
                2 * Paper.PROCESSES + ", with P = " + Paper.PROCESSES);
    }

    private void mostUnderPswf(String figure, Results results, int processes) {
        double most = results.subject(Algorithm.PSWF.label())
                .metric(VersionsJob.PEAK_VERSIONS)
                .max();
        table.row(figure, whole(most) + ", with P = " + processes, "at most P + 1");
    }

    private void shares(Results steady, String metric, Map<String, List<Double>> paper, String noun) {
        for (Algorithm algorithm : List.of(Algorithm.PSWF, Algorithm.PSWF_WRITER)) {
            for (String setting : VersionsPage.settings(steady)) {
                Results rates = steady.setting(setting).metric(metric);
                table.row(
                        algorithm.label() + "'s share of Base's " + noun + " rate, " + setting,
                        rates.subject(algorithm.label())
                                .over(rates.subject(Algorithm.BASE.label()))
                                .format(""),
                        Figures.number(Paper.overBase(paper, setting, algorithm)));
            }
        }
    }

    private void stall(Results stalled, int processes) {
        mostUnderPswf("Most versions under PSWF while a reader stalls", stalled, processes);
        Results epochs = stalled.subject(Algorithm.EP.label());
        // Not the rise in versions: those from before the stall may still be freed during it.
        double kept = last(epochs, VersionsJob.LIVE_VERSIONS);
        double commits = gain(epochs, VersionsJob.INSERTED) / VersionsJob.FINE;
        table.row(
                "Versions under epochs while a reader stalls",
                whole(kept) + " after " + whole(commits) + " commits",
                "no bound");
        double blocked = gain(stalled.subject(Algorithm.RCU.label()), VersionsJob.INSERTED);
        double free = gain(stalled.subject(Algorithm.PSWF.label()), VersionsJob.INSERTED);
        table.row(
                "Updates under RCU while a reader stalls",
                whole(blocked) + ", and " + whole(free) + " under PSWF",
                "the writer blocks");
    }

    /** How much a series rose from the first to the last sample of the stall. */
    private static double gain(Results series, String metric) {
        List<Integer> during = VersionsPage.stalledTicks(series);
        return last(series, metric) - series.metric(metric).step(during.get(0)).max();
    }

    private static double last(Results series, String metric) {
        List<Integer> during = VersionsPage.stalledTicks(series);
        return series.metric(metric).step(during.get(during.size() - 1)).max();
    }

    static String whole(double count) {
        return Double.isNaN(count) ? "n/a" : Figures.count(Math.round(count));
    }

    static String percent(double share) {
        return Double.isNaN(share) ? "n/a" : Figures.number(100 * share) + "%";
    }
}
