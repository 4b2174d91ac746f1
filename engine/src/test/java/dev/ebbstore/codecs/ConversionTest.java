package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Stores;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@link Store#convertMap} does all or nothing, and does it once. */
class ConversionTest {
    @RegisterExtension
    final Stores stores = new Stores();

    record Euros(int price) {}

    record Cents(long price) {}

    record Amount(long amount) {}

    record Noted(long amount, String note) {}

    @Test
    void aProgramMayRunAllItsConversionsAtEachStart(@TempDir Path folder) {
        try (Store store = Store.builder().open(folder)) {
            assertThat(start(store)).as("nothing to convert").isZero();
            store.write(tx -> tx.dropMap("map"));
            store.map("map", Codecs.LONG, Codecs.record(Euros.class))
                    .asConcurrentMap()
                    .put(1L, new Euros(3));
        }
        for (int expected : new int[] {2, 0, 0}) {
            try (Store store = Store.builder().open(folder)) {
                assertThat(start(store)).isEqualTo(expected);
                assertThat(evolving(store, Noted.class)).isEqualTo(Map.of(1L, new Noted(300, null)));
            }
        }
    }

    @Test
    void aConversionWhoseOldClassCouldOpenTheResultRunsOnce() {
        Store store = stores.open();
        evolving(store, Noted.class).put(1L, new Noted(1, "a"));
        for (int start = 0; start < 3; start++) {
            assertThat(convert(store, Noted.class, Amount.class, old -> new Amount(2 * old.amount)))
                    .isEqualTo(start == 0 ? 1 : 0);
            evolving(store, Noted.class);
            assertThat(evolving(store, Amount.class)).isEqualTo(Map.of(1L, new Amount(2)));
        }
    }

