package dev.ebbstore.internal.log;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.format.DeltaWriter;
import dev.ebbstore.internal.format.LoadedMaps;
import dev.ebbstore.internal.format.MapIds;
import dev.ebbstore.internal.io.BlockReader;
import dev.ebbstore.internal.io.BlockWriter;
import dev.ebbstore.internal.io.Blocks;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A checkpoint in a store's folder. It is a file like any that {@code Store.checkpoint} writes, but with a label. */
public final class Checkpoint {
    /** One force of a whole large file would hold up the log's forces for seconds. */
    private static final long BYTES_PER_FORCE = 8 << 20;

    /** When it was written, by the wall clock. */
    public final long millis;

    /** The {@link LogHeader#label} of its generation. */
    final byte[] label;

    final long bytes;

    /** What it takes to read, as {@link LoadedMaps#work}. */
    final long work;

    /** The memory that the store had in use when it was written or read. */
    final long liveBytes;

    /** What a checkpoint that is being written tells its store. */
    interface Progress {
        /** Runs for each block. It may end the writing. */
        void wrote() throws IOException;
    }

    private Checkpoint(byte[] label, long bytes, long work, long liveBytes, long millis) {
        this.label = label;
        this.bytes = bytes;
        this.work = work;
        this.liveBytes = liveBytes;
        this.millis = millis;
    }

    /** Stands in for the lost checkpoint of a store that began empty. */
    static Checkpoint empty(LogHeader header) {
        return new Checkpoint(header.label(), 0, 0, 1, header.millis());
    }

    /** Writes a borrowed version into an empty file, and forces it. */
    static Checkpoint write(
            Disk.File file, LogHeader header, Catalog catalog, MapIds ids, long version, Progress progress)
            throws IOException {
        long liveBytes = catalog.heap.liveBytes();
        BlockWriter out = new BlockWriter(new FileOutput(file, progress), header.label());
        long work = new DeltaWriter(out, catalog, ids, Ref.NULL).write(Ref.NULL, version);
        out.finish();
        file.force();
        return new Checkpoint(header.label(), file.size(), work, liveBytes, System.currentTimeMillis());
    }

    /** Reads the file into maps that have had nothing yet. A failure to read may be an {@link UncheckedIOException}. */
    public static Checkpoint read(Disk disk, long generation, LoadedMaps maps) throws IOException {
        Disk.Stamp stamp = disk.stamp(Folder.checkpoint(generation));
        try (Disk.File file = open(disk, generation)) {
            BlockReader in = reader(disk, generation, file);
            maps.apply(in);
            in.requireEndOfStream();
            long millis = stamp == null
                    ? System.currentTimeMillis()
                    : stamp.modified().toMillis();
            return new Checkpoint(in.label(), file.size(), maps.work(), maps.liveBytes(), millis);
        }
    }

    /** Reads what precedes the file's damage. See {@link LoadedMaps#salvage}. */
    static @Nullable String salvage(Disk disk, long generation, LoadedMaps maps) throws IOException {
        try (Disk.File file = open(disk, generation)) {
            return maps.salvage(reader(disk, generation, file));
        }
    }

    /** Checks all checksums, and that the file belongs to this generation. */
    public static void verify(Disk disk, LogHeader header) throws IOException {
        try (Disk.File file = open(disk, header.generation())) {
            BlockReader in = reader(disk, header.generation(), file);
            if (!Arrays.equals(in.label(), header.label())) {
                throw Folder.damaged(in.subject() + " has been replaced by another.");
            }
            in.skipToEnd();
            in.requireEndOfStream();
        }
    }

    /** Reads only the number of the version, which a log of format 2 does not have. */
    public static long readVersion(Disk disk, long generation) throws IOException {
        try (Disk.File file = open(disk, generation)) {
            BlockReader in = reader(disk, generation, file);
            in.getUnsigned();
            return in.getUnsigned();
        }
    }

    /** Returns null if the file has no label. */
    static @Nullable LogHeader readLabel(Disk disk, long generation) throws IOException {
        try (Disk.File file = open(disk, generation)) {
            return LogHeader.decode(reader(disk, generation, file).label());
        }
    }

    /** Whether the checkpoint with this generation's number was written for it. */
    static boolean belongsTo(Disk disk, LogHeader header) throws IOException {
        return Objects.equals(readLabel(disk, header.generation()), header.isFormat2() ? null : header);
    }

    boolean isStandIn() {
        return bytes == 0;
    }

    private static Disk.File open(Disk disk, long generation) throws IOException {
        try {
            return disk.open(Folder.checkpoint(generation), false);
        } catch (NoSuchFileException e) {
            throw Folder.missing(disk, Folder.checkpoint(generation), e);
        }
    }

    private static BlockReader reader(Disk disk, long generation, Disk.File file) {
        BlockReader in =
                new BlockReader(new FileInput(file), "Checkpoint " + disk.pathOf(Folder.checkpoint(generation)));
        if (in.format() == Blocks.FIRST_FORMAT) {
            throw Folder.damaged(in.subject() + " has format " + in.format() + ", which no store's folder has.");
        }
        return in;
    }

    private static final class FileOutput extends OutputStream {
        private final Disk.File file;
        private final Progress progress;
        private long position;
        private long forced;

        FileOutput(Disk.File file, Progress progress) {
            this.file = file;
            this.progress = progress;
        }

        @Override
        public void write(int value) throws IOException {
            write(new byte[] {(byte) value}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            progress.wrote();
            file.write(position, bytes, offset, length);
            position += length;
            if (position - forced >= BYTES_PER_FORCE) {
                file.force();
                forced = position;
            }
        }
    }

    private static final class FileInput extends InputStream {
        private final Disk.File file;
        private long position;

        FileInput(Disk.File file) {
            this.file = file;
        }

        @Override
        public int read() {
            byte[] one = new byte[1];
            return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
        }

        @Override
        public int read(byte[] into, int offset, int length) {
            try {
                int count = file.read(position, into, offset, length);
                position += count;
                return count == 0 && length > 0 ? -1 : count;
            } catch (IOException e) {
                throw new UncheckedIOException(Folder.unreadableAt(position), e);
            }
        }
    }
}
