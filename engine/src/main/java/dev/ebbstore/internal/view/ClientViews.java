package dev.ebbstore.internal.view;

import dev.ebbstore.internal.sync.Headroom;
import dev.ebbstore.internal.sync.WriterLock;
import org.jspecify.annotations.Nullable;

/** What stands behind a public client: a process of its own, and the two views that it opens again and again. */
public final class ClientViews implements AutoCloseable {
    public final View snapshot;
    public final View transaction;

    public final Lease lease;
    public final ViewProcess process;

    private final Writers writers;
    private final Upkeep upkeep;
    private final WriterLock.Waiter waiter = new WriterLock.Waiter();

    @SuppressWarnings("UnusedVariable") // It keeps the store from counting as dropped.
    private final @Nullable Object store;

    ClientViews(ViewProcess process, Writers writers, Upkeep upkeep, @Nullable Object store) {
        this.process = process;
        this.writers = writers;
        this.upkeep = upkeep;
        this.store = store;
        this.lease = new Lease(process);
        this.snapshot = new View(process, false, this);
        this.transaction = new View(process, true, this);
    }

    /** Wait-free. */
    public View openSnapshot() {
        lease.claim();
        return snapshot.opened(process.openSnapshot(lease));
    }

    public View begin() {
        if (upkeep.isDue()) {
            upkeep.run(this::open);
        }
        return open();
    }

    private View open() {
        lease.claim();
        long now;
        try {
            now = writers.enter(waiter, WriterLock.FOR_EVER);
        } catch (Throwable refusal) {
            lease.viewEnded();
            throw refusal;
        }
        return transaction.opened(process.openTransaction(lease, now));
    }

    @Override
    public void close() {
        Headroom.requireToClose();
        lease.close();
        snapshot.close();
        transaction.close();
    }
}
