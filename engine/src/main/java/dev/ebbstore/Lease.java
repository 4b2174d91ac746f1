package dev.ebbstore;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * A {@link Client}'s hold on its slot. The slot refers to this and not to the client, so the garbage collector can
 * find a client that was dropped with a view open. Thread-safe.
 */
final class Lease {
    private static final int IDLE = 0;
    private static final int HAS_VIEW = 1;
    private static final int CLOSED = 2;

    private final Slot slot;

    /** Whoever leaves this at CLOSED alone gives the slot back. */
    private final AtomicInteger state = new AtomicInteger(IDLE);

    Lease(Slot slot) {
        this.slot = slot;
    }

    /** Reserves the slot for one view, until {@link #viewEnded}. */
    void claim() {
        Headroom.require();
        int found = state.compareAndExchange(IDLE, HAS_VIEW);
        if (found != IDLE) {
            throw new IllegalStateException("This Client of " + slot.engine
                    + (found == HAS_VIEW
                            ? " already has a view open. Close it, or use another client."
                            : " is closed."));
        }
    }

    void viewEnded() {
        if (state.addAndGet(-HAS_VIEW) == CLOSED) {
            slot.engine.versions.detach(slot.process);
        }
    }

    /** Gives the slot back, now or when its view ends. */
    void close() {
        if (state.getAndUpdate(old -> old | CLOSED) == IDLE) {
            slot.engine.versions.detach(slot.process);
        }
    }
}
