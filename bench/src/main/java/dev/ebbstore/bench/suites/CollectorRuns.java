package dev.ebbstore.bench.suites;

import dev.ebbstore.Collector;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Turns;
import dev.ebbstore.bench.peers.EbbstoreLongs;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Rewrites every entry under a snapshot, and times that snapshot's close and the next commit, for each collector. */
final class CollectorRuns implements Fixture {
    private static final int BATCH = 1 << 16;

    /** Cheap cycles, so that the code of a close and a commit is compiled although few are timed. */
    private static final int WARM_UP_CYCLES = 20_000;

    record Times(double closeNanos, double commitNanos) {}

    private final LoadedLongs byWriter;
    private final LoadedLongs byReader;
    private final LongData data;
    private final long[] sortedKeys;
    private Map<String, List<Times>> times = Map.of();
    private long stamp;

    CollectorRuns(Setup setup) {
        byWriter = LoadedLongs.load(new EbbstoreLongs(Store.builder().collector(Collector.WRITER)), setup);
        byReader = LoadedLongs.load(new EbbstoreLongs(Store.builder().collector(Collector.LAST_READER)), setup);
        data = byWriter.data();
        sortedKeys = data.sortedKeys(0);
    }

    /** The first row measures, and the second reports other figures of the same rewrites. */
    void report(Meter meter, ToDoubleFunction<Times> figure) {
        if (times.isEmpty()) {
            for (int i = 0; i < Math.min(WARM_UP_CYCLES, data.size()); i++) {
                cycle(byWriter.ebbstore(), 1);
                cycle(byReader.ebbstore(), 1);
            }
            times = Turns.run(
                    List.of(meter.store(), "the last reader frees"),
                    meter.setup().timing(),
                    collector ->
                            cycle((collector.equals(meter.store()) ? byWriter : byReader).ebbstore(), data.size()));
        }
        times.forEach((collector, rounds) -> meter.rounds(
                collector, rounds.stream().map(figure::applyAsDouble).toList()));
    }

    private Times cycle(EbbstoreLongs longs, int entries) {
        Store store = longs.store();
        LongMap map = longs.map();
        Snapshot old = store.snapshot();
        rewrite(longs, entries, ++stamp);
        long heldBytes = store.stats().liveBytes();
        long value = data.value(sortedKeys[0], ++stamp);

        long start = System.nanoTime();
        old.close();
        long closed = System.nanoTime();
        store.write(tx -> map.put(tx, sortedKeys[0], value));
        long committed = System.nanoTime();

        if (store.stats().liveBytes() >= heldBytes) {
            throw new IllegalStateException("Neither the close nor the commit freed the old version.");
        }
        return new Times((double) (closed - start), (double) (committed - closed));
    }

    private void rewrite(EbbstoreLongs longs, int entries, long newStamp) {
        longs.store().write(tx -> {
            for (int first = 0; first < entries; first += BATCH) {
                long[] keys = Arrays.copyOfRange(sortedKeys, first, Math.min(entries, first + BATCH));
                long[] values = Arrays.stream(keys)
                        .map(key -> data.value(key, newStamp))
                        .toArray();
                longs.map().putAll(tx, keys, values, (old, given) -> given);
            }
        });
    }

    @Override
    public int entries() {
        return data.size();
    }

    @Override
    public void close() {
        try (byWriter) {
            byReader.close();
        }
    }
}
