package dev.ebbstore.bench.experiments;

import dev.ebbstore.LongMap;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Turns;
import dev.ebbstore.bench.harness.WorkerJvm;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** One multi-insert of unsorted entries, on a pool of one thread and on a pool of two, in turns. */
record InsertJob(Plan plan) implements Job {
    static final String ONE = "1 thread";
    static final String TWO = "2 threads";
    static final String MILLIS = "ms";

    private static final String EMPTY = "into an empty map";
    private static final String FILLED = "into a map of as many";
    private static final int WARMUPS = 3;

    @Override
    public String title() {
        return "Multi-insert on one thread and on two";
    }

    @Override
    public List<String> jvmFlags() {
        return Plan.storeFlags(WorkerJvm.heapBytes(plan.inserted(), true));
    }

    @Override
    public void run(Path folder, Consumer<Measurement> results) {
        LongData data = LongData.random(plan.inserted());
        long[] stored = LongStream.range(0, data.size()).map(data::key).toArray();
        long[] keys =
                LongStream.range(data.size(), 2L * data.size()).map(data::key).toArray();
        long[] values = Arrays.stream(keys).map(data::value).toArray();
        try (Side one = new Side(ONE, 1, stored, values);
                Side two = new Side(TWO, 2, stored, values)) {
            for (String target : List.of(EMPTY, FILLED)) {
                Turns.run(
                                List.of(one, two),
                                plan.timing(WARMUPS),
                                side -> Map.of(MILLIS, side.time(target, keys, values)))
                        .forEach((side, rounds) -> Experiment.INSERT
                                .rounds(target, side.name, rounds)
                                .forEach(results));
            }
        }
    }

    private static final class Side implements AutoCloseable {
        final String name;
        private final ForkJoinPool pool;
        private final Store store;

        Side(String name, int threads, long[] keys, long[] values) {
            this.name = name;
            pool = new ForkJoinPool(threads);
            store = Store.builder().pool(pool).open();
            LongMap filled = store.longMap(FILLED);
            store.write(tx -> filled.putAll(tx, keys, values, Long::sum));
        }

        /** The call runs on the pool, so that the caller is not one more thread. It is rolled back afterwards. */
        double time(String target, long[] keys, long[] values) {
            LongMap map = store.longMap(target);
            return CompletableFuture.supplyAsync(
                            () -> {
                                try (Transaction tx = store.begin()) {
                                    long before = map.size(tx);
                                    long start = System.nanoTime();
                                    map.putAll(tx, keys, values, Long::sum);
                                    double millis = (System.nanoTime() - start) / 1e6;
                                    if (map.size(tx) != before + keys.length) {
                                        throw new IllegalStateException(
                                                "A multi-insert left " + map.size(tx) + " entries.");
                                    }
                                    return millis;
                                }
                            },
                            pool)
                    .join();
        }

        @Override
        public void close() {
            store.close();
            pool.shutdown();
        }
    }
}
