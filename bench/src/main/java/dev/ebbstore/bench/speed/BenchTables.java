package dev.ebbstore.bench.speed;

import static dev.ebbstore.bench.report.Table.numbers;
import static dev.ebbstore.bench.report.Table.text;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Interval;
import dev.ebbstore.bench.harness.Outcome;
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
                        result.formatCost(),
                        result.heapBytes() == null ? "" : Figures.number(result.heapBytes()),
                        card.advantageOver(result).map(lead -> lead.format("x")).orElse(""),
                        verdict.map(Verdict::target).orElse(""),
                        verdict.map(Verdict::outcome).map(Outcome::label).orElse(""));
                name = "";
            }
        }
        for (String work : List.of(Scorecard.TAIL_WORK, Scorecard.HEAP_WORK)) {
            verdictOn(work, Scorecard.OURS)
                    .ifPresent(verdict -> table.row(
                            work,
                            Scorecard.OURS,
                            measured(verdict),
                            "",
                            "",
                            verdict.target(),
                            verdict.outcome().label()));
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
            table.row(
                    verdict.work(),
                    peer,
                    verdict.target(),
                    measured(verdict),
                    verdict.outcome().label());
        }
        return table;
    }

    /** Says how to read the two tables of latencies, if they have rows. */
    Optional<String> describeLatency() {
        return card.latencies().stream()
                .findFirst()
                .map(Measurement::latency)
                .map(latency -> "Microseconds from when a read was due, at " + Figures.count(latency.readsPerSecond())
                        + " reads a second: " + latency.rounds() + " rounds of "
                        + Figures.count(latency.readsPerRound()) + " reads beside the writer, and as many alone.\n"
                        + "Targets are judged by the median of the rounds' p99.9. The pooled p99.9 also shows rare"
                        + " pauses, the collector's or the machine's.");
    }

    Table tails() {
        Table table = new Table(
                text("Store"),
                numbers("Median p99.9 alone"),
                numbers("Median p99.9"),
                numbers("Pooled p99.9 alone"),
                numbers("Pooled p99.9"));
        for (Measurement result : card.latencies()) {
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

    Table latencyDetails() {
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
        for (Measurement result : card.latencies()) {
            Latency latency = Objects.requireNonNull(result.latency());
            Percentiles beside = latency.besideWriter();
            table.row(
                    result.subject(),
                    micros(latency.alone().p50()),
                    micros(beside.p50()),
                    micros(beside.p99()),
                    micros(beside.max()),
                    result.row() == Row.LATENCY ? Figures.number(latency.writesPerSecond()) : "",
                    Figures.count(latency.collections()),
                    Figures.count(latency.pauseMillis()),
                    Figures.mebibytes((double) latency.heapBytes()) + " / "
                            + Figures.mebibytes((double) latency.maxHeapBytes()),
                    latency.roundsWithCompiling() + " of " + 2 * latency.rounds());
        }
        return table;
    }

    String summary() {
        return "Targets that this run can judge: " + count(Outcome.MET) + " met, " + count(Outcome.MISSED)
                + " missed, and " + count(Outcome.INCONCLUSIVE) + " inconclusive because the error spans the target.";
    }

    private long count(Outcome outcome) {
        return verdicts.stream().filter(verdict -> verdict.outcome() == outcome).count();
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

    private static String micros(Interval nanos) {
        return nanos.over(Estimate.exact(1000)).format("");
    }

    private static String micros(Estimate nanos) {
        return nanos.over(Estimate.exact(1000)).format("");
    }
}
