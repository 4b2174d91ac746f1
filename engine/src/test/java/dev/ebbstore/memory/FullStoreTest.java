package dev.ebbstore.memory;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Batcher;
import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Producer;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.testing.EntryShape;
import dev.ebbstore.testing.Stores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A full store can always be emptied, although a removal copies before it frees. */
class FullStoreTest {
    private static final long SMALLEST = 2 << 20;

    @RegisterExtension
    final Stores stores = new Stores();

    enum Order {
        RISING,
        FALLING,
        RANDOM
    }

    static Stream<Arguments> shapesAndOrders() {
        return Stream.of(EntryShape.values())
                .flatMap(shape -> Stream.of(Order.values()).map(o -> Arguments.of(shape, o)));
    }

    @ParameterizedTest
    @EnumSource
    void keysCanBeRemovedAfterCyclesAtTheLimit(EntryShape shape) {
        cycleAndEmpty(shape, Order.RANDOM, SMALLEST, 3, 500);
    }

    @Tag("stress")
    @ParameterizedTest
    @MethodSource("shapesAndOrders")
    void everyKeyCanBeRemovedInAnyOrder(EntryShape shape, Order order) {
        cycleAndEmpty(shape, order, SMALLEST, 0, Integer.MAX_VALUE);
        cycleAndEmpty(shape, order, 8 << 20, 300, 100_000);
    }

    @ParameterizedTest
    @EnumSource(names = {"LONG_KEYS", "MIXED"})
    void rangesCanBeRemovedBetweenRefills(EntryShape shape) {
        removeRanges(shape, 20);
    }

    @Tag("stress")
    @ParameterizedTest
    @EnumSource
    void rangesCanBeRemovedBetweenManyRefills(EntryShape shape) {
        removeRanges(shape, 300);
    }

    private void removeRanges(EntryShape shape, int cycles) {
        Filled filled = new Filled(shape, SMALLEST);
        long fullBytes = filled.store.stats().liveBytes();
        Random random = new Random(1);
        for (int cycle = 0; cycle < cycles; cycle++) {
            filled.store.write(tx -> {
                long size = filled.table.size(tx);
                long from = random.nextLong(size);
                long to = Math.min(size - 1, from + random.nextLong(1 + size / 100));
                assertThat(filled.table.removeRanks(tx, from, to)).isEqualTo(to - from + 1);
            });
            filled.topUp();
        }
        filled.store.compact();
        filled.topUp();
        assertThat(filled.store.stats().liveBytes())
                .as("removals make room for puts")
                .isGreaterThan(fullBytes * 3 / 4);
        filled.store.write(tx -> filled.table.removeRanks(tx, 0, filled.table.size(tx) - 1));
        assertThat(filled.store.stats().liveBytes()).isEqualTo(filled.emptyBytes);
    }

    /** Each removal may use the reserve, and another map at once takes the slot that it freed. */
    @Test
    void putsToAnotherMapCannotWearOutTheReserve() {
        alternate(EntryShape.LONG_KEYS, 4 << 20, 1_500);
    }

    @Tag("stress")
    @ParameterizedTest
    @EnumSource
    void putsToAnotherMapCannotWearOutTheReserveOfALargerStore(EntryShape shape) {
        alternate(shape, 24 << 20, 10_000);
    }

    /** Their nodes are of many classes, each of which needs spare slots. */
    @Tag("stress")
    @ParameterizedTest
    @ValueSource(ints = {512, 1024})
    void neitherCanKeysOfUpToAKibibyte(int mostBytes) {
        alternate(store -> EntryShape.withKeysOfUpTo(mostBytes, store, "map"), 64 << 20, 3_000);
    }

    /** Removals merge their nodes into larger ones, for which the freed slots are too small. */
    @Test
    void theLongestKeysCanAllBeRemoved() {
        Filled filled = new Filled(EntryShape.LONG_KEYS, 6 << 20);
        filled.remove(Order.RANDOM, Integer.MAX_VALUE);
        assertThat(filled.store.stats().liveBytes()).isEqualTo(filled.emptyBytes);
    }

    @Tag("stress")
    @Test
    void soCanThoseOfALargerStore() {
        Filled filled = new Filled(EntryShape.LONG_KEYS, 24 << 20);
        filled.remove(Order.RANDOM, Integer.MAX_VALUE);
        assertThat(filled.store.stats().liveBytes()).isEqualTo(filled.emptyBytes);
    }

    private void alternate(EntryShape shape, long maxBytes, int cycles) {
        alternate(store -> shape.open(store, "map"), maxBytes, cycles);
    }

    private void alternate(Function<Store, EntryShape.Table> map, long maxBytes, int cycles) {
        Store store = stores.open(builder -> builder.maxBytes(maxBytes));
        EntryShape.Table other = EntryShape.RISING_LONGS.open(store, "other");
        Filled filled = new Filled(store, map.apply(store));
        long[] next = {0};
        for (int cycle = 0; cycle < cycles && !filled.ids.isEmpty(); cycle++) {
            filled.remove(Order.RANDOM, 1);
            assertThatThrownBy(() -> {
                        while (true) {
                            store.write(tx -> {
                                for (int i = 0; i < 20; i++) {
                                    other.put(tx, next[0]++, 0);
                                }
                            });
                        }
                    })
                    .isInstanceOf(StoreFullException.class);
        }
        store.write(filled.table::clear);
        store.write(tx -> other.put(tx, -1, 0));
    }

