package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.collections.AutoCommitMap;
import dev.ebbstore.internal.map.DiffScan;
import dev.ebbstore.internal.map.LongScan;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.WholeMap;
import dev.ebbstore.tree.bulk.Merge;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A map from {@code long} to {@code long}, in signed order. Every {@code long} is a valid key and value, and ranges
 * include both {@code lo} and {@code hi}. This is only a handle, immutable and thread-safe: the entries are those of
 * the view that each method takes. A view from before the map was made shows it empty.
 *
 * <pre>{@code
 * LongMap volume = store.longMap("volume", Aggregate.SUM);
 * store.write(tx -> {
 *     volume.put(tx, 930, 120);
 *     volume.merge(tx, 930, 5, Long::sum);
 * });
 * long morning = store.read(now -> volume.aggregate(now, 900, 1200));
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
 *   <li>{@link IllegalArgumentException} if the view is of another store;
 *   <li>{@link StoreFullException} if a change finds no room, after which the transaction cannot commit;
 *   <li>{@link WriteConflictException} if it changes a map that another thread made after the transaction began.
 * </ul>
 */
public final class LongMap {
    final MapHandle map;
    private final Store store;

    /** A test of one entry. */
    @FunctionalInterface
    public interface EntryPredicate {
        /**
         * Tests an entry.
         *
         * @param key its key
         * @param value its value
         * @return whether it passes
         */
        boolean test(long key, long value);
    }

    /** Receives the entries of {@link #forEach}. */
    @FunctionalInterface
    public interface EntryConsumer {
        /** Receives one entry. */
        void accept(long key, long value);
    }

    LongMap(Store store, MapHandle map) {
        this.store = store;
        this.map = map;
    }

    /** {@return the name that the map had when this handle was made} */
    public String name() {
        return map.name;
    }

    /** {@return the key's value, or {@code fallback} if it has none} */
    public long getOrDefault(ReadView view, long key, long fallback) {
        try (Access access = view.state.enter(map)) {
            return Queries.number(map, access, key, fallback);
        }
    }

    /**
     * Sets each {@code values[i]} to the value of {@code keys[i]}, or to {@code fallback}. On a large map this is
     * faster than single gets, because the keys' cache misses overlap.
     *
     * @throws IllegalArgumentException if the arrays differ in length
     */
    public void getAll(ReadView view, long[] keys, long[] values, long fallback) {
        requireSameLength(keys, values);
        try (Access access = view.state.enter(map)) {
            Queries.numbers(map, access, keys, values, fallback);
        }
    }

    /** {@return whether the key has a value} */
    public boolean containsKey(ReadView view, long key) {
        try (Access access = view.state.enter(map)) {
            return Queries.find(map, access, access.scratch().key.setWord(key), null);
        }
    }

    /** {@return the number of entries} O(1). */
    public long size(ReadView view) {
        return WholeMap.size(map, view.state);
    }

    /** {@return the number of keys in a range} */
    public long count(ReadView view, long lo, long hi) {
        try (Access access = view.state.enter(map)) {
            return Queries.count(map, access, access.scratch().bounds.closed(lo, hi));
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
    public long aggregate(ReadView view, long lo, long hi) {
        map.requireAggregate();
        try (Access access = view.state.enter(map)) {
            return Queries.aggregate(map, access, access.scratch().bounds.closed(lo, hi));
        }
    }

    /** {@return the number of keys below the given one} */
    public long rank(ReadView view, long key) {
        try (Access access = view.state.enter(map)) {
            return Queries.rank(map, access, access.scratch().key.setWord(key));
        }
    }

    /** {@return the key that has {@code rank} keys below it, if there is one} */
    public OptionalLong select(ReadView view, long rank) {
        try (Access access = view.state.enter(map)) {
            return optional(Queries.select(map, access, rank));
        }
    }

    /** {@return the least key, if there is one} */
    public OptionalLong firstKey(ReadView view) {
        return ceilingKey(view, Long.MIN_VALUE);
    }

    /** {@return the greatest key, if there is one} */
    public OptionalLong lastKey(ReadView view) {
        return floorKey(view, Long.MAX_VALUE);
    }

    /** {@return the greatest key at or below the given one, if there is one} */
    public OptionalLong floorKey(ReadView view, long key) {
        return neighbour(view, key, false, true);
    }

    /** {@return the greatest key below the given one, if there is one} */
    public OptionalLong lowerKey(ReadView view, long key) {
        return neighbour(view, key, false, false);
    }

    /** {@return the least key at or above the given one, if there is one} */
    public OptionalLong ceilingKey(ReadView view, long key) {
        return neighbour(view, key, true, true);
    }

    /** {@return the least key above the given one, if there is one} */
    public OptionalLong higherKey(ReadView view, long key) {
        return neighbour(view, key, true, false);
    }

    /** {@return a cursor over all entries, in rising order} */
    public LongCursor cursor(ReadView view) {
        return cursor(view, Long.MIN_VALUE, Long.MAX_VALUE);
    }

    /** {@return a cursor from {@code lo} up to {@code hi}} */
    public LongCursor cursor(ReadView view, long lo, long hi) {
        return new LongCursor(new LongScan(map, view.state, true)).seek(view, lo, hi);
    }

    /** {@return a cursor from {@code hi} down to {@code lo}} */
    public LongCursor descendingCursor(ReadView view, long lo, long hi) {
        return new LongCursor(new LongScan(map, view.state, false)).seek(view, lo, hi);
    }

    /** Passes every entry to an action, as {@link #forEach(ReadView, long, long, EntryConsumer)} does. O(n). */
    public void forEach(ReadView view, EntryConsumer action) {
        forEach(view, Long.MIN_VALUE, Long.MAX_VALUE, action);
    }

    /**
     * Passes a range of entries to an action, in rising order, on the calling thread. It is faster than a cursor, but
     * if the view is a transaction the action must not use it. O(log n) and O(1) per entry.
     */
    public void forEach(ReadView view, long lo, long hi, EntryConsumer action) {
        Objects.requireNonNull(action, "action");
        try (Access access = view.state.enter(map)) {
            Queries.forEach(map, access, lo, hi, action::accept);
        }
    }

    /**
     * {@return the entries that differ between two snapshots, in key order} It skips what they share, so walking it
     * takes O(d log n) if d entries were written between them. Either snapshot may be the older.
     */
    public LongDiff diff(Snapshot before, Snapshot after) {
        return new LongDiff(new DiffScan(map, before.state, after.state));
    }

    /**
     * {@return this map as a concurrent one, in which each call is atomic and commits by itself} That includes
     * {@code compute}, {@code merge}, {@code pollFirstEntry}, {@code putAll}, {@code replaceAll} and {@code clear}. A
     * function passed to it runs inside a write, as a body of {@link Store#write} does, and so must not write. Each
     * call may throw what {@link Store#snapshot} or {@link Store#write} does. O(1).
     *
     * <p>Iterators and streams are weakly consistent and keep no version alive, so they need no closing. What walks the
     * map, such as {@code forEach}, {@code removeIf} or {@code equals}, is not atomic. In a durable store, {@code removeIf},
     * {@code removeAll} and {@code retainAll} wait for the disk once, at their end. Keys and values are boxed.
     */
    public ConcurrentNavigableMap<Long, Long> asConcurrentMap() {
        return new AutoCommitMap<>(new TypedMap<>(map, Codecs.LONG, Codecs.LONG), store.engine.views, store);
    }

    /** Gives a key a value. */
    public void put(Transaction tx, long key, long value) {
        try (Access access = tx.state.enter(map)) {
            Scratch scratch = access.scratch();
            access.edits().put(map, scratch.key.setWord(key), scratch.value.setWord(value));
        }
    }

    /**
     * Gives a key a value, or {@code combine(stored, value)} if it has one already. It finds the key once, and
     * allocates nothing. If the function throws, this call changes nothing, and the transaction can go on.
     *
     * @return the key's new value
     */
    public long merge(Transaction tx, long key, long value, LongBinaryOperator combine) {
        Objects.requireNonNull(combine, "combine");
        try (Access access = tx.state.enter(map)) {
            Scratch scratch = access.scratch();
            return access.edits().merge(map, scratch.key.setWord(key), scratch.value.setWord(value), combine);
        }
    }

    /** Removes a key, and returns whether it was there. */
    public boolean remove(Transaction tx, long key) {
        try (Access access = tx.state.enter(map)) {
            return access.edits().remove(map, access.scratch().key.setWord(key));
        }
    }

    /** Removes all entries. O(1). */
    public void clear(Transaction tx) {
        WholeMap.clear(map, tx.state);
    }

    /**
     * Puts m entries, in any order. Where a key has several values, the stored one first and then those given,
     * {@code combine(earlier, later)} makes one of them; it must be associative. O(m log m + m log n).
     *
     * @throws IllegalArgumentException if the arrays differ in length
     */
    public void putAll(Transaction tx, long[] keys, long[] values, LongBinaryOperator combine) {
        requireSameLength(keys, values);
        WholeMap.putAll(map, tx.state, Cells.ofWords(keys), Cells.ofWords(values), combiner(combine));
    }

    /** Removes m keys, in any order, and returns how many were there. O(m log m + m log n). */
    public long removeAll(Transaction tx, long[] keys) {
        return WholeMap.removeAll(map, tx.state, Cells.ofWords(keys));
    }

    /** Removes a range of keys, and returns how many there were. */
    public long removeRange(Transaction tx, long lo, long hi) {
        try (Access access = tx.state.enter(map)) {
            return WholeMap.removeRange(map, access, access.scratch().bounds.closed(lo, hi));
        }
    }

    /** Keeps only the entries that pass a test, and returns how many did not. O(n). */
    public long filter(Transaction tx, EntryPredicate keeps) {
        Objects.requireNonNull(keeps, "keeps");
        return WholeMap.filter(map, tx.state, (key, value) -> keeps.test(key.word(), value.word()));
    }

    /**
     * Adds the entries of another map, which has the same aggregate and stays as it is. A key of both gets
     * {@code combine(mine, theirs)}. O(m log n), where m is the size of the smaller map and n that of the larger.
     *
     * @throws IllegalArgumentException if the other map is of another store, or has another aggregate
     */
    public void union(Transaction tx, LongMap other, LongBinaryOperator combine) {
        WholeMap.merge(map, tx.state, other.map, Merge.union(combiner(combine)));
    }

    /**
     * Keeps only the keys that another map has too. Otherwise as {@link #union}.
     *
     * @throws IllegalArgumentException if the other map is of another store, or has another aggregate
     */
    public void intersection(Transaction tx, LongMap other, LongBinaryOperator combine) {
        WholeMap.merge(map, tx.state, other.map, Merge.intersection(combiner(combine)));
    }

    /**
     * Removes the keys that another map has. Otherwise as {@link #union}.
     *
     * @throws IllegalArgumentException if the other map is of another store, or has another aggregate
     */
    public void difference(Transaction tx, LongMap other) {
        WholeMap.merge(map, tx.state, other.map, Merge.DIFFERENCE);
    }

    /**
     * Moves the entries at or above a key into a new map of the given name, and returns that.
     *
     * @throws IllegalArgumentException if the name is taken, is empty or has more than 1,000 characters
     */
    public LongMap split(Transaction tx, long key, String name) {
        return new LongMap(
                store,
                WholeMap.split(map, tx.state, access -> access.scratch().key.setWord(key), name));
    }

    /**
     * Adds the entries of a map whose keys are all above this one's. It has the same aggregate, and stays as it is.
     *
     * @throws IllegalArgumentException if a key of the other map is not above all of these, or as {@link #union} does
     */
    public void join(Transaction tx, LongMap higher) {
        WholeMap.join(map, tx.state, higher.map);
    }

    /**
     * Makes a new map of the given name with the same entries. O(1): they share memory until they differ.
     *
     * @throws IllegalArgumentException if the name is taken, is empty or has more than 1,000 characters
     */
    public LongMap copy(Transaction tx, String name) {
        return new LongMap(store, WholeMap.copy(map, tx.state, name));
    }

    @Override
    public String toString() {
        return map.toString();
    }

    private OptionalLong neighbour(ReadView view, long key, boolean above, boolean inclusive) {
        try (Access access = view.state.enter(map)) {
            return optional(Queries.neighbour(map, access, access.scratch().key.setWord(key), above, inclusive));
        }
    }

    private static OptionalLong optional(@Nullable Cell key) {
        return key == null ? OptionalLong.empty() : OptionalLong.of(key.word());
    }

    private static Combiner combiner(LongBinaryOperator combine) {
        Objects.requireNonNull(combine, "combine");
        return (editor, left, right) -> {
            left.setWord(combine.applyAsLong(left.word(), right.word()));
            return true;
        };
    }

    private static void requireSameLength(long[] keys, long[] values) {
        if (keys.length != values.length) {
            throw new IllegalArgumentException("There are " + keys.length + " keys but " + values.length + " values.");
        }
    }
}
