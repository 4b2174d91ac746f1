package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.map.Field;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.TypedScan;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import java.util.AbstractCollection;
import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Comparator;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.NoSuchElementException;
import java.util.Set;
import java.util.SortedMap;
import java.util.Spliterator;
import java.util.Spliterators;
import org.jspecify.annotations.Nullable;

/** A {@link Slice} as a {@link NavigableMap}. The whole map, its parts and their reversals are all of this class. */
public final class MapView<K, V> extends AbstractMap<K, V> implements NavigableMap<K, V> {
    private final Slice<K, V> slice;
    private final TypedMap<K, V> owner;

    public MapView(Slice<K, V> slice) {
        this.slice = slice;
        this.owner = slice.owner;
    }

    @Override
    public int size() {
        return (int) Math.min(slice.size(), Integer.MAX_VALUE);
    }

    @Override
    public boolean containsKey(Object key) {
        K within = within(key);
        return within != null && owner.containsKey(slice.view, within);
    }

    @Override
    public @Nullable V get(Object key) {
        K within = within(key);
        return within == null ? null : owner.get(slice.view, within);
    }

    @Override
    public @Nullable V put(K key, V value) {
        View tx = slice.writer();
        if (!slice.covers(encode(key))) {
            throw outOfRange(key);
        }
        V old = owner.get(tx, key);
        owner.put(tx, key, value);
        return old;
    }

    @Override
    public @Nullable V remove(Object key) {
        View tx = slice.writer();
        K within = within(key);
        if (within == null) {
            return null;
        }
        V old = owner.get(tx, within);
        if (old != null) {
            owner.remove(tx, within);
        }
        return old;
    }

    @Override
    public void clear() {
        slice.clear();
    }

    @Override
    public Comparator<K> comparator() {
        // It holds no view, since sorted copies of this map keep it.
        Field<K> keys = owner.keys;
        Comparator<K> rising = (a, b) -> Tree.compare(keys.encode(a), keys.encode(b));
        return slice.ascending ? rising : rising.reversed();
    }

    @Override
    public K firstKey() {
        return present(slice.firstKey());
    }

    @Override
    public K lastKey() {
        return present(slice.reversed().firstKey());
    }

    @Override
    public @Nullable Entry<K, V> firstEntry() {
        return slice.firstEntry(false);
    }

    @Override
    public @Nullable Entry<K, V> lastEntry() {
        return slice.reversed().firstEntry(false);
    }

    @Override
    public @Nullable Entry<K, V> pollFirstEntry() {
        return slice.firstEntry(true);
    }

    @Override
    public @Nullable Entry<K, V> pollLastEntry() {
        return slice.reversed().firstEntry(true);
    }

    @Override
    public @Nullable Entry<K, V> lowerEntry(K key) {
        return before(key, false).firstEntry(false);
    }

    @Override
    public @Nullable K lowerKey(K key) {
        return before(key, false).firstKey();
    }

    @Override
    public @Nullable Entry<K, V> floorEntry(K key) {
        return before(key, true).firstEntry(false);
    }

    @Override
    public @Nullable K floorKey(K key) {
        return before(key, true).firstKey();
    }

    @Override
    public @Nullable Entry<K, V> ceilingEntry(K key) {
        return after(key, true).firstEntry(false);
    }

    @Override
    public @Nullable K ceilingKey(K key) {
        return after(key, true).firstKey();
    }

    @Override
    public @Nullable Entry<K, V> higherEntry(K key) {
        return after(key, false).firstEntry(false);
    }

    @Override
    public @Nullable K higherKey(K key) {
        return after(key, false).firstKey();
    }

    @Override
    public NavigableMap<K, V> descendingMap() {
        return new MapView<>(slice.reversed());
    }

    @Override
    public NavigableMap<K, V> subMap(K from, boolean fromInclusive, K to, boolean toInclusive) {
        if (comparator().compare(from, to) > 0) {
            throw new IllegalArgumentException("A range cannot start at " + from + ", after its end at " + to + ".");
        }
        return new MapView<>(
                slice.from(end(from, fromInclusive), fromInclusive).upTo(end(to, toInclusive), toInclusive));
    }

