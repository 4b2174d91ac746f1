package dev.ebbstore.internal.log;

import dev.ebbstore.internal.io.NewFile;
import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The operating system's locks on files. They end with the process. Thread-safe. */
final class FileLocks {
    // On POSIX, closing any descriptor of a file ends all of the process's locks on it. So a file that we have locked
    // is never opened again, and one that turns out to be locked through another class loader stays open.

    /** By the file's identity: how many share the lock, or {@link #EXCLUSIVE}. */
    private static final Map<Object, Integer> USERS = new HashMap<>();

    private static final Map<Object, AsynchronousFileChannel> CHANNELS = new HashMap<>();
    private static final int EXCLUSIVE = -1;

    private FileLocks() {}

    /** Locks a file that exists. Returns null if another has the lock. The result must be closed once only. */
    static synchronized @Nullable Closeable tryLock(Path file, boolean shared) throws IOException {
        Object key = Objects.requireNonNullElse(
                Files.readAttributes(file, BasicFileAttributes.class).fileKey(), file);
        int users = USERS.getOrDefault(key, 0);
        if (users == 0 ? !lock(key, file, shared) : users == EXCLUSIVE || !shared) {
            return null;
        }
        USERS.put(key, shared ? users + 1 : EXCLUSIVE);
        return () -> unlock(key);
    }

    /** Returns whether it made the file. That opens and closes it, which would drop a lock taken meanwhile. */
    static synchronized boolean createIfAbsent(Path file, Path model) throws IOException {
        NewFile made = NewFile.like(model, file);
        try {
            made.create();
        } catch (FileAlreadyExistsException e) {
            return false;
        }
        made.inherit();
        return true;
    }

    private static boolean lock(Object key, Path file, boolean shared) throws IOException {
        AsynchronousFileChannel channel = CHANNELS.get(key);
        if (channel == null) {
            channel = shared && !Files.isWritable(file)
                    ? AsynchronousFileChannel.open(file, StandardOpenOption.READ)
                    : AsynchronousFileChannel.open(file, StandardOpenOption.READ, StandardOpenOption.WRITE);
            CHANNELS.put(key, channel);
        }
        boolean staysOpen = false;
        try {
            staysOpen = channel.tryLock(0, Long.MAX_VALUE, shared) != null;
            return staysOpen;
        } catch (OverlappingFileLockException heldInThisProcess) {
            staysOpen = true;
            return false;
        } finally {
            if (!staysOpen) {
                CHANNELS.remove(key);
                channel.close();
            }
        }
    }

    private static synchronized void unlock(Object key) throws IOException {
        int users = Objects.requireNonNull(USERS.remove(key));
        if (users > 1) {
            USERS.put(key, users - 1);
        } else {
            Objects.requireNonNull(CHANNELS.remove(key)).close();
        }
    }
}
