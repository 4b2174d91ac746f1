package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.io.Blocks;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.io.RecordOutput;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the commits in one log file, and tells a tail that a crash has torn from damage. Not thread-safe. */
final class LogReader extends RecordInput implements Closeable {
    // A record is forced before the next is begun. So a crash can spoil any of the last record's frames, in any order,
    // but no earlier one. A bad frame is therefore damage exactly if a frame of a later record exists.

    private static final int WINDOW_BYTES = 4 * RecordOutput.MAX_LENGTH;

    /** The header of any other log differs in more, by its salt and its checksums. */
    private static final int MOST_BAD_HEADER_BYTES = 4;

    final LogHeader header;
    final boolean besideOwner;

    private final Disk.File file;
    private final Frames frames;
    private long size;
    private LogEnd whole;

    // The part of the file that the block holds.
    private long windowStart;
    private int windowLength;

    // The record that is being read: where its next frame begins, the kind of the last one, and what it leads to.
    private long next;
    private int kind;
    private long version;
    private long millis;

    /** Ends the reading of a record that lacks a frame. */
    private static final class Incomplete extends RuntimeException {
        private static final long serialVersionUID = 1L;

        Incomplete() {
            super(null, null, false, false);
        }
    }

    private LogReader(Disk.File file, String path, long generation, boolean besideOwner, @Nullable LogHeader known)
            throws IOException {
        super("Log " + path, 0);
        this.file = file;
        this.besideOwner = besideOwner;
        this.size = file.size();
        this.header = known == null ? readHeader(generation) : requireNearly(known);
        this.frames = new Frames(header.salt());
        this.whole = LogEnd.ofEmpty(header);
    }

    /** Beside the owner, the file may grow or lose its tail at any time. */
    static LogReader open(Disk disk, long generation, boolean besideOwner) throws IOException {
        return open(disk, generation, besideOwner, null);
    }

    /** If the header is known from elsewhere, a few bad bytes in the file's do not matter. */
    static LogReader open(Disk disk, long generation, boolean besideOwner, @Nullable LogHeader known)
            throws IOException {
        String name = Folder.log(generation);
        Disk.File file;
        try {
            file = disk.open(name, false);
        } catch (NoSuchFileException e) {
            throw Folder.missing(disk, name, e);
        }
        try {
            return new LogReader(file, disk.pathOf(name), generation, besideOwner, known);
        } catch (Throwable failure) {
            Folder.closeAfter(failure, file);
            throw failure;
        }
    }

    /** Checks the checksums of a log that the caller has written, up to a place where a record ends. */
    static void verify(Disk disk, LogHeader expected, long end) throws IOException {
        try (LogReader log = open(disk, expected.generation(), true)) {
            if (!log.header.equals(expected)) {
                throw Folder.damaged(log.subject() + " has been replaced by another.");
            }
            boolean goesOn = true;
            while (goesOn && log.whole.end() < end) {
                goesOn = log.next() && log.apply(RecordInput::skipToEnd);
            }
            if (log.whole.end() < end) {
                throw log.damaged("a commit that was written there is gone");
            }
        }
    }

    /** Looks at the next commit without passing it. Returns false if there is none, for now. */
    boolean next() {
        try {
            while (whole.lastKind() != Frames.CONTINUED) {
                if (enterRecord()) {
                    getUnsigned();
                    version = getUnsigned();
                    return true;
                }
                whole = whole.after(next, kind, whole.millis());
            }
        } catch (Incomplete expected) {
            inspectTail();
        }
        return false;
    }

    /** The version that the commit which {@link #next} found leads to. */
    long version() {
        return version;
    }

    /** When that commit was logged, or zero in format 2. */
    long millis() {
        return millis;
    }

    /**
     * Hands that commit to a reader, which must take all of it, and undo its work if it gets an exception. Returns false
     * if the record is not whole.
     */
    boolean apply(Consumer<RecordInput> reader) {
        try {
            if (!enterRecord()) {
                return false;
            }
            reader.accept(this);
            whole = whole.after(next, kind, millis);
            return true;
        } catch (Incomplete expected) {
            inspectTail();
            return false;
        }
    }