    @Test
    void aStoreFullOfMapsCanDropThemAll() {
        Store store = stores.open(builder -> builder.maxBytes(SMALLEST));
        long emptyBytes = store.stats().liveBytes();
        List<String> names = new ArrayList<>();
        Random random = new Random(2);
        assertThatThrownBy(() -> {
                    while (true) {
                        String name = random.nextLong() + "x".repeat(500 + random.nextInt(400));
                        LongMap map = store.longMap(name);
                        names.add(name);
                        store.write(tx -> map.put(tx, 1, 1));
                    }
                })
                .isInstanceOf(StoreFullException.class);
        for (String name : names) {
            store.write(tx -> assertThat(tx.dropMap(name)).isTrue());
        }
        assertThat(store.stats().liveBytes()).isEqualTo(emptyBytes);
    }

    @Test
    void aBatcherSplitsRemovalsThatDoNotFitButNoGroup() {
        Filled filled = new Filled(EntryShape.SCATTERED_LONGS, 8 << 20);
        Store store = filled.store;
        LongMap map = store.longMap("map", Aggregate.SUM);
        int groups = 1_300;
        try (Batcher batcher = store.batcher(Duration.ofHours(1), 1 << 20);
                Producer producer = batcher.producer()) {
            assertThatThrownBy(() -> {
                        producer.group(all -> removeIds(all, map, filled.ids.subList(0, 3 * groups)));
                        producer.flush();
                    })
                    .isInstanceOf(StoreFullException.class)
                    .hasMessageContaining("the last 3,900 update(s)");
            for (int group = 0; group < groups; group++) {
                List<Long> ids = filled.ids.subList(3 * group, 3 * group + 3);
                producer.group(three -> removeIds(three, map, ids));
            }
        }
        assertThat(store.stats().entriesByMap()).containsEntry("map", filled.ids.size() - 3L * groups);
    }

