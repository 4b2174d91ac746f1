package dev.ebbstore.maps;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.testing.Stores;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** An entry that its codec refuses fails only the calls that need it decoded, in both kinds of map. */
class UnreadableEntryTest {
    private static final long BAD = 70;

    private static final Codec<String> PICKY = Codecs.mapped(
            "picky",
            Codecs.STRING,
            text -> {
                if (text.startsWith("bad")) {
                    throw new IllegalStateException("unreadable");
                }
                return text;
            },
            text -> text);

    @RegisterExtension
    final Stores stores = new Stores();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void itCanBeRemovedOrReplaced(boolean concurrent) {
        List<Consumer<NavigableMap<Long, String>>> ways = List.of(
                map -> map.keySet().remove(BAD),
                map -> map.keySet().removeIf(key -> key == BAD),
                map -> map.keySet().removeAll(Set.of(BAD)),
                map -> map.keySet().retainAll(Set.of(1L)),
                map -> map.tailMap(BAD, true).navigableKeySet().pollFirst(),
                map -> map.headMap(BAD, true).navigableKeySet().pollLast(),
                map -> map.entrySet().removeIf(entry -> entry.getKey() == BAD),
                map -> map.subMap(BAD, BAD + 1).clear(),
                map -> map.putAll(Map.of(BAD, "good")));
        Store store = stores.open();
        for (Consumer<NavigableMap<Long, String>> way : ways) {
            withBadValue(store, concurrent, "bad", map -> {
                way.accept(map);
                assertThat(map.get(BAD)).isIn(null, "good");
                assertThat(map.get(1L)).isEqualTo("1");
            });
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aWalkReachesItsNeighboursAndCanRemoveIt(boolean concurrent) {
        for (String bad : List.of("bad", "bad".repeat(1000))) {
            withBadValue(stores.open(), concurrent, bad, map -> {
                assertThat(map.entrySet().stream().map(Map.Entry::getKey)).hasSize(100);
                assertThat(readPastFailures(map.descendingMap().values().iterator()))
                        .hasSize(99)
                        .contains("69", "71");
                assertThat(map).hasSize(99).doesNotContainKey(BAD);
            });
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCallThatNeedsItsValueThrowsAndChangesNothing(boolean concurrent) {
        List<Consumer<NavigableMap<Long, String>>> calls = List.of(
                map -> map.remove(BAD),
                map -> map.put(BAD, "good"),
                map -> map.merge(BAD, "good", String::concat),
                map -> map.tailMap(BAD, true).pollFirstEntry(),
                map -> map.forEach((key, value) -> {}),
                map -> map.values().removeIf(String::isEmpty));
        withBadValue(stores.open(), concurrent, "bad", map -> {
            for (Consumer<NavigableMap<Long, String>> call : calls) {
                assertThatThrownBy(() -> call.accept(map)).hasMessage("unreadable");
                assertThat(map.size()).isEqualTo(100);
            }
        });
    }

    @Test
    void anEntryThatIsRepairedAfterItWasTestedStays() {
        withBadValue(stores.open(), true, "bad", map -> {
            map.entrySet().removeIf(entry -> {
                map.putAll(Map.of(entry.getKey(), "repaired"));
                return entry.getKey() == BAD;
            });
            assertThat(map.get(BAD)).isEqualTo("repaired");
        });
    }

    @Test
    void anIteratorRemovesAnUnreadableKey() {
        Store store = stores.open();
        OrderedMap<String, Long> typed = store.map("map", PICKY, Codecs.LONG);
        Map<String, Long> entries = Map.of("a", 1L, "bad", 2L, "c", 3L);
        Map<String, Long> map = typed.asConcurrentMap();
        map.putAll(entries);
        assertThat(readPastFailures(map.keySet().iterator())).containsExactly("a", "c");
        assertThat(map).containsOnlyKeys("a", "c");
        map.putAll(entries);
        store.write(tx -> assertThat(readPastFailures(typed.asMap(tx).keySet().iterator()))
                .containsExactly("a", "c"));
        assertThat(map).containsOnlyKeys("a", "c");
    }

    private static List<String> readPastFailures(Iterator<String> items) {
        List<String> read = new ArrayList<>();
        while (items.hasNext()) {
            try {
                read.add(items.next());
            } catch (IllegalStateException unreadable) {
                items.remove();
            }
        }
        return read;
    }

    private static void withBadValue(
            Store store, boolean concurrent, String bad, Consumer<NavigableMap<Long, String>> test) {
        OrderedMap<Long, String> map = store.map("map", Codecs.LONG, PICKY);
        store.write(tx -> LongStream.range(0, 100).forEach(key -> map.put(tx, key, key == BAD ? bad : "" + key)));
        if (concurrent) {
            test.accept(map.asConcurrentMap());
        } else {
            store.write(tx -> test.accept(map.asMap(tx)));
        }
    }
}
