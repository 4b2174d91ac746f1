package dev.ebbstore;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Relocator;
import java.util.concurrent.locks.LockSupport;

/** One run of {@link Store#compact}: it commits each step of a {@link Relocator} as an ordinary transaction. */
final class Compaction {
    /** Two do nearly all of it, since the first makes room for the second. Others catch what writers put back. */
    private static final int MOST_PASSES = 8;

    /** Long enough for a waiting writer to wake up and take its turn. */
    private static final long PAUSE_NANOS = 50_000;

    private final Engine engine;
    private final Heap heap;
    private final Relocator relocator;
    private final Client client;

    private Compaction(Engine engine, Relocator relocator, Client client) {
        this.engine = engine;
        this.heap = engine.heap;
        this.relocator = relocator;
        this.client = client;
    }

    /** Returns the bytes that went back to the system. */
    static long run(Engine engine) {
        return engine.withMemory(() -> {
            try (Client client = new Client(engine.slots.attach());
                    Relocator relocator = Relocator.open(engine.heap)) {
                if (relocator == null) {
                    throw new IllegalStateException("Another thread is compacting " + engine + ". Wait for it.");
                }
                new Compaction(engine, relocator, client).passes();
            }
            return engine.heap.trim();
        });
    }

    private void passes() {
        sweep(); // Also refuses a caller that is inside a write, whether or not there is work.
        for (int pass = 0; pass < MOST_PASSES && relocator.planPass(); pass++) {
            pass();
            if (relocator.moved() == 0) {
                break;
            }
        }
        // A map that was copied meanwhile may still reach originals.
        if (relocator.planMending()) {
            pass();
        }
    }

    private void pass() {
        do {
            if (Thread.currentThread().isInterrupted()) {
                throw engine.interrupted("for compaction to end", new InterruptedException());
            }
            // A step is longer than most transactions, so under optimistic writers it could lose for ever.
            boolean committed = step();
            while (!committed) {
                committed = engine.quiescence.atRest(versions -> step());
            }
            LockSupport.parkNanos(PAUSE_NANOS);
        } while (relocator.advance());
        sweep();
    }

    /** Returns false after a conflict. */
    private boolean step() {
        try (Transaction tx = client.begin()) {
            try (Access access = tx.enter()) {
                Changes changes = access.changes();
                changes.guarded(() -> {
                    long copy = relocator.step(changes.allocator(), access.slot.base);
                    if (copy != Ref.NULL) {
                        changes.relocate(VersionRoot.roots(heap, copy), VersionRoot.names(heap, copy));
                        changes.allocator().release(copy);
                    }
                });
            }
            return tx.tryCommit(false);
        }
    }

    /** Counts may change only inside a transaction. */
    private void sweep() {
        try (Transaction tx = client.begin()) {
            try (Access access = tx.enter()) {
                relocator.sweep(access.changes().allocator());
            }
            tx.commit();
        }
    }
}
