package dev.ebbstore;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeAudit;
import java.util.List;

/** Checks the heap, the catalog and every map of every live version. */
final class StoreAudit {
    private StoreAudit() {}

    static void verify(Engine engine) {
        engine.quiescence.atRest(versions -> {
            try {
                engine.heap.verify(versions);
                TreeAudit audit = new TreeAudit();
                for (long version : versions) {
                    verifyVersion(engine.heap, engine.catalog, audit, version);
                }
                return versions;
            } catch (IllegalStateException fault) {
                throw new StoreException("Store \"" + engine.name + "\" is damaged: " + fault.getMessage(), fault);
            }
        });
    }

    private static void verifyVersion(Heap heap, Catalog catalog, TreeAudit audit, long version) {
        long roots = VersionRoot.roots(heap, version);
        long names = VersionRoot.names(heap, version);
        audit.verify(catalog.rootsTree, roots, root -> {});
        audit.verify(catalog.namesTree, names, root -> {});
        List<MapRecord> maps = catalog.list(names);
        for (MapRecord map : maps) {
            long root = catalog.root(roots, map.id());
            if (root == Catalog.ABSENT) {
                throw new IllegalStateException("map \"" + map.name() + "\" has no root");
            }
            Tree nested = catalog.treeOf(map.type().nested());
            audit.verify(catalog.treeOf(map.type()), root, inner -> audit.verify(nested, inner, none -> {}));
        }
        if (maps.size() != catalog.rootsTree.size(roots)) {
            throw new IllegalStateException("a root belongs to no map");
        }
    }
}
