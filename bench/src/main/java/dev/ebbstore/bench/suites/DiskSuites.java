package dev.ebbstore.bench.suites;

import com.sun.management.ThreadMXBean;
import dev.ebbstore.Store;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Turns;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.EbbstoreLongs;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Figures;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.Supplier;

/** The rows of durable stores, which need a real disk. */
final class DiskSuites {
    private static final int MANY_THREADS = 32;
    private static final Duration INTERVAL = Duration.ofMillis(100);

    private DiskSuites() {}

    static List<Suite<?>> all() {
        return List.of(synced().onDisk(), withInterval().onDisk(), opening().onDisk());
    }

    /** A store that forces each commit, and a file beside it for the bare log. */
    private record Synced(LoadedLongs longs, Path spareFile) implements Fixture {
        static Synced open(Setup setup, Path folder) throws IOException {
            Path store = Files.createDirectory(folder.resolve("store"));
            return new Synced(LoadedLongs.load(setup.peer().openSynced(store), setup), folder.resolve("bare"));
        }

        /** One commit for each call: a thousand on each of many threads would outlast the round. */
        Work commits(int threads) {
            return longs.work().putOne(threads, 1);
        }

        @Override
        public int entries() {
            return longs.entries();
        }

        @Override
        public void close() {
            longs.close();
        }
    }

    private static Suite<Synced> synced() {
        return new Suite<>("long pairs, each commit forced to disk", Synced::open)
                .timed(
                        againstPeers("sync-put", "Overwrite one key, and wait until that is on disk"),
                        synced -> synced.commits(1))
                .row(
                        pair("sync-put-bare", "The sync-put row, against a bare write and force"),
                        (synced, meter) ->
                                meter.compare(synced.commits(1), "write and force", BareLog.in(synced.spareFile())))
                .timed(
                        againstPeers("sync-put-32", "The sync-put row on 32 threads; their total"),
                        synced -> synced.commits(MANY_THREADS))
                .row(
                        pair("sync-put-threads", "The sync-put row on 32 threads, against one"),
                        (synced, meter) ->
                                meter.compare(synced.commits(MANY_THREADS), "one thread", synced.commits(1)));
    }

    private static Suite<Fixture.Bare> withInterval() {
        return new Suite<>("long pairs, forced to disk every 100 ms", Fixture.Bare::of)
                .row(
                        Row.timed("interval-put-1", "The put-1 row with a sync interval of 100 ms")
                                .onRequest(),
                        (bare, meter) -> againstMemory(bare.folder().resolve("1"), meter, work -> work.putOne(1)))
                .row(
                        Row.timed("interval-put-1000", "The put-1000 row with a sync interval of 100 ms")
                                .onRequest(),
                        (bare, meter) -> againstMemory(bare.folder().resolve("1000"), meter, LongWork::putThousand));
    }

    /** The two do not take turns, since the log's and the checkpoints' threads would catch up in the other's turn. */
    private static void againstMemory(Path folder, Meter meter, Function<LongWork, Work> puts) {
        try (LoadedLongs memory = LoadedLongs.load(new EbbstoreLongs(Store.builder()), meter.setup())) {
            meter.time("in memory", puts.apply(memory.work()));
        }
        EbbstoreLongs store = new EbbstoreLongs(Store.builder().syncInterval(INTERVAL), folder);
        try (LoadedLongs durable = LoadedLongs.load(store, meter.setup())) {
            store.store().sync();
            OwnHeap heap = new OwnHeap();
            meter.time(heap.counting(puts.apply(durable.work())), heap::forget, heap::describe);
        }
    }

    /** What the working thread allocates. The meter's figure includes the store's own threads. */
    private static final class OwnHeap {
        private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        private final LongAdder bytes = new LongAdder();
        private final LongAdder operations = new LongAdder();

        Work counting(Work work) {
            return new Work(work.threads(), work.operationsPerCall(), thread -> new Operation() {
                private final Operation counted = work.opener().apply(thread);

                @Override
                public long run() {
                    long before = threads.getCurrentThreadAllocatedBytes();
                    long result = counted.run();
                    bytes.add(threads.getCurrentThreadAllocatedBytes() - before);
                    operations.add(work.operationsPerCall());
                    return result;
                }

                @Override
                public void close() {
                    counted.close();
                }
            });
        }

        void forget() {
            bytes.reset();
            operations.reset();
        }

        String describe() {
            return "The writing thread itself allocated " + Figures.count(bytes.sum()) + " bytes on the heap in "
                    + Figures.count(operations.sum()) + " puts.";
        }
    }

    private static Suite<Fixture.Bare> opening() {
        return new Suite<>("long pairs in a closed folder", Fixture.Bare::of)
                .row(
                        pair("open-folder", "Open a durable store that was closed; per entry"),
                        (bare, meter) -> compareOpening(bare.folder(), meter));
    }

    private static void compareOpening(Path scratch, Meter meter) {
        Path folder = scratch.resolve("store");
        Path file = scratch.resolve("store.ebb");
        EbbstoreLongs original = new EbbstoreLongs(Store.builder(), folder);
        LongData data;
        try (LoadedLongs loaded = LoadedLongs.load(original, meter.setup())) {
            original.store().checkpoint(file);
            data = loaded.data();
        }
        Turns.run(
                        List.of(meter.store(), "restoring a checkpoint"),
                        meter.setup().timing(),
                        way -> nanosPerEntry(
                                data,
                                () -> way.equals(meter.store())
                                        ? new EbbstoreLongs(Store.builder(), folder)
                                        : EbbstoreLongs.restored(file)))
                .forEach(meter::rounds);
    }

    private static double nanosPerEntry(LongData data, Supplier<EbbstoreLongs> opener) {
        long start = System.nanoTime();
        EbbstoreLongs store = opener.get();
        long nanos = System.nanoTime() - start;
        Fixture.closeWithSize(store, data.size());
        return (double) nanos / data.size();
    }

    private static Row againstPeers(String id, String description) {
        return Row.timed(id, description)
                .on(PeerKind::hasSynced, PeerKind.LMDB, PeerKind.ROCKSDB)
                .onRequest();
    }

    private static Row pair(String id, String description) {
        return Row.of(Row.Kind.PAIR, id, description).onRequest();
    }
}
