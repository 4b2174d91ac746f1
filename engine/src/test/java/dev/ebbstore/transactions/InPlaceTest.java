package dev.ebbstore.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Savepoint;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Small commits change the current version where it lies, and nobody can tell. */
class InPlaceTest {
    private static final int KEYS = 6000;

    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void overwritesThatNobodyWatchesAllocateNothing() {
        Store store = stores.open();
        LongMap numbers = evens(store);
        OrderedMap<Long, String> texts = store.map("texts", Codecs.LONG, Codecs.STRING);
        store.write(tx -> LongStream.range(0, KEYS).forEach(key -> texts.put(tx, key, "eleven char")));
        long before = allocations(store);
        long version = store.read(Snapshot::version);
        for (long i = 0; i < 100; i++) {
            long key = 2 * i;
            store.write(tx -> {
                numbers.merge(tx, key, 1, Long::sum);
                numbers.put(tx, KEYS + key, numbers.getOrDefault(tx, KEYS + key, -1) + 1);
                texts.put(tx, key, "other bytes");
            });
            assertThat(store.read(Snapshot::version)).isEqualTo(++version);
        }
        assertThat(allocations(store)).isEqualTo(before);
        assertThat(numbers.asConcurrentMap()).containsEntry(198L, 199L).containsEntry(KEYS + 2L, KEYS + 3L);
        assertThat(texts.asConcurrentMap()).containsEntry(198L, "other bytes").containsEntry(199L, "eleven char");
    }

    @Test
    void aRemovalOrAnInsertionMakesOnlyALeaf() {
        Store store = stores.open();
        NavigableMap<Long, Long> map = evens(store).asConcurrentMap();
        long before = allocations(store);
        map.remove(100L);
        map.put(101L, 100L);
        assertThat(allocations(store)).isEqualTo(before + 2);
    }

    @Test
    void aSnapshotThatOpensAfterThePutKeepsItsVersion() {
        Store store = stores.open();
        LongMap map = evens(store);
        try (Transaction tx = store.begin()) {
            map.put(tx, 2, 3);
            map.remove(tx, KEYS);
            try (Snapshot before = store.snapshot()) {
                tx.commit();
                assertThat(map.getOrDefault(before, 2, -1)).isEqualTo(2);
                assertThat(map.size(before)).isEqualTo(KEYS);
            }
        }
        assertThat(map.asConcurrentMap()).containsEntry(2L, 3L).hasSize(KEYS - 1);
    }

    @Test
    void aCommitThatMustCopyAndFindsNoRoomLeavesNothing() {
        Store store = stores.open();
        LongMap map = evens(store);
        try (Transaction tx = store.begin()) {
            map.put(tx, 2, 3);
            map.remove(tx, KEYS);
            try (Snapshot before = store.snapshot()) {
                Internals.heap(store).failAllocation(2);
                assertThatThrownBy(tx::commit).isInstanceOf(StoreFullException.class);
                assertThat(store.read(Snapshot::version)).isEqualTo(before.version());
            }
        }
        assertThat(map.asConcurrentMap()).containsEntry(2L, 2L).hasSize(KEYS);
    }

    @Test
    void aLoneNumberTakesAnyValue() {
        Store store = stores.open();
        NavigableMap<Long, Long> total = store.longMap("total").asConcurrentMap();
        total.put(0L, 5L);
        total.put(0L, 6L);
        long before = allocations(store);
        for (long value : new long[] {Long.MAX_VALUE, Long.MIN_VALUE, Long.MIN_VALUE + 200, -1, 200, 0}) {
            total.put(0L, value);
            assertThat(total).containsExactly(Map.entry(0L, value));
        }
        assertThat(allocations(store)).isEqualTo(before);
    }

    @Test
    void aCopyOfAMapOrOfTheCatalogIsNeverPatched() {
        Store store = stores.open();
        OrderedMap<Long, Long> map = store.map("map", Codecs.LONG, Codecs.LONG);
        store.write(tx -> LongStream.range(0, KEYS).forEach(key -> map.put(tx, key, key)));
        // With so many maps the catalog has branches too.
        LongStream.range(0, 100).forEach(i -> store.longMap("other " + i));
        try (Snapshot old = store.snapshot()) {
            store.longMap("other 99").asConcurrentMap().put(1L, 1L);
            map.asConcurrentMap().put(1L, 2L);
            assertThat(map.get(old, 1L)).isEqualTo(1);
        }
        store.write(tx -> map.copy(tx, "copy"));
        map.asConcurrentMap().put(1L, 3L);
        map.asConcurrentMap().put(KEYS - 2L, KEYS - 3L);
        assertThat(store.map("copy", Codecs.LONG, Codecs.LONG).asConcurrentMap())
                .containsEntry(1L, 2L)
                .containsEntry(KEYS - 2L, KEYS - 2L);
    }

