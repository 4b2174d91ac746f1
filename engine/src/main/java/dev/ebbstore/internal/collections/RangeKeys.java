package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.collections.EntryUpdate.Kind;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.SortedSet;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The keys of a {@link RangeMap}. No method decodes a value, so they all work where a codec refuses one. */
final class RangeKeys<K, V> extends AbstractSet<K> implements NavigableSet<K> {
    private final RangeMap<K, V, ?> map;

    RangeKeys(RangeMap<K, V, ?> map) {
        this.map = map;
    }

    @Override
    public Iterator<K> iterator() {
        return map.keyIterator();
    }

    @Override
    public Spliterator<K> spliterator() {
        if (!map.isConcurrent()) {
            return NavigableSet.super.spliterator();
        }
        Spliterator<K> keys = map.spliterator(this, Spliterator.DISTINCT);
        return new Spliterators.AbstractSpliterator<>(Long.MAX_VALUE, keys.characteristics() | Spliterator.SORTED) {
            @Override
            public boolean tryAdvance(Consumer<? super K> action) {
                return keys.tryAdvance(action);
            }

            @Override
            public Comparator<? super K> getComparator() {
                return comparator();
            }

            /** The parts of a split would claim the keys' natural order, which need not be the map's. */
            @Override
            public @Nullable Spliterator<K> trySplit() {
                return null;
            }
        };
    }

    @Override
    public Iterator<K> descendingIterator() {
        return descendingSet().iterator();
    }

    @Override
    public int size() {
        return map.size();
    }

    @Override
    public boolean contains(Object key) {
        return map.containsKey(key);
    }

    @Override
    public boolean remove(Object key) {
        return map.update(Kind.REMOVE_KEY, key, null, null).changed;
    }

    @Override
    public boolean removeIf(Predicate<? super K> test) {
        Objects.requireNonNull(test, "test");
        return map.withOneSync(unsynced -> {
            boolean removed = false;
            for (Iterator<K> keys = unsynced.keyIterator(); keys.hasNext(); ) {
                if (test.test(keys.next())) {
                    keys.remove();
                    removed = true;
                }
            }
            return removed;
        });
    }

    @Override
    public boolean removeAll(Collection<?> items) {
        return map.removeAll(RangeMap::keySet, items);
    }

    @Override
    public boolean retainAll(Collection<?> items) {
        Objects.requireNonNull(items, "items");
        return removeIf(key -> !items.contains(key));
    }

    @Override
    public void clear() {
        map.clear();
    }

    @Override
    public Comparator<? super K> comparator() {
        return map.comparator();
    }

    @Override
    public K first() {
        return map.firstKey();
    }

    @Override
    public K last() {
        return map.lastKey();
    }

    @Override
    public @Nullable K lower(K key) {
        return map.lowerKey(key);
    }

    @Override
    public @Nullable K floor(K key) {
        return map.floorKey(key);
    }

    @Override
    public @Nullable K ceiling(K key) {
        return map.ceilingKey(key);
    }

    @Override
    public @Nullable K higher(K key) {
        return map.higherKey(key);
    }

    @Override
    public @Nullable K pollFirst() {
        return map.poll(Kind.POLL_KEY, true).key;
    }

    @Override
    public @Nullable K pollLast() {
        return map.poll(Kind.POLL_KEY, false).key;
    }

    @Override
    public NavigableSet<K> descendingSet() {
        return map.descendingKeySet();
    }

    @Override
    public NavigableSet<K> subSet(K from, boolean fromInclusive, K to, boolean toInclusive) {
        return map.subMap(from, fromInclusive, to, toInclusive).navigableKeySet();
    }

    @Override
    public SortedSet<K> subSet(K from, K to) {
        return subSet(from, true, to, false);
    }

    @Override
    public NavigableSet<K> headSet(K to, boolean inclusive) {
        return map.headMap(to, inclusive).navigableKeySet();
    }

    @Override
    public SortedSet<K> headSet(K to) {
        return headSet(to, false);
    }

    @Override
    public NavigableSet<K> tailSet(K from, boolean inclusive) {
        return map.tailMap(from, inclusive).navigableKeySet();
    }

    @Override
    public SortedSet<K> tailSet(K from) {
        return tailSet(from, true);
    }
}
