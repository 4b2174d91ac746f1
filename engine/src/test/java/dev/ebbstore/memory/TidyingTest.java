package dev.ebbstore.memory;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.ebbstore.Client;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Stores;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Reserved memory follows live memory, with no call from the user. */
class TidyingTest {
    private static final long MIB = 1 << 20;

    @RegisterExtension
    final Stores stores = new Stores();

    private final Random random = new Random(1);

    @Test
    void sizesThatDriftLeaveAQuarterUnusedAtMost() {
        drift(WriterMode.EXCLUSIVE, 16_000, 4000, 20);
    }

    @Tag("stress")
    @ParameterizedTest
    @CsvSource({
        "EXCLUSIVE, 100, 400, 1",
        "EXCLUSIVE, 400, 60, 100",
        "EXCLUSIVE, 300, 3000, 1",
        "EXCLUSIVE, 3000, 300, 1000",
        "EXCLUSIVE, 200000, 9000, 1",
        "OPTIMISTIC, 1000, 5000, 1",
        "CONCURRENT, 5000, 1000, 10"
    })
    void soDoOtherSizesAndTransactions(WriterMode mode, int fromBytes, int toBytes, int batch) {
        drift(mode, fromBytes, toBytes, batch);
    }

    @Test
    void aStoreThatLosesMostOfItsEntriesShrinksByItself() {
        Store store = stores.open();
        OrderedMap<Long, byte[]> map = mapOf(store);
        while (store.stats().liveBytes() < 24 * MIB) {
            write(store, 100, tx -> map.put(tx, random.nextLong(), new byte[2000]));
        }
        while (store.stats().liveBytes() > 2 * MIB) {
            write(store, 10, tx -> map.remove(tx, anyKey(map, tx)));
        }
        assertThat(store.stats().reservedBytes()).isLessThan(8 * MIB);
    }

    @Tag("stress")
    @ParameterizedTest
    @CsvSource({"EXCLUSIVE, 200, 50", "EXCLUSIVE, 300, 3000", "OPTIMISTIC, 8000, 500", "CONCURRENT, 700, 20000"})
    void noSmallWriteIsRefusedBeforeNineTenthsAreLive(WriterMode mode, int fromBytes, int toBytes) {
        assertThat(liveShareAtFirstRefusal(64 * MIB, mode, fromBytes, toBytes)).isGreaterThan(0.9);
    }

    /** The fixed part of the waste, which is the reserve and a slab for each size, weighs more here. */
    @Test
    void norInASmallerStoreBeforeFourFifthsAre() {
        assertThat(liveShareAtFirstRefusal(16 * MIB, WriterMode.EXCLUSIVE, 1000, 4000))
                .isGreaterThan(0.8);
    }

    @Test
    void insertsAfterABulkLoadSplitFewLeaves() {
        Store store = stores.open();
        LongMap map = store.longMap("pairs");
        long[] keys = random.longs(200_000).toArray();
        store.write(tx -> map.putAll(tx, keys, keys, (earlier, later) -> later));
        MemoryStats loaded = store.stats();
        write(store, keys.length / 50, tx -> map.put(tx, random.nextLong(), random.nextLong()));
        assertThat(loaded.liveBytes()).isLessThan(keys.length * 16L);
        assertThat(store.stats().liveTuples()).isLessThan(loaded.liveTuples() * 103 / 100);
    }

    @Test
    void memoryThatPeriodicSnapshotsNeedAgainIsLeftAlone() {
        Store store = stores.open();
        OrderedMap<Long, byte[]> map = mapOf(store);
        write(store, 4000, tx -> map.put(tx, random.nextLong(), new byte[2000]));
        long passes = 0;
        for (int period = 0; period < 8; period++) {
            passes = period == 3 ? Internals.heap(store).tidier.passes() : passes;
            try (Snapshot held = store.snapshot()) {
                for (int i = 0; i < 200; i++) {
                    write(store, 10, tx -> map.put(tx, anyKey(map, tx), new byte[2000]));
                }
                assertThat(map.size(held)).isEqualTo(4000);
            }
        }
        assertThat(Internals.heap(store).tidier.passes()).isEqualTo(passes);
    }

    /** The snapshots hold versions as a log with a sync interval does. */
    @Test
    void aClientMakesNoGarbageInASteadyState() {
        Store store = stores.open();
        LongMap map = store.longMap("pairs");
        long[] keys = random.longs(300_000).toArray();
        store.write(tx -> map.putAll(tx, keys, keys, (earlier, later) -> later));
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = 0;
        try (Client writer = store.client();
                Client reader = store.client()) {
            for (int period = 0; period < 12; period++) {
                before = period == 6 ? threads.getCurrentThreadAllocatedBytes() : before;
                Snapshot held = reader.snapshot();
                for (int i = 0; i < 4000; i++) {
                    try (Transaction tx = writer.begin()) {
                        map.put(tx, keys[random.nextInt(keys.length)], random.nextLong());
                        tx.commit();
                    }
                }
                held.close();
            }
            assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(6 * 4000);
        }
    }

    @Test
    void aSmallStoreIsSmall() {
        Store store = stores.open();
        OrderedMap<Long, byte[]> map = mapOf(store);
        for (int i = 0; i < 1000; i++) {
            store.write(tx -> map.put(tx, random.nextLong(8), new byte[random.nextInt(20)]));
        }
        assertThat(store.stats().peakBytes()).isEqualTo(256 << 10);
    }

