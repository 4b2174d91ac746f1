package dev.ebbstore.internal.upkeep;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Relocator;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.version.Inspector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.view.ClientViews;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.internal.view.Writers;
import java.util.concurrent.locks.LockSupport;

/** Compacts a store: it commits each step of a {@link Relocator} as an ordinary transaction. Thread-safe. */
public final class Compaction {
    /** Two do nearly all of it, since the first makes room for the second. Others catch what writers put back. */
    private static final int MOST_PASSES = 8;

    /** Long enough for a waiting writer to wake up and take its turn. */
    private static final long PAUSE_NANOS = 50_000;

    private final Heap heap;
    private final Lifetime lifetime;
    private final Views views;
    private final Writers writers;
    private final Inspector inspector;

    public Compaction(Heap heap, Lifetime lifetime, Views views, Writers writers, Inspector inspector) {
        this.inspector = inspector;
        this.heap = heap;
        this.lifetime = lifetime;
        this.views = views;
        this.writers = writers;
    }

    /** Returns the bytes that went back to the system. */
    public long trim() {
        return lifetime.withMemory(() -> {
            writers.releaseLoggedVersions();
            inspector.freeUnfreed();
            return heap.trim();
        });
    }

    /** Returns the bytes that went back to the system. */
    public long compact() {
        return lifetime.withMemory(() -> {
            try (ClientViews client = views.client(null);
                    Relocator relocator = Relocator.open(heap)) {
                if (relocator == null) {
                    throw new IllegalStateException("Another thread is compacting " + lifetime + ". Wait for it.");
                }
                passes(client, relocator);
            }
            writers.releaseLoggedVersions();
            return heap.trim();
        });
    }

    private void passes(ClientViews client, Relocator relocator) {
        sweep(client, relocator); // Also refuses a caller that is inside a write, whether or not there is work.
        for (int pass = 0; pass < MOST_PASSES && relocator.planPass(); pass++) {
            pass(client, relocator);
            if (relocator.moved() == 0) {
                break;
            }
        }
        // A map that was copied meanwhile may still reach originals.
        if (relocator.planMending()) {
            pass(client, relocator);
        }
    }

    private void pass(ClientViews client, Relocator relocator) {
        do {
            if (Thread.currentThread().isInterrupted()) {
                throw lifetime.interrupted("for compaction to end", new InterruptedException());
            }
            views.writeThrough(client, tx -> step(tx, relocator));
            LockSupport.parkNanos(PAUSE_NANOS);
        } while (relocator.advance());
        sweep(client, relocator);
    }

    private void step(View tx, Relocator relocator) {
        try (Access access = tx.enter()) {
            Changes changes = access.changes();
            changes.guarded(() -> {
                long copy = relocator.step(changes.allocator(), access.base());
                if (copy != Ref.NULL) {
                    changes.relocate(VersionRoot.roots(heap, copy), VersionRoot.names(heap, copy));
                    changes.allocator().release(copy);
                }
            });
        }
    }

    /** Counts may change only inside a transaction. */
    private void sweep(ClientViews client, Relocator relocator) {
        writers.releaseLoggedVersions();
        views.writeThrough(client, tx -> {
            try (Access access = tx.enter()) {
                relocator.sweep(access.changes().allocator());
            }
        });
    }
}
