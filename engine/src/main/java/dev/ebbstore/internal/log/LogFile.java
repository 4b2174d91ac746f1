package dev.ebbstore.internal.log;

import dev.ebbstore.internal.io.RecordOutput;
import java.io.Closeable;
import java.io.IOException;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A log file that is open for appending {@link Frames}. Not thread-safe, and of no use after a failure. */
final class LogFile implements Closeable {
    // A force takes half as long if the file does not grow, since the file system then has nothing of its own to
    // write. So zeros go ahead of small records: as many as the file has bytes, and so few for an idle store.

    static final byte[] ZEROS = new byte[256 << 10];

    private static final int SMALL_RECORD = 16 << 10;
    private static final int LEAST_AHEAD = 2 << 10;

    /** A folder's time may be too coarse to show a change, or may have been set back. */
    private static final long LOOK_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    final LogHeader header;

    private final Disk disk;
    private final String name;
    private final @Nullable Object identity;
    private final Disk.File file;
    private final Frames frames;
    private final byte[] checksum = new byte[Integer.BYTES];
    private long recordStart;
    private long end;
    private long size;
    private int number;
    private int lastKind;
    private long lastMillis;

    // The place and checksum of the last frame that was appended, and of the last at the previous check.
    private long lastPlace;
    private int lastChecksum;
    private long checkedPlace;
    private int checkedChecksum;

    private Disk.@Nullable Stamp folderStamp;
    private long lastLookNanos;

    /** Any thread may read it. */
    private volatile long forcedEnd;

    private LogFile(Disk disk, Disk.File file, LogEnd at) throws IOException {
        this.header = at.header();
        this.disk = disk;
        this.name = Folder.log(header.generation());
        Disk.Stamp stamp = disk.stamp(name);
        this.identity = stamp == null ? null : stamp.identity();
        this.lastMillis = at.millis();
        this.file = file;
        this.frames = new Frames(header.salt());
        this.recordStart = at.end();
        this.end = at.end();
        this.size = at.end();
        this.forcedEnd = at.end();
        this.number = at.nextNumber();
        this.lastKind = at.lastKind();
        this.lastPlace = at.lastRecord() < at.end() ? at.lastRecord() : header.bytes() - Integer.BYTES;
        this.lastChecksum = checksumAt(lastPlace);
        this.checkedPlace = lastPlace;
        this.checkedChecksum = lastChecksum;
    }

    /** Writes the header into an empty file, and forces it. The result takes over the file, unless this throws. */
    static LogFile begin(Disk disk, Disk.File file, LogHeader header) throws IOException {
        file.write(0, header.encode(), 0, header.bytes());
        file.force();
        return new LogFile(disk, file, LogEnd.ofEmpty(header));
    }

    /**
     * Cuts off what lies behind the whole records, and makes those durable. The last may have been read from the
     * system's cache alone, and after a failed force the system no longer knows that, so it is written once more.
     */
    static LogFile resume(Disk disk, LogEnd at) throws IOException {
        Disk.File file = disk.open(Folder.log(at.generation()), true);
        try {
            if (file.size() > at.end()) {
                file.truncate(at.end());
            }
            byte[] buffer = new byte[(int) Math.min(at.end() - at.lastRecord(), RecordOutput.MAX_LENGTH)];
            for (long place = at.lastRecord(); place < at.end(); place += buffer.length) {
                file.write(place, buffer, 0, file.read(place, buffer, 0, buffer.length));
            }
            file.force();
            return new LogFile(disk, file, at);
        } catch (Throwable failure) {
            Folder.closeAfter(failure, file);
            throw failure;
        }
    }

    /** What begins the next record: the milliseconds since the header's time. They never go back. */
    long nextRecordTime() {
        lastMillis = Math.max(lastMillis, System.currentTimeMillis());
        return lastMillis - header.millis();
    }

    /** The header of the next generation, which does not vouch for this file unless that is intact. */
    LogHeader nextHeader(long version, boolean isIntact, boolean continues) {
        return header.next(version, lastMillis, isIntact ? forcedEnd : 0, continues);
    }

    /** Writes a frame, whose bytes stand in the array behind room for its header. */
    void append(int kind, byte[] frame, int length) throws IOException {
        frames.seal(frame, end, number, kind, length);
        file.write(end, frame, 0, Frames.HEADER_BYTES + length);
        lastPlace = end;
        lastChecksum = Frames.storedChecksum(frame, 0);
        end += Frames.HEADER_BYTES + length;
        lastKind = kind;
        if (kind == Frames.LAST && end > size && end - recordStart < SMALL_RECORD) {
            int ahead = (int) Math.min(Math.max(end, LEAST_AHEAD), ZEROS.length);
            file.write(end, ZEROS, 0, ahead);
            size = end + ahead;
        }
        if (kind != Frames.MORE) {
            number++;
            recordStart = end;
        }
    }

    void force() throws IOException {
        file.force();
        forcedEnd = end;
    }

    /** Notices if the file was deleted, replaced or cut since the last call, or an older copy was written over it. */
    void requireIntact() throws IOException {
        if (!isInFolder()) {
            throw new Disk.Disturbed(name + " was deleted, moved or replaced");
        }
        requireNotOverwritten();
    }

    /**
     * Does the same at less cost. Once Linux has shown a file's times, it updates them at the next write, which makes
     * that force half as slow again. So this looks at the file only if the folder has changed, and now and then.
     */
    void requireIntactAfterCommit() throws IOException {
        Disk.Stamp folder = disk.stamp(".");
        long now = System.nanoTime();
        if (folder != null && folder.equals(folderStamp) && now - lastLookNanos < LOOK_NANOS) {
            requireNotOverwritten();
        } else {
            requireIntact();
            folderStamp = folder;
            lastLookNanos = now;
        }
    }

    private void requireNotOverwritten() throws IOException {
        if (checksumAt(checkedPlace) != checkedChecksum) {
            throw new Disk.Disturbed(name + " was overwritten or cut short");
        }
        checkedPlace = lastPlace;
        checkedChecksum = lastChecksum;
    }

    boolean isInFolder() throws IOException {
        Disk.Stamp stamp = disk.stamp(name);
        return stamp != null && Objects.equals(stamp.identity(), identity);
    }

    /** Whether no other store has appended to the file. Opening cuts off the zeros, and closing adds a frame. */
    boolean hasOurSize() throws IOException {
        return file.size() == Math.max(size, end);
    }

    /** Where the records end that are on disk. */
    long forcedEnd() {
        return forcedEnd;
    }

    /** Says for good that the next generation's file must exist. */
    void markContinued() throws IOException {
        appendMark(Frames.CONTINUED);
        file.force();
    }

    /** Puts a frame behind the last record, so that damage to that is not taken for a crash. It needs no force. */
    void markClosed() throws IOException {
        if (lastKind != Frames.CLOSED) {
            appendMark(Frames.CLOSED);
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private void appendMark(int kind) throws IOException {
        append(kind, new byte[Frames.HEADER_BYTES], 0);
        file.truncate(end);
    }

    private int checksumAt(long place) throws IOException {
        int length = file.read(place, checksum, 0, checksum.length);
        return length == checksum.length ? Frames.storedChecksum(checksum, 0) : ~checkedChecksum;
    }
}
