package dev.ebbstore.internal.reader;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Folder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.Objects;

/** Runs a reading on a folder whose owner may add and delete generations meanwhile. */
final class FolderAccess {
    /** Each further attempt follows a whole new generation, so this many mean that the reader cannot keep up. */
    private static final int MOST_ATTEMPTS = 100;

    interface Reading {
        void run(Folder folder) throws IOException;
    }

    interface Step {
        void run() throws IOException;
    }

    private FolderAccess() {}

    /** A file that the owner deletes looks like damage. So a failure counts only if the generations are still the same. */
    static void retrying(Disk disk, Reading reading) {
        for (int attempt = 1; ; attempt++) {
            Folder tried = list(disk);
            try {
                run(disk, () -> reading.run(tried));
                return;
            } catch (StoreException failure) {
                if ((failure.kind() != Kind.DAMAGED && failure.kind() != Kind.DISK_FAILED)
                        || isUnchanged(disk, tried)) {
                    throw failure;
                }
                if (attempt == MOST_ATTEMPTS) {
                    throw Failures.of(
                            "Folder " + disk + " changes faster than it can be read, " + MOST_ATTEMPTS
                                    + " times in a row. Have its store keep the files for longer, with keepHistory.",
                            failure);
                }
            }
        }
    }

    /** For a reading that has effects, and so cannot be repeated. */
    static void once(Disk disk, Reading reading) {
        run(disk, () -> reading.run(list(disk)));
    }

    /** Turns a failure to read into a {@link StoreException}. */
    static void run(Disk disk, Step step) {
        try {
            step.run();
        } catch (IOException e) {
            throw unreadable(disk, e);
        } catch (UncheckedIOException e) {
            throw unreadable(disk, Objects.requireNonNull(e.getCause()));
        }
    }

    private static boolean isUnchanged(Disk disk, Folder before) {
        Folder now = list(disk);
        return now.checkpoints.equals(before.checkpoints) && now.logs.equals(before.logs);
    }

    private static Folder list(Disk disk) {
        try {
            Folder folder = Folder.list(disk);
            if (folder.isUnused()) {
                throw noStore(disk, "it has no checkpoint and no log");
            }
            return folder;
        } catch (NoSuchFileException e) {
            throw noStore(disk, "there is no such folder");
        } catch (NotDirectoryException e) {
            throw noStore(disk, "it is a file, and not a folder");
        } catch (IOException e) {
            throw unreadable(disk, e);
        }
    }

    private static StoreException noStore(Disk disk, String reason) {
        return Failures.of(Kind.NOT_FOUND, "Folder " + disk + " holds no store: " + reason + ".", null);
    }

    private static StoreException unreadable(Disk disk, IOException cause) {
        return Failures.of(Kind.DISK_FAILED, "Cannot read folder " + disk + ": " + Reasons.of(cause) + ".", cause);
    }
}
