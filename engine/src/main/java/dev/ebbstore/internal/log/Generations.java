package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.io.Reasons;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListMap;
import org.jspecify.annotations.Nullable;

/**
 * The generations in an open store's folder: it makes, checks and deletes their files, and touches no others. One
 * thread at a time may change the folder, and any may ask about it.
 */
final class Generations {
    private final Disk disk;
    private final long historyMillis;
    private final NavigableMap<Long, Generation> all = new ConcurrentSkipListMap<>();

    /** Files of failed attempts that could not be deleted yet. */
    private final List<String> leftovers = new ArrayList<>();

    /** The generations below this one hold damage or removed data, and are kept only for the history. */
    private volatile long staleBelow;

    private volatile boolean lacksFreshCopy;
    private volatile long fallbackBytes;
    private volatile long expiryMillis = Long.MAX_VALUE;

    /** Writes a file's contents, and forces them. */
    interface Contents {
        Checkpoint writeTo(Disk.File file) throws IOException;
    }

    private static final class Generation {
        final long number;

        /** Null if the log is missing, or its header is damaged. */
        final @Nullable LogHeader header;

        /** Whether its checkpoint is on disk and, for all that is known, sound. */
        volatile boolean hasCheckpoint;

        /** Whether its checkpoint was written so that the older files could go. */
        boolean replacesStale;

        Generation(long number, @Nullable LogHeader header) {
            this.number = number;
            this.header = header;
        }

        boolean beginsEmpty() {
            return header != null && header.beginsEmpty();
        }

        /** Whether the older files lead to the same version. */
        boolean hasSpareCheckpoint() {
            return hasCheckpoint && !replacesStale && header != null && header.continues();
        }

        long millis() {
            return header == null ? 0 : header.millis();
        }
    }

    Generations(Disk disk, long historyMillis) {
        this.disk = disk;
        this.historyMillis = historyMillis;
    }

    /** Takes over what recovery found. It read from one checkpoint to one log, and any later checkpoint is bad. */
    void adopt(Folder folder, long first, long last) throws IOException {
        TreeSet<Long> numbers = new TreeSet<>(folder.logs.headSet(last, true));
        numbers.addAll(folder.checkpoints);
        for (long number : numbers) {
            Generation generation = new Generation(number, LogHeader.readIfSound(disk, number));
            generation.hasCheckpoint =
                    generation.header != null && number <= first && folder.checkpoints.contains(number);
            all.put(number, generation);
        }
        measure();
    }

    /** Makes an empty log, which a crash will not lose. */
    LogFile beginLog(LogHeader header) throws IOException {
        String name = Folder.log(header.generation());
        if (header.generation() == 0) {
            // Without this, a first log whose writer was killed would look like a store that has lost its checkpoint.
            create(Folder.unfinishedCheckpoint(0), Folder.LOCK).close();
        }
        Disk.File file = create(name, Folder.log(header.generation() - 1));
        try {
            LogFile log = LogFile.begin(disk, file, header);
            disk.forceFolder();
            all.put(header.generation(), new Generation(header.generation(), header));
            leftovers.remove(name);
            return log;
        } catch (Throwable failure) {
            Folder.closeAfter(failure, file);
            Folder.closeAfter(failure, this::deleteLeftovers);
            throw failure;
        }
    }

    /** Writes the checkpoint of the newest log, so that a crash leaves all of the file or none. */
    Checkpoint addCheckpoint(Contents contents) throws IOException {
        Generation newest = all.lastEntry().getValue();
        String temporary = Folder.unfinishedCheckpoint(newest.number);
        String name = Folder.checkpoint(newest.number);
        Generation model = checkpointBelow(newest.number);
        Checkpoint written;
        try {
            try (Disk.File file = newest.number == 0
                    ? disk.open(temporary, true)
                    : create(temporary, Folder.checkpoint(model == null ? -1 : model.number))) {
                written = contents.writeTo(file);
            }
            if (!ownsCheckpoint(newest)) {
                throw taken(name);
            }
            disk.rename(temporary, name);
            leftovers.remove(temporary);
        } catch (Throwable failure) {
            // On a full disk, this gives back the room.
            Folder.closeAfter(failure, this::deleteLeftovers);
            throw failure;
        }
        disk.forceFolder();
        newest.hasCheckpoint = true;
        newest.replacesStale = lacksFreshCopy;
        countFreshCopies();
        return written;
    }

