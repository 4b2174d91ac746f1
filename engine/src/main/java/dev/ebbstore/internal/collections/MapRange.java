package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.tree.node.Cell;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A range of a map's keys, and a direction. It belongs to no view. Immutable. */
final class MapRange<K, V> {
    final TypedMap<K, V> typed;
    final boolean ascending;

    /** Shared between ranges, and so never changed. */
    final Bounds bounds;

    MapRange(TypedMap<K, V> typed, Bounds bounds, boolean ascending) {
        this.typed = typed;
        this.bounds = bounds;
        this.ascending = ascending;
    }

    MapRange<K, V> reversed() {
        return new MapRange<>(typed, bounds, !ascending);
    }

    /** The part from a key on, in this direction. The key must be within this range. */
    MapRange<K, V> from(K key, boolean inclusive) {
        return endingAt(key, inclusive, ascending);
    }

    /** The part up to a key, in this direction. The key must be within this range. */
    MapRange<K, V> upTo(K key, boolean inclusive) {
        return endingAt(key, inclusive, !ascending);
    }

    /** Encodes a key into the scratch cell for keys, or returns null if this range cannot hold it. */
    @SuppressWarnings("unchecked") // The codec throws ClassCastException for another type, as Map allows.
    @Nullable
    Cell encodeIfCovered(Access access, Object key) {
        try {
            Cell encoded = typed.encode(access, (K) key);
            return bounds.contains(encoded) ? encoded : null;
        } catch (IllegalArgumentException hasNoEncoding) {
            return null;
        }
    }

    /** Encodes a key that is to be put into the scratch cell for keys, and throws if this range cannot hold it. */
    Cell encodeCovered(Access access, K key) {
        Cell encoded = typed.encode(access, key);
        if (!bounds.contains(encoded)) {
            throw outOfRange(key);
        }
        return encoded;
    }

    /** Sets other bounds to the part of this range that starts at a key, or with null to all of it. */
    Bounds rest(@Nullable Cell start, boolean inclusive, Bounds into) {
        into.set(bounds);
        return start == null || bounds.excludes(start, ascending) ? into : into.end(ascending, start, inclusive);
    }

    /** Finds the first key of the {@link #rest}, as {@link Queries#edge} does. */
    @Nullable
    Cell first(Access access, @Nullable Cell start, boolean inclusive) {
        Bounds searched = start == null ? bounds : rest(start, inclusive, access.scratch().bounds);
        return Queries.edge(typed.map, access, searched, ascending);
    }

    /** Decodes the entry that {@link #first} has just found, if any. */
    Map.@Nullable Entry<K, V> foundEntry(Access access, @Nullable Cell key) {
        if (key == null) {
            return null;
        }
        Decoder decoder = access.scratch().decoder;
        return Map.entry(
                typed.keys.decode(decoder, key), typed.values.decode(decoder, Queries.valueAtEdge(typed.map, access)));
    }

    private MapRange<K, V> endingAt(K key, boolean inclusive, boolean lowSide) {
        Cell end = typed.keys.encode(key);
        // An exclusive end may equal an exclusive end of this range, although that key is not in the range.
        if (inclusive ? !bounds.contains(end) : !bounds.containsOrEndsAt(end)) {
            throw outOfRange(key);
        }
        return new MapRange<>(typed, new Bounds().set(bounds).end(lowSide, end, inclusive), ascending);
    }

    /** The part between two keys, both of which must be within this range. */
    MapRange<K, V> between(K from, boolean fromInclusive, K to, boolean toInclusive) {
        Bounds both = from(from, fromInclusive).bounds;
        both.end(!ascending, upTo(to, toInclusive).bounds.key(!ascending), toInclusive);
        return new MapRange<>(typed, both, ascending);
    }

    private IllegalArgumentException outOfRange(K key) {
        return new IllegalArgumentException("The key " + key + " is outside this part of " + typed + ".");
    }
}
