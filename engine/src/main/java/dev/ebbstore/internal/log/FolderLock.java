package dev.ebbstore.internal.log;

import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Keeps a real folder to one store. Thread-safe. */
final class FolderLock implements Disk.Lock {
    // The system's lock on the file "lock" is not enough: it is lost when that file is deleted, and on POSIX when any
    // code in the process reads it. So the holder also names itself in the file "owner". An opener is refused if it can
    // see that the named owner is still there. If it cannot, it names itself before it reads the log, and the holder
    // looks at the file after each force. So the opener reads each commit that the holder acknowledges.

    /** The file is rewritten in place and never emptied, so that a folder on a full disk can be opened. */
    private static final String NOBODY = "nobody\n";

    private static final int MOST_BYTES = 256;
    private static final Set<Owner> IN_THIS_PROCESS = ConcurrentHashMap.newKeySet();

    private final Path folder;
    private final Path ownerFile;
    private final Owner self;
    private final Closeable systemLock;

    /** That of the owner's file when it last named this holder. Null for a shared lock. */
    private Disk.@Nullable Stamp stamp;

    private FolderLock(Path folder, Owner self, Closeable systemLock) {
        this.folder = folder;
        this.ownerFile = folder.resolve(Folder.OWNER);
        this.self = self;
        this.systemLock = systemLock;
    }

    static FolderLock take(Path folder, boolean shared) throws IOException {
        Owner self = Owner.of(folder);
        Path lockFile = folder.resolve(Folder.LOCK);
        Path ownerFile = folder.resolve(Folder.OWNER);
        if (!shared) {
            FileLocks.createIfAbsent(lockFile, ownerFile);
        }
        Closeable systemLock = shared && !Files.exists(lockFile) ? () -> {} : FileLocks.tryLock(lockFile, shared);
        if (systemLock == null) {
            Owner named = read(ownerFile);
            throw new Disk.InUse(named == null ? "in this process or another" : named.where());
        }
        try {
            Owner named = read(ownerFile);
            if (named != null && isStillThere(named, self, folder)) {
                throw new Disk.InUse(named.where());
            }
            FolderLock lock = new FolderLock(folder, self, systemLock);
            if (!shared) {
                FileLocks.createIfAbsent(ownerFile, lockFile);
                lock.nameSelf();
            }
            return lock;
        } catch (Throwable failure) {
            Folder.closeAfter(failure, systemLock);
            throw failure;
        }
    }

    @Override
    public synchronized boolean isHeld() throws IOException {
        Disk.Stamp now = RealDisk.stampOf(ownerFile);
        if (now == null) {
            return false;
        }
        if (!now.equals(stamp)) {
            Owner named = read(ownerFile);
            if (!self.equals(named)) {
                throw new Disk.Disturbed(
                        named == null
                                ? "another store has opened the folder, or a copy was put in its place"
                                : "the folder now belongs to another store, " + named.where());
            }
            stamp = now;
        }
        return true;
    }

    @Override
    public synchronized void renew() throws IOException {
        if (!FileLocks.createIfAbsent(ownerFile, folder.resolve(Folder.LOCK))) {
            throw new Disk.Disturbed("another store has opened the folder");
        }
        try {
            nameSelf();
        } catch (Throwable failure) {
            Folder.closeAfter(failure, () -> Files.deleteIfExists(ownerFile));
            throw failure;
        }
    }

    @Override
    public synchronized void close() throws IOException {
        IN_THIS_PROCESS.remove(self);
        try (systemLock) {
            try {
                if (stamp != null && isHeld()) {
                    write(NOBODY);
                }
            } catch (IOException ignored) {
                // A record whose owner has gone keeps nobody out.
            }
        }
    }

    private static boolean isStillThere(Owner named, Owner opener, Path folder) {
        return named.folder() == opener.folder()
                && (named.process() == opener.process()
                        ? IN_THIS_PROCESS.contains(named)
                        : named.isSeenToHold(folder, opener));
    }

    private static @Nullable Owner read(Path ownerFile) throws IOException {
        if (!Files.exists(ownerFile)) {
            return null;
        }
        try (InputStream in = new FileInputStream(ownerFile.toFile())) {
            return Owner.parse(new String(in.readNBytes(MOST_BYTES), StandardCharsets.US_ASCII));
        }
    }

    private synchronized void nameSelf() throws IOException {
        write(self.line());
        stamp = RealDisk.stampOf(ownerFile);
        IN_THIS_PROCESS.add(self);
    }

    private void write(String line) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(ownerFile.toFile(), "rw")) {
            file.write(line.getBytes(StandardCharsets.US_ASCII));
            file.setLength(line.length());
        }
    }
}