    /** Its end leaves pass through more sizes than the first chunk has slabs. */
    @Test
    void aSmallQueueGetsASlabForEachSizeAndNoMore() {
        Store store = stores.open();
        LongMap queue = store.longMap("queue");
        for (long i = 0; i < 30_000; i++) {
            long last = i;
            store.write(tx -> {
                queue.put(tx, last << 40, random.nextLong());
                queue.remove(tx, (last - 2000) << 40);
            });
        }
        assertThat(store.stats().peakBytes()).isStrictlyBetween(MIB / 4, 3 * MIB);
    }

    /** Each writer owns the keys of one remainder, and knows the length and the filling of their values. */
    @ParameterizedTest
    @EnumSource
    void writersAndReadersOfANearlyFullStoreSeeNothingOfIt(WriterMode mode) {
        int writers = 4;
        Store store = stores.open(builder -> builder.writerMode(mode).maxBytes(12 * MIB));
        OrderedMap<Long, byte[]> map = mapOf(store);
        int[] lengths = new int[4000];
        ExecutorService threads = Executors.newFixedThreadPool(writers);
        try {
            List<CompletableFuture<Void>> runs = IntStream.range(0, writers)
                    .mapToObj(writer -> CompletableFuture.runAsync(
                            () -> overwriteAndCheck(store, map, lengths, writer, writers), threads))
                    .toList();
            runs.forEach(CompletableFuture::join);
        } finally {
            threads.shutdown();
        }
        assertThat(Internals.heap(store).tidier.passes()).isPositive();
        try (Snapshot now = store.snapshot()) {
            for (int key = 0; key < lengths.length; key++) {
                assertThat(map.get(now, (long) key)).isEqualTo(valueOf(lengths[key]));
            }
        }
    }

    private static void overwriteAndCheck(
            Store store, OrderedMap<Long, byte[]> map, int[] lengths, int first, int stride) {
        Random own = new Random(first);
        for (int bytes : new int[] {1800, 700, 1500}) {
            for (int key = first; key < lengths.length; key += stride) {
                long at = key;
                byte[] before = lengths[key] == 0 ? null : valueOf(lengths[key]);
                assertThat(Arrays.equals(store.read(now -> map.get(now, at)), before))
                        .isTrue();
                if (before == null || own.nextInt(4) > 0) {
                    byte[] value = valueOf(bytes + own.nextInt(400));
                    store.write(tx -> map.put(tx, at, value));
                    lengths[key] = value.length;
                }
            }
        }
    }

    private static byte[] valueOf(int length) {
        byte[] value = new byte[length];
        Arrays.fill(value, (byte) length);
        return value;
    }

    /** Keeps 64 MiB live for a turnover, early in which the values' greatest length moves from one size to the other. */
    private void drift(WriterMode mode, int fromBytes, int toBytes, int batch) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        OrderedMap<Long, byte[]> map = mapOf(store);
        while (Internals.heap(store).liveBytes() < 64 * MIB) {
            write(store, 100, tx -> map.put(tx, random.nextLong(), new byte[random.nextInt(fromBytes)]));
        }
        double worst = 0;
        for (long written = 0; written < 64 * MIB; ) {
            int most = (int) (fromBytes + (toBytes - fromBytes) * Math.min(1, written / (32.0 * MIB)));
            long live = Internals.heap(store).liveBytes();
            worst = Math.max(worst, (double) Internals.heap(store).reservedBytes() / live);
            if (live > 64 * MIB) {
                write(store, batch, tx -> map.remove(tx, anyKey(map, tx)));
                write(store, batch, tx -> map.put(tx, anyKey(map, tx), new byte[random.nextInt(most)]));
            } else {
                write(store, batch, tx -> map.put(tx, random.nextLong(), new byte[random.nextInt(most)]));
            }
            written += (long) batch * (most / 2 + 200);
        }
        assertThat(worst).isLessThan(1.25);
    }

    /** Fills four fifths with one size, replaces two thirds of that by another, and goes on inserting. */
    private double liveShareAtFirstRefusal(long limit, WriterMode mode, int fromBytes, int toBytes) {
        Store store = stores.open(builder -> builder.writerMode(mode).maxBytes(limit));
        OrderedMap<Long, byte[]> map = mapOf(store);
        try {
            while (Internals.heap(store).liveBytes() < limit * 4 / 5) {
                write(store, 10, tx -> map.put(tx, random.nextLong(), new byte[random.nextInt(fromBytes)]));
            }
            for (long left = store.read(map::size) * 2 / 3; left > 0; ) {
                if (Internals.heap(store).liveBytes() > limit * 4 / 5) {
                    write(store, 1, tx -> map.remove(tx, anyKey(map, tx)));
                    left--;
                } else {
                    write(store, 1, tx -> map.put(tx, random.nextLong(), new byte[random.nextInt(toBytes)]));
                }
            }
            while (true) {
                write(store, 1, tx -> map.put(tx, random.nextLong(), new byte[random.nextInt(toBytes)]));
            }
        } catch (StoreFullException full) {
            MemoryStats stats = store.stats();
            return (double) stats.liveBytes() / stats.limitBytes();
        }
    }

    private static OrderedMap<Long, byte[]> mapOf(Store store) {
        return store.map("map", Codecs.LONG, Codecs.BYTES);
    }

    private Long anyKey(OrderedMap<Long, byte[]> map, Transaction tx) {
        return map.select(tx, random.nextLong(map.size(tx)));
    }

    private static void write(Store store, int changes, Consumer<Transaction> change) {
        store.write(tx -> {
            for (int i = 0; i < changes; i++) {
                change.accept(tx);
            }
        });
    }
}
