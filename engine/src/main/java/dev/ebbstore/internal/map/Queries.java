package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Read;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.access.Tracker;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.LongLookup;
import dev.ebbstore.tree.read.LongVisit;
import dev.ebbstore.tree.read.StoredValue;
import dev.ebbstore.tree.read.TreeCursor;
import org.jspecify.annotations.Nullable;

/**
 * The questions that every kind of map answers about its keys. Each runs inside an operation, in O(log n), and tells the
 * {@link Tracker} what its answer depends on.
 */
public final class Queries {
    private static final Bounds ALL = new Bounds();

    private Queries() {}

    /** Whether the map has a key. If so, its value is left in the cell, if there is one. */
    public static boolean find(MapHandle map, Access access, Cell key, @Nullable Cell value) {
        access.tracker().readKey(map, value == null ? Read.KEYS : Read.ENTRIES, key);
        return access.get(map, key, value);
    }

    public static long number(MapHandle map, Access access, long key, long fallback) {
        access.tracker().readNumber(map, key);
        return access.number(map, key, fallback);
    }

    public static void numbers(MapHandle map, Access access, long[] keys, long[] values, long fallback) {
        Tracker tracker = access.tracker();
        for (int i = 0; tracker.isActive() && i < keys.length; i++) {
            tracker.readNumber(map, keys[i]);
        }
        LongLookup.numbers(map.heap, access.unnotedRoot(map), keys, values, fallback, access.scratch().group);
    }

    /** Whether a map of byte values has a key. If so, the place points at its value. */
    public static boolean locate(MapHandle map, Access access, Cell key, StoredValue place) {
        access.tracker().readKey(map, Read.ENTRIES, key);
        return place.find(access.cursor(map), access.unnotedRoot(map), key);
    }

    /** Visits {@code [lo, hi]} of a map of numbers, in O(1) for each entry. */
    public static void forEach(MapHandle map, Access access, long lo, long hi, LongVisit.Visitor visitor) {
        access.tracker().readNumbers(map, lo, hi);
        LongVisit.forEach(map.heap, access.unnotedRoot(map), lo, hi, visitor);
    }

    /** O(1). */
    public static long size(MapHandle map, Access access) {
        return count(map, access, ALL);
    }

    public static long count(MapHandle map, Access access, Bounds bounds) {
        access.tracker().readRange(map, Read.COUNT, bounds, Tracker.NEW);
        return bounds.count(map.tree, access.unnotedRoot(map));
    }

    /** O(1). */
    public static long aggregate(MapHandle map, Access access) {
        access.tracker().readRange(map, Read.AGGREGATE, ALL, Tracker.NEW);
        return map.tree.aggregate(access.unnotedRoot(map));
    }

    public static long aggregate(MapHandle map, Access access, Bounds bounds) {
        access.tracker().readRange(map, Read.AGGREGATE, bounds, Tracker.NEW);
        return bounds.aggregate(map.tree, access.unnotedRoot(map));
    }

    /** How many keys are below the given one. */
    public static long rank(MapHandle map, Access access, Cell key) {
        access.tracker().readRank(map, key);
        return map.tree.rank(access.unnotedRoot(map), key, false);
    }

    /** The key of a rank, in the scratch cell for keys, or null if there is none. */
    public static @Nullable Cell select(MapHandle map, Access access, long rank) {
        Cell key = keyIf(access.cursor(map).select(rank), access);
        if (key != null) {
            access.tracker().readRank(map, key);
            access.tracker().readKey(map, Read.KEYS, key);
        } else if (rank >= 0) {
            access.tracker().readRange(map, Read.COUNT, ALL, Tracker.NEW);
        }
        return key;
    }

    /** As {@link #select}, for the greatest key. */
    public static @Nullable Cell last(MapHandle map, Access access) {
        return edge(map, access, ALL, false);
    }

    /** As {@link #select}, for the nearest key on one side of the given one. */
    public static @Nullable Cell neighbour(MapHandle map, Access access, Cell key, boolean above, boolean inclusive) {
        Bounds side = access.scratch().bounds.set(ALL).end(above, key, inclusive);
        return edge(map, access, side, above);
    }

    /** As {@link #select}, for the least or greatest key of a range. The scratch cursor is left at its entry. */
    public static @Nullable Cell edge(MapHandle map, Access access, Bounds bounds, boolean least) {
        TreeCursor cursor = access.cursor(map);
        boolean inclusive = bounds.end(least) == Bounds.End.INCLUSIVE;
        boolean found;
        if (bounds.end(least) == Bounds.End.NONE) {
            found = least ? cursor.first() : cursor.last();
        } else {
            found = least ? cursor.above(bounds.low, inclusive) : cursor.below(bounds.high, inclusive);
        }
        Cell key = keyIf(found, access);
        if (key != null && bounds.excludes(key, !least)) {
            key = null;
        }
        access.tracker().readEdge(map, bounds, least, key);
        return key;
    }

    /** The value of the entry that {@link #edge} has just found, in the scratch cell for values. */
    public static Cell valueAtEdge(MapHandle map, Access access) {
        Scratch scratch = access.scratch();
        access.tracker().readKey(map, Read.ENTRIES, scratch.key);
        return scratch.cursor.value(scratch.value);
    }

    private static @Nullable Cell keyIf(boolean found, Access access) {
        return found ? access.scratch().cursor.key(access.scratch().key) : null;
    }
}
