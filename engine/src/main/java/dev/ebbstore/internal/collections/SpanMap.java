package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.map.Field;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.WholeMap;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.util.AbstractMap;
import java.util.Comparator;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Span} as a {@link NavigableMap}. A subclass says in which view each call runs.
 *
 * @param <M> the type of the map's parts and reversals
 */
abstract class SpanMap<K, V, M extends NavigableMap<K, V>> extends AbstractMap<K, V> implements NavigableMap<K, V> {
    final Span<K, V> span;
    final TypedMap<K, V> owner;

    SpanMap(Span<K, V> span) {
        this.span = span;
        this.owner = span.owner;
    }

    /** One call's work. */
    interface Step<T> {
        @Nullable
        T apply(Access access);
    }

    abstract <T> @Nullable T reading(Step<T> step);

    abstract <T> @Nullable T writing(Step<T> step);

    abstract M over(Span<K, V> part);

    @Override
    public int size() {
        Long count = reading(access -> Queries.count(owner.map, access, span.bounds));
        return (int) Math.min(Objects.requireNonNull(count), Integer.MAX_VALUE);
    }

    @Override
    public boolean containsKey(Object key) {
        return Boolean.TRUE.equals(reading(access -> {
            Cell within = span.within(access, key);
            return within != null && Queries.find(owner.map, access, within, null);
        }));
    }

    @Override
    public @Nullable V get(Object key) {
        return reading(access -> span.valueOf(access, span.within(access, key)));
    }

    @Override
    public @Nullable V put(K key, V value) {
        return writing(access -> {
            Cell encoded = span.admit(access, key);
            V old = span.valueOf(access, encoded);
            owner.put(access, encoded, value);
            return old;
        });
    }

    @Override
    public @Nullable V remove(Object key) {
        return writing(access -> {
            Cell within = span.within(access, key);
            V old = span.valueOf(access, within);
            if (within != null && old != null) {
                access.edits().remove(owner.map, within);
            }
            return old;
        });
    }

    @Override
    public void clear() {
        writing(access -> WholeMap.removeRange(owner.map, access, span.bounds));
    }

    @Override
    public Comparator<K> comparator() {
        // It holds no view, since sorted copies of this map keep it.
        Field<K> keys = owner.keys;
        Comparator<K> rising = (a, b) -> Tree.compare(keys.encode(a), keys.encode(b));
        return span.ascending ? rising : rising.reversed();
    }

    @Override
    public K firstKey() {
        return endKey(span);
    }

    @Override
    public K lastKey() {
        return endKey(span.reversed());
    }

    @Override
    public @Nullable Entry<K, V> firstEntry() {
        return reading(access -> span.entryOf(access, span.first(access, null, true)));
    }

    @Override
    public @Nullable Entry<K, V> lastEntry() {
        return reading(access -> span.entryOf(access, span.reversed().first(access, null, true)));
    }

    @Override
    public @Nullable Entry<K, V> pollFirstEntry() {
        return poll(span);
    }

    @Override
    public @Nullable Entry<K, V> pollLastEntry() {
        return poll(span.reversed());
    }

    @Override
    public @Nullable Entry<K, V> lowerEntry(K key) {
        return nearestEntry(span.reversed(), key, false);
    }

    @Override
    public @Nullable K lowerKey(K key) {
        return nearestKey(span.reversed(), key, false);
    }

    @Override
    public @Nullable Entry<K, V> floorEntry(K key) {
        return nearestEntry(span.reversed(), key, true);
    }

    @Override
    public @Nullable K floorKey(K key) {
        return nearestKey(span.reversed(), key, true);
    }

    @Override
    public @Nullable Entry<K, V> ceilingEntry(K key) {
        return nearestEntry(span, key, true);
    }

    @Override
    public @Nullable K ceilingKey(K key) {
        return nearestKey(span, key, true);
    }

    @Override
    public @Nullable Entry<K, V> higherEntry(K key) {
        return nearestEntry(span, key, false);
    }

    @Override
    public @Nullable K higherKey(K key) {
        return nearestKey(span, key, false);
    }

    @Override
    public M descendingMap() {
        return over(span.reversed());
    }

    @Override
    public M subMap(K from, boolean fromInclusive, K to, boolean toInclusive) {
        if (comparator().compare(from, to) > 0) {
            throw new IllegalArgumentException("A range cannot start at " + from + ", after its end at " + to + ".");
        }
        return over(span.from(end(from, fromInclusive), fromInclusive).upTo(end(to, toInclusive), toInclusive));
    }

    @Override
    public M subMap(K from, K to) {
        return subMap(from, true, to, false);
    }

    @Override
    public M headMap(K to, boolean inclusive) {
        return over(span.upTo(end(to, inclusive), inclusive));
    }

    @Override
    public M headMap(K to) {
        return headMap(to, false);
    }

    @Override
    public M tailMap(K from, boolean inclusive) {
        return over(span.from(end(from, inclusive), inclusive));
    }

    @Override
    public M tailMap(K from) {
        return tailMap(from, true);
    }

    @Override
    public NavigableSet<K> keySet() {
        return navigableKeySet();
    }

    @Override
    public NavigableSet<K> descendingKeySet() {
        return descendingMap().navigableKeySet();
    }

    private @Nullable K nearestKey(Span<K, V> way, K key, boolean inclusive) {
        return reading(access -> owner.decode(access, way.first(access, owner.encode(access, key), inclusive)));
    }

    private @Nullable Entry<K, V> nearestEntry(Span<K, V> way, K key, boolean inclusive) {
        return reading(access -> way.entryOf(access, way.first(access, owner.encode(access, key), inclusive)));
    }

    private K endKey(Span<K, V> way) {
        K key = reading(access -> owner.decode(access, way.first(access, null, true)));
        if (key == null) {
            throw new NoSuchElementException("This part of " + owner + " is empty.");
        }
        return key;
    }

    private @Nullable Entry<K, V> poll(Span<K, V> way) {
        return writing(access -> {
            Cell key = way.first(access, null, true);
            Entry<K, V> entry = way.entryOf(access, key);
            if (key != null) {
                access.edits().remove(owner.map, key);
            }
            return entry;
        });
    }

    private Cell end(K key, boolean inclusive) {
        Cell end = owner.keys.encode(key);
        if (!span.allowsEnd(end, inclusive)) {
            throw span.outOfRange(key);
        }
        return end;
    }
}
