package dev.ebbstore.internal.collections;

import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An entry that an iterator has returned. Its {@code setValue} writes through to the map. */
abstract sealed class LiveEntry<K, V> implements Map.Entry<K, V> {
    private final RangeMap<K, V, ?> map;

    private LiveEntry(RangeMap<K, V, ?> map) {
        this.map = map;
    }

    /** If the value cannot be decoded, the entry still has its key, and the failure is thrown by {@link #getValue}. */
    static <K, V> LiveEntry<K, V> of(RangeMap<K, V, ?> map, K key, Supplier<V> decode) {
        try {
            return new Decoded<>(map, key, decode.get());
        } catch (RuntimeException failure) {
            return new Unreadable<>(map, key, failure);
        }
    }

    abstract void remember(V value);

    @Override
    public final V setValue(V value) {
        V old = getValue();
        map.overwrite(getKey(), value);
        remember(value);
        return old;
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof Map.Entry<?, ?> entry
                && getKey().equals(entry.getKey())
                && getValue().equals(entry.getValue());
    }

    @Override
    public final int hashCode() {
        return getKey().hashCode() ^ getValue().hashCode();
    }

    @Override
    public final String toString() {
        return getKey() + "=" + getValue();
    }

    /** It boxes its numbers only when they are asked for, where the JIT can do without the boxes and the entry. */
    @SuppressWarnings("unchecked") // Only Codecs.LONG is stored as numbers.
    static final class Numbers<K, V> extends LiveEntry<K, V> {
        private final long key;
        private long value;

        Numbers(RangeMap<K, V, ?> map, long key, long value) {
            super(map);
            this.key = key;
            this.value = value;
        }

        @Override
        public K getKey() {
            return (K) Long.valueOf(key);
        }

        @Override
        public V getValue() {
            return (V) Long.valueOf(value);
        }

        @Override
        void remember(V newValue) {
            value = (Long) newValue;
        }
    }

    static final class Decoded<K, V> extends LiveEntry<K, V> {
        private final K key;
        private V value;

        private Decoded(RangeMap<K, V, ?> map, K key, V value) {
            super(map);
            this.key = key;
            this.value = value;
        }

        @Override
        public K getKey() {
            return key;
        }

        @Override
        public V getValue() {
            return value;
        }

        @Override
        void remember(V newValue) {
            value = newValue;
        }
    }

    static final class Unreadable<K, V> extends LiveEntry<K, V> {
        private final K key;
        private final RuntimeException failure;

        private Unreadable(RangeMap<K, V, ?> map, K key, RuntimeException failure) {
            super(map);
            this.key = key;
            this.failure = failure;
        }

        @Override
        public K getKey() {
            return key;
        }

        @Override
        public V getValue() {
            throw failure;
        }

        @Override
        void remember(V newValue) {
            throw failure;
        }
    }
}
