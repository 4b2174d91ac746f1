package dev.ebbstore.memory;

import static dev.ebbstore.testing.Background.inThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.InvertedIndex;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Jmx;
import dev.ebbstore.testing.Stores;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CompactionTest {
    private static final int MIB = 1 << 20;

    @RegisterExtension
    final Stores stores = new Stores();

    /** Inline, one page, or now and then several. */
    private static byte[] value(long key) {
        byte[] value = new byte[key % 500 == 0 ? 40_000 : 200 + (int) (key % 7) * 600];
        Arrays.fill(value, (byte) key);
        return value;
    }

    private static OrderedMap<Long, byte[]> mapOf(Store store, String name) {
        return store.map(name, Codecs.LONG, Codecs.BYTES);
    }

    /** Loads about 2 KB a key, removes a random nine tenths, and returns the other keys. */
    private static List<Long> scatter(Store store, OrderedMap<Long, byte[]> map, int keys) {
        store.write(tx -> {
            for (long key = 0; key < keys; key++) {
                map.put(tx, key, value(key));
            }
        });
        List<Long> kept = new ArrayList<>();
        Random random = new Random(keys);
        store.write(tx -> {
            for (long key = 0; key < keys; key++) {
                if (random.nextInt(10) == 0) {
                    kept.add(key);
                } else {
                    map.remove(tx, key);
                }
            }
        });
        return kept;
    }

    private static void assertHolds(ReadView view, OrderedMap<Long, byte[]> map, List<Long> keys) {
        assertThat(map.size(view)).isEqualTo(keys.size());
        assertThat(keys).allMatch(key -> Arrays.equals(map.get(view, key), value(key)));
    }

    private static void assertHolds(Store store, OrderedMap<Long, byte[]> map, List<Long> keys) {
        try (Snapshot now = store.snapshot()) {
            assertHolds(now, map, keys);
        }
    }

    @ParameterizedTest
    @EnumSource(WriterMode.class)
    void scatteredEntriesMoveAndTheirChunksGo(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        OrderedMap<Long, byte[]> map = mapOf(store, "map");
        List<Long> kept = scatter(store, map, 12_000);
        store.trim();
        MemoryStats before = store.stats();
        assertThat(before.reservedBytes()).isGreaterThan(24 * MIB);

        long returned = Jmx.of(store).compact();
        MemoryStats after = store.stats();
        assertThat(after.reservedBytes()).isEqualTo(before.reservedBytes() - returned);
        assertThat(after.reservedBytes()).isLessThanOrEqualTo(6 * MIB);
        assertThat(after.liveBytes()).isEqualTo(before.liveBytes());
        assertThat(after.peakBytes()).isEqualTo(before.peakBytes());
        assertThat(after.commits() - before.commits()).as("bounded steps").isGreaterThan(5);
        assertHolds(store, map, kept);
        assertThat(store.compact()).isZero();
    }

    @Test
    void copiesOfMapsAndNestedTreesStayShared() {
        Store store = stores.open();
        OrderedMap<Long, byte[]> map = mapOf(store, "map");
        List<Long> kept = scatter(store, map, 8000);
        InvertedIndex index = store.invertedIndex("index");
        store.write(tx -> {
            for (long document = 0; document < 2000; document++) {
                index.put(tx, document, Map.of("all", document, "term" + document % 50, 1L));
            }
            map.copy(tx, "twin");
            OrderedMap<Long, byte[]> diverged = map.copy(tx, "diverged");
            for (int i = 0; i < kept.size(); i += 40) {
                diverged.put(tx, kept.get(i), value(kept.get(i)));
            }
        });
        MemoryStats before = store.stats();

        assertThat(store.compact()).isGreaterThan(before.reservedBytes() / 2);
        assertThat(store.stats().liveTuples()).isEqualTo(before.liveTuples());
        for (String name : List.of("map", "twin", "diverged")) {
            assertHolds(store, mapOf(store, name), kept);
        }
        try (Snapshot now = store.snapshot()) {
            assertThat(index.matchAll(now, List.of("all", "term7"), 1))
                    .extracting(InvertedIndex.Hit::document)
                    .containsExactly(1957L);
        }
    }

    @Test
    void anOldSnapshotReadsOnAndItsMemoryGoesLater() {
        Store store = stores.open();
        OrderedMap<Long, byte[]> map = mapOf(store, "map");
        List<Long> kept = scatter(store, map, 6000);
        store.write(tx -> map.copy(tx, "twin"));
        long tuples = store.stats().liveTuples();
        try (Snapshot old = store.snapshot()) {
            store.compact();
            store.verify();
            assertHolds(old, map, kept);
        }
        store.compact();
        assertThat(store.stats().liveTuples()).isEqualTo(tuples);
        assertThat(store.stats().reservedBytes()).isLessThan(5 * MIB);
    }

    @ParameterizedTest
    @EnumSource(WriterMode.class)
    void aStoreWithNoEmptySlabGetsRoomForAnotherSize(WriterMode mode) {
        Store store = stores.open(builder -> builder.maxBytes(8 * MIB).writerMode(mode));
        OrderedMap<Long, byte[]> map = mapOf(store, "map");
        assertThatThrownBy(() -> {
                    for (long key = 0; ; key++) {
                        long next = key;
                        store.write(tx -> map.put(tx, next, new byte[3000]));
                    }
                })
                .isInstanceOf(StoreFullException.class);
        store.compact();
        long entries = store.stats().entriesByMap().get("map");
        for (long key = 0; key < entries; key += 5) {
            long next = key;
            store.write(tx -> map.remove(tx, next));
        }
        byte[] large = new byte[MIB];
        assertThatThrownBy(() -> store.write(tx -> map.put(tx, -1L, large))).isInstanceOf(StoreFullException.class);

        store.compact();
        store.write(tx -> map.put(tx, -1L, large));
        assertThat(store.stats().entriesByMap()).containsEntry("map", entries - (entries + 4) / 5 + 1);
    }

    @Test
    void aStoreWithNoMapShrinksToItsFirstChunk() {
        Store store = stores.open();
        scatter(store, mapOf(store, "map"), 4000);
        store.write(tx -> tx.dropMap("map"));
        store.compact();
        assertThat(store.stats().reservedBytes()).isEqualTo(MIB / 4);
    }

    @ParameterizedTest
    @CsvSource({"EXCLUSIVE, PSWF", "OPTIMISTIC, PSWF", "OPTIMISTIC, EPOCHS", "EXCLUSIVE, RCU"})
    void readersWritersAndVerificationGoOn(WriterMode mode, Reclamation reclamation) {
        Store store = stores.open(builder -> builder.writerMode(mode).reclamation(reclamation));
        OrderedMap<Long, byte[]> map = mapOf(store, "map");
        LongMap counter = store.longMap("counter");
        List<Long> kept = scatter(store, map, 6000);
        long reserved = store.stats().reservedBytes();
        AtomicBoolean done = new AtomicBoolean();
        CompletableFuture<Void> writer = inThread(() -> {
            for (long count = 0; !done.get(); count++) {
                long expected = count;
                long key = kept.get((int) (count * 31 % kept.size()));
                store.write(tx -> {
                    assertThat(counter.getOrDefault(tx, 0, 0)).isEqualTo(expected);
                    counter.put(tx, 0, expected + 1);
                    map.put(tx, key, value(key));
                });
            }
        });
        CompletableFuture<Void> reader = inThread(() -> {
            while (!done.get()) {
                assertHolds(store, map, kept);
                store.verify();
                store.trim();
                LockSupport.parkNanos(2_000_000);
            }
        });
        try {
            store.compact();
        } finally {
            done.set(true);
        }
        writer.join();
        reader.join();
        assertHolds(store, map, kept);
        if (reclamation != Reclamation.EPOCHS) {
            store.compact();
            assertThat(store.stats().reservedBytes()).isLessThanOrEqualTo(reserved / 2);
        }
    }

    @Test
    void aFailedAllocationOrAnInterruptLosesNothing() {
        Store store = stores.open();
        OrderedMap<Long, byte[]> map = mapOf(store, "map");
        List<Long> kept = scatter(store, map, 4000);
        store.write(tx -> map.copy(tx, "twin"));
        for (int n = 1; n < 150; n += 13) {
            Internals.heap(store).failAllocation(n);
            assertThatThrownBy(store::compact).isInstanceOf(StoreFullException.class);
            store.verify();
        }
        Thread.currentThread().interrupt();
        assertThatThrownBy(store::compact).hasMessageContaining("Interrupted");
        assertThat(Thread.interrupted()).isTrue();
        store.write(tx -> assertThatIllegalStateException().isThrownBy(store::compact));
        assertHolds(store, map, kept);
        assertHolds(store, mapOf(store, "twin"), kept);
    }
}