    /** Deletes the generations before the newest checkpoint that neither the history nor the fallback needs. */
    void prune(boolean keepsFallback) throws IOException {
        deleteLeftovers();
        measure();
        long needed = oldestNeeded();
        Generation fallback = keepsFallback && checkpointAbove(needed) == null ? fallbackOf(needed) : null;
        for (Generation old :
                all.headMap(fallback == null ? needed : fallback.number).values()) {
            delete(old);
        }
        if (fallback != null && fallback.hasCheckpoint && fallback.beginsEmpty()) {
            // Its log is a whole copy without it.
            deleteCheckpoint(fallback);
        }
        thinHistory(needed);
        measure();
    }

    /** Has all present files replaced. Two new checkpoints are then wanted, so that there is a fallback again. */
    void markStale() {
        staleBelow = all.lastKey() + 1;
        lacksFreshCopy = true;
    }

    /** Says that a checkpoint cannot be read, so that an older one is kept until there is a new one. */
    void markBad(long generation) {
        Generation bad = all.get(generation);
        if (bad != null && bad.hasCheckpoint) {
            bad.hasCheckpoint = false;
            markStale();
        }
    }

    boolean lacksFreshCopy() {
        return lacksFreshCopy;
    }

    /** The size of the files that only the fallback needs. */
    long fallbackBytes() {
        return fallbackBytes;
    }

    /** When the history next needs one generation less, by the wall clock, or the largest long. */
    long expiryMillis() {
        return expiryMillis;
    }

    /**
     * Reads the files that recovery or its fallback would, and says what is wrong with the first bad one. While
     * checkpoints can be written, that may be a false alarm, and the caller must not have it marked.
     */
    @Nullable
    String findDamage(long endOfNewestLog, boolean marks) throws IOException {
        Generation newest = checkpointBelow(Long.MAX_VALUE);
        Generation fallback = newest == null ? null : fallbackOf(newest.number);
        long first = fallback != null ? fallback.number : newest != null ? newest.number : 0;
        long end = endOfNewestLog;
        for (Generation generation : all.tailMap(first, true).descendingMap().values()) {
            String name = Folder.checkpoint(generation.number);
            try {
                if (generation.header == null) {
                    throw Folder.missing(disk, Folder.log(generation.number), null);
                }
                if (generation.hasCheckpoint) {
                    Checkpoint.verify(disk, generation.header);
                }
                name = Folder.log(generation.number);
                LogReader.verify(disk, generation.header, end);
                end = generation.header.previousBytes();
            } catch (StoreException | UncheckedIOException damage) {
                if (marks) {
                    generation.hasCheckpoint &= name.equals(Folder.log(generation.number));
                    markStale();
                }
                return damage instanceof UncheckedIOException unreadable
                        ? "Cannot read " + disk.pathOf(name) + ": "
                                + Reasons.of(Objects.requireNonNull(unreadable.getCause())) + "."
                        : damage.getMessage();
            }
        }
        return null;
    }

    /** For a folder that could not be made into a store. The checkpoint goes first, so no half of a store is left. */
    void deleteAll() throws IOException {
        for (Generation generation : all.values()) {
            delete(generation);
        }
        deleteLeftovers();
    }

    /**
     * Checkpoints between the oldest and the last two only shorten the way to an old version. One stays for each stretch
     * of log that is as large as itself, so they at most double what the history takes.
     */
    private void thinHistory(long oldest) throws IOException {
        Generation first = checkpointAbove(oldest - 1);
        Generation newest = checkpointBelow(Long.MAX_VALUE);
        Generation previous = newest == null ? null : checkpointBelow(newest.number);
        if (first == null || previous == null || previous.number <= first.number) {
            return;
        }
        long logBytes = sizeOf(Folder.log(first.number));
        for (Generation generation :
                all.subMap(first.number, false, previous.number, false).values()) {
            if (generation.hasSpareCheckpoint() && logBytes < sizeOf(Folder.checkpoint(generation.number))) {
                deleteCheckpoint(generation);
            }
            logBytes = (generation.hasCheckpoint ? 0 : logBytes) + sizeOf(Folder.log(generation.number));
        }
    }

