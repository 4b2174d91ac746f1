package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.api.Names;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.RecordChanges;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.internal.view.Writers;
import org.jspecify.annotations.Nullable;

/** Finds a store's maps by name, and makes those that are missing. Thread-safe. */
public final class MapOpener {
    private final Views views;
    private final Writers writers;

    public MapOpener(Views views, Writers writers) {
        this.views = views;
        this.writers = writers;
    }

    /** Finds a map, or makes it in a transaction of its own. */
    public MapHandle open(String name, MapType type) {
        Names.check("A map", name);
        MapHandle map = find(name);
        while (map == null) {
            create(name, type);
            map = find(name);
        }
        if (!map.type.equals(type)) {
            throw new IllegalArgumentException("Map \"" + name + "\" was made as " + map.type
                    + ", and cannot be opened as " + type + "."
                    + RecordChanges.describe("key", map.type.keyCodec(), type.keyCodec())
                    + RecordChanges.describe("value", map.type.valueCodec(), type.valueCodec()));
        }
        return map;
    }

    private @Nullable MapHandle find(String name) {
        try (View now = views.snapshot(null);
                Access access = now.enter()) {
            return access.find(name);
        }
    }

    private void create(String name, MapType type) {
        if (writers.wouldNest()) {
            throw new IllegalStateException("Map \"" + name + "\" does not exist yet, and making it is a write,"
                    + " which cannot begin inside another. Open the map before the transaction.");
        }
        views.write(null, tx -> {
            try (Access access = tx.enter()) {
                if (access.find(name) == null) {
                    access.edits().create(name, type);
                }
            }
        });
    }
}
