package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.io.AtomicFile;
import dev.ebbstore.internal.io.NewFile;
import dev.ebbstore.internal.io.Reasons;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.io.UncheckedIOException;
import java.nio.channels.AsynchronousFileChannel;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A folder of the operating system. */
public final class RealDisk implements Disk {
    // An interrupt closes a FileChannel for every thread that shares it. RandomAccessFile ignores interrupts, but its
    // only force also writes the file's times. AsynchronousFileChannel's force has neither flaw, and runs on the
    // calling thread. But it keeps a virtual thread's carrier, so that no other commit could arrive to share the next
    // force. Virtual threads therefore use RandomAccessFile's.

    /** As the user gave it, for messages. */
    private final Path given;

    /** With its links followed once and for all, as soon as it exists. */
    private volatile Path folder;

    /** Once a force of the folder has succeeded, a failure cannot mean that its file system has no such thing. */
    private volatile boolean canForce;

    /** The deepest folder above ours that we did not make. */
    private @Nullable Path oldestParent;

    public RealDisk(Path folder) {
        if (!folder.getFileSystem().equals(FileSystems.getDefault())) {
            throw new IllegalArgumentException(
                    "A store's folder must be in the default file system, and " + folder.toUri() + " is not.");
        }
        this.given = folder;
        this.folder = realPathIfAny(folder);
    }

    /** Refuses to let another file take the place of one that belongs to a store, be that open or not. */
    public static void requireNoStoresFile(Path file) {
        try {
            Path target = AtomicFile.followLinks(file);
            Path parent = target.getParent();
            if (parent == null || !Folder.isReserved(String.valueOf(target.getFileName()))) {
                return;
            }
            if (!Folder.list(new RealDisk(parent)).logs.isEmpty()) {
                throw new IllegalArgumentException(file + " is in the folder of a store, which needs the names lock,"
                        + " owner, log-N, checkpoint-N.ebb and checkpoint-N.tmp for itself. Choose another name.");
            }
        } catch (IOException e) {
            throw Failures.of(Kind.DISK_FAILED, "Cannot write checkpoint " + file + ": " + Reasons.of(e) + ".", e);
        }
    }

    static @Nullable Stamp stampOf(Path file) throws IOException {
        try {
            BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
            return new Stamp(attributes.fileKey(), attributes.size(), attributes.lastModifiedTime());
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    private static Path realPathIfAny(Path path) {
        try {
            return path.toRealPath();
        } catch (IOException absent) {
            return path.toAbsolutePath();
        }
    }

    @Override
    public void makeFolder() throws IOException {
        if (!Files.isDirectory(folder)) {
            makeFolderAndParents();
        }
        folder = folder.toRealPath();
    }

    private void makeFolderAndParents() throws IOException {
        Path parent = folder.getParent();
        while (parent != null && !Files.exists(parent)) {
            parent = parent.getParent();
        }
        oldestParent = parent == null ? null : parent.toRealPath();
        try {
            Files.createDirectories(folder);
        } catch (FileAlreadyExistsException e) {
            throw (IOException) new NotDirectoryException(e.getFile()).initCause(e);
        }
    }

    @Override
    public void unmakeFolder() throws IOException {
        delete(Folder.OWNER);
        delete(Folder.LOCK);
        if (oldestParent != null) {
            Files.delete(folder);
        }
    }

    @Override
    public void forceParents() throws IOException {
        for (Path parent = folder.getParent(); parent != null; parent = parent.getParent()) {
            AtomicFile.forceFolder(parent, true);
            if (oldestParent == null || parent.equals(oldestParent)) {
                return;
            }
        }
    }

    @Override
    public void forceFolder() throws IOException {
        canForce = AtomicFile.forceFolder(folder, !canForce);
    }

    @Override
    public List<String> list() throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.map(file -> String.valueOf(file.getFileName())).toList();
        } catch (UncheckedIOException e) {
            throw new IOException(e.getMessage(), e);
        }
    }

    @Override
    public Lock lock(boolean shared) throws IOException {
        return FolderLock.take(folder, shared);
    }

    @Override
    public File create(String name, String model) throws IOException {
        Path original = folder.resolve(model);
        NewFile made =
                NewFile.like(Files.exists(original) ? original : folder.resolve(Folder.LOCK), folder.resolve(name));
        made.create();
        File file = open(name, true);
        // Only now, since the model may be read-only.
        made.inherit();
        return file;
    }

    @Override
    public File open(String name, boolean forWriting) throws IOException {
        Path path = folder.resolve(name);
        // This comes first because it makes no file, and its exceptions say what is wrong.
        AsynchronousFileChannel channel =
                AsynchronousFileChannel.open(path, forWriting ? StandardOpenOption.WRITE : StandardOpenOption.READ);
        try {
            return new OpenFile(new RandomAccessFile(path.toFile(), forWriting ? "rw" : "r"), channel);
        } catch (Throwable failure) {
            channel.close();
            if (failure instanceof FileNotFoundException && Files.notExists(path)) {
                // It was deleted between the two openings, as an owner does with old generations.
                throw new NoSuchFileException(path.toString());
            }
            throw failure;
        }
    }

    @Override
    public @Nullable Stamp stamp(String name) throws IOException {
        return stampOf(folder.resolve(name));
    }

    @Override
    public void rename(String from, String to) throws IOException {
        AtomicFile.rename(folder.resolve(from), folder.resolve(to));
    }

    @Override
    public void delete(String name) throws IOException {
        Files.deleteIfExists(folder.resolve(name));
    }

    @Override
    public String pathOf(String name) {
        return given.resolve(name).toString();
    }

    @Override
    public String toString() {
        return given.toString();
    }

    private static final class OpenFile implements File {
        private static final long UNKNOWN = -1;

        private final RandomAccessFile file;
        private final AsynchronousFileChannel forcer;

        /** Where the file's pointer is, which spares an append a call to the system. */
        private long pointer;

        OpenFile(RandomAccessFile file, AsynchronousFileChannel forcer) {
            this.file = file;
            this.forcer = forcer;
        }

        @Override
        public long size() throws IOException {
            return file.length();
        }

        @Override
        public int read(long position, byte[] into, int offset, int length) throws IOException {
            seek(position);
            int done = 0;
            for (int step; done < length && (step = file.read(into, offset + done, length - done)) > 0; ) {
                done += step;
            }
            pointer = position + done;
            return done;
        }

        @Override
        public void write(long position, byte[] bytes, int offset, int length) throws IOException {
            seek(position);
            file.write(bytes, offset, length);
            pointer = position + length;
        }

        @Override
        public void truncate(long size) throws IOException {
            pointer = UNKNOWN;
            file.setLength(size);
        }

        @Override
        public void force() throws IOException {
            if (isVirtual(Thread.currentThread())) {
                file.getFD().sync();
            } else {
                forcer.force(false);
            }
        }

        @Override
        public void close() throws IOException {
            try (forcer) {
                file.close();
            }
        }

        /** Java 17 has no such method to ask. */
        private static boolean isVirtual(Thread thread) {
            return thread.getClass().getName().equals("java.lang.VirtualThread");
        }

        private void seek(long position) throws IOException {
            if (pointer != position) {
                file.seek(position);
            }
            pointer = UNKNOWN;
        }
    }
}
