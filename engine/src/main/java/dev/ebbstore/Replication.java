package dev.ebbstore;

import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.format.VersionReader;
import dev.ebbstore.internal.format.VersionWriter;
import dev.ebbstore.internal.io.AtomicFile;
import dev.ebbstore.internal.io.BlockReader;
import java.io.IOException;
import java.util.Objects;
import net.openhft.chronicle.bytes.BytesIn;
import net.openhft.chronicle.bytes.BytesOut;

/**
 * Streams the versions of one store, the leader, to others through Chronicle Bytes. A message holds all maps: whole, as
 * a checkpoint does, or as a diff. Messages may follow each other in one buffer. Thread-safe, though each buffer serves
 * one thread at a time. A call that fails leaves the buffer's position where it was.
 */
public final class Replication {
    /** The leader's version for a follower that has had no message yet, and so can take only a snapshot. */
    public static final long NO_VERSION = VersionReader.NO_VERSION;

    private Replication() {}

    /**
     * Writes all maps of a snapshot. O(n), while writers go on.
     *
     * @param snapshot the leader's
     * @param out gets one message
     * @throws StoreException if the buffer is too small
     */
    public static void writeSnapshot(Snapshot snapshot, BytesOut<?> out) {
        write(out, stream -> VersionWriter.writeSnapshot(snapshot.state, stream));
    }

    /**
     * Writes what turns one snapshot into another: changed entries, and maps made and dropped. O(maps + d log n) for d
     * entries written between them, plus the entries of new maps.
     *
     * @param before the version that the follower has
     * @param after another snapshot of the same store
     * @param out gets one message
     * @throws StoreException if the buffer is too small
     */
    public static void writeDiff(Snapshot before, Snapshot after, BytesOut<?> out) {
        write(out, stream -> VersionWriter.writeDiff(before.state, after.state, stream));
    }

    /**
     * Reads one message and applies it in one transaction, or else changes nothing. A snapshot replaces all the
     * follower's maps. Handles stay valid for the maps whose name and type stay the same. O(n) for a snapshot, and
     * O(d log n) for a diff.
     *
     * @param in holds the whole message from its read position on
     * @param follower a store that nothing else writes to
     * @param leaderVersion what this call last returned for that follower, or {@link #NO_VERSION}
     * @return the leader's version, which the follower now equals
     * @throws StoreException if the message is damaged or incomplete, or is a diff that does not begin where the
     *     follower stands
     * @see Store#write
     */
    public static long apply(BytesIn<?> in, Store follower, long leaderVersion) {
        long start = in.readPosition();
        long[] reached = new long[1];
        try {
            follower.write(tx -> {
                in.readPosition(start);
                reached[0] =
                        VersionReader.apply(new BlockReader(in.inputStream(), "The message"), tx.state, leaderVersion);
                follower.engine.maps.shapes.keepAfterMessage(tx.state);
            });
        } catch (Throwable failure) {
            in.readPosition(start);
            throw failure;
        }
        return reached[0];
    }

    private static void write(BytesOut<?> out, AtomicFile.Contents message) {
        long start = out.writePosition();
        boolean written = false;
        try {
            message.writeTo(out.outputStream());
            written = true;
        } catch (IOException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            throw Failures.of(
                    "The message does not fit in the " + (out.writeLimit() - start) + " bytes that the buffer has"
                            + " left. Use an elastic buffer, or a larger one.",
                    cause);
        } finally {
            if (!written) {
                out.writePosition(start);
            }
        }
    }
}
