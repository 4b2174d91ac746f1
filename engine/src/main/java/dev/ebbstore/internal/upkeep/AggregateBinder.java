package dev.ebbstore.internal.upkeep;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.Aggregates;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.version.Quiescence;
import dev.ebbstore.internal.view.Writers;
import dev.ebbstore.tree.Monoid;
import dev.ebbstore.tree.Reaggregation;
import dev.ebbstore.tree.Tree;

/** Makes a user's aggregate known to a store, and computes it for the maps that were loaded without it. Thread-safe. */
public final class AggregateBinder {
    // A map that was built with the stand-in has no handle, since opening it binds the function first. So nobody reads
    // its aggregates, and they can be recomputed in place in every live version: snapshots from before the opening
    // then work like any other.

    private final Heap heap;
    private final Catalog catalog;
    private final Writers writers;
    private final Quiescence quiescence;

    public AggregateBinder(Catalog catalog, Writers writers, Quiescence quiescence) {
        this.heap = catalog.heap;
        this.catalog = catalog;
        this.writers = writers;
        this.quiescence = quiescence;
    }

    /** If the name has had the stand-in, this waits for open transactions and takes O(entries of its maps). */
    public void bind(String name, Monoid monoid) {
        if (Aggregates.STAND_IN.equals(catalog.aggregates.bindIfAbsent(name, monoid))) {
            if (writers.wouldNest()) {
                throw notYetComputed(name, "which cannot happen inside a write. Open the map before.");
            }
            quiescence.atRest(versions -> replaceStandIn(versions, name, monoid));
        }
        if (!monoid.equals(catalog.aggregates.monoid(name))) {
            throw new IllegalArgumentException("This store already has another aggregate named \"" + name
                    + "\". Make an Aggregate once and reuse it, or choose another name.");
        }
    }

    private boolean replaceStandIn(long[] versions, String name, Monoid monoid) {
        if (!Aggregates.STAND_IN.equals(catalog.aggregates.monoid(name))) {
            return false;
        }
        // An open pass of compaction could bring back a copy that this walk does not reach.
        heap.tidier.abandonPass();
        try {
            recompute(versions, name, monoid);
        } catch (Throwable failure) {
            recompute(versions, name, Aggregates.STAND_IN);
            throw failure;
        }
        catalog.aggregates.replaceStandIn(name, monoid);
        return true;
    }

    private void recompute(long[] versions, String name, Monoid monoid) {
        Reaggregation walk = new Reaggregation();
        for (long version : versions) {
            long roots = VersionRoot.roots(heap, version);
            for (MapRecord map : catalog.list(VersionRoot.names(heap, version))) {
                if (map.type().aggregate().equals(name)) {
                    Tree tree = new Tree(heap, map.type().keys(), Tree.Values.LONG, monoid);
                    walk.apply(tree, catalog.root(roots, map.id()));
                }
            }
        }
    }

    private static IllegalStateException notYetComputed(String name, String obstacle) {
        return new IllegalStateException("The aggregate \"" + name
                + "\" must first be computed for the maps that were loaded with it, " + obstacle);
    }
}
