package dev.ebbstore.internal.txn;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One operation's hold on a view, with its scratch space. Until it is closed, the view's memory stays, whoever closes
 * the view. Off-heap memory may be touched only inside one.
 */
public final class Access implements AutoCloseable {
    public final Catalog catalog;

    private final ViewProcess process;

    /** The one of the {@link Lanes} that this came in by, if any. */
    private final @Nullable Gate lane;

    private @Nullable Scratch scratch;
    private long cachedId;
    private long cachedRoot;
    private long cachedStamp = -1;

    Access(ViewProcess process, @Nullable Gate lane) {
        this.catalog = process.catalog;
        this.process = process;
        this.lane = lane;
    }

    public Scratch scratch() {
        if (scratch == null) {
            scratch = new Scratch(catalog.rootsTree);
        }
        return scratch;
    }

    /** The number of the version that the view began at. */
    public long version() {
        return process.version();
    }

    /** Borrows the {@link VersionRoot} that the view began at. */
    public long base() {
        return process.base();
    }

    /** Borrows a map's root as this view sees it. Beside concurrent writers, that counts as reading the whole map. */
    public long root(MapHandle map) {
        Notes notes = notes();
        if (notes != null) {
            notes.readWhole(map);
        }
        return unnotedRoot(map);
    }

    /** Null unless the view is a transaction beside concurrent writers. */
    public @Nullable Notes notes() {
        Changes changes = process.changesIfAny();
        return changes == null ? null : changes.notes;
    }

    /** As {@link #root(MapHandle)}, for a caller that puts in the {@link #notes} what it reads. */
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

    /** Borrows the root of the map with this id, or returns {@link Catalog#ABSENT}. */
    public long root(long id) {
        Notes notes = notes();
        if (notes != null) {
            notes.readEverything = true;
        }
        return lookUp(id);
    }

    private long lookUp(long id) {
        Changes changes = process.changesIfAny();
        return changes != null ? changes.root(id) : catalog.root(VersionRoot.roots(catalog.heap, base()), id);
    }

    /** The maps that this view sees, by name. */
    public List<MapRecord> maps() {
        Notes notes = notes();
        if (notes != null) {
            notes.readAllNames = true;
        }
        return catalog.list(names());
    }

    /** The map that this view sees under a name, if any. */
    public @Nullable MapHandle find(String name) {
        Changes changes = process.changesIfAny();
        MapRecord record = changes == null ? catalog.find(names(), name) : changes.find(name);
        return record == null ? null : new MapHandle(catalog, record, version(), process.isTransaction());
    }

    /** A cursor on a map as this view sees it. A seek must follow, and the caller notes what it reads. */
    public TreeCursor cursor(MapHandle map) {
        return scratch().cursor.on(map.tree, unnotedRoot(map));
    }

    /** For a transaction only. */
    public Changes changes() {
        return process.changes();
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
    void dropScratch(boolean evenIfSmall) {
        if (scratch != null && (evenIfSmall || scratch.isLarge())) {
            scratch = null;
        }
    }

    private long names() {
        Changes changes = process.changesIfAny();
        return changes != null ? changes.names() : VersionRoot.names(catalog.heap, base());
    }
}
