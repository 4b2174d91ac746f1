package dev.ebbstore.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.EntryShape;
import dev.ebbstore.testing.Stores;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Workloads that make other stores grow without end, each under a cap that leaves no room for that. */
class FlatMemoryTest {
    private static final long MIB = 1 << 20;

    @RegisterExtension
    final Stores stores = new Stores();

    @ParameterizedTest
    @EnumSource(names = {"MIXED", "LARGE_VALUES"})
    void rewritingEverythingFitsInTwiceTheData(EntryShape shape) {
        rewrite(shape, 2 * MIB, 5);
    }

    @Tag("stress")
    @ParameterizedTest
    @EnumSource
    void rewritingEverythingFitsInTwiceTheDataForLong(EntryShape shape) {
        rewrite(shape, 16 * MIB, 20);
    }

    @ParameterizedTest
    @EnumSource(names = {"RISING_LONGS", "LARGE_VALUES"})
    void aSlidingWindowOfRisingKeysStaysFlat(EntryShape shape) {
        Store store = stores.open();
        EntryShape.Table table = shape.open(store, "map");
        int step = shape == EntryShape.RISING_LONGS ? 200 : 5;
        int stepsInWindow = 20;
        MemoryStats settled = null;
        for (int turn = 0; turn < 20 * stepsInWindow; turn++) {
            long first = (long) turn * step;
            boolean byRange = turn % 2 == 0;
            store.write(tx -> {
                for (long id = first; id < first + step; id++) {
                    table.put(tx, id, 0);
                    if (!byRange) {
                        table.remove(tx, id - (long) step * stepsInWindow);
                    }
                }
                if (table.size(tx) > (long) step * stepsInWindow) {
                    table.removeRanks(tx, 0, step - 1);
                }
            });
            settled = turn == 5 * stepsInWindow ? store.stats() : settled;
        }
        assertThat(store.stats().reservedBytes()).isEqualTo(settled.reservedBytes());
        assertThat(store.stats().liveBytes()).isLessThan(settled.liveBytes() * 5 / 4);
    }

    /** A sorted load fills every leaf, and new keys then move each leaf through many size classes. */
    @Tag("stress")
    @Test
    void replacingEveryKeyAfterASortedLoadReservesAboutTwiceTheData() {
        int entries = 2_000_000;
        Store store = stores.open();
        LongMap map = store.longMap("map");
        long[] keys = LongStream.range(0, entries).map(EntryShape::scatter).toArray();
        long[] values = LongStream.of(keys).map(EntryShape::scatter).toArray();
        store.write(tx -> map.putAll(tx, keys, values, (stored, given) -> given));
        for (int step = 0; step < entries; step += 1000) {
            int first = step;
            store.write(tx -> {
                for (int id = first; id < first + 1000; id++) {
                    long key = EntryShape.scatter(entries + id);
                    map.put(tx, key, EntryShape.scatter(key));
                    map.remove(tx, keys[id]);
                }
            });
        }
        assertThat(store.stats().reservedBytes())
                .isLessThan(capFor(store.stats().liveBytes()));
    }

    /** Were the slabs of each size kept for it, the eight sizes would need more than twice the cap. */
    @Test
    void aShiftFromSmallValuesToLargeOnesReusesTheMemory() {
        long data = 4 * MIB;
        Store store = stores.open(builder -> builder.maxBytes(capFor(data)));
        OrderedMap<Long, byte[]> map = store.map("values", Codecs.LONG, Codecs.BYTES);
        Random random = new Random(1);
        int oldCount = 0;
        long generation = 0;
        for (int size : new int[] {400, 900, 1_500, 3_000, 5_000, 7_000, 15_000, 60_000}) {
            int count = (int) (data / (size + 16));
            long removed = 0;
            // The old entries go in random order, which leaves every slab partly used for as long as possible.
            for (int i = 1; i <= count; i++) {
                long due = (long) oldCount * i / count - removed;
                long left = oldCount - removed;
                long key = EntryShape.scatter(i) >>> 16 | generation << 48;
                store.write(tx -> {
                    for (long gone = 0; gone < due; gone++) {
                        map.remove(tx, map.select(tx, random.nextLong(left - gone)));
                    }
                    map.put(tx, key, new byte[size]);
                });
                removed += due;
            }
            generation++;
            oldCount = count;
            assertThat(store.stats().liveBytes()).isBetween(data * 3 / 4, data * 3 / 2);
        }
    }

    /** Twice the data, a tenth more, and a fixed cost: the reserve, and a partly used slab for each size. */
    private static long capFor(long dataBytes) {
        return dataBytes * 11 / 5 + 5 * MIB;
    }

    /** Each round is one transaction, so both versions are whole at its end. */
    private void rewrite(EntryShape shape, long dataBytes, int rounds) {
        Store sizing = stores.open();
        EntryShape.Table sized = shape.open(sizing, "map");
        long count = 0;
        try (Transaction tx = sizing.begin()) {
            while (count % 16 != 0 || sizing.stats().liveBytes() < dataBytes) {
                sized.put(tx, count++, 0);
            }
        }
        Store store = stores.open(builder -> builder.maxBytes(capFor(dataBytes)));
        EntryShape.Table table = shape.open(store, "map");
        for (int round = 0; round <= rounds; round++) {
            long before = store.stats().liveBytes();
            try (Transaction tx = store.begin()) {
                for (long id = 0; id < count; id++) {
                    table.put(tx, id, round);
                }
                assertThat(table.size(tx)).isEqualTo(count);
                long peak = store.stats().liveBytes();
                tx.commit();
                long bothVersions = before + store.stats().liveBytes();
                assertThat(peak).as("live before the commit").isLessThan(bothVersions + dataBytes / 50);
            }
        }
        assertThat(store.stats().liveBytes()).isLessThan(dataBytes * 5 / 4);
    }
}
