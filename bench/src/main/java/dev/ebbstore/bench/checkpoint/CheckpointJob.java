package dev.ebbstore.bench.checkpoint;

import dev.ebbstore.Aggregate;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.Turns;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Figures;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** Writes a store to a file and restores it, round after round, and checks what comes back. */
record CheckpointJob(int entries, int rounds) implements Job {
    /** The steps of a round, which are measured in millions of entries per second. */
    static final List<String> STEPS = List.of("checkpoint", "restore", "plain copy of the file");

    static final String FILE_BYTES = "file bytes per entry";

    private static final long HEAP_BYTES = 64L << 20;
    /** Small enough for that heap. */
    private static final int BATCH = 100_000;

    @Override
    public String title() {
        return Figures.count(entries) + " entries";
    }

    @Override
    public List<String> jvmFlags() {
        return WorkerJvm.fixedHeap(HEAP_BYTES);
    }

    /** There is no warm-up, since a program restores once, before anything is compiled. */
    @Override
    public void run(Path folder, Consumer<Measurement> results) throws IOException {
        try (Store store = Store.builder().open()) {
            long sum = fill(store);
            Turns.run(
                            List.of(PeerKind.EBBSTORE.label()),
                            new Timing(0, rounds, 0),
                            subject -> round(store, sum, folder))
                    .forEach((subject, figures) -> Measurement.ofRounds(
                                    "checkpoint", Figures.count(entries), subject, figures)
                            .forEach(results));
        }
    }

    private Map<String, Double> round(Store store, long sum, Path folder) throws IOException {
        Path file = folder.resolve("store.ebb");
        Path copy = folder.resolve("copy");
        long start = System.nanoTime();
        store.checkpoint(file);
        double writing = rateSince(start);
        double restoring;
        start = System.nanoTime();
        try (Store again = Store.builder().restore(file)) {
            restoring = rateSince(start);
            check(again, sum);
        }
        start = System.nanoTime();
        try (OutputStream out = Files.newOutputStream(copy)) {
            Files.copy(file, out);
        }
        double copying = rateSince(start);
        Files.delete(copy);
        return Map.of(
                STEPS.get(0),
                writing,
                STEPS.get(1),
                restoring,
                STEPS.get(2),
                copying,
                FILE_BYTES,
                (double) Files.size(file) / entries);
    }

    private double rateSince(long startNanos) {
        return 1e3 * entries / (System.nanoTime() - startNanos);
    }

    /** Rising keys with random gaps that span all 64 bits, and random values. Returns the sum of the values. */
    private long fill(Store store) {
        LongMap map = map(store);
        LongData data = LongData.random(entries);
        SplittableRandom random = new SplittableRandom(1);
        long stride = Math.max(1, Long.MAX_VALUE / entries);
        long sum = 0;
        for (int first = 0; first < entries; first += BATCH) {
            long[] keys = new long[Math.min(BATCH, entries - first)];
            long[] values = new long[keys.length];
            for (int i = 0; i < keys.length; i++) {
                keys[i] = Long.MIN_VALUE + 2 * ((first + (long) i) * stride + random.nextLong(stride));
                values[i] = data.value(keys[i]);
            }
            sum += Arrays.stream(values).sum();
            store.write(tx -> map.putAll(tx, keys, values, Long::sum));
        }
        return sum;
    }

    private void check(Store store, long sum) {
        LongMap map = map(store);
        try (Snapshot now = store.snapshot()) {
            if (map.size(now) != entries || map.aggregate(now) != sum) {
                throw new IllegalStateException("The restored map differs from the one that was written.");
            }
        }
    }

    private static LongMap map(Store store) {
        return store.longMap("entries", Aggregate.SUM);
    }
}