    @Test
    void anOldClassThatWouldLoseAComponentConvertsNothing() {
        Store store = stores.open();
        evolving(store, Noted.class).put(1L, new Noted(1, "a"));
        assertThat(convert(store, Amount.class, Cents.class, old -> new Cents(old.amount)))
                .isZero();
        evolving(store, Amount.class);
        evolving(store, Noted.class);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> convert(store, Amount.class, Cents.class, old -> new Cents(old.amount)))
                .withMessageContaining("has value.note, which the old class lacks");
        assertThat(evolving(store, Noted.class)).isEqualTo(Map.of(1L, new Noted(1, "a")));
    }

    @Test
    void itLeadsBackToFixedRecords() {
        Store store = stores.open();
        evolving(store, Euros.class).put(1L, new Euros(3));
        for (boolean expected : new boolean[] {true, false}) {
            assertThat(store.convertMap(
                            "map",
                            Codecs.LONG,
                            Codecs.evolving(Euros.class),
                            Codecs.LONG,
                            Codecs.record(Euros.class),
                            Map::entry))
                    .isEqualTo(expected);
        }
        assertThat(store.map("map", Codecs.LONG, Codecs.record(Euros.class)).asConcurrentMap())
                .isEqualTo(Map.of(1L, new Euros(3)));
        assertThat(store.stats().entriesByMap()).containsOnlyKeys("map");
    }

    @Test
    void itChangesKeysLeavesEntriesOutAndKeepsAnAggregate() {
        Store store = stores.open();
        LongMap old = store.longMap("map", Aggregate.SUM);
        store.write(tx -> LongStream.range(0, 1000).forEach(key -> old.put(tx, key, key)));
        try (Snapshot before = store.snapshot()) {
            store.convertMap(
                    "map",
                    Codecs.LONG,
                    Codecs.LONG,
                    Codecs.STRING,
                    Codecs.LONG,
                    (key, value) -> key < 998 ? null : Map.entry("k" + key, value));
            assertThat(old.size(before)).isEqualTo(1000);
        }
        OrderedMap<String, Long> map = store.map("map", Codecs.STRING, Aggregate.SUM);
        assertThat(map.asConcurrentMap()).isEqualTo(Map.of("k998", 998L, "k999", 999L));
        assertThat((long) store.read(now -> map.aggregate(now, KeyRange.all()))).isEqualTo(1997);
    }

    @Test
    void aFailedAttemptLeavesNothingBehind() {
        Store store = stores.open(builder -> builder.maxBytes(8 << 20));
        Map<Long, String> old = store.map("map", Codecs.LONG, Codecs.STRING).asConcurrentMap();
        LongStream.range(0, 100).forEach(key -> old.put(key, "x".repeat(10_000)));
        long version = store.read(Snapshot::version);
        long live = store.stats().liveBytes();
        Codec<Noted> noted = Codecs.evolving(Noted.class);

        assertThatThrownBy(() -> store.convertMap(
                        "map",
                        Codecs.LONG,
                        Codecs.STRING,
                        Codecs.LONG,
                        noted,
                        (key, text) -> Map.entry(key, new Noted(1 / (key - 50), text))))
                .isInstanceOf(ArithmeticException.class);
        assertThatIllegalArgumentException()
                .isThrownBy(() -> store.convertMap(
                        "map",
                        Codecs.LONG,
                        Codecs.STRING,
                        Codecs.LONG,
                        noted,
                        (key, text) -> Map.entry(key % 70, new Noted(0, text))))
                .withMessageContaining("the key 70 becomes 0");
        assertThatThrownBy(() -> store.convertMap(
                        "map",
                        Codecs.LONG,
                        Codecs.STRING,
                        Codecs.LONG,
                        noted,
                        (key, text) -> Map.entry(key, new Noted(0, text.repeat(10)))))
                .isInstanceOf(StoreFullException.class);
        assertThatIllegalArgumentException()
                .isThrownBy(() ->
                        store.convertMap("map", Codecs.LONG, Codecs.STRING, Codecs.LONG, Codecs.STRING, Map::entry))
                .withMessageContaining("are the same");

        assertThat((long) store.read(Snapshot::version)).isEqualTo(version);
        assertThat(store.stats().liveBytes()).isEqualTo(live);
        assertThat(old).hasSize(100);
    }

    @ParameterizedTest
    @EnumSource(WriterMode.class)
    void twoThreadsConvertOnceAndLoseNoWrite(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        Map<Long, Euros> old = evolving(store, Euros.class);
        LongStream.range(0, 2000).forEach(key -> old.put(key, new Euros(1)));
        CompletableFuture<Long> written = CompletableFuture.supplyAsync(
                () -> {
                    long key = 2000;
                    try {
                        for (; key < 2300; key++) {
                            old.put(key, new Euros(1));
                        }
                    } catch (IllegalStateException dropped) {
                        assertThat(dropped).hasMessageContaining("\"map\"");
                    }
                    return key;
                },
                task -> new Thread(task).start());
        CompletableFuture<Integer> other =
                CompletableFuture.supplyAsync(() -> toCents(store), task -> new Thread(task).start());
        assertThat(toCents(store) + other.join()).isOne();
        assertThat(evolving(store, Cents.class).values())
                .hasSize(written.join().intValue())
                .containsOnly(new Cents(100));
    }

    private static int start(Store store) {
        int conversions = toCents(store) + convert(store, Cents.class, Amount.class, old -> new Amount(old.price));
        evolving(store, Noted.class);
        return conversions;
    }

    private static int toCents(Store store) {
        return convert(store, Euros.class, Cents.class, old -> new Cents(100L * old.price));
    }

    private static <A, B> int convert(Store store, Class<A> from, Class<B> to, Function<A, B> function) {
        return store.convertMap(
                        "map",
                        Codecs.LONG,
                        Codecs.evolving(from),
                        Codecs.LONG,
                        Codecs.evolving(to),
                        (key, value) -> Map.entry(key, function.apply(value)))
                ? 1
                : 0;
    }

    private static <R> Map<Long, R> evolving(Store store, Class<R> type) {
        return store.map("map", Codecs.LONG, Codecs.evolving(type)).asConcurrentMap();
    }
}
