package dev.ebbstore;

import dev.ebbstore.tree.Monoid;
import dev.ebbstore.tree.Reaggregation;
import dev.ebbstore.tree.Tree;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Binds the names of a store's aggregates to their functions, for as long as it is open. Thread-safe. */
final class Aggregates {
    // A checkpoint or a stream names an aggregate but cannot hold its function. Such a map is built with a stand-in,
    // and has no handle, since opening it registers the function first. So nobody reads its aggregates, and they can
    // be recomputed in place in every live version: snapshots from before the opening then work like any other.

    private static final Monoid STAND_IN = new Monoid(0, (left, right) -> 0);

    private final Map<String, Monoid> monoids = new ConcurrentHashMap<>();

    Aggregates() {
        Aggregate.BUILT_IN.forEach(aggregate -> monoids.put(aggregate.name(), aggregate.monoid));
    }

    /** The function of that name, or else a stand-in, which only a transaction may build with. */
    Monoid monoid(String name) {
        return monoids.computeIfAbsent(name, unknown -> STAND_IN);
    }

    /** If the name has had a stand-in, this waits for open transactions and takes O(entries of its maps). */
    void register(Engine engine, Aggregate aggregate) {
        String name = aggregate.name();
        if (STAND_IN.equals(monoids.putIfAbsent(name, aggregate.monoid))) {
            if (engine.writers.wouldNest()) {
                throw new IllegalStateException("The aggregate \"" + name + "\" must first be computed for the maps"
                        + " that were loaded with it, which cannot happen inside a write. Open the map before.");
            }
            engine.quiescence.atRest(versions -> replaceStandIn(engine, versions, aggregate));
        }
        if (!aggregate.monoid.equals(monoids.get(name))) {
            throw new IllegalArgumentException("This store already has another aggregate named \"" + name
                    + "\". Make an Aggregate once and reuse it, or choose another name.");
        }
    }

    private boolean replaceStandIn(Engine engine, long[] versions, Aggregate aggregate) {
        if (!STAND_IN.equals(monoids.get(aggregate.name()))) {
            return false;
        }
        if (engine.heap.isCompacting()) {
            // It could bring back a node that this walk did not reach.
            throw new IllegalStateException("The aggregate \"" + aggregate + "\" must first be computed for the maps"
                    + " that were loaded with it, and another thread is compacting " + engine + ". Wait for it.");
        }
        try {
            recompute(engine, versions, aggregate.name(), aggregate.monoid);
        } catch (Throwable failure) {
            recompute(engine, versions, aggregate.name(), STAND_IN);
            throw failure;
        }
        monoids.put(aggregate.name(), aggregate.monoid);
        return true;
    }

    private static void recompute(Engine engine, long[] versions, String name, Monoid monoid) {
        Reaggregation walk = new Reaggregation();
        for (long version : versions) {
            long roots = VersionRoot.roots(engine.heap, version);
            for (MapRecord map : engine.catalog.list(VersionRoot.names(engine.heap, version))) {
                if (map.type().aggregate().equals(name)) {
                    Tree tree = new Tree(engine.heap, map.type().keys(), Tree.Values.LONG, monoid);
                    walk.apply(tree, engine.catalog.root(roots, map.id()));
                }
            }
        }
    }
}
