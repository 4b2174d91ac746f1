package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Outcome;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Table;
import java.util.List;
import java.util.Map;

/** What the experiments are meant to show, each claim beside what this run measured. */
final class Claims {
    private static final double LEAST_QUERY_SHARE = 0.9;
    private static final double LEAST_UPDATE_SHARE = 0.8;
    private static final double LEAST_SPEED_UP = 1.5;

    private final Table table =
            new Table(Table.text("Claim"), Table.text("This run"), Table.text("Holds"), Table.text("The paper"));

    private Claims() {}

    static Table of(Readings readings, Plan plan) {
        Claims claims = new Claims();
        Readings versions = readings.of(Experiment.VERSIONS);
        Readings steady = versions.where(reading -> !reading.setting().equals(VersionsJob.STALL));
        Readings stalled = versions.setting(VersionsJob.STALL);
        if (!steady.isEmpty()) {
            claims.bounds(steady, plan.threads());
            claims.cost(steady, VersionsJob.QUERIES, Paper.QUERIES, LEAST_QUERY_SHARE, "query");
            claims.cost(steady, VersionsJob.UPDATES, Paper.UPDATES, LEAST_UPDATE_SHARE, "update");
        }
        if (stalled.subjects().size() == Algorithm.collecting().size()) {
            claims.stall(stalled, plan.threads() + 1);
        }
        Readings inserts = readings.of(Experiment.INSERT);
        for (String target : inserts.settings()) {
            Readings times = inserts.setting(target);
            Estimate speedUp = times.subject(InsertJob.ONE).over(times.subject(InsertJob.TWO));
            claims.table.row(
                    "Multi-insert of " + Figures.count(plan.inserted()) + " " + target + ": 2 threads give 1.5x",
                    speedUp.format("x"),
                    atLeast(speedUp, LEAST_SPEED_UP),
                    "");
        }
        return claims.table;
    }

    /** "Unclear" if the confidence interval lies on both sides of the target. */
    static String atLeast(Estimate measured, double target) {
        return switch (Outcome.atLeast(measured, target)) {
            case MET -> "yes";
            case MISSED -> "no";
            case INCONCLUSIVE -> "unclear";
        };
    }

    private void bounds(Readings steady, int processes) {
        preciseBound("PSWF has at most P + 1 live versions", steady, processes);
        double hazards = steady.subject(Algorithm.HP.label())
                .metric(VersionsJob.MOST_VERSIONS)
                .max();
        table.row(
                "Hazard pointers reach 2P",
                whole(hazards) + ", with P = " + processes,
                yesIf(hazards == 2 * processes),
                2 * Paper.PROCESSES + ", with P = " + Paper.PROCESSES);
    }

    private void preciseBound(String claim, Readings readings, int processes) {
        double most = readings.subject(Algorithm.PSWF.label())
                .metric(VersionsJob.PEAK_VERSIONS)
                .max();
        table.row(claim, whole(most) + ", with P = " + processes, yesIf(most <= processes + 1), "proved");
    }

    private void cost(Readings steady, String metric, Map<String, List<Double>> paper, double share, String noun) {
        for (String setting : VersionsPage.settings(steady)) {
            Readings rates = steady.setting(setting).metric(metric);
            Estimate ratio = rates.subject(Algorithm.PSWF.label()).over(rates.subject(Algorithm.BASE.label()));
            table.row(
                    "PSWF keeps " + Figures.number(share) + " of Base's " + noun + " rate, " + setting,
                    ratio.format(""),
                    atLeast(ratio, share),
                    Figures.number(Paper.overBase(paper, setting, Algorithm.PSWF)));
        }
    }

    private void stall(Readings stalled, int processes) {
        preciseBound("PSWF has at most P + 1 under a stalled reader", stalled, processes);
        Readings epochs = stalled.subject(Algorithm.EP.label());
        // Not the rise in versions: those from before the stall may still be freed during it.
        double kept = last(epochs, VersionsJob.LIVE_VERSIONS);
        double commits = gain(epochs, VersionsJob.INSERTED) / VersionsJob.FINE;
        table.row(
                "Epochs keep every version after a stalled reader's",
                whole(kept) + " live after " + whole(commits) + " commits",
                yesIf(commits > 2 * processes && kept >= commits),
                "unbounded");
        double blocked = gain(stalled.subject(Algorithm.RCU.label()), VersionsJob.INSERTED);
        double free = gain(stalled.subject(Algorithm.PSWF.label()), VersionsJob.INSERTED);
        table.row(
                "RCU's writer stalls with the reader",
                whole(blocked) + " updates; PSWF " + whole(free),
                // A commit from just before the stall may still finish.
                yesIf(blocked <= VersionsJob.FINE && free > blocked),
                "blocks");
    }

    /** How much a series rose from the first to the last sample of the stall. */
    private static double gain(Readings series, String metric) {
        return last(series, metric)
                - at(series, metric, VersionsPage.stalledTicks(series).get(0));
    }

    private static double last(Readings series, String metric) {
        List<Reading> during = VersionsPage.stalledTicks(series);
        return at(series, metric, during.get(during.size() - 1));
    }

    private static double at(Readings series, String metric, Reading tick) {
        return series.metric(metric)
                .where(reading -> reading.step() == tick.step())
                .max();
    }

    static String whole(double count) {
        return Double.isNaN(count) ? "n/a" : Figures.count(Math.round(count));
    }

    private static String yesIf(boolean holds) {
        return holds ? "yes" : "no";
    }
}
