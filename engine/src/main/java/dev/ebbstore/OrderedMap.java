package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Cells;
import dev.ebbstore.tree.Combiner;
import dev.ebbstore.tree.Merge;
import dev.ebbstore.tree.StoredValue;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeCursor;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A map ordered by the unsigned bytes of its encoded keys. A key has at most 4,096 bytes and a value 1 GiB, and
 * neither may be null. This is only a handle, immutable and thread-safe: the entries are those of the view that each
 * method takes. A view from before the map was made shows it empty.
 *
 * <p>Methods take O(log n) unless they say otherwise; those that give back memory also take time for what they free.
 * Large bulk operations run on the store's pool, so their functions must be thread-safe. No function may use the
 * store.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class OrderedMap<K, V> {
    final MapHandle map;
    final Field<K> keys;
    final Field<V> values;

    OrderedMap(MapHandle map, Codec<K> keyCodec, Codec<V> valueCodec) {
        this.map = map;
        this.keys = Field.keys(map, keyCodec);
        this.values = Field.values(map, valueCodec);
    }

    /** {@return the map's name} */
    public String name() {
        return map.name;
    }

    /** {@return the key's value, or null if it has none} */
    public @Nullable V get(ReadView view, K key) {
        try (Access access = map.enter(view)) {
            Access.Scratch scratch = access.scratch();
            return find(access, key) ? values.decode(scratch.source, scratch.value) : null;
        }
    }

    /**
     * Copies the encoded value of a key into an array, without allocating.
     *
     * @return the value's length, or -1 if the key has none
     * @throws IllegalArgumentException if the value does not fit, and then the array is unchanged
     */
    public int read(ReadView view, K key, byte[] into, int offset) {
        Objects.checkIndex(offset, into.length + 1L);
        try (Access access = map.enter(view)) {
            if (!find(access, key)) {
                return -1;
            }
            Access.Scratch scratch = access.scratch();
            if (map.type.values() == Tree.Values.LONG) {
                scratch.sink.encode(Codecs.LONG, scratch.value.word(), false, scratch.value);
            }
            int length = StoredValue.length(map.tree, scratch.value);
            RawCodec.requireRoom(length, into.length - offset);
            StoredValue.copy(map.tree, scratch.value, into, offset);
            return length;
        }
    }

    /**
     * Reads the value of a key into an object that the caller reuses, such as a buffer: see {@link Codec#decodeInto}.
     * Through a {@link Client}, this allocates nothing for a value of up to 500 KiB.
     *
     * @return the value's encoded length, or -1 if the key has none, and then the object is unchanged
     * @throws IllegalArgumentException if the value does not fit, or the codec cannot read into an object
     */
    public int read(ReadView view, K key, V into) {
        Objects.requireNonNull(into, "into");
        try (Access access = map.enter(view)) {
            Access.Scratch scratch = access.scratch();
            return find(access, key) ? values.decodeInto(scratch.source, scratch.value, into) : -1;
        }
    }

    /**
     * Points a window at the encoded value of a key, where it lies in the store. It copies and allocates nothing.
     *
     * @return whether the key has a value. If not, or if this throws, the window shows none.
     * @throws IllegalStateException if the values are of {@link Codecs#LONG}, which are not stored as bytes
     */
    public boolean peek(ReadView view, K key, ValueWindow window) {
        window.clear();
        if (map.type.values() != Tree.Values.BYTES) {
            throw new IllegalStateException("The values of " + map + " are packed numbers, and not bytes. Use get.");
        }
        long ticket = view.ticket;
        try (Access access = map.enter(view)) {
            return window.point(view, ticket, access.cursor(map), access.root(map), encode(access.scratch(), key));
        }
    }

    /** {@return whether the key has a value} */
    public boolean containsKey(ReadView view, K key) {
        try (Access access = map.enter(view)) {
            return map.tree.get(access.root(map), encode(access.scratch(), key), null);
        }
    }

    /** {@return the number of entries} O(1). */
    public long size(ReadView view) {
        return WholeMap.size(map, view);
    }

    /** {@return the number of keys in a range} */
    public long count(ReadView view, KeyRange<K> range) {
        try (Access access = map.enter(view)) {
            return encode(access.scratch(), range).count(map.tree, access.root(map));
        }
    }

    /** {@return the aggregate of all values} O(1). The map must have been made with an {@link Aggregate}. */
    public long aggregate(ReadView view) {
        return WholeMap.aggregate(map, view);
    }

    /** {@return the aggregate of the values in a range} The map must have been made with an {@link Aggregate}. */
    public long aggregate(ReadView view, KeyRange<K> range) {
        map.requireAggregate();
        try (Access access = map.enter(view)) {
            return encode(access.scratch(), range).aggregate(map.tree, access.root(map));
        }
    }

    /** {@return the number of keys below the given one} */
    public long rank(ReadView view, K key) {
        try (Access access = map.enter(view)) {
            return map.tree.rank(access.root(map), encode(access.scratch(), key), false);
        }
    }

    /** {@return the key that has {@code rank} keys below it, or null if there is none} */
    public @Nullable K select(ReadView view, long rank) {
        try (Access access = map.enter(view)) {
            return keyIf(access.cursor(map).select(rank), access.scratch());
        }
    }

    /** {@return the least key, or null if there is none} */
    public @Nullable K firstKey(ReadView view) {
        return select(view, 0);
    }

    /** {@return the greatest key, or null if there is none} */
    public @Nullable K lastKey(ReadView view) {
        try (Access access = map.enter(view)) {
            return keyIf(access.cursor(map).last(), access.scratch());
        }
    }

    /** {@return the greatest key at or below the given one, or null if there is none} */
    public @Nullable K floorKey(ReadView view, K key) {
        return neighbour(view, key, false, true);
    }

    /** {@return the greatest key below the given one, or null if there is none} */
    public @Nullable K lowerKey(ReadView view, K key) {
        return neighbour(view, key, false, false);
    }

    /** {@return the least key at or above the given one, or null if there is none} */
    public @Nullable K ceilingKey(ReadView view, K key) {
        return neighbour(view, key, true, true);
    }

    /** {@return the least key above the given one, or null if there is none} */
    public @Nullable K higherKey(ReadView view, K key) {
        return neighbour(view, key, true, false);
    }

    /** {@return a cursor over all entries, in rising order} */
    public Cursor<K, V> cursor(ReadView view) {
        return cursor(view, KeyRange.all());
    }

    /** {@return a cursor over a range, in rising order} */
    public Cursor<K, V> cursor(ReadView view, KeyRange<K> range) {
        return cursor(view, range, true);
    }

    /** {@return a cursor over a range, in falling order} */
    public Cursor<K, V> descendingCursor(ReadView view, KeyRange<K> range) {
        return cursor(view, range, false);
    }

    /** {@return the entries of a range in rising order, to iterate, stream or reverse} O(1). */
    public Entries<K, V> entries(ReadView view, KeyRange<K> range) {
        return new Entries<>(Slice.of(this, view, range));
    }

    /**
     * {@return this map in one view, read-only on a snapshot and writable on a transaction} O(1). Its comparator is the
     * order of the encoded keys, and {@code size} takes O(log n), for a part of it too. It and its iterators are as
     * thread-safe and as long-lived as {@link Entries}. Each read decodes a new object, so searching for a value that
     * is equal only to itself, such as an array, finds nothing.
     */
    public NavigableMap<K, V> asMap(ReadView view) {
        return new MapView<>(Slice.of(this, view, KeyRange.all()));
    }

    /**
     * {@return the entries that differ between two snapshots, in key order} It skips what they share, so walking it
     * takes O(d log n) if d entries were written between them. Either snapshot may be the older.
     */
    public Diff<K, V> diff(Snapshot before, Snapshot after) {
        return new Diff<>(new DiffScan(map, before, after), keys, values);
    }

    /** Gives a key a value. Through a {@link Client}, this allocates nothing for a value of up to 500 KiB. */
    public void put(Transaction tx, K key, V value) {
        try (Access access = map.enter(tx)) {
            Access.Scratch scratch = access.scratch();
            access.changes().put(map, encode(scratch, key), values.encode(scratch.sink, value, scratch.value));
        }
    }

    /** Gives a key a value, or {@code combine(stored, value)} if it has one already. */
    public void merge(Transaction tx, K key, V value, BinaryOperator<V> combine) {
        Objects.requireNonNull(value, "value");
        Objects.requireNonNull(combine, "combine");
        try (Access access = map.enter(tx)) {
            Access.Scratch scratch = access.scratch();
            V merged = find(access, key) ? combine.apply(values.decode(scratch.source, scratch.value), value) : value;
            access.changes().put(map, scratch.key, values.encode(scratch.sink, merged, scratch.value));
        }
    }

    /** Removes a key, and returns whether it was there. */
    public boolean remove(Transaction tx, K key) {
        try (Access access = map.enter(tx)) {
            return access.changes().remove(map, encode(access.scratch(), key));
        }
    }

    /** Removes all entries. O(1). */
    public void clear(Transaction tx) {
        WholeMap.clear(map, tx);
    }

    /**
     * Puts m entries, in any order. Where a key has several values, the stored one first and then those given,
     * {@code combine(earlier, later)} makes one of them; it must be associative. The entries are first encoded on the
     * Java heap, at most 2 GiB of them. O(m log m + m log(n/m + 1)).
     */
    public void putAll(
            Transaction tx,
            Iterable<? extends Map.Entry<? extends K, ? extends V>> entries,
            BinaryOperator<V> combine) {
        Combiner combiner = combiner(combine);
        Cells keyCells = new Cells();
        Cells valueCells = new Cells();
        ByteSink sink = new ByteSink();
        Cell cell = new Cell();
        // Before the transaction is entered, since the entries may be read from it.
        for (Map.Entry<? extends K, ? extends V> entry : entries) {
            keyCells.add(keys.encode(sink, entry.getKey(), cell));
            valueCells.add(values.encode(sink, entry.getValue(), cell));
        }
        try (Access access = map.enter(tx)) {
            access.changes().rewrite(map, false, (bulk, root) -> bulk.putAll(root, keyCells, valueCells, combiner));
        }
    }

    /** Removes m keys, in any order, and returns how many were there. O(m log m + m log(n/m + 1)). */
    public long removeAll(Transaction tx, Iterable<? extends K> removed) {
        Cells keyCells = new Cells();
        ByteSink sink = new ByteSink();
        Cell cell = new Cell();
        for (K key : removed) {
            keyCells.add(keys.encode(sink, key, cell));
        }
        try (Access access = map.enter(tx)) {
            return WholeMap.remove(map, access, (bulk, root) -> bulk.removeAll(root, keyCells));
        }
    }

    /** Removes a range of keys, and returns how many there were. */
    public long removeRange(Transaction tx, KeyRange<K> range) {
        try (Access access = map.enter(tx)) {
            return WholeMap.removeRange(map, access, encode(access.scratch(), range));
        }
    }

    /** Keeps only the entries that pass a test, and returns how many did not. O(n). */
    public long filter(Transaction tx, BiPredicate<? super K, ? super V> keeps) {
        Objects.requireNonNull(keeps, "keeps");
        try (Access access = map.enter(tx)) {
            return WholeMap.remove(
                    map,
                    access,
                    (bulk, root) -> bulk.filter(root, (key, value) -> {
                        ByteSource source = new ByteSource();
                        return keeps.test(keys.decode(source, key), values.decode(source, value));
                    }));
        }
    }

    /**
     * Adds the entries of another map, which has the same codecs and aggregate and stays as it is. A key of both gets
     * {@code combine(mine, theirs)}. O(m log(n/m + 1)), where m is the size of the smaller map.
     */
    public void union(Transaction tx, OrderedMap<K, V> other, BinaryOperator<V> combine) {
        WholeMap.merge(map, tx, other.map, Merge.union(combiner(combine)));
    }

    /** Keeps only the keys that another map has too. Otherwise as {@link #union}. */
    public void intersection(Transaction tx, OrderedMap<K, V> other, BinaryOperator<V> combine) {
        WholeMap.merge(map, tx, other.map, Merge.intersection(combiner(combine)));
    }

    /** Removes the keys that another map has. Otherwise as {@link #union}. */
    public void difference(Transaction tx, OrderedMap<K, V> other) {
        WholeMap.merge(map, tx, other.map, Merge.DIFFERENCE);
    }

    /** Moves the entries at or above a key into a new map of the given name, and returns that. */
    public OrderedMap<K, V> split(Transaction tx, K key, String name) {
        return new OrderedMap<>(
                WholeMap.split(map, tx, scratch -> encode(scratch, key), name), keys.codec, values.codec);
    }

    /** Adds the entries of a map whose keys are all above this one's. It is of the same type, and stays as it is. */
    public void join(Transaction tx, OrderedMap<K, V> higher) {
        WholeMap.join(map, tx, higher.map);
    }

    /** Makes a new map of the given name with the same entries. O(1): they share memory until they differ. */
    public OrderedMap<K, V> copy(Transaction tx, String name) {
        return new OrderedMap<>(WholeMap.copy(map, tx, name), keys.codec, values.codec);
    }

    @Override
    public String toString() {
        return map.toString();
    }

    /** Leaves the key, and its value if it has one, in the scratch cells. */
    private boolean find(Access access, K key) {
        Access.Scratch scratch = access.scratch();
        return map.tree.get(access.root(map), encode(scratch, key), scratch.value);
    }

    private Cell encode(Access.Scratch scratch, K key) {
        return keys.encode(scratch.sink, key, scratch.key);
    }

    private Bounds encode(Access.Scratch scratch, KeyRange<K> range) {
        return range.encode(keys, scratch.sink, scratch.bounds);
    }

    private Cursor<K, V> cursor(ReadView view, KeyRange<K> range, boolean ascending) {
        Bounds bounds = range.encode(keys, new ByteSink(), new Bounds());
        return new Cursor<>(Scan.open(map, view, bounds, ascending), keys, values);
    }

    private @Nullable K neighbour(ReadView view, K key, boolean above, boolean inclusive) {
        try (Access access = map.enter(view)) {
            TreeCursor cursor = access.cursor(map);
            Cell sought = encode(access.scratch(), key);
            return keyIf(above ? cursor.above(sought, inclusive) : cursor.below(sought, inclusive), access.scratch());
        }
    }

    private @Nullable K keyIf(boolean found, Access.Scratch scratch) {
        return found ? keys.decode(scratch.source, scratch.cursor.key(scratch.key)) : null;
    }

    private Combiner combiner(BinaryOperator<V> combine) {
        Objects.requireNonNull(combine, "combine");
        return (editor, left, right) -> {
            ByteSource source = new ByteSource();
            values.encode(
                    new ByteSink(), combine.apply(values.decode(source, left), values.decode(source, right)), left);
            return true;
        };
    }
}
