package dev.ebbstore.cli.checkpoint;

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
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A map of any type, with keys and values as text. A text that does not fit is an IllegalArgumentException. */
sealed interface TextMap {
    /** Part of a map. Both ends are included, and a missing one bounds nothing. */
    record Range(
            @Nullable String from,
            @Nullable String to,
            @Nullable String prefix,
            boolean descending,
            long limit) {
        static final Range ALL = new Range(null, null, null, false, Long.MAX_VALUE);
    }

    TextForm<?> keys();

    TextForm<?> values();

    @Nullable
    String get(ReadView view, String key);

    void put(Transaction tx, String key, String value);

    void clear(Transaction tx);

    /** Returns how many entries it passed on. */
    long scan(ReadView view, Range range, BiConsumer<String, String> entries);

    /** Opens a map that exists. With {@code hex}, all that is stored as bytes is shown as bytes. */
    static TextMap open(Store store, MapInfo map, boolean hex) {
        if (map.kind() == MapInfo.Kind.INVERTED_INDEX) {
            throw new CommandException(TextForm.quote(map.name()) + " is an inverted index, which has no text form");
        }
        Aggregate aggregate = map.aggregate().map(TextMap::aggregate).orElse(null);
        if (map.kind() == MapInfo.Kind.LONG_MAP) {
            return longs(store, map.name(), aggregate);
        }
        return ordered(store, map.name(), map.keyCodec(), map.valueCodec(), aggregate, hex);
    }

    /** Makes a map: a {@link LongMap} if both codecs are for longs. */
    static TextMap create(
            Store store, String name, String keyCodec, String valueCodec, @Nullable Aggregate aggregate, boolean hex) {
        if (isLong(keyCodec) && isLong(valueCodec)) {
            return longs(store, name, aggregate);
        }
        return ordered(store, name, keyCodec, valueCodec, aggregate, hex);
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

    private static TextMap longs(Store store, String name, @Nullable Aggregate aggregate) {
        return new Longs(aggregate == null ? store.longMap(name) : store.longMap(name, aggregate));
    }

    private static TextMap ordered(
            Store store, String name, String keyCodec, String valueCodec, @Nullable Aggregate aggregate, boolean hex) {
        TextForm<?> keys = form(keyCodec, hex);
        TextForm<?> values = form(valueCodec, hex);
        return aggregate == null ? Ordered.open(store, name, keys, values) : Ordered.open(store, name, keys, aggregate);
    }

    private static TextForm<?> form(String codec, boolean hex) {
        return hex && !isLong(codec) ? TextForm.hex(codec) : TextForm.of(codec);
    }

    private static IllegalArgumentException noPrefix() {
        return new IllegalArgumentException("--prefix needs keys that are text or hex; use --from and --to");
    }

    /** Over a {@link LongMap}. */
    record Longs(LongMap map) implements TextMap {
        @Override
        public TextForm<Long> keys() {
            return TextForm.LONG;
        }

        @Override
        public TextForm<Long> values() {
            return TextForm.LONG;
        }

        @Override
        public @Nullable String get(ReadView view, String key) {
            long number = keys().parse(key);
            return map.containsKey(view, number) ? Long.toString(map.getOrDefault(view, number, 0)) : null;
        }

        @Override
        public void put(Transaction tx, String key, String value) {
            map.put(tx, keys().parse(key), values().parse(value));
        }

        @Override
        public void clear(Transaction tx) {
            map.clear(tx);
        }

        @Override
        public long scan(ReadView view, Range range, BiConsumer<String, String> entries) {
            if (range.prefix() != null) {
                throw noPrefix();
            }
            long low = range.from() == null ? Long.MIN_VALUE : keys().parse(range.from());
            long high = range.to() == null ? Long.MAX_VALUE : keys().parse(range.to());
            LongCursor cursor =
                    range.descending() ? map.descendingCursor(view, low, high) : map.cursor(view, low, high);
            long count = 0;
            for (; count < range.limit() && cursor.next(); count++) {
                entries.accept(Long.toString(cursor.key()), Long.toString(cursor.value()));
            }
            return count;
        }
    }

    /** Over an {@link OrderedMap}. */
    record Ordered<K, V>(OrderedMap<K, V> map, TextForm<K> keys, TextForm<V> values) implements TextMap {
        static <K, V> TextMap open(Store store, String name, TextForm<K> keys, TextForm<V> values) {
            return new Ordered<>(store.map(name, keys.codec(), values.codec()), keys, values);
        }

        static <K> TextMap open(Store store, String name, TextForm<K> keys, Aggregate aggregate) {
            return new Ordered<>(store.map(name, keys.codec(), aggregate), keys, TextForm.LONG);
        }

        @Override
        public @Nullable String get(ReadView view, String key) {
            V value = map.get(view, keys.parse(key));
            return value == null ? null : values.print(value);
        }

        @Override
        public void put(Transaction tx, String key, String value) {
            map.put(tx, keys.parse(key), values.parse(value));
        }

        @Override
        public void clear(Transaction tx) {
            map.clear(tx);
        }

        @Override
        public long scan(ReadView view, Range range, BiConsumer<String, String> entries) {
            KeyRange<K> part = keyRange(range);
            Cursor<K, V> cursor = range.descending() ? map.descendingCursor(view, part) : map.cursor(view, part);
            long count = 0;
            for (; count < range.limit() && cursor.next(); count++) {
                entries.accept(keys.print(cursor.key()), values.print(cursor.value()));
            }
            return count;
        }

        private KeyRange<K> keyRange(Range range) {
            if (range.prefix() == null) {
                return KeyRange.of(bound(range.from()), true, bound(range.to()), true);
            }
            K prefix = keys.parse(range.prefix());
            if (!keys.isFreeText() && !(prefix instanceof byte[])) {
                throw noPrefix();
            }
            return KeyRange.prefix(prefix);
        }

        private @Nullable K bound(@Nullable String text) {
            return text == null ? null : keys.parse(text);
        }
    }
}
