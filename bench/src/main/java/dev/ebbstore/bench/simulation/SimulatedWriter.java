package dev.ebbstore.bench.simulation;

import java.util.ArrayDeque;
import java.util.Queue;

/** The writer: it acquires a version, inserts, commits and releases, and then frees what the readers left for it. */
final class SimulatedWriter extends Actor {
    private final Queue<Long> leftByReaders = new ArrayDeque<>();

    // The latest stretch in which it makes no shared access.
    private long aloneFrom;
    private long aloneUntil;

    SimulatedWriter(Simulation simulation) {
        super(simulation);
    }

    void leave(long root) {
        leftByReaders.add(root);
    }

    /** How much longer it will make no shared access, or 0 if it has made one since the given time. */
    long nanosLeftAloneSince(long since, long now) {
        return since < aloneFrom ? 0 : Math.max(0, aloneUntil - now);
    }

    @Override
    void begin() {
        simulation.betweenCommits(clock);
        Scenario scenario = simulation.scenario;
        long nanos =
                simulation.draw(scenario.updatesEach(), scenario.durations().insertNanos());
        acquire(held -> alone(() -> work(scenario.updatesEach(), nanos, () -> commit(held))));
    }

    @Override
    void collect(long root) {
        alone(() -> free(root));
    }

    @Override
    Tally.Time time() {
        return simulation.tally.writer;
    }

    private void commit(long held) {
        simulation.tally.versionsBeforeSet.accept(simulation.ledger.uncollected());
        long root = simulation.ledger.create();
        start(CallKind.SET, () -> simulation.versions.set(process, root) ? 1 : 0, won -> {
            if (won == 0) {
                throw new IllegalStateException("The only writer lost a conflict.");
            }
            release(held, this::freeWhatWasLeft);
        });
    }

    private void freeWhatWasLeft() {
        if (leftByReaders.isEmpty()) {
            begin();
        } else {
            collect(leftByReaders.remove());
            then(this::freeWhatWasLeft);
        }
    }

    private void alone(Runnable action) {
        aloneFrom = clock;
        action.run();
        aloneUntil = clock;
    }
}
