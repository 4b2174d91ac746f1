package dev.ebbstore.internal.format;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.io.AtomicFile;
import dev.ebbstore.internal.io.BlockReader;
import dev.ebbstore.internal.io.BlockWriter;
import dev.ebbstore.internal.io.Blocks;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;

/** A snapshot in a file or a stream. A file's channel makes an interrupt fail the call and keep the flag. */
public final class Checkpoints {
    private static final long UNKNOWN_SIZE = -1;

    private Checkpoints() {}

    public static void write(Views views, Path path) {
        Objects.requireNonNull(path, "path");
        try {
            // The snapshot is closed before the file is forced, which may take long.
            AtomicFile.replace(path, out -> writeCurrent(views, out));
        } catch (IOException e) {
            throw failure("write checkpoint " + path, e);
        }
    }

    public static void write(Views views, OutputStream out) {
        Objects.requireNonNull(out, "out");
        try {
            writeCurrent(views, out);
            out.flush();
        } catch (IOException e) {
            throw failure("write a checkpoint to the stream", e);
        }
    }

    /** Fills a new store, and returns the version that was written. The store takes that number only if it is to. */
    public static long load(Views views, Path path, boolean keepsNumber) {
        String subject = "Checkpoint " + path;
        try (FileChannel file = FileChannel.open(path)) {
            InputStream stream = Channels.newInputStream(file);
            boolean isRegular = Files.isRegularFile(path);
            if (isRegular) {
                // Checksums are many times faster than loading, so damage is found before it costs time or memory.
                BlockReader check = new BlockReader(stream, subject);
                check.skipToEnd();
                check.requireEndOfStream();
                file.position(0);
            }
            BlockReader in = new BlockReader(stream, subject);
            long version = load(views, in, isRegular ? file.size() : UNKNOWN_SIZE, keepsNumber);
            in.requireEndOfStream();
            return version;
        } catch (IOException e) {
            throw failure("read checkpoint " + path, e);
        } catch (UncheckedIOException e) {
            throw failure("read checkpoint " + path, Objects.requireNonNull(e.getCause()));
        }
    }

    /** Fills a new store, and returns the version that was written. It takes no byte beyond the checkpoint. */
    public static long load(Views views, InputStream stream) {
        try {
            return load(views, new BlockReader(stream, "The stream"), UNKNOWN_SIZE, false);
        } catch (UncheckedIOException e) {
            throw failure("read a checkpoint from the stream", Objects.requireNonNull(e.getCause()));
        }
    }

    private static void writeCurrent(Views views, OutputStream stream) throws IOException {
        try (View now = views.snapshot(null);
                Access access = now.enter()) {
            BlockWriter out = new BlockWriter(stream, Blocks.NEWEST_FORMAT);
            new DeltaWriter(out, access.catalog, MapIds.AS_IN_MEMORY, Ref.NULL).write(Ref.NULL, access.base());
            out.finish();
        }
    }

    private static long load(Views views, BlockReader in, long size, boolean keepsNumber) {
        try (View tx = views.begin(null)) {
            try (Access access = tx.enter()) {
                access.changes().useReserveThroughout();
            }
            long version;
            try {
                version = VersionReader.apply(in, tx, VersionReader.NO_VERSION);
            } catch (StoreFullException full) {
                if (in.format() != Blocks.FIRST_FORMAT || size == UNKNOWN_SIZE) {
                    throw full;
                }
                // Format 1 does not say what it needs, so the rest is taken to be like what was read.
                long needed = (long) ((double) tx.catalog().heap.reservedBytes() * size / in.bytesRead());
                throw Needs.explain(in.subject(), tx.catalog().heap, Needs.toHold(needed), full);
            }
            if (keepsNumber && version > 0) {
                try (Access access = tx.enter()) {
                    access.changes().publishAs(version);
                }
            }
            tx.commit();
            return version;
        }
    }

    private static StoreException failure(String what, IOException cause) {
        StoreException.Kind kind =
                cause instanceof NoSuchFileException ? StoreException.Kind.NOT_FOUND : StoreException.Kind.DISK_FAILED;
        return Failures.of(kind, "Cannot " + what + ": " + Reasons.of(cause) + ".", cause);
    }
}
