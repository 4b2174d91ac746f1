package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.format.LoadedMaps;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.io.RecordInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One reading of a folder: its newest checkpoint, and the logs that follow. It changes nothing. */
final class Recovery {
    private final Disk disk;
    private final Folder folder;
    private final LoadedMaps maps;
    private final List<LogEnd> logs = new ArrayList<>();
    private @Nullable Checkpoint checkpoint;

    /** The file that is being read. */
    private String reading = "";

    Recovery(Disk disk, Folder folder, LoadedMaps maps) {
        this.disk = disk;
        this.folder = folder;
        this.maps = maps;
    }

    /** Reads all, or throws at the first damage. */
    void readAll() {
        if (folder.checkpoints.isEmpty()) {
            throw folder.missing(Folder.checkpoint(folder.logs.first()));
        }
        try {
            read();
        } catch (StoreException damage) {
            throw maps.version() < 0
                    ? damage
                    : Failures.of(
                            damage.kind(),
                            damage.getMessage() + " Nothing was changed. Version " + maps.version()
                                    + " can be salvaged into a new folder.",
                            damage.getCause());
        }
    }

    /** Reads as far as it can, and throws only if that yields no version at all. */
    void salvage() {
        try {
            if (folder.checkpoints.isEmpty()) {
                if (folder.logs.first() > 0) {
                    throw folder.missing(Folder.checkpoint(folder.logs.first()));
                }
                maps.startEmpty();
            }
            read();
        } catch (StoreException damage) {
            // A store that was itself salvaged does not begin empty, and then its log fits no empty store.
            if (maps.version() < (checkpoint == null ? 1 : 0)) {
                throw Failures.of(
                        damage.kind(), damage.getMessage() + " No version can be salvaged.", damage.getCause());
            }
            Log.report(
                    System.Logger.Level.WARNING,
                    damage.getMessage() + " Version " + maps.version() + " is salvaged, and later commits are not.");
        }
    }

    Checkpoint checkpoint() {
        return Objects.requireNonNull(checkpoint);
    }

    /** Oldest first. */
    List<LogEnd> logs() {
        return logs;
    }

    private void read() {
        long first = folder.checkpoints.isEmpty() ? 0 : folder.checkpoints.last();
        try {
            if (!folder.checkpoints.isEmpty()) {
                reading = Folder.checkpoint(first);
                checkpoint = Checkpoint.read(disk, first, maps);
            }
            readLogs(first, maps::apply);
        } catch (IOException e) {
            throw unreadable("", e);
        } catch (UncheckedIOException e) {
            throw unreadable(" " + e.getMessage(), Objects.requireNonNull(e.getCause()));
        } catch (OutOfSpaceException full) {
            noteNeeds(first, full);
            throw full;
        }
    }

    private void readLogs(long first, Consumer<RecordInput> reader) throws IOException {
        LogEnd last = readLog(first, reader);
        while (last.lastKind() == Frames.CONTINUED) {
            last = readLog(last.generation() + 1, reader);
        }
        for (long later : folder.logs.tailSet(last.generation(), false)) {
            reading = Folder.log(later);
            if (folder.hasFrames(later)) {
                throw Failures.of(
                        Kind.DAMAGED,
                        String.format(
                                Locale.ROOT,
                                "Log %s is damaged at byte %,d: it breaks off there, and later commits follow in %s.",
                                disk.pathOf(Folder.log(last.generation())),
                                last.end(),
                                reading),
                        null);
            }
        }
    }

    private LogEnd readLog(long generation, Consumer<RecordInput> reader) throws IOException {
        reading = Folder.log(generation);
        if (!folder.logs.contains(generation)) {
            throw folder.missing(reading);
        }
        try (Disk.File file = disk.open(reading, false)) {
            LogEnd end = new LogReader(file, file.size(), disk.pathOf(reading), generation).readAll(reader);
            logs.add(end);
            return end;
        }
    }

    /** Lets the maps learn how much memory the rest would take. */
    private void noteNeeds(long first, OutOfSpaceException full) {
        try {
            readLogs(first, maps::note);
        } catch (IOException | UncheckedIOException | StoreException e) {
            full.addSuppressed(e);
        }
    }

    private StoreException unreadable(String where, IOException cause) {
        return Failures.of(
                Kind.DISK_FAILED,
                "Cannot read " + disk.pathOf(reading) + where + ": " + Reasons.of(cause) + ".",
                cause);
    }
}
