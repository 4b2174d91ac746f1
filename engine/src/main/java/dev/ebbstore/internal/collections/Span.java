package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Bounds.End;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A range of a map in one direction, in whichever view it is asked about. Immutable. */
final class Span<K, V> {
    final TypedMap<K, V> owner;
    final boolean ascending;

    /** Nothing may change them. */
    final Bounds bounds;

    Span(TypedMap<K, V> owner, Bounds bounds, boolean ascending) {
        this.owner = owner;
        this.bounds = bounds;
        this.ascending = ascending;
    }

    Span<K, V> reversed() {
        return new Span<>(owner, bounds, !ascending);
    }

    /** The part from a key on, in this direction. */
    Span<K, V> from(Cell key, boolean inclusive) {
        return narrowed(key, inclusive, ascending);
    }

    /** The part up to a key, in this direction. */
    Span<K, V> upTo(Cell key, boolean inclusive) {
        return narrowed(key, inclusive, !ascending);
    }

    boolean covers(Cell key) {
        return !bounds.excludes(key, true, false) && !bounds.excludes(key, false, false);
    }

    /** Whether a range could end at this key and stay within. One that leaves it out may end where this does. */
    boolean allowsEnd(Cell key, boolean inclusive) {
        return !bounds.excludes(key, true, !inclusive) && !bounds.excludes(key, false, !inclusive);
    }

    /** Encodes a key into the scratch cell for keys, or returns null if this span cannot hold it. */
    @SuppressWarnings("unchecked") // The codec throws ClassCastException for another type, as Map allows.
    @Nullable
    Cell within(Access access, Object key) {
        try {
            Cell encoded = owner.encode(access, (K) key);
            return covers(encoded) ? encoded : null;
        } catch (IllegalArgumentException hasNoEncoding) {
            return null;
        }
    }

    /** Encodes a key that is to be put, into the scratch cell for keys. */
    Cell admit(Access access, K key) {
        Cell encoded = owner.encode(access, key);
        if (!covers(encoded)) {
            throw outOfRange(key);
        }
        return encoded;
    }

    IllegalArgumentException outOfRange(K key) {
        return new IllegalArgumentException("The key " + key + " is outside this part of " + owner + ".");
    }

    /** The first key at or after one, or with none given the first of all, in the scratch cell for keys. */
    @Nullable
    Cell first(Access access, @Nullable Cell start, boolean inclusive) {
        if (start == null || bounds.excludes(start, ascending, false)) {
            return Queries.edge(owner.map, access, bounds, ascending);
        }
        Cell found = Queries.neighbour(owner.map, access, start, ascending, inclusive);
        return found != null && covers(found) ? found : null;
    }

    /**
     * The scratch cursor at the first entry after a key, or of all, with its key in the scratch cell. Only for a
     * snapshot, since a transaction would not know what the cursor has read.
     */
    @Nullable
    TreeCursor walk(Access access, @Nullable Cell after) {
        return first(access, after, false) == null ? null : access.scratch().cursor;
    }

    /** Moves the cursor of {@link #walk} on, or returns null at the end. */
    @Nullable
    TreeCursor step(TreeCursor cursor, Scratch scratch) {
        return (ascending ? cursor.next() : cursor.previous()) && covers(cursor.key(scratch.key)) ? cursor : null;
    }

    /** The value of a key, if there is a key and it has one. */
    @Nullable
    V valueOf(Access access, @Nullable Cell key) {
        return key == null ? null : owner.get(access, key);
    }

    /** As {@link #valueOf}, with the key. */
    Map.@Nullable Entry<K, V> entryOf(Access access, @Nullable Cell key) {
        V value = valueOf(access, key);
        return key == null || value == null ? null : Map.entry(owner.keys.decode(access.scratch().decoder, key), value);
    }

    private Span<K, V> narrowed(Cell key, boolean inclusive, boolean lowSide) {
        if (bounds.excludes(key, lowSide, false)) {
            return this;
        }
        Bounds narrow = new Bounds().set(bounds);
        narrow.key(lowSide).set(key);
        narrow.setEnd(lowSide, inclusive ? End.INCLUSIVE : End.EXCLUSIVE);
        return new Span<>(owner, narrow, ascending);
    }
}
