package dev.ebbstore.codecs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import dev.ebbstore.testing.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class IntersectionTest {
    private static final List<String> TEXTS = List.of("", "a", "a\0", "ab", "b", "🌊");

    @RegisterExtension
    final Stores stores = new Stores();

    private final Store store = stores.open();
    private final OrderedMap<Key, Long> map = store.map("map", Codecs.record(Key.class), Codecs.LONG);
    private final Random random = new Random(24);

    record Key(String customer, String order) {}

    @BeforeEach
    void fill() {
        store.write(tx -> TEXTS.forEach(customer -> TEXTS.forEach(order -> map.put(tx, new Key(customer, order), 1L))));
    }

    @Test
    void itHasExactlyTheKeysOfBothRanges() {
        store.write(tx -> {
            for (int i = 0; i < 2000; i++) {
                KeyRange<Key> first = range();
                KeyRange<Key> second = range();
                KeyRange<Key> both = KeyRange.intersection(first, second);
                List<Key> expected = keys(tx, first);
                expected.retainAll(keys(tx, second));
                assertThat(keys(tx, both)).isEqualTo(expected);
                assertThat(map.count(tx, both)).isEqualTo(expected.size());
                assertThat(map.descendingCursor(tx, both).next()).isEqualTo(!expected.isEmpty());
            }
        });
    }

    @Test
    void aSpanTakesOneEndOfAnIntersection() {
        KeyRange<Key> page = KeyRange.intersection(
                KeyRange.withLeading("a"), KeyRange.closed(new Key("a", "ab"), new Key("a", "b")));
        store.write(tx -> {
            assertThat(keys(tx, KeyRange.span(page, KeyRange.all())))
                    .isEqualTo(keys(tx, KeyRange.atLeast(new Key("a", "ab"))));
            assertThat(keys(tx, KeyRange.span(KeyRange.all(), page)))
                    .isEqualTo(keys(tx, KeyRange.atMost(new Key("a", "b"))));
        });
    }

    private KeyRange<Key> range() {
        return switch (random.nextInt(7)) {
            case 0 -> KeyRange.withLeading(key().customer);
            case 1 -> KeyRange.prefix(key());
            case 2 -> KeyRange.lessThan(key());
            case 3 -> KeyRange.atLeast(key());
            case 4 -> KeyRange.intersection(range(), range());
            case 5 -> KeyRange.span(range(), range());
            default -> KeyRange.of(key(), random.nextBoolean(), key(), random.nextBoolean());
        };
    }

    private Key key() {
        return new Key(TEXTS.get(random.nextInt(TEXTS.size())), TEXTS.get(random.nextInt(TEXTS.size())));
    }

    private List<Key> keys(ReadView view, KeyRange<Key> range) {
        List<Key> keys = new ArrayList<>();
        map.entries(view, range).forEach(entry -> keys.add(entry.getKey()));
        return keys;
    }
}
