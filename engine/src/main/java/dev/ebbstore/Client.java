package dev.ebbstore;

import java.lang.ref.Reference;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/**
 * The way to use a store without allocating. A client keeps one of the store's {@code maxOpenViews} places, and has
 * one view open at a time. It returns the same two view objects again and again, so drop your reference to a view
 * when you close it. It may move between threads; a second view while one is open is refused.
 */
public final class Client implements AutoCloseable {
    private static final int IDLE = 0;
    private static final int HAS_VIEW = 1;
    private static final int CLOSED = 2;

    /** See {@link Leaks}. */
    @Nullable
    Reference<?> watch;

    private final Slot slot;
    private final Snapshot snapshot;
    private final Transaction tx;
    private final Turn.Waiter waiter = new Turn.Waiter();

    /** Whoever leaves this at CLOSED alone gives the slot back. */
    private final AtomicInteger state = new AtomicInteger(IDLE);

    Client(Slot slot) {
        this.slot = slot;
        this.snapshot = new Snapshot(slot);
        this.tx = new Transaction(slot);
    }

    /**
     * Opens a view of the current version. Wait-free and O(1).
     *
     * @return this client's snapshot
     */
    public Snapshot snapshot() {
        claim();
        snapshot.ticket = slot.open(false, this);
        return snapshot;
    }

    /**
     * Begins a transaction, as {@link Store#begin} does.
     *
     * @return this client's transaction
     */
    public Transaction begin() {
        claim();
        try {
            slot.engine.writers.enter(waiter);
        } catch (Throwable refusal) {
            viewEnded();
            throw refusal;
        }
        tx.ticket = slot.open(true, this);
        return tx;
    }

    /** Closes the open view, if any, and gives the place back. Closing twice is harmless. */
    @Override
    public void close() {
        try {
            if (watch != null) {
                watch.clear();
            }
        } finally {
            Reference.reachabilityFence(this);
        }
        if (state.getAndUpdate(old -> old | CLOSED) == IDLE) {
            slot.engine.versions.detach(slot.process);
        }
        snapshot.close();
        tx.close();
    }

    void viewEnded() {
        if (state.addAndGet(-HAS_VIEW) == CLOSED) {
            slot.engine.versions.detach(slot.process);
        }
    }

    private void claim() {
        int found = state.compareAndExchange(IDLE, HAS_VIEW);
        if (found != IDLE) {
            throw new IllegalStateException("This Client of " + slot.engine
                    + (found == HAS_VIEW
                            ? " already has a view open. Close it, or use another client."
                            : " is closed."));
        }
    }
}
