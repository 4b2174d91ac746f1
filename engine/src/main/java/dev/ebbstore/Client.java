package dev.ebbstore;

import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * The way to use a store without allocating. A client keeps one of the store's {@code maxOpenViews} places, and has
 * one view open at a time. It returns the same two view objects again and again, so drop your reference to a view
 * when you close it. It may move between threads; a second view while one is open is refused.
 */
public final class Client implements AutoCloseable {
    final Lease lease;

    /** See {@link Leaks}. */
    @Nullable
    Reference<?> watch;

    private final Slot slot;
    private final Snapshot snapshot;
    private final Transaction tx;
    private final Turn.Waiter waiter = new Turn.Waiter();

    Client(Slot slot) {
        this.slot = slot;
        this.lease = new Lease(slot);
        this.snapshot = new Snapshot(slot, this);
        this.tx = new Transaction(slot, this);
    }

    /**
     * Opens a view of the current version. Wait-free and O(1).
     *
     * @return this client's snapshot
     */
    public Snapshot snapshot() {
        lease.claim();
        snapshot.ticket = slot.open(false, lease);
        return snapshot;
    }

    /**
     * Begins a transaction, as {@link Store#begin} does.
     *
     * @return this client's transaction
     */
    public Transaction begin() {
        lease.claim();
        try {
            slot.engine.admitWriter(waiter);
        } catch (Throwable refusal) {
            lease.viewEnded();
            throw refusal;
        }
        tx.ticket = slot.open(true, lease);
        return tx;
    }

    /** Closes the open view, if any, and gives the place back. Closing twice is harmless. */
    @Override
    public void close() {
        Headroom.requireToClose();
        try {
            if (watch != null) {
                watch.clear();
            }
        } finally {
            Reference.reachabilityFence(this);
        }
        lease.close();
        snapshot.close();
        tx.close();
    }
}