    @Override
    public SortedMap<K, V> subMap(K from, K to) {
        return subMap(from, true, to, false);
    }

    @Override
    public NavigableMap<K, V> headMap(K to, boolean inclusive) {
        return new MapView<>(slice.upTo(end(to, inclusive), inclusive));
    }

    @Override
    public SortedMap<K, V> headMap(K to) {
        return headMap(to, false);
    }

    @Override
    public NavigableMap<K, V> tailMap(K from, boolean inclusive) {
        return new MapView<>(slice.from(end(from, inclusive), inclusive));
    }

    @Override
    public SortedMap<K, V> tailMap(K from) {
        return tailMap(from, true);
    }

    @Override
    public Set<K> keySet() {
        return navigableKeySet();
    }

    @Override
    public NavigableSet<K> navigableKeySet() {
        return new KeySetView<>(this, () -> new SliceIterator<>(slice, TypedScan::key));
    }

    @Override
    public NavigableSet<K> descendingKeySet() {
        return descendingMap().navigableKeySet();
    }

    @Override
    public Collection<V> values() {
        return new Values();
    }

    @Override
    public Set<Entry<K, V>> entrySet() {
        return new EntrySet();
    }

    private Slice<K, V> before(K key, boolean inclusive) {
        return slice.reversed().from(encode(key), inclusive);
    }

    private Slice<K, V> after(K key, boolean inclusive) {
        return slice.from(encode(key), inclusive);
    }

    private Cell encode(K key) {
        return owner.keys.encode(key);
    }

    private Cell end(K key, boolean inclusive) {
        Cell end = encode(key);
        if (!slice.allowsEnd(end, inclusive)) {
            throw outOfRange(key);
        }
        return end;
    }

    /** The key, or null if this map cannot hold it. */
    @SuppressWarnings("unchecked") // The codec throws ClassCastException for another type, as Map allows.
    private @Nullable K within(Object key) {
        slice.requireOpen();
        try {
            return slice.covers(encode((K) key)) ? (K) key : null;
        } catch (IllegalArgumentException hasNoEncoding) {
            return null;
        }
    }

    private IllegalArgumentException outOfRange(K key) {
        return new IllegalArgumentException("The key " + key + " is outside this part of " + owner + ".");
    }

    private K present(@Nullable K key) {
        if (key == null) {
            throw new NoSuchElementException("This part of " + owner + " is empty.");
        }
        return key;
    }

    private final class EntrySet extends AbstractSet<Entry<K, V>> {
        @Override
        public Iterator<Entry<K, V>> iterator() {
            return new SliceIterator<>(slice, slice::liveEntry);
        }

        @Override
        public Spliterator<Entry<K, V>> spliterator() {
            return Spliterators.spliterator(this, Spliterator.ORDERED | Spliterator.DISTINCT | Spliterator.NONNULL);
        }

        @Override
        public int size() {
            return MapView.this.size();
        }

        @Override
        public boolean contains(Object item) {
            return item instanceof Map.Entry<?, ?> entry
                    && entry.getKey() != null
                    && entry.getValue() != null
                    && entry.getValue().equals(get(entry.getKey()));
        }

        @Override
        public boolean remove(Object item) {
            return contains(item) && MapView.this.remove(((Map.Entry<?, ?>) item).getKey()) != null;
        }

        @Override
        public void clear() {
            slice.clear();
        }
    }

    private final class Values extends AbstractCollection<V> {
        @Override
        public Iterator<V> iterator() {
            return new SliceIterator<>(slice, TypedScan::value);
        }

        @Override
        public Spliterator<V> spliterator() {
            return Spliterators.spliterator(this, Spliterator.ORDERED | Spliterator.NONNULL);
        }

        @Override
        public int size() {
            return MapView.this.size();
        }

        @Override
        public void clear() {
            slice.clear();
        }
    }
}
