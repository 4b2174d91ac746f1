package dev.ebbstore.internal.monitor;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.version.HeldVersions;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Quiescence;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeAudit;
import java.util.List;
import java.util.stream.LongStream;

/** Checks the heap, the catalog and every map of every live version. */
public final class StoreAudit {
    private final Catalog catalog;
    private final Lifetime lifetime;
    private final Quiescence quiescence;
    private final HeldVersions held;

    public StoreAudit(Catalog catalog, Lifetime lifetime, Quiescence quiescence, HeldVersions held) {
        this.held = held;
        this.catalog = catalog;
        this.lifetime = lifetime;
        this.quiescence = quiescence;
    }

    public void verify() {
        quiescence.atRest(versions -> {
            try {
                held.whileStill(
                        logged -> catalog.heap.verify(LongStream.concat(LongStream.of(versions), LongStream.of(logged))
                                .toArray()));
                TreeAudit audit = new TreeAudit();
                for (long version : versions) {
                    verifyVersion(audit, version);
                }
                return versions;
            } catch (IllegalStateException fault) {
                throw Failures.of(
                        StoreException.Kind.DAMAGED,
                        "Store \"" + lifetime.name + "\" is damaged: " + fault.getMessage(),
                        fault);
            }
        });
    }

    private void verifyVersion(TreeAudit audit, long version) {
        long roots = VersionRoot.roots(catalog.heap, version);
        long names = VersionRoot.names(catalog.heap, version);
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
