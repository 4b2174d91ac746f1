package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.codec.FixedCodec;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.TypedScan;
import dev.ebbstore.tree.node.Cell;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The everyday methods of an {@link OrderedMap} with {@code long} keys, without boxing them. Each does what the method
 * of that name does there, and throws what it throws. This is a second handle on the same map, immutable and
 * thread-safe: keep the first for all other operations.
 *
 * @param <V> the type of the values
 */
public final class LongKeyMap<V> {
    private final TypedMap<Long, V> typed;

    private LongKeyMap(TypedMap<Long, V> typed) {
        this.typed = typed;
    }

    /**
     * Makes a handle on a map. O(1).
     *
     * @param <V> the type of the values
     * @param map a map whose keys use {@link Codecs#LONG}
     * @return the handle
     * @throws IllegalArgumentException if the keys use another codec
     */
    public static <V> LongKeyMap<V> of(OrderedMap<Long, V> map) {
        if (!Codecs.LONG.equals(map.typed.keys.codec)) {
            throw new IllegalArgumentException("A LongKeyMap needs keys of Codecs.LONG, and " + map
                    + " was opened with another codec, named \"" + map.typed.keys.codec.name() + "\".");
        }
        return new LongKeyMap<>(map.typed);
    }

    /** {@return the key's value, or null if it has none} */
    public @Nullable V get(ReadView view, long key) {
        try (Access access = view.state.enter(typed.map)) {
            return typed.get(access, encode(access, key));
        }
    }

    /**
     * Reads the value of a key into an object that the caller reuses.
     *
     * @return the value's encoded length, or -1 if the key has none
     */
    public int read(ReadView view, long key, V into) {
        Objects.requireNonNull(into, "into");
        try (Access access = view.state.enter(typed.map)) {
            return typed.read(access, encode(access, key), into);
        }
    }

    /**
     * Points a window at the encoded value of a key.
     *
     * @return whether the key has a value
     */
    public boolean peek(ReadView view, long key, ValueWindow window) {
        long ticket = window.clearFor(typed.map, view.state);
        try (Access access = view.state.enter(typed.map)) {
            return window.point(view.state, ticket, access, typed.map, encode(access, key));
        }
    }

    /** {@return whether the key has a value} */
    public boolean containsKey(ReadView view, long key) {
        try (Access access = view.state.enter(typed.map)) {
            return Queries.find(typed.map, access, encode(access, key), null);
        }
    }

    /** {@return a cursor from {@code lo} up to {@code hi}, both included} */
    public LongKeyCursor<V> cursor(ReadView view, long lo, long hi) {
        return new LongKeyCursor<>(new TypedScan<>(typed, view.state, true)).seek(view, lo, hi);
    }

    /** {@return a cursor from {@code hi} down to {@code lo}, both included} */
    public LongKeyCursor<V> descendingCursor(ReadView view, long lo, long hi) {
        return new LongKeyCursor<>(new TypedScan<>(typed, view.state, false)).seek(view, lo, hi);
    }

    /** Gives a key a value. */
    public void put(Transaction tx, long key, V value) {
        try (Access access = tx.state.enter(typed.map)) {
            typed.put(access, encode(access, key), value);
        }
    }

    /** Removes a key, and returns whether it was there. */
    public boolean remove(Transaction tx, long key) {
        try (Access access = tx.state.enter(typed.map)) {
            return access.edits().remove(typed.map, encode(access, key));
        }
    }

    @Override
    public String toString() {
        return typed.toString();
    }

    private static Cell encode(Access access, long key) {
        return FixedCodec.encodeLong(key, access.scratch().key);
    }
}
