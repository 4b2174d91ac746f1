package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Mark;
import dev.ebbstore.internal.view.View;

/**
 * A state of a transaction that it can return to. It keeps that state's memory until it or the transaction is
 * closed. Savepoints are independent: rolling back to one closes no other. Thread safety is its transaction's.
 */
public final class Savepoint implements AutoCloseable {
    private final Mark mark;
    private final View tx;
    private final long ticket;

    Savepoint(View tx, Mark mark) {
        this.tx = tx;
        this.ticket = tx.ticket();
        this.mark = mark;
    }

    /**
     * Undoes all changes since the savepoint, a failed one too. It may be used again. O(what it frees).
     *
     * @throws IllegalStateException if this savepoint or its transaction is closed
     */
    public void rollback() {
        try (Access access = tx.enter(ticket)) {
            if (!access.changes().rollBackTo(mark)) {
                throw new IllegalStateException("This Savepoint is closed.");
            }
        }
    }

    /** Forgets the savepoint, and keeps the changes. Closing twice is harmless. O(what it frees). */
    @Override
    public void close() {
        if (tx.isOpen(ticket)) {
            try (Access access = tx.enter(ticket)) {
                access.changes().forget(mark);
            }
        }
    }
}
