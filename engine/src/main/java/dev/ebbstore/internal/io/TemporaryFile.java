package dev.ebbstore.internal.io;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.READ;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A file that is to take another's place, named {@code .ebb-PROCESS-START-RANDOM.tmp}. Its writer holds a lock on it,
 * which the system drops when the process dies. That tells a leftover from a file in use across containers, where
 * process ids tell nothing.
 *
 * <p>A JVM never opens its own temporary files, of whichever class loader: closing any descriptor of a file drops all
 * of the process's POSIX locks on it. It knows them by its process id and its start time.
 */
final class TemporaryFile implements Closeable {
    /** Older releases wrote no start time, and took no lock. */
    private static final Pattern NAME = Pattern.compile("\\.ebb-(\\d{1,18})-(\\d+-)?\\p{XDigit}+\\.tmp");

    private static final long PROCESS = ProcessHandle.current().pid();
    private static final String OWN_PREFIX = ".ebb-" + PROCESS + "-"
            + ProcessHandle.current()
                    .info()
                    .startInstant()
                    .orElse(Instant.EPOCH)
                    .toEpochMilli() + "-";

    /** Windows bars others from a locked range, so the lock lies beyond all contents. */
    private static final long LOCKED_BYTE = Long.MAX_VALUE - 1;

    /** Where no lock can be tested, a file that nobody has written to for this long is taken for a leftover. */
    private static final Duration ABANDONED_AFTER = Duration.ofDays(1);

    private static final int TRIES = 10;

    final Path path;
    final FileChannel channel;

    private TemporaryFile(Path path, FileChannel channel) {
        this.path = path;
        this.channel = channel;
    }

    /** Makes an empty one in the target's folder, with the target's owner, group and permissions if it exists. */
    static TemporaryFile beside(Path target) throws IOException {
        for (int tries = 0; tries < TRIES; tries++) {
            Path path = target.resolveSibling(
                    OWN_PREFIX + Long.toHexString(ThreadLocalRandom.current().nextLong()) + ".tmp");
            NewFile made = NewFile.like(target, path);
            TemporaryFile file = new TemporaryFile(path, made.open());
            boolean isOurs = false;
            try {
                // Before the lock, because setting attributes opens and closes the file.
                made.inherit();
                // Until it is locked, another process may take it for a leftover.
                isOurs = file.lock() && Files.exists(path);
                if (isOurs) {
                    return file;
                }
            } finally {
                if (!isOurs) {
                    file.close();
                }
            }
        }
        throw new FileSystemException(target.toString(), null, "another process keeps deleting the temporary file");
    }

    /** Deletes what killed processes left, which would fill the disk in time. */
    static void removeLeftovers(Path folder) {
        try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
            for (Path file : files) {
                Matcher name = NAME.matcher(String.valueOf(file.getFileName()));
                if (name.matches() && mayBeLeftover(name) && Files.isRegularFile(file, NOFOLLOW_LINKS)) {
                    removeIfAbandoned(file);
                }
            }
        } catch (IOException | DirectoryIteratorException ignored) {
            // Leftovers harm no checkpoint, and the next one tries again.
        }
    }

    /** Deletes the file, unless it has been renamed. */
    @Override
    public void close() throws IOException {
        try (channel) {
            NewFile.attempt(() -> Files.deleteIfExists(path));
        }
    }

    /** Returns false if another process has the lock. */
    private boolean lock() {
        try {
            return channel.tryLock(LOCKED_BYTE, 1, false) != null;
        } catch (IOException noLocksHere) {
            return true;
        }
    }

    private static boolean mayBeLeftover(Matcher name) {
        if (name.group(2) != null) {
            return !name.group().startsWith(OWN_PREFIX);
        }
        long process = Long.parseLong(name.group(1));
        return process == PROCESS || ProcessHandle.of(process).isEmpty();
    }

    private static void removeIfAbandoned(Path file) {
        try (FileChannel probe = FileChannel.open(file, READ)) {
            if (probe.tryLock(LOCKED_BYTE, 1, true) != null) {
                Files.deleteIfExists(file);
            }
        } catch (OverlappingFileLockException ignored) {
            // Another thread is removing it.
        } catch (IOException untestable) {
            NewFile.attempt(() -> {
                if (Files.getLastModifiedTime(file)
                        .toInstant()
                        .isBefore(Instant.now().minus(ABANDONED_AFTER))) {
                    Files.delete(file);
                }
            });
        }
    }
}
