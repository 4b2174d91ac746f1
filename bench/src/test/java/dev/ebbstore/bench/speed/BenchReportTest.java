package dev.ebbstore.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.bench.data.LoadOrder;
import dev.ebbstore.bench.harness.Environment;
import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Interval;
import dev.ebbstore.bench.harness.Latency;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Percentiles;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.report.Report;
import java.util.List;
import org.junit.jupiter.api.Test;

class BenchReportTest {
    private static final String OURS = "Ebbstore";

    @Test
    void aRatioIsTheOthersCostOverOursAndEveryLossIsListed() {
        Report report = report(
                timed("get", OURS, 100, 3),
                timed("get", "lmdbjava", 300, 12),
                timed("get", "Xodus", 98, 0),
                timed("get", "Chronicle Map", 50, 0));
        assertThat(report.toMarkdown())
                .contains(
                        "| get | Ebbstore | 100 ns ±3% |  |  | 16 | 1,000 |\n|  | lmdbjava | 300 ns ±4% | 3.00x ±5% |")
                .contains(
                        "| get | 1,000 | Xodus | 0.98x ±3% | no |", "| get | 1,000 | Chronicle Map | 0.50x ±3% | yes |")
                .doesNotContain("| get | 1,000 | lmdbjava |");
    }

    @Test
    void aPairShowsEachRunAndTheWorst() {
        Report report = report(
                timed("two-writers", OURS, 200, 0, 100.0, 400.0, 200.0),
                timed("two-writers", "one writer", 100, 0, 90.0, 100.0, 110.0));
        assertThat(report.toMarkdown())
                .contains("| one writer | 100 ns | 0.50x ±134% |", "The worst turn gave 0.25x, of 0.90 0.25 0.55.");
        assertThat(report.toText()).contains("0.90 0.25 0.55");
        assertThat(report.toHtml()).contains("0.90 0.25 0.55");
    }

    @Test
    void theBatchedRowIsSetAgainstThePeersOfThePlainRow() {
        Report report = report(
                timed("ycsb-a", OURS, 400, 0), timed("ycsb-a-batched", OURS, 100, 0), timed("ycsb-a", "MapDB", 800, 0));
        assertThat(report.toMarkdown())
                .contains(
                        "| ycsb-a | Ebbstore | 400 ns |  |  | 16 | 1,000 |\n|  | MapDB | 800 ns | 2.00x |",
                        "| ycsb-a-batched | Ebbstore | 100 ns |  |  | 16 | 1,000 |\n|  | MapDB | 800 ns | 8.00x |");
    }

    @Test
    void aStoreThatRanAloneIsShownWithoutARatio() {
        assertThat(report(timed("get", "lmdbjava", 300, 0)).toMarkdown())
                .contains("| get | lmdbjava | 300 ns |  |")
                .doesNotContain("is behind");
    }

    @Test
    void latencyShowsTheMedianRoundAndThePooledTail() {
        Percentiles nanos =
                new Percentiles(1000, 2000, 3000, Estimate.exact(9000), new Interval(5000, 4000, 7000), 9500, 9900);
        Latency latency = new Latency(20_000, 8, 2000, nanos, nanos, 0, 1, 0, 0, 0, 0);
        Report report =
                report(new Measurement("latency", OURS, 1000, Estimate.exact(5000), List.of(), null, latency, null));
        assertThat(report.toMarkdown())
                .contains("| Ebbstore | 5.00 (4.00 to 7.00) | 5.00 (4.00 to 7.00) | 9.00 | 9.00 |");
        assertThat(report.toHtml()).contains("Pooled p99.9", "Ebbstore, no writer");
    }

    @Test
    void theCommandStaysTextInMarkdown() {
        assertThat(report().toMarkdown()).startsWith("ebb bench put-\\* \\<b>\\|");
    }

    private static Measurement timed(String row, String subject, double cost, double error, Double... rounds) {
        return new Measurement(row, subject, 1000, new Estimate(cost, error), List.of(rounds), 16.2, null, null);
    }

    private static Report report(Measurement... measurements) {
        Environment machine = new Environment("cpu", 2, 1 << 30, "system", "jvm", List.of("G1"));
        return new BenchRun(
                        "ebb bench put-* <b>|",
                        "now",
                        machine,
                        1000,
                        LoadOrder.SORTED,
                        new Timing(2, 3, 100),
                        List.of(measurements),
                        List.of())
                .report();
    }
}
