package dev.ebbstore.internal.version;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.tree.edit.Patch;
import dev.ebbstore.vm.VersionMaintenance;
import java.lang.invoke.VarHandle;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Turns the current version into the next one where it lies, when nobody else can see it. That spares a small commit
 * the copies of its paths, of the catalog and of the {@link VersionRoot}, and the collection of the originals.
 *
 * <p>There must be one writer at a time. Every process calls {@link #complete} after each acquire.
 */
final class InPlaceCommit {
    /*
     * vm/src/model/inplace.pml follows this class step for step: change both together.
     *
     * The state is a sequence number and a phase. The writer goes from IDLE to INTENT, checks that it is alone, goes to
     * COMMITTED with a CAS, which is the commit, applies the patch, and goes to the next IDLE.
     *
     * A snapshot never changes. The writer sets INTENT and then scans the announcements; a reader announces and then
     * reads the state. All four accesses are volatile, so the writer sees the reader and gives up, or the reader sees
     * INTENT or later. It cancels an INTENT, and applies a COMMITTED patch itself, before it reads anything. Holders
     * that are not processes, such as the log, took their reference while they were announced. So the counts, which are
     * read after the scan, show them.
     *
     * Readers are wait-free: at most one CAS and one patch. A later attempt sees their announcement.
     *
     * A reader's store may come late, after the writer has gone on. It is harmless because that reader holds the patched
     * version: its nodes cannot be freed or patched again, and the store repeats bytes that are there. That is why a
     * reader of an older version must not help.
     *
     * Collection stays precise. What the patch replaces is freed at once, since every reader that has arrived since the
     * scan sees the whole patch.
     */

    private static final long INTENT = 1;
    private static final long COMMITTED = 2;
    private static final long PHASE = 3;
    private static final long SEQUENCE_UNIT = 4;

    final Patch patch;

    private final VersionMaintenance maintenance;
    private final AtomicLong state = new AtomicLong();

    /** The root that the patch is for. Like the patch, it is written only while the phase is IDLE. */
    private long patched;

    InPlaceCommit(Heap heap, VersionMaintenance maintenance) {
        this.patch = new Patch(heap);
        this.maintenance = maintenance;
    }

    /** Applies the patch to the current version, which the process holds. Returns false if another can see it. */
    boolean tryCommit(int process, long root) {
        long idle = state.get();
        patched = root;
        state.set(idle + INTENT);
        boolean committed = maintenance.isSoleHolder(process)
                && patch.isUnshared()
                && state.compareAndSet(idle + INTENT, idle + COMMITTED);
        if (committed) {
            patch.apply();
        }
        state.setRelease(idle + SEQUENCE_UNIT);
        // A reader that sees any of the next patch must also see that this one is over.
        VarHandle.storeStoreFence();
        return committed;
    }

    /** Makes sure that a version which the caller has just acquired is whole, and stays as it is. Wait-free. */
    void complete(long root) {
        long seen = state.get();
        if ((seen & PHASE) != 0) {
            cancelOrHelp(root, seen);
        }
    }

    private void cancelOrHelp(long root, long first) {
        long seen = first;
        if ((seen & PHASE) == INTENT) {
            seen = state.compareAndExchange(seen, seen - INTENT + SEQUENCE_UNIT);
        }
        if ((seen & PHASE) == COMMITTED) {
            if (patched == root) {
                patch.applyWhile(state, seen);
            }
            // If what was read of the patch was already the next one's, this orders the caller after the writer's
            // stores.
            VarHandle.acquireFence();
            state.get();
        }
    }
}
