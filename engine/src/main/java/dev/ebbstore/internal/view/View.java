package dev.ebbstore.internal.view;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.sync.Headroom;
import java.lang.ref.Reference;
import org.jspecify.annotations.Nullable;

/**
 * What stands behind a public snapshot or transaction: a process, and a ticket to its gate. A client's two views get a
 * new ticket each time that they open, so whatever must end with one opening keeps that ticket, or a {@link #pinned}
 * twin.
 */
public final class View implements AutoCloseable {
    public final ViewProcess process;
    public final boolean isTransaction;

    /** The store, client or view that this one stands for. While this can be used, that must not count as dropped. */
    @SuppressWarnings("UnusedVariable")
    private final @Nullable Object keptAlive;

    /** A ticket of -1 never matches the gate, so every call fails until the view is opened. */
    private long ticket = -1;

    private long committedAt = ViewProcess.CLOSED;

    View(ViewProcess process, boolean isTransaction, @Nullable Object keptAlive) {
        this.process = process;
        this.isTransaction = isTransaction;
        this.keptAlive = keptAlive;
    }

    View opened(long newTicket) {
        ticket = newTicket;
        committedAt = ViewProcess.CLOSED;
        return this;
    }

    public long ticket() {
        return ticket;
    }

    public Catalog catalog() {
        return process.catalog;
    }

    /** A twin that keeps the present ticket, and so ends with the present opening. */
    public View pinned() {
        return new View(process, isTransaction, this).opened(ticket);
    }

    /** Keeps the view open for one operation. */
    public Access enter() {
        return enter(ticket);
    }

    /** As {@link #enter()}, for an operation on a map, which must be of the same store. */
    public Access enter(MapHandle map) {
        map.requireSameStore("view", process.catalog);
        return enter(ticket);
    }

    /** As {@link #enter()}, but only if the view is still the one that had this ticket. */
    public Access enter(long itsTicket) {
        Access access;
        try {
            access = process.enter(itsTicket);
        } finally {
            Reference.reachabilityFence(this);
        }
        if (access == null) {
            throw closed();
        }
        return access;
    }

    public boolean isOpen(long itsTicket) {
        return process.admits(itsTicket);
    }

    /** Throws unless the view is open, and is still the one that had this ticket. */
    public void requireOpen(long itsTicket) {
        if (!isOpen(itsTicket)) {
            throw closed();
        }
    }

    /** Publishes a transaction's changes and closes it. */
    public void commit() {
        commit(true);
    }

    /** As {@link #commit}, but returns false after a conflict, which spares a caller that tries again an exception. */
    boolean tryCommit() {
        return commit(false);
    }

    /** After a commit: the version that it made or, if it changed nothing, read. */
    public long committedAt() {
        return committedAt;
    }

    boolean hasCommitted() {
        return committedAt >= 0;
    }

    @Override
    public void close() {
        Headroom.requireToClose();
        try {
            process.close(ticket);
        } finally {
            Reference.reachabilityFence(this); // Or it could be taken for a leak while it closes.
        }
    }

    private boolean commit(boolean throwsConflict) {
        long reached;
        try {
            reached = process.commit(ticket, throwsConflict);
        } finally {
            Reference.reachabilityFence(this);
        }
        if (reached == ViewProcess.CLOSED) {
            throw closed();
        }
        committedAt = reached;
        return hasCommitted();
    }

    private IllegalStateException closed() {
        return new IllegalStateException(
                "This " + (isTransaction ? "Transaction" : "Snapshot") + " of " + catalog().store + " is closed.");
    }
}
