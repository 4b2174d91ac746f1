package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.io.RecordInput;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * Reads the commits in a generation's log, and in each later log that continues it. It takes no lock and changes
 * nothing. It keeps one file open, so it can finish a log that the owner has deleted. Damage is a
 * {@link StoreException}, and a failure to read may be an {@link java.io.UncheckedIOException}. Not thread-safe.
 */
public final class LogChain implements Closeable {
    private final Disk disk;
    private final boolean besideOwner;
    private final List<LogEnd> passed = new ArrayList<>();
    private LogReader log;

    /** Starts before the first commit of a generation. Beside the owner, the files may change at any time. */
    public LogChain(Disk disk, long generation, boolean besideOwner) throws IOException {
        this(disk, LogReader.open(disk, generation, besideOwner));
    }

    LogChain(Disk disk, LogReader first) {
        this.disk = disk;
        this.besideOwner = first.besideOwner;
        this.log = first;
    }

    /** Refuses a checkpoint that was not written for the present log. */
    public void requireFollows(Checkpoint checkpoint) {
        if (!Arrays.equals(checkpoint.label, log.header.label())) {
            throw Folder.mixed(disk, Folder.checkpoint(generation()), Folder.log(generation()));
        }
    }

    /** Looks at the next commit without passing it. Returns false at the end, though the owner may add more later. */
    public boolean next() throws IOException {
        while (!log.next()) {
            if (log.end().lastKind() != Frames.CONTINUED || !enterNextLog()) {
                return false;
            }
        }
        return true;
    }

    /** The version that the commit which {@link #next} found leads to. */
    public long version() {
        return log.version();
    }

    /** When that commit was logged, by the wall clock, or zero in format 2. Times never go back. */
    public long millis() {
        return log.millis();
    }

    /**
     * Hands that commit to a reader and passes it. The reader must take all of it, and undo its work if it gets an
     * exception. Returns false, and passes nothing, if the record is not whole.
     */
    public boolean apply(Consumer<RecordInput> reader) {
        return log.apply(reader);
    }

    /** That of the log which is being read. */
    public LogHeader header() {
        return log.header;
    }

    public long generation() {
        return log.header.generation();
    }

    /** How much of a record lay behind the last whole one, when the end was last reached. */
    public long tornBytes() {
        return log.end().tornBytes();
    }

    /** Where the commits that have been passed end in the present log. */
    public long end() {
        return log.end().end();
    }

    /** At the end of the chain: refuses it if {@link Folder#lastUsedGeneration} was later, before it was read. */
    public void requireReaches(long lastUsed) {
        if (generation() < lastUsed) {
            throw Folder.damaged(String.format(
                    Locale.ROOT,
                    "%s is damaged at byte %,d: it breaks off there, and later commits follow in %s.",
                    log.subject(),
                    end(),
                    Folder.log(lastUsed)));
        }
    }

    @Override
    public void close() throws IOException {
        log.close();
    }

    /** Where each log ends, oldest first. Only for a chain that is not beside the owner. */
    List<LogEnd> ends() {
        List<LogEnd> ends = new ArrayList<>(passed);
        ends.add(log.end());
        return ends;
    }

    /** Returns false if the owner has deleted it already. */
    private boolean enterNextLog() throws IOException {
        LogEnd end = log.end();
        LogReader following;
        try {
            following = LogReader.open(disk, generation() + 1, besideOwner);
        } catch (StoreException missing) {
            if (besideOwner && Folder.list(disk).checkpoints.higher(generation() + 1) != null) {
                return false;
            }
            throw missing;
        }
        LogHeader header = following.header;
        boolean fits = header.isFormat2()
                ? end.header().isFormat2()
                : header.continues()
                        && header.previousSalt() == end.header().salt()
                        && header.previousBytes() == end.lastRecord();
        if (!fits) {
            following.close();
            throw Folder.mixed(disk, Folder.log(generation()), Folder.log(header.generation()));
        }
        if (!besideOwner) {
            passed.add(end);
        }
        LogReader finished = log;
        log = following;
        finished.close();
        return true;
    }
}
