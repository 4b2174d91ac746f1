package dev.ebbstore.internal.log;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.attribute.FileTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that the log asks of the folder that it lives in, whose path is this object's string. Until it is forced, any
 * part of any change may be lost in a crash, in any order. No call is affected by an interrupt. Thread-safe.
 */
public interface Disk {
    /** An open file, for one thread at a time. */
    interface File extends Closeable {
        long size() throws IOException;

        /** Returns how many bytes it read, which is fewer only at the end of the file. */
        int read(long position, byte[] into, int offset, int length) throws IOException;

        void write(long position, byte[] bytes, int offset, int length) throws IOException;

        void truncate(long size) throws IOException;

        /** Makes the contents and the size durable. It must not be tried again after a failure. */
        void force() throws IOException;
    }

    /** Keeps other stores out of the folder, as far as it can. It must be closed once only. */
    interface Lock extends Closeable {
        /** Returns false if the folder names no owner any more. Throws {@link Disturbed} if it names another. */
        boolean isHeld() throws IOException;

        /** Names this holder again in a folder that names no owner. */
        void renew() throws IOException;
    }

    /**
     * What changes when a file is replaced or written.
     *
     * @param identity the same for as long as the name leads to the same file, or null if the system cannot tell
     * @param bytes its size
     * @param modified when it was last written
     */
    record Stamp(@Nullable Object identity, long bytes, FileTime modified) {}

    /** Another store has the folder. The message says where that runs, as in "in process 7 on host a". */
    final class InUse extends IOException {
        private static final long serialVersionUID = 1L;

        public InUse(String where) {
            super(where);
        }
    }

    /** Somebody else has changed an open store's files, so even commits that were on disk may no longer be. */
    final class Disturbed extends IOException {
        private static final long serialVersionUID = 1L;

        public Disturbed(String message) {
            super(message);
        }
    }

    /** Makes the folder, if it is absent. */
    void makeFolder() throws IOException;

    /** For the holder of the lock on a folder without a store: deletes the lock's files, and the folder if it is new. */
    void unmakeFolder() throws IOException;

    /** Makes the folder's existence durable. */
    void forceParents() throws IOException;

    /** Makes durable which files there are, and their names. */
    void forceFolder() throws IOException;

    List<String> list() throws IOException;

    /** Throws {@link InUse} if another has the lock. A shared lock changes nothing, and admits others of its kind. */
    Lock lock(boolean shared) throws IOException;

    /** Makes a file that does not exist yet, with the owner and permissions of a model if that exists. */
    File create(String name, String model) throws IOException;

    File open(String name, boolean forWriting) throws IOException;

    /** Returns null if there is no such file. It takes no descriptor, and about a microsecond. "." is the folder. */
    @Nullable
    Stamp stamp(String name) throws IOException;

    /** Atomic. */
    void rename(String from, String to) throws IOException;

    void delete(String name) throws IOException;

    /** What messages call a file. */
    String pathOf(String name);
}
