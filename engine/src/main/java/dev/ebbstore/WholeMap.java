package dev.ebbstore;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Combiner;
import dev.ebbstore.tree.Merge;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeCursor;
import java.util.function.Function;

/** The operations that work on whole trees and ranges, and so are the same for every kind of map. */
final class WholeMap {
    private WholeMap() {}

    static long size(MapHandle map, ReadView view) {
        try (Access access = map.enter(view)) {
            return map.tree.size(access.root(map));
        }
    }

    static long aggregate(MapHandle map, ReadView view) {
        map.requireAggregate();
        try (Access access = map.enter(view)) {
            return map.tree.aggregate(access.root(map));
        }
    }

    static void clear(MapHandle map, Transaction tx) {
        try (Access access = map.enter(tx)) {
            access.changes().rewrite(map, true, (bulk, root) -> Ref.NULL);
        }
    }

    /** Returns how many entries went. */
    static long remove(MapHandle map, Access access, Changes.Rewrite removal) {
        long before = map.tree.size(access.root(map));
        access.changes().rewrite(map, true, (bulk, root) -> {
            long rest = removal.apply(bulk, root);
            if (map.tree.size(rest) < before) {
                return rest;
            }
            // The same entries in new nodes would make a new version, and conflicts.
            bulk.editor().allocator().release(rest);
            return map.engine.heap.retain(root);
        });
        return before - map.tree.size(access.root(map));
    }

    static long removeRange(MapHandle map, Access access, Bounds bounds) {
        return remove(
                map, access, (bulk, root) -> bulk.cut(root, bounds.from(map.tree, root), bounds.to(map.tree, root)));
    }

    static void merge(MapHandle map, Transaction tx, MapHandle other, Merge merge) {
        try (Access access = enterBoth(map, other, tx)) {
            long right = access.root(other);
            Changes.Rewrite merged = (bulk, root) -> bulk.merge(root, right, merge);
            if (merge.equals(Merge.DIFFERENCE)) {
                remove(map, access, merged);
            } else {
                access.changes().rewrite(map, false, merged);
            }
        }
    }

    static void join(MapHandle map, Transaction tx, MapHandle higher) {
        try (Access access = enterBoth(map, higher, tx)) {
            long right = access.root(higher);
            TreeCursor cursor = access.cursor(higher);
            long left = access.root(map);
            if (cursor.first() && map.tree.rank(left, cursor.key(access.scratch().key), false) < map.tree.size(left)) {
                throw new IllegalArgumentException(
                        "Every key of map \"" + higher.name + "\" must be above every key of \"" + map.name
                                + "\" to join them. Use union if they interleave.");
            }
            access.changes().rewrite(map, false, (bulk, root) -> bulk.merge(root, right, Merge.union(Combiner.DROP)));
        }
    }

    static MapHandle split(MapHandle map, Transaction tx, Function<Access.Scratch, Cell> key, String name) {
        try (Access access = map.enter(tx)) {
            Tree tree = map.tree;
            long rank = tree.rank(access.root(map), key.apply(access.scratch()), false);
            MapHandle higher = copy(map, access, name);
            access.changes().rewrite(higher, false, (bulk, root) -> bulk.cut(root, 0, rank));
            access.changes().rewrite(map, false, (bulk, root) -> bulk.slice(root, 0, rank));
            return higher;
        }
    }

    static MapHandle copy(MapHandle map, Transaction tx, String name) {
        try (Access access = map.enter(tx)) {
            return copy(map, access, name);
        }
    }

    private static MapHandle copy(MapHandle map, Access access, String name) {
        long source = access.root(map);
        if (map.engine.catalog.find(access.names(), Names.check("A map", name)) != null) {
            throw new IllegalArgumentException("Map \"" + name + "\" exists already. Drop it, or choose another name.");
        }
        MapHandle copy = access.changes().create(name, map.type);
        access.changes().rewrite(copy, false, (bulk, empty) -> map.engine.heap.retain(source));
        return copy;
    }

    private static Access enterBoth(MapHandle map, MapHandle other, Transaction tx) {
        if (other.engine != map.engine) {
            throw new IllegalArgumentException("Cannot combine " + map + " with " + other + ": the stores differ.");
        }
        if (!other.type.equals(map.type)) {
            throw new IllegalArgumentException("Cannot combine \"" + map.name + "\", " + map.type + ", with \""
                    + other.name + "\", " + other.type + ": maps share nodes only if they are of one type.");
        }
        return map.enter(tx);
    }
}
