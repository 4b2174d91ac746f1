package dev.ebbstore;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.LongLookup;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeCursor;
import org.jspecify.annotations.Nullable;

/**
 * One operation's hold on a view, with its scratch space. Until it is closed, the view's memory stays, whoever
 * closes the view. Off-heap memory may be touched only inside one. Scratch is made on first use, since a thread
 * that finds a snapshot busy gets a new Access.
 */
final class Access implements AutoCloseable {
    final Slot slot;
    private @Nullable Scratch scratch;
    private long cachedId;
    private long cachedRoot;
    private long cachedStamp = -1;

    /** Reusable objects that an operation may use as it likes. */
    static final class Scratch {
        final Cell key = new Cell();
        final Cell value = new Cell();
        final ByteSink sink = new ByteSink();
        final ByteSource source = new ByteSource();
        final Bounds bounds = new Bounds();
        final long[] group = new long[LongLookup.groupSize()];
        final TreeCursor cursor;

        private Scratch(Tree any) {
            this.cursor = new TreeCursor(any);
        }
    }

    Access(Slot slot) {
        this.slot = slot;
    }

    Scratch scratch() {
        if (scratch == null) {
            scratch = new Scratch(slot.engine.catalog.rootsTree);
        }
        return scratch;
    }

    /** Borrows a map's root as this view sees it. */
    long root(MapHandle map) {
        if (cachedId != map.id || cachedStamp != slot.stamp) {
            long root = root(map.id);
            if (root == Catalog.ABSENT) {
                if (!map.isNewerThan(slot)) {
                    throw map.dropped();
                }
                return Ref.NULL;
            }
            cachedRoot = root;
            cachedId = map.id;
            cachedStamp = slot.stamp;
        }
        return cachedRoot;
    }

    /** Borrows the root of the map with this id, or returns {@link Catalog#ABSENT}. */
    long root(long id) {
        if (slot.isWriter) {
            return changes().root(id);
        }
        return slot.engine.catalog.root(VersionRoot.roots(slot.engine.heap, slot.base), id);
    }

    /** Borrows the catalog's tree of names as this view sees it. */
    long names() {
        return slot.isWriter ? changes().names() : VersionRoot.names(slot.engine.heap, slot.base);
    }

    /** A cursor on a map as this view sees it. A seek must follow. */
    TreeCursor cursor(MapHandle map) {
        return scratch().cursor.on(map.tree, root(map));
    }

    /** For a transaction only. */
    Changes changes() {
        return slot.changes();
    }

    @Override
    public void close() {
        if (scratch != null) {
            scratch.value.shrink();
        }
        slot.exit();
    }
}
