package dev.ebbstore.cli.map;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.KeyRange;
import dev.ebbstore.LongCursor;
import dev.ebbstore.LongMap;
import dev.ebbstore.MapInfo;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.form.Form;
import dev.ebbstore.cli.form.Forms;
import dev.ebbstore.cli.form.TextForm;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A map of any type, with the forms that turn its keys and values into text. */
sealed interface TextMap<K, V> {
    /** Part of a map. Both ends are included, and a missing one bounds nothing. */
    record Range(
            @Nullable String from,
            @Nullable String to,
            @Nullable String prefix,
            boolean descending,
            long limit) {
        static final Range ALL = new Range(null, null, null, false, Long.MAX_VALUE);
    }

    Form<K> keys();

    Form<V> values();

    @Nullable
    V get(ReadView view, K key);

    void put(Transaction tx, K key, V value);

    void clear(Transaction tx);

    /** Returns how many entries it passed on. A range that does not fit the keys is an IllegalArgumentException. */
    long scan(ReadView view, Range range, BiConsumer<K, V> entries);

    /** Opens a map that exists. */
    static TextMap<?, ?> open(Store store, MapInfo map, Forms forms) {
        if (map.kind() == MapInfo.Kind.INVERTED_INDEX) {
            throw new CommandException(TextForm.quote(map.name()) + " is an inverted index, which has no text form");
        }
        Aggregate aggregate = map.aggregate().map(TextMap::aggregate).orElse(null);
        if (map.kind() == MapInfo.Kind.LONG_MAP) {
            return longs(store, map.name(), aggregate);
        }
        return ordered(store, map.name(), forms.of(map.keyCodec()), forms.of(map.valueCodec()), aggregate);
    }

    /** Makes a map: a {@link LongMap} if both codecs are for longs. */
    static TextMap<?, ?> create(
            Store store, String name, String keyCodec, String valueCodec, @Nullable Aggregate aggregate, Forms forms) {
        if (isLong(keyCodec) && isLong(valueCodec)) {
            return longs(store, name, aggregate);
        }
        return ordered(store, name, forms.of(keyCodec), forms.of(valueCodec), aggregate);
    }

    /** A checkpoint holds only an aggregate's name, and no command reads one, so any function serves for a user's. */
    static Aggregate aggregate(String name) {
        return List.of(Aggregate.SUM, Aggregate.MIN, Aggregate.MAX).stream()
                .filter(builtIn -> builtIn.name().equals(name))
                .findFirst()
                .orElseGet(() -> Aggregate.of(name, 0, Long::sum));
    }

    static boolean isLong(String codec) {
        return codec.equals(Codecs.LONG.name());
    }

    private static TextMap<Long, Long> longs(Store store, String name, @Nullable Aggregate aggregate) {
        return new Longs(aggregate == null ? store.longMap(name) : store.longMap(name, aggregate));
    }

    private static <K, V> TextMap<K, ?> ordered(
            Store store, String name, Form<K> keys, Form<V> values, @Nullable Aggregate aggregate) {
        if (aggregate == null) {
            return new Ordered<>(store.map(name, keys.codec(), values.codec()), keys, values);
        }
        return new Ordered<>(store.map(name, keys.codec(), aggregate), keys, TextForm.LONG);
    }

    /** Over a {@link LongMap}. */
    record Longs(LongMap map) implements TextMap<Long, Long> {
        @Override
        public Form<Long> keys() {
            return TextForm.LONG;
        }

        @Override
        public Form<Long> values() {
            return TextForm.LONG;
        }

        @Override
        public @Nullable Long get(ReadView view, Long key) {
            return map.containsKey(view, key) ? map.getOrDefault(view, key, 0) : null;
        }

        @Override
        public void put(Transaction tx, Long key, Long value) {
            map.put(tx, key, value);
        }

        @Override
        public void clear(Transaction tx) {
            map.clear(tx);
        }

        @Override
        public long scan(ReadView view, Range range, BiConsumer<Long, Long> entries) {
            if (range.prefix() != null) {
                throw TextForm.noPrefix();
            }
            long low = range.from() == null ? Long.MIN_VALUE : keys().parse(range.from());
            long high = range.to() == null ? Long.MAX_VALUE : keys().parse(range.to());
            LongCursor cursor =
                    range.descending() ? map.descendingCursor(view, low, high) : map.cursor(view, low, high);
            long count = 0;
            for (; count < range.limit() && cursor.next(); count++) {
                entries.accept(cursor.key(), cursor.value());
            }
            return count;
        }
    }

    /** Over an {@link OrderedMap}. */
    record Ordered<K, V>(OrderedMap<K, V> map, Form<K> keys, Form<V> values) implements TextMap<K, V> {
        @Override
        public @Nullable V get(ReadView view, K key) {
            return map.get(view, key);
        }

        @Override
        public void put(Transaction tx, K key, V value) {
            map.put(tx, key, value);
        }

        @Override
        public void clear(Transaction tx) {
            map.clear(tx);
        }

        @Override
        public long scan(ReadView view, Range range, BiConsumer<K, V> entries) {
            KeyRange<K> part = range.prefix() == null
                    ? KeyRange.span(end(range.from()), end(range.to()))
                    : keys.startingWith(range.prefix());
            Cursor<K, V> cursor = range.descending() ? map.descendingCursor(view, part) : map.cursor(view, part);
            long count = 0;
            for (; count < range.limit() && cursor.next(); count++) {
                entries.accept(cursor.key(), cursor.value());
            }
            return count;
        }

        private KeyRange<K> end(@Nullable String text) {
            return text == null ? KeyRange.all() : keys.at(text);
        }
    }
}
