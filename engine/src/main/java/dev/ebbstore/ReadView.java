package dev.ebbstore;

import java.lang.ref.Reference;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One consistent version of all the maps of a store. Close it when done: until then, that version's memory stays.
 * Once it is closed, every use of it throws {@link IllegalStateException}. Each subclass states its thread safety.
 */
public abstract sealed class ReadView implements AutoCloseable permits Snapshot, Transaction {
    final Slot slot;

    /** Admits to the slot's {@link Gate}. A client's views get a new one each time; the first admits to nothing. */
    long ticket = -1;

    /** The client or view that this one stands for. While this can be used, {@link Leaks} must not find that. */
    final @Nullable Object keptAlive;

    ReadView(Slot slot, @Nullable Object keptAlive) {
        this.slot = slot;
        this.keptAlive = keptAlive;
    }

    /**
     * The version that this view began at: the number of commits that changed the store before it. O(1).
     *
     * @return zero or more
     */
    public final long version() {
        try (Access access = enter()) {
            return access.slot.version;
        }
    }

    /**
     * Describes the maps. O(m log m) for m maps.
     *
     * @return their names, types and sizes, in the code point order of the names
     */
    public final List<MapInfo> maps() {
        try (Access access = enter()) {
            return MapInfo.list(access);
        }
    }

    /**
     * Ends the view, and frees what only it kept alive, in time proportional to that. A transaction that has not
     * committed rolls back. Any thread may call this, at any time and more than once: operations in progress finish
     * first.
     */
    @Override
    public final void close() {
        Headroom.requireToClose();
        try {
            slot.close(ticket);
        } finally {
            Reference.reachabilityFence(this); // Or it could be taken for a leak while it closes.
        }
    }

    final Access enter() {
        return slot.enter(ticket, this);
    }

    /** Throws unless the view is open, and is still the one that had this ticket. */
    final void requireOpen(long itsTicket) {
        if (!slot.gate.admits(itsTicket)) {
            throw closed();
        }
    }

    final IllegalStateException closed() {
        return new IllegalStateException("This " + getClass().getSimpleName() + " of " + slot.engine + " is closed.");
    }
}
