package dev.ebbstore.internal.access;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.version.StoreProcess;
import dev.ebbstore.tree.node.Cell;
import org.jspecify.annotations.Nullable;

/**
 * The changes of a store's single writer, which try to commit in place. The first few are deferred, and copy no path. The
 * others are made in the draft as usual, and then only their maps' new roots are patched into the catalog.
 *
 * <p>Whatever needs a map's whole tree first has the deferred changes repeated on the draft. So does a commit that finds
 * that somebody else can see the version, and it then publishes a copy.
 */
public final class PatchingChanges extends Changes {
    private final Heap heap;
    private final DeferredEdits deferred;
    private final Backoff patching = new Backoff();
    private final Backoff deferring = new Backoff();
    private boolean mayPatch;

    public PatchingChanges(Workspace workspace) {
        super(workspace, Tracker.NONE);
        this.heap = workspace.catalog().heap;
        this.deferred = new DeferredEdits(workspace.catalog(), versions.patch());
    }

    @Override
    public void begin(StoreProcess owner) {
        super.begin(owner);
        // The log of a durable store often holds the current version.
        mayPatch = !heap.isShared(owner.base()) && !mustCopy() && patching.allows();
        if (mayPatch && deferring.allows()) {
            deferred.open();
        }
    }

    @Override
    public boolean prepare() {
        requireSound();
        mayPatch &= draft.borrowsCatalog() && !mustCopy() && (!deferred.isEmpty() || draft.hasNewRoots());
        return mayPatch || super.prepare();
    }

    @Override
    public boolean publishInPlace() {
        if (!mayPatch) {
            return false;
        }
        if (!draft.linkAll(deferred, allocator())
                || !versions.publishInPlace(process().number, process().base(), nextNumber())) {
            patching.failed();
            super.prepare();
            return false;
        }
        published();
        patching.succeeded();
        if (!deferred.isEmpty()) {
            deferring.succeeded();
        }
        draft.linked();
        deferred.clear(allocator(), true);
        return true;
    }

    @Override
    boolean seek(MapHandle map, Cell key) {
        if (!deferred.isOpen()) {
            return false;
        }
        requireSound();
        long root = draft.untouchedRoot(map.id);
        return root != Ref.NULL && deferred.seek(map, root, key, allocator());
    }

    @Override
    boolean readSought(MapHandle map, @Nullable Cell value) {
        return deferred.read(map, value);
    }

    @Override
    boolean deferSought(MapHandle map, @Nullable Cell value) {
        startChange(value == null);
        try {
            return deferred.add(map, value, allocator());
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    @Override
    void undefer(long mapId) {
        if (deferred.changes(mapId)) {
            deferring.failed();
            undeferAll();
        }
    }

    @Override
    void undeferAll() {
        try {
            deferred.repeatOn(draft, editor());
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    @Override
    void dropDeferred() {
        deferred.clear(allocator(), false);
    }
}
