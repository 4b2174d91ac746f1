package dev.ebbstore.bench.checkpoint;

import dev.ebbstore.Aggregate;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.report.Figures;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** Writes a store to a file and restores it, round after round, and checks what comes back. */
record CheckpointJob(int entries, int rounds) implements Job<CheckpointJob.Round> {
    /** Small enough for the 64 MiB heap that this runs in. */
    private static final int BATCH = 100_000;

    /** One checkpoint, one restore, and a plain copy of the file for comparison. */
    record Round(long fileBytes, long checkpointNanos, long restoreNanos, long copyNanos) {}

    @Override
    public String title() {
        return Figures.count(entries) + " entries";
    }

    @Override
    public Class<Round> resultType() {
        return Round.class;
    }

    @Override
    public void run(Path folder, Consumer<Round> results) throws IOException {
        Path file = folder.resolve("store.ebb");
        Path copy = folder.resolve("copy");
        try (Store store = Store.builder().open()) {
            long sum = fill(store);
            for (int round = 0; round < rounds; round++) {
                long start = System.nanoTime();
                store.checkpoint(file);
                long written = System.nanoTime();
                long restored;
                try (Store again = Store.builder().restore(file)) {
                    restored = System.nanoTime();
                    check(again, sum);
                }
                long copyStart = System.nanoTime();
                try (OutputStream out = Files.newOutputStream(copy)) {
                    Files.copy(file, out);
                }
                long copyNanos = System.nanoTime() - copyStart;
                Files.delete(copy);
                results.accept(new Round(Files.size(file), written - start, restored - written, copyNanos));
            }
        }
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
