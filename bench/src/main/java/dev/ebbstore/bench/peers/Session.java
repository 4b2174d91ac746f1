package dev.ebbstore.bench.peers;

/**
 * One thread's connection to a store, with the buffers and handles that it reuses. It is in at most one read or one
 * write at a time. A store without snapshots or transactions does nothing to begin and end them.
 */
public interface Session extends AutoCloseable {
    /** Opens a snapshot of the latest version. */
    default void beginRead() {}

    /** Closes the snapshot. */
    default void endRead() {}

    /** Begins a write transaction. */
    default void beginWrite() {}

    /** Commits the write transaction. */
    default void commit() {}

    @Override
    default void close() {}
}
