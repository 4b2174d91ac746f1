package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.Shape;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.List;

/** Replaces a map by a new one of another type, which is filled from its entries. */
final class Rewrites {
    /** Puts what becomes of one entry. The cells are its own, and a large value has been fetched. */
    interface Step {
        void accept(MapHandle target, Cell key, Cell value);
    }

    private Rewrites() {}

    /**
     * The map must be as the transaction found it, since only the version that it began at keeps the entries alive
     * once the map is dropped. The shapes are the new map's history, if it is an evolving one.
     */
    static void replace(Access access, MapHandle map, MapType type, List<Shape> shapes, Step step) {
        TreeCursor entries = new TreeCursor(map.tree).on(map.tree, access.root(map));
        WholeMap.drop(access, map.name);
        MapHandle target = WholeMap.create(access, map.name, type, shapes);
        Cell key = new Cell();
        Cell value = new Cell();
        for (boolean more = entries.first(); more; more = entries.next()) {
            entries.value(value);
            step.accept(target, entries.key(key), map.tree.load(value));
        }
    }
}