    @Test
    void aFullStoreRefusesWholeTransactionsWhileReadersComeAndGo() {
        Store store = stores.open(builder -> builder.maxBytes(2 << 20));
        LongMap map = evens(store);
        LongMap filler = store.longMap("filler");
        Random random = new Random(3);
        assertThatThrownBy(() -> LongStream.range(0, 1 << 20)
                        .forEach(i -> store.write(
                                tx -> random.longs(20).forEach(key -> filler.put(tx, key, random.nextLong())))))
                .isInstanceOf(StoreFullException.class);
        long size = filler.asConcurrentMap().size();
        long added = 0;
        int refused = 0;
        for (int round = 0; round < 100_000 && refused < 50; round++) {
            try (Transaction tx = store.begin()) {
                map.merge(tx, 0, 1, Long::sum);
                filler.put(tx, random.nextLong(), random.nextLong());
                try (Snapshot reader = round % 3 == 0 ? store.snapshot() : null) {
                    tx.commit();
                    added++;
                    assertThat(reader == null ? added - 1 : map.getOrDefault(reader, 0, -1))
                            .isEqualTo(added - 1);
                }
            } catch (StoreFullException full) {
                refused++;
            }
        }
        assertThat(refused).isPositive();
        assertThat(map.asConcurrentMap()).containsEntry(0L, added);
        assertThat(filler.asConcurrentMap().size()).isEqualTo(size + added);
    }

    @Test
    void closingTheStoreStopsAWriterAndItsReadersCleanly() {
        for (int round = 0; round < 10; round++) {
            Store store = stores.open();
            NavigableMap<Long, Long> map = evens(store).asConcurrentMap();
            long closesAt = store.read(Snapshot::version) + 200;
            Background.runAll(3, thread -> {
                if (thread == 0) {
                    assertThat(store.awaitVersion(closesAt, Duration.ofMinutes(1)))
                            .isTrue();
                    store.close();
                    return;
                }
                assertThatIllegalStateException()
                        .isThrownBy(() -> {
                            for (long seen = 0; ; ) {
                                long now = thread == 1 ? map.merge(0L, 1L, Long::sum) : map.get(0L);
                                assertThat(now).isGreaterThanOrEqualTo(seen);
                                seen = now;
                            }
                        })
                        .withMessageContaining("closed");
            });
        }
    }

    @Test
    void smallTransactionsAgreeWithAModel() {
        agreeWithModel(stores.open(), 1, 3000);
    }

    @Test
    void theLogMissesNoneOfThem(@TempDir Path folder) {
        Map<Long, String> model;
        try (Store store = Store.builder().syncInterval(Duration.ofMillis(5)).open(folder)) {
            model = agreeWithModel(store, 2, 1500);
        }
        assertThat(stores.watch(Store.builder().open(folder))
                        .map("map", Codecs.LONG, Codecs.STRING)
                        .asConcurrentMap())
                .isEqualTo(model);
    }

    @Test
    @Tag("stress")
    void manySmallTransactionsAgreeWithAModel() {
        LongStream.range(10, 14).forEach(seed -> agreeWithModel(stores.open(), seed, 15_000));
    }

    @Test
    void readersAndUpkeepSeeOnlyWholeVersions() {
        race(2, 20_000);
    }

    @Test
    @Tag("stress")
    void manyReadersSeeOnlyWholeVersions() {
        race(5, 300_000);
    }

    /** Each commit writes its own number into two leaves, and adds or removes a key in a third. */
    private void race(int readers, int commits) {
        Store store = stores.open();
        LongMap map = evens(store);
        long last = 2 * (KEYS - 1);
        Runnable commit = () -> store.write(tx -> {
            long next = tx.version() + 1;
            map.put(tx, 0, next);
            if (next % 2 == 0) {
                map.remove(tx, KEYS + 1);
            } else {
                map.put(tx, KEYS + 1, KEYS);
            }
            map.put(tx, last, next);
        });
        commit.run();
        AtomicBoolean done = new AtomicBoolean();
        Background.runAll(readers + 2, thread -> {
            try {
                for (int i = 0; thread == 0 ? i < commits : !done.get(); i++) {
                    if (thread == 0) {
                        commit.run();
                    } else if (thread == 1) {
                        List.<Runnable>of(store::verify, store::trim, store::stats)
                                .get(i % 3)
                                .run();
                        LockSupport.parkNanos(10_000_000);
                    } else {
                        try (Snapshot now = store.snapshot()) {
                            long[] seen = {map.getOrDefault(now, last, -1), map.size(now), map.getOrDefault(now, 0, -1)
                            };
                            assertThat(seen).containsExactly(now.version(), KEYS + now.version() % 2, now.version());
                        }
                        LockSupport.parkNanos(1000); // Or the writer would never be alone.
                    }
                }
            } finally {
                done.set(true);
            }
        });
    }

