package dev.ebbstore.bench.speed;

import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Table;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/** The tables of a run. */
final class BenchTables {
    private final Scorecard card;
    private final List<Verdict> verdicts;

    BenchTables(Scorecard card) {
        this.card = card;
        this.verdicts = card.verdicts();
    }

    /** Every measurement, each target on the line of the store that it names. */
    Table results() {
        Table table = new Table(
                text("Row"),
                text("Store"),
                numbers("Cost"),
                numbers("Heap B/op"),
                numbers("Ebbstore's lead"),
                text("Target"),
                text("Outcome"));
        for (Row row : Row.values()) {
            String name = row.id();
            for (Measurement result : card.of(row)) {
                Optional<Verdict> verdict = verdictOn(row.id(), result.subject());
                table.row(
                        name,
                        result.subject(),
                        result.cost().format(row.unit()),
                        result.heapBytes() == null ? "" : Figures.number(result.heapBytes()),
                        card.advantageOver(result).map(lead -> lead.format("x")).orElse(""),
                        verdict.map(Verdict::target).orElse(""),
                        verdict.map(Verdict::outcome).orElse(""));
                name = "";
            }
        }
        for (String work : List.of(Scorecard.TAIL_WORK, Scorecard.HEAP_WORK)) {
            verdictOn(work, Scorecard.OURS)
                    .ifPresent(verdict -> table.row(
                            work, Scorecard.OURS, measured(verdict), "", "", verdict.target(), verdict.outcome()));
        }
        for (Scorecard.Distance distance : card.distances()) {
            table.row(distance.work(), Scorecard.OURS, distance.multiple().format("x"), "", "", "", "");
        }
        return table;
    }

    Table targets() {
        Table table = new Table(text("Row"), text("Against"), text("Target"), numbers("Measured"), text("Outcome"));
        for (Verdict verdict : verdicts) {
            String peer = Objects.requireNonNullElse(verdict.peer(), "");
            table.row(verdict.work(), peer, verdict.target(), measured(verdict), verdict.outcome());
        }
        return table;
    }

    Table latencies() {
        Table table = new Table(
                text("Store"),
                numbers("p50 alone"),
                numbers("p99.9 alone"),
                numbers("p50"),
                numbers("p99"),
                numbers("p99.9"),
                numbers("Max"),
                numbers("Writes/s"),
                numbers("GCs"),
                numbers("Paused ms"),
                numbers("Heap MiB, used / size"));
        for (Measurement result : card.of(Row.LATENCY)) {
            Latency latency = Objects.requireNonNull(result.latency());
            Latency.Percentiles beside = latency.besideWriter();
            table.row(
                    result.subject(),
                    micros(latency.alone().p50()),
                    micros(latency.alone().p999()),
                    micros(beside.p50()),
                    micros(beside.p99()),
                    micros(beside.p999()),
                    micros(beside.max()),
                    Figures.number(latency.writesPerSecond()),
                    Figures.count(latency.collections()),
                    Figures.count(latency.pauseMillis()),
                    Figures.mebibytes((double) latency.heapBytes()) + " / "
                            + Figures.mebibytes((double) latency.maxHeapBytes()));
        }
        return table;
    }

    String summary() {
        return verdicts.stream().filter(Verdict::met).count() + " of the " + verdicts.size()
                + " targets that this run can judge are met.";
    }

    private Optional<Verdict> verdictOn(String work, String subject) {
        return verdicts.stream()
                .filter(verdict -> verdict.work().equals(work))
                .filter(verdict -> subject.equals(Objects.requireNonNullElse(verdict.peer(), Scorecard.OURS)))
                .findFirst();
    }

    private static String measured(Verdict verdict) {
        return verdict.measured().format(verdict.unit());
    }

    private static String micros(long nanos) {
        return Figures.number(nanos / 1000.0);
    }

    private static String micros(Estimate nanos) {
        return nanos.over(Estimate.exact(1000)).format("");
    }
}
