package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.data.LoadOrder;
import dev.ebbstore.bench.harness.Environment;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Report;
import java.util.List;

/**
 * All that a run found: the contents of bench.json.
 *
 * @param problems what failed or was left out, a sentence each
 */
record BenchRun(
        String command,
        String started,
        Environment environment,
        int entries,
        LoadOrder load,
        Timing timing,
        List<Measurement> measurements,
        List<String> problems) {
    Report report() {
        List<Comparison> comparisons = Comparison.of(measurements);
        Report report = new Report("Ebbstore benchmarks")
                .paragraph(command + ", started " + started + ". " + describeMethod())
                .paragraph(environment.describe());
        problems.forEach(report::paragraph);
        LatencyTables latency = new LatencyTables(measurements);
        new BenchTables(comparisons).addTo(report);
        latency.addTo(report);
        BenchCharts.addTo(report, comparisons, latency.results());
        return report;
    }

    private String describeMethod() {
        return Figures.count(entries) + " entries, loaded in " + load + " order; " + timing.rounds() + " rounds of "
                + timing.roundMillis() + " ms after at least " + timing.warmups()
                + " to warm up; errors are 95% intervals over the rounds of one JVM.";
    }
}
