package dev.ebbstore.bench.speed;

import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Interval;
import dev.ebbstore.bench.harness.Latency;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Percentiles;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Report;
import dev.ebbstore.bench.report.Table;
import java.util.List;
import java.util.Objects;

/** The details of the latency row and its control. */
final class LatencyTables {
    static final String STORES_ROW = "latency";

    private final List<Measurement> results;

    LatencyTables(List<Measurement> measurements) {
        results =
                measurements.stream().filter(result -> result.latency() != null).toList();
    }

    List<Measurement> results() {
        return results;
    }

    void addTo(Report report) {
        if (results.isEmpty()) {
            return;
        }
        Latency latency = Objects.requireNonNull(results.get(0).latency());
        String method = "Microseconds from when a read was due, at " + Figures.count(latency.readsPerSecond())
                + " reads per second: " + latency.rounds() + " rounds of " + Figures.count(latency.readsPerRound())
                + " reads beside the writer, and as many alone.\nRatios use the median of the rounds' p99.9. The pooled"
                + " p99.9 also shows rare pauses, the collector's or the machine's.";
        report.section("Latency", method, tails())
                .section("Beside the writer", "Times are in microseconds, of all rounds pooled.", details());
    }

    private Table tails() {
        Table table = new Table(
                text("Store"),
                numbers("Median p99.9 alone"),
                numbers("Median p99.9"),
                numbers("Pooled p99.9 alone"),
                numbers("Pooled p99.9"));
        for (Measurement result : results) {
            Latency latency = Objects.requireNonNull(result.latency());
            table.row(
                    result.subject(),
                    micros(latency.alone().medianP999()),
                    micros(latency.besideWriter().medianP999()),
                    micros(latency.alone().pooledP999()),
                    micros(latency.besideWriter().pooledP999()));
        }
        return table;
    }

    private Table details() {
        Table table = new Table(
                text("Store"),
                numbers("p50 alone"),
                numbers("p50"),
                numbers("p99"),
                numbers("Max"),
                numbers("Writes/s"),
                numbers("GCs"),
                numbers("Paused ms"),
                numbers("Heap MiB, used / size"),
                numbers("Rounds with JIT"));
        for (Measurement result : results) {
            Latency latency = Objects.requireNonNull(result.latency());
            Percentiles beside = latency.besideWriter();
            table.row(
                    result.subject(),
                    micros(latency.alone().p50()),
                    micros(beside.p50()),
                    micros(beside.p99()),
                    micros(beside.max()),
                    result.row().equals(STORES_ROW) ? Figures.number(latency.writesPerSecond()) : "",
                    Figures.count(latency.collections()),
                    Figures.count(latency.pauseMillis()),
                    Figures.mebibytes((double) latency.heapBytes()) + " / "
                            + Figures.mebibytes((double) latency.maxHeapBytes()),
                    latency.roundsWithCompiling() + " of " + 2 * latency.rounds());
        }
        return table;
    }

    private static String micros(long nanos) {
        return Figures.number(nanos / 1000.0);
    }

    private static String micros(Interval nanos) {
        return nanos.over(Estimate.exact(1000)).format("");
    }

    private static String micros(Estimate nanos) {
        return nanos.over(Estimate.exact(1000)).format("");
    }
}
