package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.collections.EntryUpdate.Kind;
import dev.ebbstore.internal.map.Field;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.WholeMap;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiConsumer;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A {@link MapRange} as a {@link NavigableMap}. A subclass says in which view each call runs.
 *
 * @param <M> the type of the map's parts and reversals
 */
abstract sealed class RangeMap<K, V, M extends NavigableMap<K, V>> extends AbstractMap<K, V>
        implements NavigableMap<K, V>, EntryUpdate.Matcher<V> permits AutoCommitMap, ViewMap {
    final MapRange<K, V> range;
    final TypedMap<K, V> typed;

    RangeMap(MapRange<K, V> range) {
        this.range = range;
        this.typed = range.typed;
    }

    /** One call's work. */
    interface Step<T> {
        @Nullable
        T apply(Access access);
    }

    abstract <T> @Nullable T read(Step<T> step);

    abstract <T> @Nullable T write(Step<T> step);

    /**
     * Makes any number of changes through a map of the same range, and waits for the disk once, after the last. Each
     * change is still visible as soon as it is made.
     */
    abstract boolean withOneSync(Predicate<RangeMap<K, V, ?>> changes);

    abstract M over(MapRange<K, V> part);

    abstract Iterator<K> keyIterator();

    abstract Iterator<V> valueIterator();

    abstract Iterator<Entry<K, V>> entryIterator();

    @Override
    public int size() {
        Long count = read(access -> Queries.count(typed.map, access, range.bounds));
        return (int) Math.min(Objects.requireNonNull(count), Integer.MAX_VALUE);
    }

    @Override
    public boolean containsKey(Object key) {
        return Boolean.TRUE.equals(read(access -> {
            Cell encoded = range.encodeIfCovered(access, key);
            return encoded != null && Queries.find(typed.map, access, encoded, null);
        }));
    }

    @Override
    public @Nullable V get(Object key) {
        return read(access -> {
            Cell encoded = range.encodeIfCovered(access, key);
            return encoded == null ? null : typed.get(access, encoded);
        });
    }

    @Override
    public @Nullable V put(K key, V value) {
        return update(Kind.PUT, key, Objects.requireNonNull(value, "value"), null).before;
    }

    @Override
    public @Nullable V remove(Object key) {
        return update(Kind.REMOVE, key, null, null).before;
    }

    @Override
    public void clear() {
        write(access -> WholeMap.removeRange(typed.map, access, range.bounds));
    }

    /** Unlike the default, this does not take a codec's {@link IllegalStateException} for a removed entry. */
    @Override
    public void forEach(BiConsumer<? super K, ? super V> action) {
        Objects.requireNonNull(action, "action");
        for (Entry<K, V> entry : entrySet()) {
            action.accept(entry.getKey(), entry.getValue());
        }
    }

    @Override
    public Comparator<K> comparator() {
        // It holds no view, since sorted copies of this map keep it.
        Field<K> keys = typed.keys;
        Comparator<K> rising = (a, b) -> Tree.compare(keys.encode(a), keys.encode(b));
        return range.ascending ? rising : rising.reversed();
    }

    @Override
    public K firstKey() {
        return endKey(range);
    }

    @Override
    public K lastKey() {
        return endKey(range.reversed());
    }

    @Override
    public @Nullable Entry<K, V> firstEntry() {
        return endEntry(range);
    }

    @Override
    public @Nullable Entry<K, V> lastEntry() {
        return endEntry(range.reversed());
    }

    @Override
    public @Nullable Entry<K, V> pollFirstEntry() {
        return pollEntry(true);
    }

    @Override
    public @Nullable Entry<K, V> pollLastEntry() {
        return pollEntry(false);
    }

    @Override
    public @Nullable Entry<K, V> lowerEntry(K key) {
        return nearestEntry(range.reversed(), key, false);
    }

    @Override
    public @Nullable K lowerKey(K key) {
        return nearestKey(range.reversed(), key, false);
    }

    @Override
    public @Nullable Entry<K, V> floorEntry(K key) {
        return nearestEntry(range.reversed(), key, true);
    }

    @Override
    public @Nullable K floorKey(K key) {
        return nearestKey(range.reversed(), key, true);
    }

    @Override
    public @Nullable Entry<K, V> ceilingEntry(K key) {
        return nearestEntry(range, key, true);
    }

    @Override
    public @Nullable K ceilingKey(K key) {
        return nearestKey(range, key, true);
    }

    @Override
    public @Nullable Entry<K, V> higherEntry(K key) {
        return nearestEntry(range, key, false);
    }

    @Override
    public @Nullable K higherKey(K key) {
        return nearestKey(range, key, false);
    }

    @Override
    public M descendingMap() {
        return over(range.reversed());
    }

    @Override
    public M subMap(K from, boolean fromInclusive, K to, boolean toInclusive) {
        if (comparator().compare(from, to) > 0) {
            throw new IllegalArgumentException("A range cannot start at " + from + ", after its end at " + to + ".");
        }
        return over(range.between(from, fromInclusive, to, toInclusive));
    }

    @Override
    public M subMap(K from, K to) {
        return subMap(from, true, to, false);
    }

    @Override
    public M headMap(K to, boolean inclusive) {
        return over(range.upTo(to, inclusive));
    }

    @Override
    public M headMap(K to) {
        return headMap(to, false);
    }

    @Override
    public M tailMap(K from, boolean inclusive) {
        return over(range.from(from, inclusive));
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
    public NavigableSet<K> navigableKeySet() {
        return new RangeKeys<>(this);
    }

    @Override
    public NavigableSet<K> descendingKeySet() {
        return descendingMap().navigableKeySet();
    }

    @Override
    public Collection<V> values() {
        return new RangeValues<>(this);
    }

    @Override
    public Set<Entry<K, V>> entrySet() {
        return new RangeEntries<>(this);
    }

    final boolean isConcurrent() {
        return this instanceof ConcurrentNavigableMap;
    }

    /** A concurrent map states no size, since a stream fails if it meets another number than it was promised. */
    final <T> Spliterator<T> spliterator(Collection<T> items, int traits) {
        int all = traits | Spliterator.ORDERED | Spliterator.NONNULL;
        return isConcurrent()
                ? Spliterators.spliteratorUnknownSize(items.iterator(), all | Spliterator.CONCURRENT)
                : Spliterators.spliterator(items, all);
    }

    /** Every call that reads one entry and may change it comes through here, or through {@link #poll}. */
    @SuppressWarnings("unchecked") // The codec throws ClassCastException for a key of another type, as Map allows.
    final EntryUpdate<K, V> update(Kind kind, Object key, @Nullable V value, @Nullable Object argument) {
        return run(new EntryUpdate<>(this, range, kind, (K) key, value, argument));
    }

    final EntryUpdate<K, V> poll(Kind kind, boolean first) {
        return run(new EntryUpdate<>(this, first ? range : range.reversed(), kind, null, null, null));
    }

    /** Puts without decoding the old value. */
    final void overwrite(K key, V value) {
        write(access -> {
            typed.put(access, range.encodeCovered(access, key), value);
            return null;
        });
    }

    /** Removes items from the keys or the entries. As {@link AbstractSet} does, it walks the smaller collection. */
    final boolean removeAll(Function<RangeMap<K, V, ?>, Set<?>> part, Collection<?> items) {
        if (size() <= items.size()) {
            return part.apply(this).removeIf(items::contains);
        }
        return withOneSync(unsynced -> {
            Set<?> set = part.apply(unsynced);
            boolean removed = false;
            for (Object item : items) {
                removed |= set.remove(item);
            }
            return removed;
        });
    }

    private EntryUpdate<K, V> run(EntryUpdate<K, V> update) {
        write(update::apply);
        return update;
    }

    private @Nullable Entry<K, V> pollEntry(boolean first) {
        EntryUpdate<K, V> polled = poll(Kind.POLL, first);
        return polled.key == null || polled.before == null ? null : Map.entry(polled.key, polled.before);
    }

    private @Nullable K nearestKey(MapRange<K, V> way, K key, boolean inclusive) {
        return read(access -> typed.decode(access, way.first(access, typed.encode(access, key), inclusive)));
    }

    private @Nullable Entry<K, V> nearestEntry(MapRange<K, V> way, K key, boolean inclusive) {
        return read(access -> way.foundEntry(access, way.first(access, typed.encode(access, key), inclusive)));
    }

    private @Nullable Entry<K, V> endEntry(MapRange<K, V> way) {
        return read(access -> way.foundEntry(access, way.first(access, null, true)));
    }

    private K endKey(MapRange<K, V> way) {
        K key = read(access -> typed.decode(access, way.first(access, null, true)));
        if (key == null) {
            throw new NoSuchElementException("This part of " + typed + " is empty.");
        }
        return key;
    }
}
