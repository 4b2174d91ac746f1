package dev.ebbstore.internal.upkeep;

import dev.ebbstore.StoreFullException;
import dev.ebbstore.WriteConflictException;
import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.compact.Tidier;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Attempt;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.version.Inspector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.view.ClientViews;
import dev.ebbstore.internal.view.Upkeep;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.internal.view.Writers;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Commits steps of the heap's {@link Tidier} as transactions of their own: when the user asks, and before a write to a
 * store that has too little room for the steps inside commits to keep up. Thread-safe.
 */
public final class Compaction implements Upkeep {
    /** Long enough for a waiting writer to wake up and take the lock. */
    private static final long PAUSE_NANOS = 50_000;

    private final Heap heap;
    private final Tidier tidier;
    private final Lifetime lifetime;
    private final Views views;
    private final Writers writers;
    private final Inspector inspector;
    private final OpenViews openViews;
    private final AtomicBoolean compacting = new AtomicBoolean();

    public Compaction(
            Heap heap, Lifetime lifetime, Views views, Writers writers, Inspector inspector, OpenViews openViews) {
        this.heap = heap;
        this.tidier = heap.tidier;
        this.lifetime = lifetime;
        this.views = views;
        this.writers = writers;
        this.inspector = inspector;
        this.openViews = openViews;
    }

    /** Returns the bytes that went back to the system. */
    public long trim() {
        return lifetime.withMemory(() -> {
            freeOldVersions();
            long bytes = heap.trim();
            if (heap.isHeldByFloor()) {
                writers.lowerFloor();
                bytes += heap.trim();
            }
            return bytes;
        });
    }

    /** Returns the bytes that went back to the system. */
    public long compact() {
        return lifetime.withMemory(() -> {
            if (!compacting.compareAndSet(false, true)) {
                throw new IllegalStateException("Another thread is compacting " + lifetime + ". Wait for it.");
            }
            long before = heap.reservedBytes();
            try (ClientViews client = views.client(null)) {
                tidier.compact(() -> compactionStep(client));
            } finally {
                compacting.set(false);
            }
            long trimmed = trim();
            return Math.max(trimmed, before - heap.reservedBytes());
        });
    }

    @Override
    public boolean isDue() {
        return !lifetime.isClosed() && tidier.mayNeedRoom();
    }

    @Override
    public void run(Supplier<@Nullable View> begin) {
        lifetime.withMemory(() -> {
            if (tidier.needsRoom() && !writers.wouldNest() && !writers.callerBlocksCommits()) {
                tidier.makeRoom(() -> roomStep(begin));
            }
            return true;
        });
    }

    private boolean compactionStep(ClientViews client) {
        if (Thread.currentThread().isInterrupted()) {
            throw lifetime.interrupted("for compaction to end", new InterruptedException());
        }
        views.writeThrough(client, tx -> {
            try (Access access = tx.enter()) {
                access.changes().guarded(() -> step(access, true));
            }
        });
        endStep();
        LockSupport.parkNanos(PAUSE_NANOS);
        return true;
    }

    /** Stops at a conflict, since the commits that won take steps too. The writer's own write reports a full store. */
    private boolean roomStep(Supplier<@Nullable View> begin) {
        try (View tx = begin.get()) {
            if (tx == null) {
                return false;
            }
            try (Access access = tx.enter()) {
                Attempt trial = new Attempt();
                trial.reset(true);
                access.changes().reportTo(trial);
                if (isHeldBack(VersionRoot.number(heap, access.base())) || !step(access, false)) {
                    return false;
                }
            }
            tx.commit();
        } catch (StoreFullException | WriteConflictException stopped) {
            return false;
        }
        endStep();
        return true;
    }

    /** Under an old snapshot a step frees nothing, and only takes room. */
    private boolean isHeldBack(long version) {
        return openViews.read().anyMatch(view -> !view.isTransaction() && view.version() < version - 1);
    }

    /** Returns false if another writer is taking a step. */
    private boolean step(Access access, boolean shrinks) {
        Changes changes = access.changes();
        Allocator allocator = changes.allocator();
        long[] version = {access.base()};
        heap.retain(version[0]);
        try {
            boolean stepped = tidier.step(allocator, version, shrinks);
            if (version[0] == access.base()) {
                tidier.endStep(allocator, true);
            } else {
                changes.relocate(VersionRoot.roots(heap, version[0]), VersionRoot.names(heap, version[0]));
            }
            return stepped;
        } finally {
            allocator.release(version[0]);
        }
    }

    /** What a pass has gained shows only once the versions that hold the originals have gone. */
    private void endStep() {
        if (!tidier.hasOpenPass()) {
            freeOldVersions();
        }
    }

    private void freeOldVersions() {
        writers.releaseLoggedVersions();
        inspector.freeUnfreed();
    }
}