    private static void removeIds(Producer producer, LongMap map, List<Long> ids) {
        ids.forEach(id -> producer.remove(map, EntryShape.scatter(id)));
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 150})
    void whereACopyHoldsTheMemoryClearingTheCopyKeepsTheMap(int mapsBetween) {
        Store store = stores.open(builder -> builder.maxBytes(4 << 20));
        EntryShape.Table table = EntryShape.SMALL.open(store, "shared");
        OrderedMap<byte[], byte[]> shared = store.map("shared", Codecs.BYTES, Codecs.BYTES);
        IntStream.range(0, mapsBetween).forEach(i -> store.longMap("between " + i));
        store.write(tx -> {
            LongStream.range(0, 30_000).forEach(id -> table.put(tx, id, 0));
            shared.copy(tx, "copy");
        });
        assertThatThrownBy(() -> LongStream.range(0, 30_000).forEach(id -> store.write(tx -> table.remove(tx, id))))
                .isInstanceOf(StoreFullException.class)
                .hasMessageContaining("clear() the copy");
        Long left = store.stats().entriesByMap().get("shared");
        store.write(store.map("copy", Codecs.BYTES, Codecs.BYTES)::clear);
        store.write(tx -> tx.dropMap("copy"));
        assertThat(store.stats().entriesByMap().get("shared")).isPositive().isEqualTo(left);
        LongStream.range(0, 30_000).forEach(id -> store.write(tx -> table.remove(tx, id)));
        store.write(tx -> table.put(tx, 1, 0));
    }

    @Test
    void whereUncollectedVersionsHoldTheMemoryTheErrorSaysSo() {
        Store store = stores.open(builder -> builder.maxBytes(SMALLEST).reclamation(Reclamation.EPOCHS));
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        store.write(tx -> map.put(tx, 1L, new byte[700_000]));
        store.write(map::clear);
        assertThatThrownBy(() -> store.write(tx -> map.put(tx, 1L, new byte[700_000])))
                .isInstanceOf(StoreFullException.class)
                .hasMessageContaining("Under EPOCHS, only later commits free");
    }

    @Test
    void manyMapsOfAllShapesCanShrinkWhileOthersGrow() {
        churn(4 << 20, 30, 400);
    }

    @Tag("stress")
    @Test
    void manyMapsOfAllShapesCanShrinkWhileOthersGrowForLong() {
        churn(SMALLEST, 6, 10_000);
        churn(16 << 20, 200, 10_000);
    }

    private void churn(long maxBytes, int maps, int cycles) {
        Store store = stores.open(builder -> builder.maxBytes(maxBytes));
        List<EntryShape.Table> tables = IntStream.range(0, maps)
                .mapToObj(i -> EntryShape.values()[i % EntryShape.values().length].open(store, "map " + i))
                .toList();
        long emptyBytes = store.stats().liveBytes();
        Random random = new Random(4);
        for (int cycle = 0; cycle < cycles; cycle++) {
            assertThatThrownBy(() -> {
                        while (true) {
                            store.write(tx -> tables.get(random.nextInt(maps)).put(tx, random.nextLong(), 0));
                        }
                    })
                    .isInstanceOf(StoreFullException.class);
            EntryShape.Table table = tables.get(random.nextInt(maps));
            store.write(tx -> {
                if (table.size(tx) > 0) {
                    long rank = random.nextLong(table.size(tx));
                    assertThat(table.removeRanks(tx, rank, rank)).isOne();
                }
            });
        }
        tables.forEach(table -> store.write(table::clear));
        assertThat(store.stats().liveBytes()).isLessThan(emptyBytes + maxBytes / 100);
    }

    @Test
    void whereSnapshotsHoldTheMemoryTheErrorSaysSo() {
        Filled filled = new Filled(EntryShape.MIXED, SMALLEST);
        List<Snapshot> held = new ArrayList<>();
        assertThatThrownBy(() -> {
                    for (long id : filled.ids) {
                        held.add(filled.store.snapshot());
                        filled.store.write(tx -> filled.table.remove(tx, id));
                    }
                })
                .isInstanceOf(StoreFullException.class)
                .hasMessageContainingAll("2,097,152", "keep old versions alive", "Close them", "maxBytes");
        held.forEach(Snapshot::close);
        filled.ids.forEach(id -> filled.store.write(tx -> filled.table.remove(tx, id)));
        assertThat(filled.store.stats().liveBytes()).isEqualTo(filled.emptyBytes);
    }

    @Test
    void whatOtherSizesHaveFreedServesLargerValues() {
        Store store = stores.open(builder -> builder.maxBytes(8 << 20));
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        store.write(tx -> {
            for (long key = -2_000; key < 0; key++) {
                map.put(tx, key, new byte[3_000]);
            }
        });
        store.write(tx -> map.filter(tx, (key, value) -> key % 4 == 0));
        Runnable putLarge = () -> store.write(tx -> map.put(tx, map.size(tx), new byte[15_000]));
        assertThatThrownBy(() -> {
                    while (true) {
                        putLarge.run();
                    }
                })
                .isInstanceOf(StoreFullException.class);
        assertThat(store.stats().liveBytes()).isGreaterThan((8 << 20) * 4 / 5);
    }

    private void cycleAndEmpty(EntryShape shape, Order order, long maxBytes, int cycles, int singly) {
        Filled filled = new Filled(shape, maxBytes);
        for (int cycle = 0; cycle < cycles; cycle++) {
            filled.remove(order, Math.min(100, filled.ids.size() / 20 + 1));
            filled.topUp();
        }
        filled.remove(order, singly);
        filled.store.verify();
        filled.store.write(tx -> {
            assertThat(filled.table.size(tx)).isEqualTo(filled.ids.size());
            filled.table.clear(tx);
        });
        assertThat(filled.store.stats().liveBytes()).isEqualTo(filled.emptyBytes);
    }

    /** A store with no room for one more entry. */
    private final class Filled {
        final Store store;
        final EntryShape.Table table;
        final long emptyBytes;
        final List<Long> ids = new ArrayList<>();
        private final Random random = new Random(3);
        private long nextId;

        Filled(EntryShape shape, long maxBytes) {
            this(shape, stores.open(builder -> builder.maxBytes(maxBytes)));
        }

        Filled(EntryShape shape, Store store) {
            this(store, shape.open(store, "map"));
        }

        Filled(Store store, EntryShape.Table table) {
            this.store = store;
            this.table = table;
            emptyBytes = store.stats().liveBytes();
            for (int batch = 4096; batch > 1; batch /= 8) {
                putUntilRefused(batch, 1);
            }
            topUp();
        }

        /** Goes on after a refusal, since another entry may fit a slot that is still free. */
        void topUp() {
            putUntilRefused(1, 20);
        }

        void remove(Order order, int count) {
            switch (order) {
                case RISING -> ids.sort(Collections.reverseOrder());
                case FALLING -> Collections.sort(ids);
                case RANDOM -> {}
            }
            for (int i = 0; i < count && !ids.isEmpty(); i++) {
                int last = ids.size() - 1;
                Collections.swap(ids, last, order == Order.RANDOM ? random.nextInt(ids.size()) : last);
                long id = ids.remove(last);
                store.write(tx -> assertThat(table.remove(tx, id)).isTrue());
            }
        }

        private void putUntilRefused(int batch, int refusals) {
            while (refusals > 0) {
                long first = nextId;
                nextId += batch;
                try {
                    store.write(tx -> {
                        for (long id = first; id < nextId; id++) {
                            table.put(tx, id, 0);
                        }
                    });
                    for (long id = first; id < nextId; id++) {
                        ids.add(id);
                    }
                } catch (StoreFullException expected) {
                    refusals--;
                }
            }
        }
    }
}
