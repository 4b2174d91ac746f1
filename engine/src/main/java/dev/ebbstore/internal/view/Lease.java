package dev.ebbstore.internal.view;

import dev.ebbstore.internal.sync.Headroom;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * A client's hold on its process. The process refers to this and not to the client, so the garbage collector can find
 * a client that was dropped with a view open. Thread-safe.
 */
public final class Lease {
    private static final int IDLE = 0;
    private static final int HAS_VIEW = 1;
    private static final int CLOSED = 2;

    private final ViewProcess process;

    /** Whoever leaves this at CLOSED alone gives the process back. */
    private final AtomicInteger state = new AtomicInteger(IDLE);

    Lease(ViewProcess process) {
        this.process = process;
    }

    /** Reserves the process for one view, until {@link #viewEnded}. */
    void claim() {
        Headroom.require();
        int found = state.compareAndExchange(IDLE, HAS_VIEW);
        if (found != IDLE) {
            throw new IllegalStateException("This Client of " + process.catalog.store
                    + (found == HAS_VIEW
                            ? " already has a view open. Close it, or use another client."
                            : " is closed."));
        }
    }

    void viewEnded() {
        if (state.addAndGet(-HAS_VIEW) == CLOSED) {
            process.detach();
        }
    }

    /** Gives the process back, now or when its view ends. */
    public void close() {
        if (state.getAndUpdate(old -> old | CLOSED) == IDLE) {
            process.detach();
        }
    }

    public boolean isClosed() {
        return state.get() >= CLOSED;
    }
}
