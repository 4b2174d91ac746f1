package dev.ebbstore.internal.reader;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.log.Checkpoint;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Folder;
import dev.ebbstore.internal.log.LogChain;
import java.io.IOException;
import java.time.Instant;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The versions that a folder keeps: that of each checkpoint, and those in the logs that follow one. It reads logs and
 * the start of checkpoints, and loads nothing.
 */
public final class History {
    /** The time of a version in format 2, which has none. */
    public static final long NO_TIME = 0;

    private final Disk disk;

    /** The generations at which loading can begin. A first log may stand without its empty checkpoint. */
    private final NavigableSet<Long> starts;

    /** A version, when it was logged by the wall clock, and the generation whose checkpoint or log has it. */
    public record Entry(long version, long millis, long generation) {
        @Override
        public String toString() {
            return "version " + version + (millis == NO_TIME ? "" : " (" + Instant.ofEpochMilli(millis) + ")");
        }
    }

    History(Disk disk, Folder folder) {
        this.disk = disk;
        this.starts = folder.checkpoints.isEmpty() ? new TreeSet<>(Set.of(0L)) : folder.checkpoints;
    }

    /** Visits every version, oldest first. It goes on at the next checkpoint after damage, and throws that at the end. */
    public static void list(Disk disk, Consumer<Entry> visitor) {
        FolderAccess.once(disk, folder -> {
            History history = new History(disk, folder);
            history.walk(history.starts.first(), entry -> {
                visitor.accept(entry);
                return true;
            });
        });
    }

    /** Finds the wanted version, or refuses it and names the nearest ones. */
    Entry find(UpTo wanted) throws IOException {
        Nearest nearest = new Nearest(wanted);
        try {
            walk(startFor(wanted), nearest);
        } catch (StoreException damage) {
            if (!nearest.isExact()) {
                throw damage;
            }
        }
        Entry before = nearest.before;
        if (before == null && nearest.after == null) {
            throw Failures.of(Kind.DAMAGED, "Folder " + disk + " has no checkpoint.", null);
        }
        if (before != null && (wanted instanceof UpTo.Time ? before.millis != NO_TIME : nearest.isExact())) {
            return before;
        }
        throw Failures.of(Kind.NOT_FOUND, "Folder " + disk + " does not keep " + wanted + ". " + nearest, null);
    }

    /** The generation to search from: the newest one that begins no later than the wanted version, or else the oldest. */
    private long startFor(UpTo wanted) throws IOException {
        for (long generation : starts.descendingSet()) {
            try (LogChain logs = new LogChain(disk, generation, true)) {
                Entry base = base(logs);
                if (wanted.includes(base.version, base.millis)) {
                    return generation;
                }
            } catch (StoreException unusable) {
                // The walk from an older generation meets this damage, if it matters.
            }
        }
        return starts.first();
    }

    /** Hands the visitor each version once, until it returns false. */
    private void walk(long first, Predicate<Entry> visitor) throws IOException {
        StoreException damage = null;
        Entry last = new Entry(-1, NO_TIME, -1);
        boolean goesOn = true;
        for (Long start = first; goesOn && start != null; ) {
            long reached = start;
            try (LogChain logs = new LogChain(disk, start, true)) {
                for (Entry entry = base(logs); goesOn && entry != null; entry = goesOn ? next(logs) : null) {
                    reached = entry.generation;
                    if (entry.version > last.version) {
                        last = entry;
                        goesOn = visitor.test(entry);
                    }
                }
            } catch (StoreException e) {
                // The owner may have deleted the generation since it was listed.
                boolean hasExpired =
                        disk.stamp(Folder.checkpoint(reached)) == null && disk.stamp(Folder.log(reached)) == null;
                damage = damage == null && !hasExpired ? e : damage;
            }
            start = starts.higher(reached);
        }
        if (damage != null) {
            throw damage;
        }
    }

    private Entry base(LogChain logs) throws IOException {
        long millis = logs.header().millis();
        long version = millis == NO_TIME
                ? Checkpoint.readVersion(disk, logs.generation())
                : logs.header().baseVersion();
        return new Entry(version, millis, logs.generation());
    }

    private static @Nullable Entry next(LogChain logs) throws IOException {
        return logs.next() && logs.apply(RecordInput::skipToEnd)
                ? new Entry(logs.version(), logs.millis(), logs.generation())
                : null;
    }

    /** The kept versions on either side of a wanted one. */
    private static final class Nearest implements Predicate<Entry> {
        private final UpTo wanted;
        private @Nullable Entry before;
        private @Nullable Entry after;

        Nearest(UpTo wanted) {
            this.wanted = wanted;
        }

        @Override
        public boolean test(Entry entry) {
            if (wanted.includes(entry.version, entry.millis)) {
                before = entry;
            } else {
                after = entry;
            }
            return after == null && !isExact();
        }

        boolean isExact() {
            return before != null && wanted.equals(new UpTo.Version(before.version));
        }

        @Override
        public String toString() {
            if (before == null) {
                return "The oldest that it keeps is " + after + ". To keep more in future, set keepHistory.";
            }
            if (wanted instanceof UpTo.Time) {
                return "Its versions up to " + before + " were written in format 2, which has no times."
                        + " Choose one by its number.";
            }
            return after == null
                    ? "The newest that it keeps is " + before + "."
                    : "The nearest that it keeps are " + before + " and " + after + ".";
        }
    }
}