    /** Where the records end that have been passed. */
    LogEnd end() {
        return whole;
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    @Override
    protected boolean nextBlock() {
        while (kind == Frames.MORE) {
            enterFrame();
            if (kind != Frames.MORE && kind != Frames.LAST) {
                throw damaged("a record breaks off");
            }
            if (position < limit) {
                return true;
            }
        }
        return false;
    }

    private LogHeader requireNearly(LogHeader known) {
        byte[] expected = known.encode();
        byte[] bytes = new byte[expected.length];
        read(0, bytes, bytes.length);
        long bad = IntStream.range(0, bytes.length)
                .filter(at -> bytes[at] != expected[at])
                .count();
        return bad <= MOST_BAD_HEADER_BYTES ? known : readHeader(known.generation());
    }

    private LogHeader readHeader(long generation) {
        byte[] bytes = new byte[LogHeader.BYTES];
        int length = read(0, bytes, bytes.length);
        LogHeader found = LogHeader.decode(Arrays.copyOf(bytes, length));
        if (found == null) {
            throw length < (LogHeader.formatOf(bytes) == LogHeader.FORMAT_2 ? LogHeader.FORMAT_2_BYTES : bytes.length)
                    ? Folder.damaged(subject() + " is truncated: it ends after " + length + " bytes.")
                    : damaged("its header was altered");
        }
        if (found.format() < LogHeader.FORMAT_2 || found.format() > Blocks.NEWEST_FORMAT) {
            throw Failures.of(Kind.OTHER, subject() + " " + Blocks.unknownFormat(found.format()), null);
        }
        if (found.generation() != generation) {
            throw Folder.damaged(subject() + " was renamed: it was written as " + Folder.log(found.generation()) + ".");
        }
        return found;
    }

    /** Goes to the start of the first record that has not been passed, and returns whether it is a commit. */
    private boolean enterRecord() {
        next = whole.end();
        enterFrame();
        if (kind != Frames.MORE && kind != Frames.LAST) {
            return false;
        }
        millis = header.isFormat2() ? 0 : header.millis() + getUnsigned();
        return true;
    }

    private void enterFrame() {
        blockStart = next;
        if (!hasFrameAt(next, 0, 0) && !hasFrameByNow()) {
            throw new Incomplete();
        }
        int frame = (int) (next - windowStart);
        kind = Frames.kind(block, frame);
        position = frame + Frames.HEADER_BYTES;
        limit = position + Frames.length(block, frame);
        next += limit - frame;
    }

    /** Whether the owner has written the next frame since the window was filled. */
    private boolean hasFrameByNow() {
        if (!besideOwner) {
            return false;
        }
        try {
            size = file.size();
        } catch (IOException e) {
            throw new UncheckedIOException(Folder.unreadableAt(next), e);
        }
        windowLength = 0;
        return hasFrameAt(next, 0, 0);
    }

    /** Whether a good frame lies there, whose record comes so many after the present one. */
    private boolean hasFrameAt(long place, long leastLater, long mostLater) {
        if (!load(place, Frames.HEADER_BYTES)) {
            return false;
        }
        int frame = (int) (place - windowStart);
        int later = Frames.number(block, frame) - whole.nextNumber();
        return later >= leastLater
                && later <= mostLater
                && Frames.kind(block, frame) >= Frames.MORE
                && Frames.kind(block, frame) <= Frames.CONTINUED
                && load(place, Frames.HEADER_BYTES + Frames.length(block, frame))
                && frames.isSealed(block, (int) (place - windowStart), place);
    }

    /** Looks at all that follows a bad frame. Throws if it is damage, and otherwise notes how much is torn. */
    private void inspectTail() {
        long end = next;
        for (long place = next; (place = skipZeros(place)) < size; place++) {
            end = place + 1;
            // A frame's kind is never zero, so each byte that is not zero is tried as one.
            long frame = place - Frames.KIND_AT;
            if (frame >= next && hasFrameAt(frame, 1, 1 + (frame - next) / Frames.HEADER_BYTES)) {
                if (hasFrameByNow()) {
                    return;
                }
                throw damaged(String.format(
                        Locale.ROOT, "the checksum does not match, and later commits follow at byte %,d", frame));
            }
        }
        whole = whole.withTornBytes(end - whole.end());
    }

    /** Returns the place of the next byte that is not zero, or the size if there is none. */
    private long skipZeros(long from) {
        for (long place = from; load(place, 1); place = windowStart + windowLength) {
            int start = (int) (place - windowStart);
            int zeros = Arrays.mismatch(block, start, windowLength, LogFile.ZEROS, 0, windowLength - start);
            if (zeros >= 0) {
                return place + zeros;
            }
        }
        return size;
    }

    /** Brings bytes into the window, unless the file ends before they do. */
    private boolean load(long place, int bytes) {
        if (place + bytes > size) {
            return false;
        }
        if (place < windowStart || place + bytes > windowStart + windowLength) {
            int wanted = (int) Math.min(WINDOW_BYTES, size - place);
            if (block.length < wanted) {
                block = new byte[wanted];
            }
            windowStart = place;
            windowLength = 0;
            windowLength = read(place, block, wanted);
            if (windowLength < wanted) {
                if (!besideOwner) {
                    throw new UncheckedIOException(Folder.unreadableAt(place), new IOException("the file has shrunk"));
                }
                size = place + windowLength;
            }
        }
        return place + bytes <= size;
    }

    private int read(long place, byte[] into, int length) {
        try {
            return file.read(place, into, 0, length);
        } catch (IOException e) {
            throw new UncheckedIOException(Folder.unreadableAt(place), e);
        }
    }
}
