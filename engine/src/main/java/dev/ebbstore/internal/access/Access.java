package dev.ebbstore.internal.access;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.sync.Gate;
import dev.ebbstore.internal.version.StoreProcess;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.LongLookup;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One operation's hold on a view, with its scratch space. Until it is closed, the view's memory stays, whoever closes
 * the view. Off-heap memory may be touched only inside one.
 */
public final class Access implements AutoCloseable {
    public final Catalog catalog;

    private final StoreProcess process;

    /** The extra gate that this came in by, if several threads share the snapshot. */
    private final @Nullable Gate lane;

    /** Null unless the view is a transaction. */
    private @Nullable Changes changes;

    private @Nullable Scratch scratch;
    private long cachedId;
    private long cachedRoot;
    private long cachedStamp = -1;

    public Access(Catalog catalog, StoreProcess process, @Nullable Gate lane) {
        this.catalog = catalog;
        this.process = process;
        this.lane = lane;
    }

    public Scratch scratch() {
        if (scratch == null) {
            scratch = new Scratch(catalog.rootsTree);
        }
        return scratch;
    }

    /** Makes this the access to a transaction, or with null to a snapshot again. */
    public void writeTo(@Nullable Changes transaction) {
        changes = transaction;
    }

    /** The number of the version that the view began at. */
    public long version() {
        return process.version();
    }

    /** Borrows the {@link VersionRoot} that the view began at. */
    public long base() {
        return process.base();
    }

    /** Borrows a map's root as this view sees it. That counts as reading the whole map. */
    public long root(MapHandle map) {
        tracker().readWhole(map);

        return unnotedRoot(map);
    }

    /** Whom to tell what is read through {@link #unnotedRoot}. */
    public Tracker tracker() {
        return changes == null ? Tracker.NONE : changes.tracker;
    }

    /** As {@link #root(MapHandle)}, for a caller that tells the {@link #tracker} what it reads. */
    public long unnotedRoot(MapHandle map) {
        if (cachedId != map.id || cachedStamp != process.stamp()) {
            long root = lookUp(map.id);
            if (root == Catalog.ABSENT) {
                if (!process.predates(map)) {
                    throw map.dropped();
                }
                return Ref.NULL;
            }
            cachedRoot = root;
            cachedId = map.id;
            cachedStamp = process.stamp();
        }
        return cachedRoot;
    }

    /** Whether a map has a key. If so, its value is left in the cell, if there is one. The caller reports the read. */
    public boolean get(MapHandle map, Cell key, @Nullable Cell value) {
        // A change of the same key often follows, and then needs no second descent.
        return (changes != null && changes.seek(map, key))
                ? changes.readSought(map, value)
                : map.tree.get(unnotedRoot(map), key, value);
    }

    /** As {@link #get}, in a map of numbers. */
    public long number(MapHandle map, long key, long fallback) {
        if (changes != null && changes.seek(map, scratch().key.setWord(key))) {
            Cell value = scratch().value;
            return changes.readSought(map, value) ? value.word() : fallback;
        }
        return LongLookup.number(map.heap, unnotedRoot(map), key, fallback);
    }

    /** Borrows the root of the map with this id, or returns {@link Catalog#ABSENT}. */
    public long root(long id) {
        tracker().readEverything();

        return lookUp(id);
    }

    private long lookUp(long id) {
        return changes != null ? changes.root(id) : catalog.root(VersionRoot.roots(catalog.heap, base()), id);
    }

    /** The maps that this view sees, by name. */
    public List<MapRecord> maps() {
        tracker().readAllNames();

        return catalog.list(names());
    }

    /** The map that this view sees under a name, if any. */
    public @Nullable MapHandle find(String name) {
        MapRecord record = changes == null ? catalog.find(names(), name) : changes.find(name);
        return record == null ? null : new MapHandle(catalog, record, version(), process.isTransaction());
    }

    /** A cursor on a map as this view sees it. A seek must follow, and the caller reports what it reads. */
    public TreeCursor cursor(MapHandle map) {
        return scratch().cursor.on(map.tree, unnotedRoot(map));
    }

    /** For a transaction only. */
    public Changes changes() {
        return Objects.requireNonNull(changes);
    }

    /** For a transaction only. */
    public Edits edits() {
        return changes().edits;
    }

    @Override
    public void close() {
        try {
            if (scratch != null) {
                scratch.shrink();
            }
        } finally {
            if (lane == null || lane.exit()) {
                process.exit();
            }
        }
    }

    /** Bounds the Java heap that an unused process keeps. */
    public void dropScratch(boolean evenIfSmall) {
        if (scratch != null && (evenIfSmall || scratch.isLarge())) {
            scratch = null;
        }
    }

    private long names() {
        return changes != null ? changes.names() : VersionRoot.names(catalog.heap, base());
    }
}
