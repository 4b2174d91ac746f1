package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Edits;
import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Shape;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.bulk.Merge;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** The operations that work on whole trees and ranges, and so are the same for every kind of map. */
public final class WholeMap {
    private WholeMap() {}

    public static long size(MapHandle map, View view) {
        try (Access access = view.enter(map)) {
            return Queries.size(map, access);
        }
    }

    public static long aggregate(MapHandle map, View view) {
        map.requireAggregate();
        try (Access access = view.enter(map)) {
            return Queries.aggregate(map, access);
        }
    }

    public static void clear(MapHandle map, View tx) {
        try (Access access = tx.enter(map)) {
            access.edits().clear(map);
        }
    }

    public static void putAll(MapHandle map, View tx, Cells keys, Cells values, Combiner combiner) {
        try (Access access = tx.enter(map)) {
            access.edits().putAll(map, keys, values, combiner);
        }
    }

    public static long removeAll(MapHandle map, View tx, Cells keys) {
        try (Access access = tx.enter(map)) {
            long before = unnotedSize(map, access);
            access.edits().removeAll(map, keys);
            return before - unnotedSize(map, access);
        }
    }

    public static long filter(MapHandle map, View tx, BiPredicate<Cell, Cell> keeps) {
        try (Access access = tx.enter(map)) {
            return remove(map, access, (bulk, root) -> bulk.filter(root, keeps));
        }
    }

    public static long removeRange(MapHandle map, Access access, Bounds bounds) {
        long before = unnotedSize(map, access);
        access.edits().removeRange(map, bounds);
        return before - unnotedSize(map, access);
    }

    public static void merge(MapHandle map, View tx, MapHandle other, Merge merge) {
        try (Access access = enterBoth(map, other, tx)) {
            access.edits().merge(map, access.root(other), merge);
        }
    }

    public static void join(MapHandle map, View tx, MapHandle higher) {
        try (Access access = enterBoth(map, higher, tx)) {
            long right = access.root(higher);
            TreeCursor cursor = access.cursor(higher);
            long left = access.root(map);
            if (cursor.first() && map.tree.rank(left, cursor.key(access.scratch().key), false) < map.tree.size(left)) {
                throw new IllegalArgumentException(
                        "Every key of map \"" + higher.name + "\" must be above every key of \"" + map.name
                                + "\" to join them. Use union if they interleave.");
            }
            access.edits().rewrite(map, false, (bulk, root) -> bulk.merge(root, right, Merge.union(Combiner.DROP)));
        }
    }

    public static MapHandle split(MapHandle map, View tx, Function<Access, Cell> key, String name) {
        try (Access access = tx.enter(map)) {
            Tree tree = map.tree;
            long rank = tree.rank(access.root(map), key.apply(access), false);
            MapHandle higher = copy(map, access, name);
            access.edits().rewrite(higher, false, (bulk, root) -> bulk.cut(root, 0, rank));
            access.edits().rewrite(map, false, (bulk, root) -> bulk.slice(root, 0, rank));
            return higher;
        }
    }

    public static MapHandle copy(MapHandle map, View tx, String name) {
        try (Access access = tx.enter(map)) {
            return copy(map, access, name);
        }
    }

    /** Adds an empty map under a free name. The shapes are its history, if it is an evolving one. */
    static MapHandle create(Access access, String name, MapType type, List<Shape> shapes) {
        if (!shapes.isEmpty()) {
            ShapeHistory.put(access, name, ShapeHistory.endingIn(List.of(), shapes));
        }
        return access.edits().create(name, type);
    }

    /** Returns whether there was such a map. */
    public static boolean drop(Access access, String name) {
        MapHandle map = access.find(name);
        if (map == null) {
            return false;
        }
        ShapeHistory.requireVisible(map);
        access.edits().drop(name);
        if (map.type.isEvolving()) {
            ShapeHistory.remove(access, name);
        }
        return true;
    }

    public static void rename(Access access, String name, String newName) {
        MapHandle map = access.find(name);
        if (map == null) {
            throw new IllegalArgumentException(
                    "There is no map \"" + name + "\" to rename in " + access.catalog.store + ".");
        }
        if (!newName.equals(name)) {
            requireFree(access, newName);
            ShapeHistory.requireVisible(map);
            access.edits().rename(map, newName);
            if (map.type.isEvolving()) {
                ShapeHistory.copy(access, name, newName);
                ShapeHistory.remove(access, name);
            }
        }
    }

    private static void requireFree(Access access, String name) {
        if (access.find(Names.check("A map", name)) != null) {
            throw new IllegalArgumentException("Map \"" + name + "\" exists already. Drop it, or choose another name.");
        }
    }

    private static MapHandle copy(MapHandle map, Access access, String name) {
        long source = access.root(map);
        requireFree(access, name);
        MapHandle copy = access.edits().create(name, map.type);
        access.edits().rewrite(copy, false, (bulk, empty) -> map.heap.retain(source));
        String sourceName = map.type.isEvolving() ? ShapeHistory.currentName(access, map) : null;
        if (sourceName != null) {
            ShapeHistory.copy(access, sourceName, name);
        }
        return copy;
    }

    private static Access enterBoth(MapHandle map, MapHandle other, View tx) {
        if (other.catalog != map.catalog) {
            throw new IllegalArgumentException("Cannot combine " + map + " with " + other + ": the stores differ.");
        }
        if (!other.type.equals(map.type)) {
            throw new IllegalArgumentException("Cannot combine \"" + map.name + "\", " + map.type + ", with \""
                    + other.name + "\", " + other.type + ": maps share nodes only if they are of one type.");
        }
        return tx.enter(map);
    }

    /** Returns how many entries were removed. */
    private static long remove(MapHandle map, Access access, Edits.Rewrite removal) {
        long before = map.tree.size(access.root(map));
        access.edits().rewrite(map, true, (bulk, root) -> {
            long rest = removal.apply(bulk, root);
            if (map.tree.size(rest) < before) {
                return rest;
            }
            // If no entry goes, keep the old root, or the commit would publish a version and cause conflicts.
            bulk.editor().allocator().release(rest);
            return map.heap.retain(root);
        });
        return before - map.tree.size(access.root(map));
    }

    /** For the difference that a removal makes, which depends only on what the removal itself reads. */
    private static long unnotedSize(MapHandle map, Access access) {
        return map.tree.size(access.unnotedRoot(map));
    }
}
