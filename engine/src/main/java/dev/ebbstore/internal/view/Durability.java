package dev.ebbstore.internal.view;

/** What the path of a commit asks of a store's log. A store in memory has {@link #NONE}. Thread-safe. */
public interface Durability {
    Durability NONE = new Durability() {};

    /** Whether the store follows a folder that another owns. {@link #admitWriter} then refuses the user's writes. */
    default boolean isReadOnly() {
        return false;
    }

    /** Runs before a writer waits to be admitted. It may refuse the writer or hold it back, and returns the time then. */
    default long admitWriter(long nowNanos) {
        return nowNanos;
    }

    /** Runs just before a transaction publishes. It may refuse that. */
    default void admitCommit() {}

    /**
     * Runs once a commit has let the next writer in, with the version that it published or, if it changed nothing, read. It
     * may wait for the disk.
     */
    default void committed(long version) {}

    /** Whether {@link #committed} only waits for the disk, so that a series of commits may call it once, at its end. */
    default boolean commitsWait() {
        return false;
    }

    /**
     * Lets go of all versions but the current one, which may wait for the disk, and returns whether there were any. A
     * transaction may call it in the middle of a change.
     */
    default boolean releaseOldVersions() {
        return false;
    }

    /** Writes a checkpoint, so that the store need no longer keep the memory that loading its earlier versions takes. */
    default void lowerFloor() {}
}
