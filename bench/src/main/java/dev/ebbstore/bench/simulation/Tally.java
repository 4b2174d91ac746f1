package dev.ebbstore.bench.simulation;

import java.util.EnumMap;
import java.util.IntSummaryStatistics;
import java.util.Map;

/** What a simulation has counted since its warm-up. */
final class Tally {
    /** Where the time of the readers, or of the writer, went. */
    static final class Time {
        long operations;
        long working;
        long freeing;
        long calling;

        double share(long nanos) {
            return (double) nanos / (working + freeing + calling);
        }

        double operationsPerSecond() {
            return 1e9 * share(operations);
        }
    }

    private static final class Calls {
        final IntSummaryStatistics steps = new IntSummaryStatistics();
        long contention;
    }

    final Time readers = new Time();
    final Time writer = new Time();
    final IntSummaryStatistics versionsBeforeSet = new IntSummaryStatistics();

    private final Map<CallKind, Calls> calls = new EnumMap<>(CallKind.class);

    void count(CallKind operation, int steps, long contention) {
        Calls same = calls.computeIfAbsent(operation, key -> new Calls());
        same.steps.accept(steps);
        same.contention += contention;
    }

    Simulation.Result result(int processes) {
        Map<CallKind, Simulation.Cost> costs = new EnumMap<>(CallKind.class);
        calls.forEach((operation, same) -> costs.put(
                operation,
                new Simulation.Cost(
                        same.steps.getMax(),
                        same.steps.getAverage(),
                        (double) same.contention / same.steps.getCount())));
        return new Simulation.Result(
                (processes - 1) * readers.operationsPerSecond(),
                writer.operationsPerSecond(),
                versionsBeforeSet.getMax(),
                versionsBeforeSet.getAverage(),
                readers.share(readers.freeing),
                writer.share(writer.freeing),
                writer.share(writer.calling),
                costs);
    }
}
