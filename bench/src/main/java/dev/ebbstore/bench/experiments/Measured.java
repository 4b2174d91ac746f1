package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.simulation.Durations;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * What a simulation takes from a real run of the range sums.
 *
 * <p>A query lasts as long as under Base. Insertions and freeing come from the runs with nq = 10: from PSWF where
 * readers free, and from PSWF-W where the writer does, since counts that two cores share cost more. Who frees what, how
 * long the writer waits and how many versions live are left to the simulation.
 *
 * @param processes the threads of the real run
 * @param bySetting the durations for each setting and collector
 */
record Measured(int processes, Map<String, Durations> bySetting) {
    /** A node has at most 64 entries, and splitting leaves it half full. */
    private static final int FAN_OUT = 48;

    /** From 10 ns to 10 ms. Anything else is no measurement, and could keep a simulation from ending. */
    private static final double SHORTEST_NANOS = 10;

    private static final double LONGEST_NANOS = 1e7;

    /** Returns null if the results have no whole run of the range sums. */
    static @Nullable Measured in(Results results) {
        Results versions = results.of(Experiment.VERSIONS);
        int processes = VersionsJob.size(versions, VersionsJob.PROCESSES);
        int entries = VersionsJob.size(versions, VersionsJob.ENTRIES);
        if (processes < 2 || processes > SimulationJob.MOST_PROCESSES || entries < 1) {
            return null;
        }
        int readers = processes - 1;
        Map<String, Durations> bySetting = new HashMap<>();
        for (int queriesEach : VersionsJob.GRAINS) {
            for (int updatesEach : VersionsJob.GRAINS) {
                Results base = versions.setting(VersionsJob.setting(queriesEach, updatesEach))
                        .subject(Algorithm.BASE.label());
                double query = 1e9 * readers / mean(base, VersionsJob.QUERIES);
                for (Algorithm collector : List.of(Algorithm.PSWF, Algorithm.PSWF_WRITER)) {
                    Results own = versions.setting(VersionsJob.setting(VersionsJob.FINE, updatesEach))
                            .subject(collector.label());
                    double update = 1e9 / mean(own, VersionsJob.UPDATES);
                    double writerFreeing = mean(own, VersionsJob.WRITER_FREEING);
                    double insert = update * (1 - writerFreeing);
                    double free = update * (writerFreeing + readers * mean(own, VersionsJob.READERS_FREEING));
                    if (!DoubleStream.of(query, insert, free).allMatch(Measured::isPlausible)) {
                        return null;
                    }
                    bySetting.put(
                            key(collector, queriesEach, updatesEach),
                            new Durations(query, insert, free, entries, FAN_OUT));
                }
            }
        }
        return new Measured(processes, bySetting);
    }

    Durations durations(Algorithm algorithm, int queriesEach, int updatesEach) {
        return Objects.requireNonNull(bySetting.get(key(algorithm, queriesEach, updatesEach)));
    }

    private static String key(Algorithm algorithm, int queriesEach, int updatesEach) {
        return VersionsJob.setting(queriesEach, updatesEach) + (algorithm.readersFree() ? " readers" : " writer");
    }

    private static boolean isPlausible(double nanos) {
        return nanos >= SHORTEST_NANOS && nanos <= LONGEST_NANOS;
    }

    private static double mean(Results results, String metric) {
        return results.metric(metric).mean().value();
    }
}
