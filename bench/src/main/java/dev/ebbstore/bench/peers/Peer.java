package dev.ebbstore.bench.peers;

/** An open store with one ordered map in it. Thread-safe. Close its sessions first. */
public interface Peer extends AutoCloseable {
    /** Returns the number of entries. Some stores count them one by one. */
    long size();

    /** Returns the bytes held outside the Java heap, in memory or in files, by the store's own account. */
    long reservedBytes();

    /** Returns the part of {@link #reservedBytes} that is in use, if the store can tell, or else all of it. */
    default long liveBytes() {
        return reservedBytes();
    }

    /** Gives back the unused memory that the store can give back while it stays open. */
    default void shrink() {}

    @Override
    void close();
}
