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

/**
 * Which files a store's folder had at one moment. Generation g is a checkpoint, and the log of the commits after it.
 * The log comes first: it is made when the checkpoint is begun, and the older generations go when that is complete.
 */
final class Folder {
    static final String LOCK = "lock";

    private static final Pattern OURS =
            Pattern.compile("log-(0|[1-9]\\d{0,17})|checkpoint-(0|[1-9]\\d{0,17})\\.(ebb|tmp)");

    /** What file systems and file managers put into any folder. */
    private static final Set<String> TOLERATED = Set.of(LOCK, "lost+found", ".DS_Store", "Thumbs.db", "desktop.ini");

    final NavigableSet<Long> checkpoints = new TreeSet<>();
    final NavigableSet<Long> logs = new TreeSet<>();

    private final Disk disk;
    private final List<String> unfinished = new ArrayList<>();
    private final NavigableSet<String> foreign = new TreeSet<>();

    Folder(Disk disk) throws IOException {
        this.disk = disk;
        for (String name : disk.list()) {
            Matcher ours = OURS.matcher(name);
            if (!ours.matches()) {
                foreign.add(name);
            } else if (ours.group(1) != null) {
                logs.add(Long.parseLong(ours.group(1)));
            } else if (ours.group(3).equals("ebb")) {
                checkpoints.add(Long.parseLong(ours.group(2)));
            } else {
                unfinished.add(name);
            }
        }
        foreign.removeAll(TOLERATED);
    }

    static String log(long generation) {
        return "log-" + generation;
    }

    static String checkpoint(long generation) {
        return "checkpoint-" + generation + ".ebb";
    }

    static String unfinishedCheckpoint(long generation) {
        return "checkpoint-" + generation + ".tmp";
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

    void requireNothingForeign() {
        if (!foreign.isEmpty()) {
            throw Failures.of(
                    "Folder " + disk + " holds \"" + foreign.first() + "\""
                            + (foreign.size() > 1 ? " and " + (foreign.size() - 1) + " more" : "")
                            + ", which Ebbstore did not put there. Give the store a folder of its own.",
                    null);
        }
    }

    /** Whether the folder has never held a store. A crash while one was being made may have left an empty log. */
    boolean isUnused() throws IOException {
        return checkpoints.isEmpty() && (logs.isEmpty() || (logs.equals(Set.of(0L)) && !hasFrames(0)));
    }

    boolean hasFrames(long generation) throws IOException {
        try (Disk.File file = disk.open(log(generation), false)) {
            return file.size() > Frames.FILE_HEADER_BYTES;
        }
    }

    /** Deletes all but the checkpoint of one generation, and the logs from that one to another. */
    void keepOnly(long first, long last) throws IOException {
        for (String name : unfinished) {
            disk.delete(name);
        }
        for (long generation : checkpoints.headSet(first)) {
            disk.delete(checkpoint(generation));
        }
        for (long generation : logs) {
            if (generation < first || generation > last) {
                disk.delete(log(generation));
            }
        }
    }

    StoreException missing(String name) {
        return Failures.of(Kind.DAMAGED, "File " + disk.pathOf(name) + " is missing from the store's folder.", null);
    }
}
