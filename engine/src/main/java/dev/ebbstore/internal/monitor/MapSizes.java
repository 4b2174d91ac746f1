package dev.ebbstore.internal.monitor;

import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.version.Inspector;
import dev.ebbstore.internal.version.Lifetime;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.LongUnaryOperator;

/** Counts the entries of each map for monitors. Thread-safe, and waits for no reader or writer. */
public final class MapSizes {
    private final Catalog catalog;
    private final Lifetime lifetime;
    private final Inspector inspector;

    public MapSizes(Catalog catalog, Lifetime lifetime, Inspector inspector) {
        this.catalog = catalog;
        this.lifetime = lifetime;
        this.inspector = inspector;
    }

    /** A closed store has no maps. */
    Map<String, Long> entriesByMap() {
        try {
            // A tree's size does not depend on its type.
            return inspector.inspect((roots, names) -> measure(catalog, roots, names, catalog.rootsTree::size));
        } catch (IllegalStateException e) {
            if (lifetime.isClosed()) {
                return Map.of();
            }
            throw e;
        }
    }

    /** Applies a measure to the borrowed root of each map in a version's two trees. */
    static Map<String, Long> measure(Catalog catalog, long roots, long names, LongUnaryOperator measure) {
        Map<String, Long> figures = new LinkedHashMap<>();
        for (MapRecord map : catalog.list(names)) {
            figures.put(map.name(), measure.applyAsLong(catalog.root(roots, map.id())));
        }
        return Collections.unmodifiableMap(figures);
    }
}
