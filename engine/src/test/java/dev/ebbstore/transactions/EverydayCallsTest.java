package dev.ebbstore.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.ebbstore.Aggregate;
import dev.ebbstore.Client;
import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.LongBinaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Bodies with results, a begin with a time limit, and the calls that read and write a key at once. */
class EverydayCallsTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @ParameterizedTest
    @EnumSource
    void updateReturnsTheResultOfTheRunThatCommitted(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        LongMap counter = store.longMap("counter");
        Set<Long> tickets = ConcurrentHashMap.newKeySet();
        Function<Transaction, Long> next = tx -> {
            long ticket = counter.merge(tx, 0, 1, Long::sum);
            if (ticket % 16 == 0) {
                Thread.yield();
            }
            return ticket;
        };
        Background.runAll(4, thread -> {
            try (Client client = store.client()) {
                for (int i = 0; i < 500; i++) {
                    tickets.add(thread % 2 == 0 ? store.update(next) : client.update(next));
                }
            }
        });
        long last = store.read(now -> counter.getOrDefault(now, 0, 0));
        assertThat(last).isEqualTo(2000);
        assertThat(tickets).hasSize(2000).allMatch(ticket -> ticket >= 1 && ticket <= 2000);
    }

    @Test
    void aBodyMayReturnNullOrThrowAndItsViewCloses() {
        Store store = stores.open();
        OrderedMap<String, String> map = store.map("map", Codecs.STRING, Codecs.STRING);
        Function<Snapshot, String> get = now -> map.get(now, "key");
        Function<Transaction, Long> failing = tx -> {
            map.put(tx, "key", "value");
            throw new ArithmeticException();
        };
        try (Client client = store.client()) {
            assertThatThrownBy(() -> store.update(failing)).isInstanceOf(ArithmeticException.class);
            assertThatThrownBy(() -> client.update(failing)).isInstanceOf(ArithmeticException.class);
            assertThatThrownBy(() -> client.read(now -> client.update(failing)))
                    .hasMessageContaining("has a view open");
            assertThat(store.read(get)).isNull();
            assertThat(client.read(get)).isNull();
            Snapshot escaped = store.read(now -> now);
            assertThatThrownBy(escaped::version).hasMessageContaining("is closed");
            assertThat(store.stats().openViews()).isZero();
        }
    }

    @Test
    void tryBeginGivesUpOrGetsItsTurn() {
        Store store = stores.open();
        Transaction held = store.tryBegin(Duration.ZERO).orElseThrow();
        new Background(() -> {
                    assertThat(store.tryBegin(Duration.ofSeconds(Long.MIN_VALUE)))
                            .isEmpty();
                    long start = System.nanoTime();
                    assertThat(store.tryBegin(Duration.ofMillis(20))).isEmpty();
                    assertThat(System.nanoTime() - start).isGreaterThanOrEqualTo(20_000_000);
                })
                .finish();
        Background patient = new Background(() -> store.tryBegin(ChronoUnit.FOREVER.getDuration())
                        .orElseThrow()
                        .commit())
                .awaitParked();
        held.close();
        patient.finish();
    }

    @Test
    void mergeAgreesWithAModelAndLeavesSnapshotsAlone() {
        Store store = stores.open();
        LongMap map = store.longMap("map", Aggregate.SUM);
        Map<Long, Long> model = new TreeMap<>();
        Random random = new Random(2);
        LongBinaryOperator combine = (stored, given) -> 31 * stored + given;
        for (int round = 0; round < 20; round++) {
            int spread = round % 2 == 0 ? 5000 : 3;
            try (Snapshot before = store.snapshot()) {
                long sum = map.aggregate(before);
                store.write(tx -> random.longs(1000, -spread, spread)
                        .forEach(key -> assertThat(map.merge(tx, key, key, combine))
                                .isEqualTo(model.merge(key, key, combine::applyAsLong))));
                assertThat(map.aggregate(before)).isEqualTo(sum);
            }
        }
        assertThat(model).isEqualTo(map.asConcurrentMap());
    }

    @Test
    void aMergeWhoseFunctionThrowsChangesNothingAndTheTransactionGoesOn() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        try (Transaction tx = store.begin()) {
            map.merge(tx, 1, Long.MAX_VALUE, Math::addExact);
            assertThatThrownBy(() -> map.merge(tx, 1, 1, Math::addExact)).isInstanceOf(ArithmeticException.class);
            map.merge(tx, 2, 1, Math::addExact);
            tx.commit();
        }
        assertThat(map.asConcurrentMap()).isEqualTo(Map.of(1L, Long.MAX_VALUE, 2L, 1L));
    }

    @Test
    void mergeMakesNoGarbage() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        try (Transaction tx = store.begin()) {
            for (int round = 0; round < 10 && least > 0; round++) {
                long before = threads.getCurrentThreadAllocatedBytes();
                for (long i = 0; i < 5000; i++) {
                    map.merge(tx, i * 7919 % 1000, 1000, Long::sum);
                }
                least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
            }
        }
        assertThat(least).isZero();
    }

    @Test
    void computeAndPutIfAbsentDoWhatAMapDoes() {
        Store store = stores.open();
        OrderedMap<String, String> map = store.map("map", Codecs.STRING, Codecs.STRING);
        store.write(tx -> {
            assertThat(map.putIfAbsent(tx, "a", "1")).isNull();
            assertThat(map.putIfAbsent(tx, "a", "2")).isEqualTo("1");
            assertThat(map.compute(tx, "b", (key, old) -> key + old + map.get(tx, "a")))
                    .isEqualTo("bnull1");
            assertThat(map.compute(tx, "b", (key, old) -> old + "!")).isEqualTo("bnull1!");
            assertThat(map.compute(tx, "a", (key, old) -> null)).isNull();
            assertThatThrownBy(() -> map.compute(tx, "b", (key, old) -> old.substring(99)))
                    .isInstanceOf(IndexOutOfBoundsException.class);
        });
        assertThat(map.asConcurrentMap()).isEqualTo(Map.of("b", "bnull1!"));
    }
}
