package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.collections.AutoCommitMap;
import dev.ebbstore.internal.collections.ViewMap;
import dev.ebbstore.internal.map.DiffScan;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.TypedScan;
import dev.ebbstore.internal.map.WholeMap;
import dev.ebbstore.tree.bulk.Merge;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiFunction;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A map ordered by the unsigned bytes of its encoded keys. A key has at most 4,096 bytes and a value 1 GiB, and neither
 * may be null. This is only a handle, immutable and thread-safe: the entries are those of the view that each method
 * takes. A view from before the map was made shows it empty.
 *
 * <pre>{@code
 * OrderedMap<String, Integer> ages = store.map("ages", Codecs.STRING, Codecs.INTEGER);
 * store.write(tx -> ages.put(tx, "Ann", 41));
 * try (Snapshot now = store.snapshot()) {
 *     for (Map.Entry<String, Integer> entry : ages.entries(now, KeyRange.prefix("A"))) {
 *         System.out.println(entry.getKey() + " is " + entry.getValue());
 *     }
 * }
 * }</pre>
 *
 * <p>Methods take O(log n) unless they say otherwise; those that give back memory also take time for what they free.
 * Large bulk operations run on the store's pool, so their functions must be thread-safe. No function may use the store.
 *
 * <p>Besides what it states itself, a method that takes a view may throw these:
 *
 * <ul>
 *   <li>{@link IllegalStateException} if the view is closed or the map was dropped, or if the view is a transaction
 *       that another call is using or in which a change has failed;
 *   <li>{@link IllegalArgumentException} if the view is of another store, or a key or value is too large or is
 *       refused by its codec;
 *   <li>{@link StoreFullException} if a change finds no room, after which the transaction cannot commit;
 *   <li>{@link WriteConflictException} if it changes a map that another thread made after the transaction began.
 * </ul>
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class OrderedMap<K, V> {
    final MapHandle map;
    final TypedMap<K, V> typed;
    private final Store store;

    /** As it was asked for. That of {@link #typed} may serve this map alone. */
    private final Codec<V> valueCodec;

    OrderedMap(Store store, MapHandle map, Codec<K> keyCodec, Codec<V> valueCodec) {
        this(store, map, keyCodec, valueCodec, valueCodec);
    }

    OrderedMap(Store store, MapHandle map, Codec<K> keyCodec, Codec<V> valueCodec, Codec<V> boundValueCodec) {
        this.store = store;
        this.map = map;
        this.valueCodec = valueCodec;
        this.typed = new TypedMap<>(map, keyCodec, boundValueCodec);
    }

    /** {@return the name that the map had when this handle was made} */
    public String name() {
        return map.name;
    }

    /** {@return the key's value, or null if it has none} */
    public @Nullable V get(ReadView view, K key) {
        return typed.get(view.state, key);
    }

    /**
     * Copies the encoded value of a key into an array, without allocating.
     *
     * @return the value's length, or -1 if the key has none
     * @throws IllegalArgumentException if the value does not fit, and then the array is unchanged
     * @throws IndexOutOfBoundsException if the offset is negative or beyond the end of the array
     */
    public int read(ReadView view, K key, byte[] into, int offset) {
        Objects.checkIndex(offset, into.length + 1L);
        return typed.read(view.state, key, into, offset);
    }

    /**
     * Reads the value of a key into an object that the caller reuses, such as a buffer: see {@link Codec#decodeInto}.
     * Through a {@link Client}, this allocates nothing, within the limit that {@link #put} states.
     *
     * @return the value's encoded length, or -1 if the key has none, and then the object is unchanged
     * @throws IllegalArgumentException if the value does not fit, or the codec cannot read into an object
     */
    public int read(ReadView view, K key, V into) {
        return typed.read(view.state, key, Objects.requireNonNull(into, "into"));
    }

    /**
     * Points a window at the encoded value of a key, where it lies in the store. It copies and allocates nothing.
     *
     * @return whether the key has a value. If not, or if this throws, the window shows none.
     * @throws IllegalStateException if the values are of {@link Codecs#LONG}, which are not stored as bytes
     */
    public boolean peek(ReadView view, K key, ValueWindow window) {
        long ticket = window.clearFor(map, view.state);
        try (Access access = view.state.enter(map)) {
            return window.point(view.state, ticket, access, map, typed.encode(access, key));
        }
    }

    /** {@return whether the key has a value} */
    public boolean containsKey(ReadView view, K key) {
        return typed.containsKey(view.state, key);
    }

    /** {@return the number of entries} O(1). */
    public long size(ReadView view) {
        return WholeMap.size(map, view.state);
    }

    /** {@return the number of keys in a range} */
    public long count(ReadView view, KeyRange<K> range) {
        try (Access access = view.state.enter(map)) {
            return Queries.count(map, access, encode(access, range));
        }
    }

    /**
     * {@return the aggregate of all values} O(1).
     *
     * @throws IllegalStateException if the map was made without an {@link Aggregate}
     */
    public long aggregate(ReadView view) {
        return WholeMap.aggregate(map, view.state);
    }

    /**
     * {@return the aggregate of the values in a range}
     *
     * @throws IllegalStateException if the map was made without an {@link Aggregate}
     */
    public long aggregate(ReadView view, KeyRange<K> range) {
        map.requireAggregate();
        try (Access access = view.state.enter(map)) {
            return Queries.aggregate(map, access, encode(access, range));
        }
    }

    /** {@return the number of keys below the given one} */
    public long rank(ReadView view, K key) {
        try (Access access = view.state.enter(map)) {
            return Queries.rank(map, access, typed.encode(access, key));
        }
    }

    /** {@return the key that has {@code rank} keys below it, or null if there is none} */
    public @Nullable K select(ReadView view, long rank) {
        try (Access access = view.state.enter(map)) {
            return typed.decode(access, Queries.select(map, access, rank));
        }
    }

    /** {@return the least key, or null if there is none} */
    public @Nullable K firstKey(ReadView view) {
        return select(view, 0);
    }

    /** {@return the greatest key, or null if there is none} */
    public @Nullable K lastKey(ReadView view) {
        try (Access access = view.state.enter(map)) {
            return typed.decode(access, Queries.last(map, access));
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
        return new Entries<>(ViewMap.of(typed, view.state, encode(range)));
    }

    /**
     * {@return this map in one view, read-only on a snapshot and writable on a transaction} O(1). Its comparator is the
     * order of the encoded keys, and {@code size} takes O(log n), for a part of it too. It and its iterators are as
     * thread-safe and as long-lived as {@link Entries}. Each read decodes a new object, so searching for a value that
     * is equal only to itself, such as an array, finds nothing.
     */
    public NavigableMap<K, V> asMap(ReadView view) {
        return ViewMap.of(typed, view.state, new Bounds());
    }

    /**
     * {@return this map as a concurrent one, in which each call is atomic and commits by itself} That includes
     * {@code compute}, {@code merge}, {@code pollFirstEntry}, {@code putAll}, {@code replaceAll} and {@code clear}. A
     * function passed to it runs inside a write, as a body of {@link Store#write} does, and so must not write. Each
     * call may throw what {@link Store#snapshot} or {@link Store#write} does. O(1).
     *
     * <p>Iterators and streams are weakly consistent and keep no version alive, so they need no closing. What walks the
     * map, such as {@code forEach}, {@code removeIf} or {@code equals}, is not atomic. In a durable store, {@code removeIf},
     * {@code removeAll} and {@code retainAll} wait for the disk once, at their end. Two values match if they are
     * equal or have the same encoding, so {@code replace} works on arrays too.
     *
     * <p>If the codec cannot decode a stored value, only the calls that need that value throw, and they change nothing.
     * {@code keySet().remove} removes its entry, {@code putAll} replaces it, and an iterator can go on past it.
     */
    public ConcurrentNavigableMap<K, V> asConcurrentMap() {
        return new AutoCommitMap<>(typed, store.engine.views, store);
    }

    /**
     * {@return the entries that differ between two snapshots, in key order} It skips what they share, so walking it
     * takes O(d log n) if d entries were written between them. Either snapshot may be the older.
     */
    public Diff<K, V> diff(Snapshot before, Snapshot after) {
        return new Diff<>(new DiffScan(map, before.state, after.state), typed.keys, typed.values);
    }

    /**
     * Gives a key a value. Through a {@link Client}, this allocates nothing for an array, a {@code ByteBuffer} or one
     * of Agrona's buffers, nor for any other value of up to 500 KiB.
     */
    public void put(Transaction tx, K key, V value) {
        typed.put(tx.state, key, value);
    }

    /**
     * Gives a key a value, or {@code combine(stored, value)} if it has one already. If the function throws, this call
     * changes nothing, and the transaction can go on.
     */
    public void merge(Transaction tx, K key, V value, BinaryOperator<V> combine) {
        typed.merge(tx.state, key, Objects.requireNonNull(value, "value"), Objects.requireNonNull(combine, "combine"));
    }

    /**
     * Gives a key a value unless it has one.
     *
     * @return the value that it keeps, or null if it had none
     */
    public @Nullable V putIfAbsent(Transaction tx, K key, V value) {
        Objects.requireNonNull(value, "value");
        V stored = get(tx, key);
        if (stored == null) {
            put(tx, key, value);
        }
        return stored;
    }

    /**
     * Gives a key the value {@code remap(key, stored)}, or removes it if that is null. The stored value is null if
     * there is none. Unlike other functions, this one may use the transaction, and if it throws, this call changes
     * nothing.
     *
     * @return the key's new value, or null if it has none
     */
    public @Nullable V compute(
            Transaction tx, K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> remap) {
        Objects.requireNonNull(remap, "remap");
        V next = remap.apply(key, get(tx, key));
        if (next == null) {
            remove(tx, key);
        } else {
            put(tx, key, next);
        }
        return next;
    }

    /** Removes a key, and returns whether it was there. */
    public boolean remove(Transaction tx, K key) {
        return typed.remove(tx.state, key);
    }

    /** Removes all entries. O(1). */
    public void clear(Transaction tx) {
        WholeMap.clear(map, tx.state);
    }

    /**
     * Puts m entries, in any order. Where a key has several values, the stored one first and then those given,
     * {@code combine(earlier, later)} makes one of them; it must be associative. The entries are first encoded on the
     * Java heap, at most 2 GiB of them. O(m log m + m log n).
     */
    public void putAll(
            Transaction tx,
            Iterable<? extends Map.Entry<? extends K, ? extends V>> entries,
            BinaryOperator<V> combine) {
        typed.putAll(tx.state, entries, combine);
    }

    /** Removes m keys, in any order, and returns how many were there. O(m log m + m log n). */
    public long removeAll(Transaction tx, Iterable<? extends K> removed) {
        return typed.removeAll(tx.state, removed);
    }

    /** Removes a range of keys, and returns how many there were. */
    public long removeRange(Transaction tx, KeyRange<K> range) {
        try (Access access = tx.state.enter(map)) {
            return WholeMap.removeRange(map, access, encode(access, range));
        }
    }

    /** Keeps only the entries that pass a test, and returns how many did not. O(n). */
    public long filter(Transaction tx, BiPredicate<? super K, ? super V> keeps) {
        return typed.filter(tx.state, Objects.requireNonNull(keeps, "keeps"));
    }

    /**
     * Adds the entries of another map, which has the same codecs and aggregate and stays as it is. A key of both gets
     * {@code combine(mine, theirs)}. O(m log n), where m is the size of the smaller map and n that of the larger.
     *
     * @throws IllegalArgumentException if the other map is of another store, or has other codecs or another aggregate
     */
    public void union(Transaction tx, OrderedMap<K, V> other, BinaryOperator<V> combine) {
        takeFrom(tx, other, () -> WholeMap.merge(map, tx.state, other.map, Merge.union(typed.combiner(combine))));
    }

    /**
     * Keeps only the keys that another map has too. Otherwise as {@link #union}.
     *
     * @throws IllegalArgumentException if the other map is of another store, or has other codecs or another aggregate
     */
    public void intersection(Transaction tx, OrderedMap<K, V> other, BinaryOperator<V> combine) {
        takeFrom(
                tx, other, () -> WholeMap.merge(map, tx.state, other.map, Merge.intersection(typed.combiner(combine))));
    }

    /**
     * Removes the keys that another map has. Otherwise as {@link #union}.
     *
     * @throws IllegalArgumentException if the other map is of another store, or has other codecs or another aggregate
     */
    public void difference(Transaction tx, OrderedMap<K, V> other) {
        WholeMap.merge(map, tx.state, other.map, Merge.DIFFERENCE);
    }

    /**
     * Moves the entries at or above a key into a new map of the given name, and returns that.
     *
     * @throws IllegalArgumentException if the name is taken, is empty or has more than 1,000 characters
     */
    public OrderedMap<K, V> split(Transaction tx, K key, String name) {
        return handleOf(tx, WholeMap.split(map, tx.state, access -> typed.encode(access, key), name));
    }

    /**
     * Adds the entries of a map whose keys are all above this one's. It is of the same type, and stays as it is.
     *
     * @throws IllegalArgumentException if a key of the other map is not above all of these, or as {@link #union} does
     */
    public void join(Transaction tx, OrderedMap<K, V> higher) {
        takeFrom(tx, higher, () -> WholeMap.join(map, tx.state, higher.map));
    }

    /**
     * Makes a new map of the given name with the same entries. O(1): they share memory until they differ.
     *
     * @throws IllegalArgumentException if the name is taken, is empty or has more than 1,000 characters
     */
    public OrderedMap<K, V> copy(Transaction tx, String name) {
        return handleOf(tx, WholeMap.copy(map, tx.state, name));
    }

    @Override
    public String toString() {
        return map.toString();
    }

    private void takeFrom(Transaction tx, OrderedMap<K, V> other, Runnable change) {
        store.engine.maps.shapes.merging(tx.state, map, other.map, change);
    }

    private OrderedMap<K, V> handleOf(Transaction tx, MapHandle copy) {
        Codec<V> bound = store.engine.maps.shapes.bindCopy(tx.state, copy, valueCodec);
        return new OrderedMap<>(store, copy, typed.keys.codec, valueCodec, bound);
    }

    private Bounds encode(Access access, KeyRange<K> range) {
        return range.encode(typed.keys, access.scratch().encoder, access.scratch().bounds);
    }

    private Bounds encode(KeyRange<K> range) {
        return range.encode(typed.keys, new Encoder(), new Bounds());
    }

    private Cursor<K, V> cursor(ReadView view, KeyRange<K> range, boolean ascending) {
        return new Cursor<>(new TypedScan<>(typed, view.state, ascending)).seek(view, range);
    }

    private @Nullable K neighbour(ReadView view, K key, boolean above, boolean inclusive) {
        try (Access access = view.state.enter(map)) {
            return typed.decode(access, Queries.neighbour(map, access, typed.encode(access, key), above, inclusive));
        }
    }
}
