package dev.ebbstore;

import dev.ebbstore.tree.Tree;

/** What every kind of public map stands on: its identity in one store, and its tree type. Immutable. */
final class MapHandle {
    final Engine engine;
    final String name;
    final long id;
    final MapType type;
    final Tree tree;

    /** A version that has the map. An earlier one that lacks it predates it; a later one has dropped it. */
    private final long knownAt;

    /** Whether only a transaction begun at that version had the map, and so no snapshot of it. */
    private final boolean uncommitted;

    MapHandle(Engine engine, MapRecord record, Slot seenBy) {
        this.engine = engine;
        this.name = record.name();
        this.id = record.id();
        this.type = record.type();
        this.tree = engine.catalog.treeOf(type);
        this.knownAt = seenBy.version;
        this.uncommitted = seenBy.isWriter;
    }

    /** Finds a map, or makes it in a transaction of its own. */
    static MapHandle open(Engine engine, String name, MapType type) {
        Names.check("A map", name);
        while (true) {
            try (Snapshot now = engine.snapshot();
                    Access access = now.enter()) {
                MapRecord record = engine.catalog.find(access.names(), name);
                if (record != null) {
                    if (!record.type().equals(type)) {
                        throw new IllegalArgumentException("Map \"" + name + "\" was made as " + record.type()
                                + ", and cannot be opened as " + type + ".");
                    }
                    return new MapHandle(engine, record, access.slot);
                }
            }
            if (engine.writers.wouldNest()) {
                throw new IllegalStateException("Map \"" + name + "\" does not exist yet, and making it is a write,"
                        + " which cannot begin inside another. Open the map before the transaction.");
            }
            engine.write(tx -> {
                try (Access access = tx.enter()) {
                    if (engine.catalog.find(access.names(), name) == null) {
                        access.changes().create(name, type);
                    }
                }
            });
        }
    }

    /** Keeps a view open for one operation on this map. */
    Access enter(ReadView view) {
        requireSameStore("view", view.slot.engine);
        return view.enter();
    }

    void requireSameStore(String user, Engine its) {
        if (its != engine) {
            throw new IllegalArgumentException(
                    "Map \"" + name + "\" belongs to " + engine + ", and the " + user + " to another " + its + ".");
        }
    }

    /** Whether a view that lacks this map is simply older than it. */
    boolean isNewerThan(Slot view) {
        if (view.version != knownAt || !uncommitted) {
            return view.version < knownAt;
        }
        // A transaction that can still commit has not been overtaken by the map's maker, so that one rolled back.
        return !view.isWriter || engine.commits.get() > knownAt;
    }

    IllegalStateException dropped() {
        return new IllegalStateException("Map \"" + name + "\" was dropped, or its making was rolled back.");
    }

    void requireAggregate() {
        if (type.aggregate().isEmpty()) {
            throw new IllegalStateException("Map \"" + name + "\" was made without an Aggregate.");
        }
    }

    @Override
    public String toString() {
        return "map \"" + name + "\" of " + engine;
    }
}