    private Disk.File create(String name, String model) throws IOException {
        if (leftovers.contains(name)) {
            deleteLeftovers();
        }
        if (disk.stamp(name) != null) {
            throw taken(name);
        }
        // Noted first, since a failed call may have made the file.
        leftovers.add(name);
        return disk.create(name, model);
    }

    private static IOException taken(String name) {
        return new FileAlreadyExistsException(name, null, "somebody has put a file named " + name + " into the folder");
    }

    private void deleteLeftovers() throws IOException {
        while (!leftovers.isEmpty()) {
            disk.delete(leftovers.get(0));
            leftovers.remove(0);
        }
    }

    /** Each deletion is forced before the next generation's, since opening takes a gap for a mixture. */
    private void delete(Generation generation) throws IOException {
        deleteCheckpoint(generation);
        LogHeader found = LogHeader.readIfSound(disk, generation.number);
        if (found == null || generation.header == null || found.equals(generation.header)) {
            disk.delete(Folder.log(generation.number));
        }
        disk.forceFolder();
        all.remove(generation.number);
    }

    private void deleteCheckpoint(Generation generation) throws IOException {
        generation.hasCheckpoint = false;
        if (ownsCheckpoint(generation)) {
            disk.delete(Folder.checkpoint(generation.number));
        }
    }

    /** False if a sound file of that name was written for another generation than this. */
    private boolean ownsCheckpoint(Generation generation) throws IOException {
        try {
            return generation.header == null
                    || disk.stamp(Folder.checkpoint(generation.number)) == null
                    || Checkpoint.belongsTo(disk, generation.header);
        } catch (StoreException | UncheckedIOException damaged) {
            return true;
        }
    }

    /** The newest generation whose checkpoint is as old as the history, or else the oldest of all. */
    private long oldestNeeded() {
        long since = historyMillis == 0 ? Long.MAX_VALUE : System.currentTimeMillis() - historyMillis;
        for (Generation generation : all.descendingMap().values()) {
            if (generation.hasCheckpoint && generation.millis() <= since) {
                return generation.number;
            }
        }
        return all.firstKey();
    }

    private @Nullable Generation fallbackOf(long number) {
        for (Generation older : all.headMap(number, false).descendingMap().values()) {
            if (older.number >= staleBelow && (older.hasCheckpoint || older.beginsEmpty())) {
                return older;
            }
        }
        return null;
    }

    private @Nullable Generation checkpointBelow(long number) {
        return firstWithCheckpoint(all.headMap(number, false).descendingMap());
    }

    private @Nullable Generation checkpointAbove(long number) {
        return firstWithCheckpoint(all.tailMap(number, false));
    }

    private static @Nullable Generation firstWithCheckpoint(NavigableMap<Long, Generation> generations) {
        for (Generation generation : generations.values()) {
            if (generation.hasCheckpoint) {
                return generation;
            }
        }
        return null;
    }

    private void countFreshCopies() {
        Generation first = checkpointAbove(staleBelow - 1);
        if (first != null && (historyMillis > 0 || checkpointAbove(first.number) != null)) {
            lacksFreshCopy = false;
        }
    }

    private void measure() throws IOException {
        long needed = oldestNeeded();
        long bytes = 0;
        for (long number : all.headMap(needed).keySet()) {
            bytes += sizeOf(Folder.checkpoint(number)) + sizeOf(Folder.log(number));
        }
        fallbackBytes = bytes;
        Generation next = historyMillis == 0 ? null : checkpointAbove(needed);
        expiryMillis = next == null ? Long.MAX_VALUE : next.millis() + historyMillis;
    }

    private long sizeOf(String name) throws IOException {
        Disk.Stamp stamp = disk.stamp(name);
        return stamp == null ? 0 : stamp.bytes();
    }
}
