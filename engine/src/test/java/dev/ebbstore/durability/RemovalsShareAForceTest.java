package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A call of the concurrent map that removes many entries waits for the disk once, before it returns. */
class RemovalsShareAForceTest {
    private static final Map<Long, Long> EVEN = entries(0);
    private static final Map<Long, Long> ODD = entries(1);

    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    private final SimulatedDisk disk = new SimulatedDisk();

    @ParameterizedTest
    @EnumSource
    void eachCallForcesOnceAndSurvivesACrash(WriterMode mode) {
        Set<Long> manyEvenKeys =
                LongStream.range(0, 1000).map(half -> 2 * half).boxed().collect(Collectors.toSet());
        List<Consumer<NavigableMap<Long, Long>>> calls = List.of(
                map -> map.entrySet().removeIf(entry -> entry.getValue() == 0),
                map -> map.entrySet().removeAll(EVEN.entrySet()),
                map -> map.entrySet().retainAll(ODD.entrySet()),
                map -> map.keySet().removeIf(key -> key % 2 == 0),
                map -> map.keySet().removeAll(EVEN.keySet()),
                map -> map.keySet().removeAll(manyEvenKeys),
                map -> map.keySet().retainAll(ODD.keySet()),
                map -> map.values().removeIf(value -> value == 0),
                map -> map.values().removeAll(Set.of(0L)),
                map -> map.values().retainAll(Set.of(1L)),
                map -> map.tailMap(0L, true).descendingKeySet().removeIf(EVEN::containsKey));
        Store store = stores.watch(Durable.open(disk, Durable.EACH_COMMIT, settings -> settings.writerMode = mode));
        for (Consumer<NavigableMap<Long, Long>> call : calls) {
            NavigableMap<Long, Long> map = fill(store);
            long before = store.stats().forces();
            call.accept(map);
            assertThat(store.stats().forces() - before).isOne();
            assertThat(afterCrash()).isEqualTo(ODD);
        }
    }

    @Test
    void whatWasRemovedBeforeThePredicateThrewIsOnDisk() {
        NavigableMap<Long, Long> map = fill(stores.watch(Durable.open(disk)));
        assertThatThrownBy(() -> map.keySet().removeIf(key -> 10 / (10 - key) > 0))
                .isInstanceOf(ArithmeticException.class);
        assertThat(afterCrash()).hasSize(90).isEqualTo(map);
    }

    @Test
    void aWriteOfThePredicateItselfStillWaitsForTheDisk() {
        NavigableMap<Long, Long> map = fill(stores.watch(Durable.open(disk)));
        map.headMap(2L).keySet().removeIf(key -> {
            map.put(1000 + key, key);
            assertThat(afterCrash()).containsKey(1000 + key);
            return true;
        });
        assertThat(afterCrash()).containsKey(1001L).doesNotContainKeys(0L, 1L);
    }

    @Test
    void aFailedForceIsReportedAsAnUnknownOutcome() {
        Store store = Durable.open(disk);
        NavigableMap<Long, Long> map = fill(store);
        disk.watcher = (call, file) -> {
            if (call.equals("force")) {
                throw new IOException("Input/output error");
            }
        };
        assertThatThrownBy(() -> map.keySet().removeIf(EVEN::containsKey))
                .isInstanceOfSatisfying(
                        StoreException.class,
                        failure -> assertThat(failure.kind()).isEqualTo(StoreException.Kind.OUTCOME_UNKNOWN));
        assertThat(map).isEqualTo(ODD);
        store.close();
    }

    private Map<Long, Long> afterCrash() {
        try (Store recovered = Durable.open(disk.crash())) {
            return new HashMap<>(recovered.longMap("map").asConcurrentMap());
        }
    }

    private static NavigableMap<Long, Long> fill(Store store) {
        NavigableMap<Long, Long> map = store.longMap("map").asConcurrentMap();
        map.putAll(EVEN);
        map.putAll(ODD);
        return map;
    }

    private static Map<Long, Long> entries(long parity) {
        return LongStream.range(0, 50).boxed().collect(Collectors.toMap(half -> 2 * half + parity, half -> parity));
    }
}
