package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Jmh;
import dev.ebbstore.bench.harness.Latency;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.Turns;
import dev.ebbstore.bench.harness.Work;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** Measures what a row hands it, and passes each result on at once. */
final class Meter {
    /** Times work. Tests put a stand-in here, which runs each piece once. */
    interface Clock {
        Jmh.WarmUp warmUp(Work work, Timing timing);

        List<Jmh.Round> measure(Work work, int rounds, int roundMillis);
    }

    static final Clock JMH = new Clock() {
        @Override
        public Jmh.WarmUp warmUp(Work work, Timing timing) {
            return Jmh.warmUp(work, timing);
        }

        @Override
        public List<Jmh.Round> measure(Work work, int rounds, int roundMillis) {
            return Jmh.measure(work, rounds, roundMillis);
        }
    };

    private static final String COLD = "The JIT compiler was still at work after the warm-up. Try longer rounds.";

    private final Row row;
    private final Setup setup;
    private final int entries;
    private final Clock clock;
    private final Consumer<Measurement> results;

    Meter(Row row, Setup setup, int entries, Clock clock, Consumer<Measurement> results) {
        this.row = row;
        this.setup = setup;
        this.entries = entries;
        this.clock = clock;
        this.results = results;
    }

    Setup setup() {
        return setup;
    }

    /** Times the store's work. */
    void time(Work work) {
        time(store(), work);
    }

    /** Times the work of something other than the store. */
    void time(String subject, Work work) {
        Jmh.WarmUp warmUp = clock.warmUp(work, setup.timing());
        report(subject, warmUp, measure(work, warmUp.rounds()), null);
    }

    /** Times work that gathers figures of its own, which are dropped after the warm-up and described at the end. */
    void time(Work work, Runnable forget, Supplier<String> describe) {
        Jmh.WarmUp warmUp = clock.warmUp(work, setup.timing());
        forget.run();
        report(store(), warmUp, measure(work, warmUp.rounds()), describe.get());
    }

    /**
     * Times two ways to use the store, in turns. Each turn is a run of its own, on new threads, since where the system
     * places two threads can decide their speed.
     */
    void compare(Work work, String plainWay, Work plain) {
        Jmh.WarmUp warmUp = clock.warmUp(work, setup.timing());
        Jmh.WarmUp plainWarmUp = clock.warmUp(plain, setup.timing());
        Timing timing = new Timing(
                0,
                Math.min(warmUp.rounds(), plainWarmUp.rounds()),
                setup.timing().roundMillis());
        Turns.run(
                        List.of(store(), plainWay),
                        timing,
                        subject -> measure(subject.equals(plainWay) ? plain : work, 1)
                                .get(0))
                .forEach((subject, rounds) ->
                        report(subject, subject.equals(plainWay) ? plainWarmUp : warmUp, rounds, null));
    }

    /** Reports the rounds of a step that timed itself, since it happens once after long preparation. */
    void rounds(String subject, List<Double> nanos) {
        results.accept(new Measurement(row.id(), subject, entries, Estimate.meanOf(nanos), nanos, null, null, null));
    }

    /**
     * Reports work that was done once, in pieces that were timed one by one. The pieces are dealt out to the rounds in
     * turn, so that each round spans all of the work.
     */
    void once(long[] pieceNanos, int operations) {
        int rounds = Math.min(setup.timing().rounds(), pieceNanos.length);
        double piecesPerOperation = (double) pieceNanos.length / operations;
        double[] costs = IntStream.range(0, rounds)
                .mapToDouble(round -> piecesPerOperation
                        * IntStream.iterate(round, piece -> piece < pieceNanos.length, piece -> piece + rounds)
                                .mapToLong(piece -> pieceNanos[piece])
                                .average()
                                .orElseThrow())
                .toArray();
        Estimate cost = new Estimate(
                (double) LongStream.of(pieceNanos).sum() / operations,
                Estimate.meanOf(costs).error());
        results.accept(new Measurement(
                row.id(), store(), entries, cost, DoubleStream.of(costs).boxed().toList(), null, null, null));
    }

    /** Reports the store's bytes per entry at some number of entries. */
    void size(int atEntries, double bytesPerEntry, @Nullable String note) {
        Estimate cost = Estimate.exact(bytesPerEntry);
        results.accept(new Measurement(row.id(), store(), atEntries, cost, List.of(), null, null, note));
    }

    void latency(String subject, Latency latency) {
        Estimate cost = latency.besideWriter().medianP999().widened();
        results.accept(new Measurement(row.id(), subject, entries, cost, List.of(), null, latency, null));
    }

    String store() {
        return setup.peer().label();
    }

    private List<Jmh.Round> measure(Work work, int rounds) {
        return clock.measure(work, rounds, setup.timing().roundMillis());
    }

    private void report(String subject, Jmh.WarmUp warmUp, List<Jmh.Round> rounds, @Nullable String remark) {
        String note = warmUp.compiling() ? (remark == null ? "" : remark + " ") + COLD : remark;
        Estimate cost = Estimate.meanOf(
                        rounds.stream().mapToDouble(Jmh.Round::perSecond).toArray())
                .reciprocalInNanos();
        List<Double> costs =
                rounds.stream().map(round -> 1e9 / round.perSecond()).toList();
        double heapBytes = rounds.stream().mapToDouble(Jmh.Round::heapBytes).sum() / rounds.size();
        results.accept(new Measurement(row.id(), subject, entries, cost, costs, heapBytes, null, note));
    }
}
