package dev.ebbstore.internal.catalog;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.LongLookup;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Reads the two trees of a {@link VersionRoot}, and knows the tree type of each map type. Thread-safe. */
public final class Catalog {
    /** The root of a map that a version does not have. No reference looks like this. */
    public static final long ABSENT = -1;

    /** What messages call the store. */
    public final String store;

    public final Heap heap;
    public final Tree rootsTree;
    public final Tree namesTree;
    public final Aggregates aggregates = new Aggregates();

    private final AtomicLong lastId = new AtomicLong();

    public Catalog(String store, Heap heap) {
        this.store = store;
        this.heap = heap;
        this.rootsTree = new Tree(heap, Tree.Keys.LONG, Tree.Values.TREE, null);
        this.namesTree = new Tree(heap, Tree.Keys.BYTES, Tree.Values.BYTES, null);
    }

    public long newId() {
        return lastId.incrementAndGet();
    }

    /** Borrows a map's root. */
    public long root(long roots, long id) {
        return LongLookup.tree(heap, roots, id, ABSENT);
    }

    public @Nullable MapRecord find(long names, String name) {
        Cell value = new Cell();
        return namesTree.get(names, MapRecord.key(name), value) ? MapRecord.decode(namesTree.load(value)) : null;
    }

    /** All maps, by name. */
    public List<MapRecord> list(long names) {
        List<MapRecord> maps = new ArrayList<>();
        Cell value = new Cell();
        TreeCursor cursor = new TreeCursor(namesTree).on(namesTree, names);
        for (boolean more = cursor.first(); more; more = cursor.next()) {
            maps.add(MapRecord.decode(namesTree.load(cursor.value(value))));
        }
        return maps;
    }

    public Tree treeOf(MapType type) {
        boolean keepsOne = !type.aggregate().isEmpty() && type.values() != Tree.Values.TREE;
        return new Tree(heap, type.keys(), type.values(), keepsOne ? aggregates.monoid(type.aggregate()) : null);
    }
}
