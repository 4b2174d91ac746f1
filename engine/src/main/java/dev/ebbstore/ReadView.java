package dev.ebbstore;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.view.View;
import java.util.List;

/**
 * One consistent version of all the maps of a store. Close it when done: until then, that version's memory stays.
 * Once it is closed, every use of it throws {@link IllegalStateException}. Each subclass states its thread safety.
 */
public abstract sealed class ReadView implements AutoCloseable permits Snapshot, Transaction {
    final View state;

    ReadView(View state) {
        this.state = state;
    }

    /**
     * The version that this view began at: the number of commits that changed the store before it. O(1).
     *
     * @return zero or more
     */
    public final long version() {
        try (Access access = state.enter()) {
            return access.version();
        }
    }

    /**
     * Describes the maps. O(m log m) for m maps.
     *
     * @return their names, types and sizes, in the code point order of the names
     */
    public final List<MapInfo> maps() {
        try (Access access = state.enter()) {
            return MapInfo.list(access);
        }
    }

    /**
     * Ends the view, and frees what only it kept alive, in time proportional to that. Under {@link Collector#WRITER} a
     * snapshot leaves that to the next transaction. A transaction that has not committed rolls back. Any thread may
     * call this, at any time and more than once: operations in progress finish first.
     */
    @Override
    public final void close() {
        state.close();
    }
}
