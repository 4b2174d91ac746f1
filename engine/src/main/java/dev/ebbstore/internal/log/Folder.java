package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Which files a store's folder had at one moment. Generation g is a checkpoint, and the log of the commits after it. The
 * log is made before the checkpoint is complete, and deleted after it.
 */
public final class Folder {
    static final String LOCK = "lock";
    static final String OWNER = "owner";

    private static final Pattern NUMBERED =
            Pattern.compile("log-(0|[1-9]\\d{0,17})|checkpoint-(0|[1-9]\\d{0,17})\\.(ebb|tmp)");

    /** What systems put into any folder, besides names that begin with a dot. In lower case. */
    private static final Set<String> SYSTEM_FILES =
            Set.of("lost+found", "thumbs.db", "desktop.ini", "system volume information", "$recycle.bin", "@eadir");

    // The generations that have such a file.
    public final NavigableSet<Long> checkpoints = new TreeSet<>();
    public final NavigableSet<Long> logs = new TreeSet<>();

    private final Disk disk;
    private final List<String> unfinished = new ArrayList<>();
    private final NavigableSet<String> foreign = new TreeSet<>();

    private Folder(Disk disk) {
        this.disk = disk;
    }

    public static Folder list(Disk disk) throws IOException {
        Folder folder = new Folder(disk);
        disk.list().forEach(folder::add);
        return folder;
    }

    public static String log(long generation) {
        return "log-" + generation;
    }

    public static String checkpoint(long generation) {
        return "checkpoint-" + generation + ".ebb";
    }

    static String unfinishedCheckpoint(long generation) {
        return "checkpoint-" + generation + ".tmp";
    }

    /** Whether a store may have a file of this name, on a file system that ignores case too. */
    static boolean isReserved(String name) {
        String lower = name.toLowerCase(Locale.ROOT);
        return lower.equals(LOCK)
                || lower.equals(OWNER)
                || NUMBERED.matcher(lower).matches();
    }

    /** The message of an unchecked exception that stands for a failed read. */
    static String unreadableAt(long place) {
        return String.format(Locale.ROOT, "at byte %,d", place);
    }

    static void closeAfter(Throwable failure, Closeable resource) {
        try {
            resource.close();
        } catch (IOException e) {
            failure.addSuppressed(e);
        }
    }

    static StoreException damaged(String message) {
        return Failures.of(Kind.DAMAGED, message, null);
    }

    static StoreException missing(Disk disk, String name, @Nullable IOException cause) {
        return Failures.of(Kind.DAMAGED, "File " + disk.pathOf(name) + " is missing from the store's folder.", cause);
    }

    static StoreException mixed(Disk disk, String name, String other) {
        return damaged("Folder " + disk + " holds a mixture: " + name + " does not belong with " + other
                + ". It comes from another store or an older copy, or a file is missing or cut short.");
    }

    /** Whether the folder has never held a store. A crash while one was being made may have left an empty log. */
    public boolean isUnused() throws IOException {
        if (!checkpoints.isEmpty() || logs.isEmpty()) {
            return checkpoints.isEmpty();
        }
        if (!logs.equals(Set.of(0L)) || hasFrames(0)) {
            return false;
        }
        LogHeader header = LogHeader.readIfSound(disk, 0);
        return header == null || header.baseVersion() == 0 || !unfinished.isEmpty();
    }

    /** The newest generation with a checkpoint or a record. Beyond it, a crash can leave only empty logs. */
    public long lastUsedGeneration() throws IOException {
        long lastCheckpoint = checkpoints.isEmpty() ? -1 : checkpoints.last();
        for (long generation : logs.tailSet(lastCheckpoint, false).descendingSet()) {
            if (hasFrames(generation)) {
                return generation;
            }
        }
        return lastCheckpoint;
    }

    /**
     * Refuses older files that do not lead up to the newest checkpoint, as when a copy was put back over the folder.
     * Generations are deleted one by one, oldest first, so a crash leaves no gap between them.
     */
    public void requireOneHistory() throws IOException {
        LogHeader later = checkpoints.isEmpty() ? null : LogHeader.readIfSound(disk, checkpoints.last());
        for (long generation :
                logs.headSet(later == null ? 0 : later.generation(), false).descendingSet()) {
            if (later == null || later.isFormat2() || later.previousBytes() == 0) {
                return;
            }
            LogHeader header = LogHeader.readIfSound(disk, generation);
            if (generation != later.generation() - 1 || (header != null && !leadsTo(header, later))) {
                throw olderFiles(log(generation), later);
            }
            later = header;
        }
        if (later != null && later.previousBytes() > 0 && checkpoints.first() < later.generation() - 1) {
            throw olderFiles(checkpoint(checkpoints.first()), later);
        }
    }

    /** A new store does not move in with somebody's files, since its path may have been mistyped. */
    void requireStoreOrNothing() {
        if (!foreign.isEmpty() && logs.isEmpty() && checkpoints.isEmpty()) {
            throw Failures.of(
                    "Folder " + disk + " holds \"" + foreign.first() + "\""
                            + (foreign.size() > 1 ? " and " + (foreign.size() - 1) + " more" : "")
                            + ", which Ebbstore did not put there. Give the store a folder of its own.",
                    null);
        }
    }

    boolean hasFrames(long generation) throws IOException {
        try (Disk.File file = disk.open(log(generation), false)) {
            byte[] start = new byte[LogHeader.BYTES + 1];
            int length = file.read(0, start, 0, start.length);
            return length
                    > (LogHeader.formatOf(start) == LogHeader.FORMAT_2 ? LogHeader.FORMAT_2_BYTES : LogHeader.BYTES);
        }
    }

    /** Deletes what a crash left of the generations that were being begun: the empty logs after this one. */
    void deleteUnfinishedAfter(long generation) throws IOException {
        for (long later : logs.tailSet(generation, false)) {
            disk.delete(log(later));
        }
        for (String name : unfinished) {
            disk.delete(name);
        }
    }

    private void add(String name) {
        Matcher numbered = NUMBERED.matcher(name);
        if (!numbered.matches()) {
            boolean isExpected = name.equals(LOCK)
                    || name.equals(OWNER)
                    || name.startsWith(".")
                    || SYSTEM_FILES.contains(name.toLowerCase(Locale.ROOT));
            if (!isExpected) {
                foreign.add(name);
            }
        } else if (numbered.group(1) != null) {
            logs.add(Long.parseLong(numbered.group(1)));
        } else if (numbered.group(3).equals("ebb")) {
            checkpoints.add(Long.parseLong(numbered.group(2)));
        } else {
            unfinished.add(name);
        }
    }

    private boolean leadsTo(LogHeader earlier, LogHeader later) throws IOException {
        Disk.Stamp stamp = disk.stamp(log(earlier.generation()));
        if (stamp == null) {
            return true; // The owner has deleted it since.
        }
        // If the later generation was never used, the mark that ends the earlier one may have failed.
        boolean isMarked =
                later.continues() && (checkpoints.contains(later.generation()) || hasFrames(later.generation()));
        return earlier.salt() == later.previousSalt()
                && (isMarked
                        ? stamp.bytes() == later.previousBytes() + Frames.HEADER_BYTES
                        : stamp.bytes() >= later.previousBytes());
    }

    private StoreException olderFiles(String name, LogHeader later) {
        return damaged(mixed(disk, name, log(later.generation())).getMessage()
                + " Nothing was changed. To go on with the newest data, move away the logs and checkpoints with numbers"
                + " below " + later.generation() + ". To go back to a copy, put it into an empty folder.");
    }
}
