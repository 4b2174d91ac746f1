package dev.ebbstore;

import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.format.VersionReader;
import dev.ebbstore.internal.format.VersionWriter;
import dev.ebbstore.internal.io.BlockReader;
import dev.ebbstore.internal.io.Reasons;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/**
 * Sends the messages of {@link Replication} over plain streams, and needs no other library. Messages may follow each
 * other in one stream, and no call closes it. After a failure a stream may stand in the middle of a message, and so is
 * of no more use. Thread-safe, though each stream serves one thread at a time.
 */
public final class StreamReplication {
    /** The leader's version for a follower that has had no message yet, and so can take only a snapshot. */
    public static final long NO_VERSION = VersionReader.NO_VERSION;

    private StreamReplication() {}

    /**
     * Writes all maps of a snapshot, and flushes the stream. O(n), while writers go on.
     *
     * @param snapshot the leader's
     * @param out gets one message
     * @throws StoreException if the stream fails
     */
    public static void writeSnapshot(Snapshot snapshot, OutputStream out) {
        try {
            VersionWriter.writeSnapshot(snapshot.state, out);
            out.flush();
        } catch (IOException e) {
            throw failure("write", e);
        }
    }

    /**
     * Writes what turns one snapshot into another, and flushes the stream. O(maps + d log n) for d entries written
     * between them, plus the entries of new maps.
     *
     * @param before the version that the follower has
     * @param after another snapshot of the same store
     * @param out gets one message
     * @throws IllegalArgumentException if the snapshots are of two stores
     * @throws StoreException if the stream fails
     */
    public static void writeDiff(Snapshot before, Snapshot after, OutputStream out) {
        try {
            VersionWriter.writeDiff(before.state, after.state, out);
            out.flush();
        } catch (IOException e) {
            throw failure("write", e);
        }
    }

    /**
     * Waits for one message and applies it in one transaction, or else changes nothing. The transaction begins when
     * the message does, and no byte beyond the message is read.
     *
     * @param in stands at the start of a message
     * @param follower a store that nothing else writes to
     * @param leaderVersion what this call last returned for that follower, or {@link #NO_VERSION}
     * @return the leader's version, which the follower now equals
     * @throws StoreException if the stream fails or ends, the message is damaged, or it is a diff that does not begin
     *     where the follower stands
     * @throws StoreFullException if the follower has no room
     * @throws WriteConflictException unless writers are exclusive, if something else has written to the follower
     */
    public static long apply(InputStream in, Store follower, long leaderVersion) {
        follower.engine.lifetime.requireOpen();
        try {
            BlockReader message = new BlockReader(in, "The stream");
            try (Transaction tx = follower.begin()) {
                long reached = VersionReader.apply(message, tx.state, leaderVersion);
                follower.engine.maps.shapes.keepAfterMessage(tx.state);
                tx.commit();
                return reached;
            }
        } catch (UncheckedIOException e) {
            throw failure("read", Objects.requireNonNull(e.getCause()));
        }
    }

    private static StoreException failure(String verb, IOException cause) {
        return Failures.of("Cannot " + verb + " the message: " + Reasons.of(cause) + ".", cause);
    }
}