    private record Held(Snapshot snapshot, Map<Long, String> entries) {}

    private static Map<Long, String> agreeWithModel(Store store, long seed, int transactions) {
        Random random = new Random(seed);
        OrderedMap<Long, String> map = store.map("map", Codecs.LONG, Codecs.STRING);
        LongMap commits = store.longMap("commits");
        TreeMap<Long, String> model = new TreeMap<>();
        LongStream.range(0, KEYS / 2).forEach(i -> model.put(2 * i, valueFor(2 * i, random)));
        store.write(tx -> model.forEach((key, value) -> map.put(tx, key, value)));
        Deque<Held> held = new ArrayDeque<>();
        long committed = 0;
        for (int round = 0; round < transactions; round++) {
            Map<Long, String> undo = new TreeMap<>();
            try (Transaction tx = store.begin()) {
                Map<Long, String> before = random.nextInt(100) == 0 ? new TreeMap<>(model) : null;
                for (int steps = 1 + random.nextInt(random.nextInt(20) == 0 ? 40 : 3); steps > 0; steps--) {
                    step(map, tx, model, undo, random);
                }
                commits.merge(tx, 0, 1, Long::sum);
                if (before != null) {
                    held.add(new Held(store.snapshot(), before));
                }
                if (random.nextInt(10) == 0) {
                    undo.forEach((key, old) -> model.compute(key, (same, now) -> old));
                } else {
                    tx.commit();
                    committed++;
                }
            }
            while (!held.isEmpty() && (held.size() > 2 || random.nextInt(20) == 0 || round == transactions - 1)) {
                try (Snapshot old = held.peek().snapshot) {
                    assertThat(new TreeMap<>(map.asMap(old))).isEqualTo(held.remove().entries);
                }
            }
            if (round % 700 == 699) {
                store.compact();
                store.verify();
            }
        }
        assertThat(map.asConcurrentMap()).isEqualTo(model);
        assertThat(commits.asConcurrentMap()).containsEntry(0L, committed);
        return model;
    }

    private static void step(
            OrderedMap<Long, String> map,
            Transaction tx,
            Map<Long, String> model,
            Map<Long, String> undo,
            Random random) {
        long key = undo.isEmpty() || random.nextInt(8) > 0
                ? random.nextInt(KEYS)
                : undo.keySet().iterator().next();
        if (!undo.containsKey(key)) {
            undo.put(key, model.get(key));
        }
        int choice = random.nextInt(200);
        if (choice < 90) {
            model.put(key, valueFor(key, random));
            map.put(tx, key, model.get(key));
        } else if (choice < 140) {
            assertThat(map.remove(tx, key)).isEqualTo(model.remove(key) != null);
        } else if (choice < 190) {
            assertThat(map.get(tx, key)).isEqualTo(model.get(key));
        } else if (choice < 196) {
            assertThat(map.size(tx)).isEqualTo(model.size());
        } else if (choice < 199) {
            try (Savepoint point = tx.savepoint()) {
                map.put(tx, key, "undone");
                point.rollback();
            }
        } else {
            tx.dropMap("copy");
            map.copy(tx, "copy");
        }
    }

    /** Mostly of the length that the key's value has now. Those of the highest keys lie outside their leaves. */
    private static String valueFor(long key, Random random) {
        int length = (key > KEYS - 500 ? 600 : 0) + (int) (key % 20);
        return String.valueOf((char) ('a' + random.nextInt(26))).repeat(random.nextInt(5) == 0 ? 3 : length);
    }

    /** A tree of three levels, whose leaves have room for any small value. */
    private static LongMap evens(Store store) {
        LongMap map = store.longMap("evens");
        store.write(tx -> LongStream.range(0, KEYS).forEach(i -> map.put(tx, 2 * i, i % 8 == 7 ? 1 << 30 : 2 * i)));
        store.write(tx -> LongStream.range(0, KEYS).forEach(i -> map.put(tx, 2 * i, 2 * i)));
        return map;
    }

    private static long allocations(Store store) {
        return Internals.heap(store).usage().sum(sizeClass -> sizeClass.allocated());
    }
}
