package dev.ebbstore.internal.io;

import java.io.Closeable;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;

/** Replaces a file so that a crash at any moment leaves the old contents or the new. Thread-safe. */
public final class AtomicFile {
    /** As many as Linux follows. */
    private static final int MOST_LINKS = 40;

    /** The pauses between them double, and add up to 1.27 seconds. */
    private static final int RENAME_TRIES = 8;

    private static final long FIRST_PAUSE_MILLIS = 10;

    /** Java gives no error number. A file system that cannot force folders answers in many ways, but not in these. */
    private static final List<String> REAL_FAILURES = List.of(
            "Input/output error", "No space left", "quota exceeded", "Too many open files", "Cannot allocate memory");

    /** What is to be in the file. */
    public interface Contents {
        /** Writes all of it, and leaves the stream open. */
        void writeTo(OutputStream out) throws IOException;
    }

    /** The calls in which file systems differ. */
    interface Calls {
        Calls REAL = new Calls() {};

        default void rename(Path from, Path to) throws IOException {
            Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        }

        default void force(Path folder) throws IOException {
            // Unlike FileChannel, this ignores interrupts. Its force runs on the calling thread.
            try (AsynchronousFileChannel entries = AsynchronousFileChannel.open(folder, StandardOpenOption.READ)) {
                entries.force(true);
            }
        }
    }

    private AtomicFile() {}

    /** Makes or replaces the file that a path or a link leads to. It keeps its owner, group and permissions. */
    public static void replace(Path path, Contents contents) throws IOException {
        replace(path, contents, Calls.REAL);
    }

    /**
     * Forces a folder's entries to disk. Windows and some network mounts cannot. If the caller allows for that, such an
     * answer makes this return false.
     */
    public static boolean forceFolder(Path folder, boolean mayBeUnable) throws IOException {
        return forceFolder(folder, mayBeUnable, Calls.REAL);
    }

    /** Renames a file atomically, and tries again for about a second if that is refused. */
    public static void rename(Path from, Path to) throws IOException {
        rename(from, to, () -> {}, Calls.REAL);
    }

    static void replace(Path path, Contents contents, Calls calls) throws IOException {
        if (Files.exists(path) && !Files.isRegularFile(path)) {
            throw new FileSystemException(path.toString(), null, "not a regular file");
        }
        Path target = followLinks(path);
        Path folder = Objects.requireNonNull(target.getParent());
        TemporaryFile.removeLeftovers(folder);
        try (TemporaryFile temporary = TemporaryFile.beside(target)) {
            contents.writeTo(Channels.newOutputStream(temporary.channel));
            temporary.channel.force(true);
            rename(temporary.path, target, temporary.channel, calls);
        }
        forceFolder(folder, true, calls);
    }

    /** The file that {@link #replace} would write. The last link may lead to one that does not exist yet. */
    public static Path followLinks(Path path) throws IOException {
        Path target = path.toAbsolutePath();
        for (int links = 0; Files.isSymbolicLink(target); links++) {
            if (links == MOST_LINKS) {
                throw new FileSystemException(path.toString(), null, "its symbolic links form a loop");
            }
            target = target.resolveSibling(Files.readSymbolicLink(target));
        }
        // A link to a folder on the way may be switched while the file is written.
        Path folder = target.getParent();
        return folder == null ? target : folder.toRealPath().resolve(target.getFileName());
    }

    /** Windows refuses while a virus scanner or a backup has either file open. */
    private static void rename(Path from, Path target, Closeable opened, Calls calls) throws IOException {
        for (int tries = 1; ; tries++) {
            try {
                calls.rename(from, target);
                return;
            } catch (FileSystemException e) {
                boolean mayPass = e instanceof AccessDeniedException || e.getClass() == FileSystemException.class;
                if (!mayPass || tries == RENAME_TRIES) {
                    throw e;
                }
            }
            pause(FIRST_PAUSE_MILLIS << (tries - 1));
            if (tries == RENAME_TRIES - 1) {
                // Some network mounts rename no open file. It stays open until now, since that shows it to be in use.
                opened.close();
            }
        }
    }

    private static void pause(long millis) throws IOException {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            IOException failure = new InterruptedIOException("the thread was interrupted");
            failure.initCause(e);
            throw failure;
        }
    }

    private static boolean forceFolder(Path folder, boolean mayBeUnable, Calls calls) throws IOException {
        try {
            calls.force(folder);
            return true;
        } catch (IOException e) {
            String reason = String.valueOf(e instanceof FileSystemException named ? named.getReason() : e.getMessage());
            if (!mayBeUnable
                    || e instanceof ClosedChannelException
                    || e instanceof NoSuchFileException
                    || REAL_FAILURES.stream().anyMatch(reason::contains)) {
                throw e;
            }
            return false;
        }
    }
}
