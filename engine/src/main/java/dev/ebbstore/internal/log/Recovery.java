package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.format.LoadedMaps;
import dev.ebbstore.internal.format.MapIds;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.io.RecordInput;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads a folder: its newest sound checkpoint, and the logs that follow. It changes nothing there. Damage is a
 * {@link StoreException}.
 */
public final class Recovery {
    private final Disk disk;
    private final Folder folder;
    private final Loader loader;

    // What the last attempt has found.
    private long generation;
    private @Nullable Checkpoint checkpoint;
    private List<LogEnd> logs = List.of();
    private long version;
    private long logWork;
    private long mostLiveBytes;
    private String reading = "";

    /** Why the newest checkpoint was passed over, if it was. */
    private @Nullable StoreException passedOver;

    /** Runs a reading on fresh maps, and makes them the store's. If the reading throws, the store stays empty. */
    public interface Loader {
        MapIds load(Consumer<LoadedMaps> reading);
    }

    /** Reads on from a checkpoint. It takes over the chain, even if it throws. */
    public interface Follower {
        void follow(LogChain chain, LoadedMaps maps) throws IOException;
    }

    private interface Step {
        void run() throws IOException;
    }

    public Recovery(Disk disk, Folder folder, Loader loader) {
        this.disk = disk;
        this.folder = folder;
        this.loader = loader;
    }

    /** Loads every commit, or else throws. */
    MapIds readAll() throws IOException {
        return readWhole(Long.MAX_VALUE, maps -> readLogs(maps, () -> readToTheEnd(maps, null)));
    }

    /** Loads the newest sound checkpoint up to a generation, while the owner may be writing, and hands on its logs. */
    public void readBesideOwner(long lastGeneration, Follower follower) throws IOException {
        readWhole(lastGeneration, maps -> readLogs(maps, () -> follower.follow(openChain(true, null), maps)));
    }

    private MapIds readWhole(long lastGeneration, Consumer<LoadedMaps> rest) throws IOException {
        folder.requireOneHistory();
        try {
            MapIds ids = fromNewestSoundCheckpoint(lastGeneration, rest);
            if (passedOver != null) {
                Log.warn(passedOver.getMessage() + " Version " + version + " was recovered without that file, from "
                        + Folder.log(generation) + " on, and nothing is lost.");
            }
            return ids;
        } catch (StoreException damage) {
            if (!isDamage(damage)) {
                throw damage;
            }
            throw Failures.of(
                    damage.kind(),
                    describe(damage) + " Nothing was changed. "
                            + (checkpoint == null ? "What is intact" : "Version " + version)
                            + " can be salvaged into a new folder.",
                    damage.getCause());
        }
    }

    /** Loads the last version that can be read whole. If there is none, it loads what precedes a checkpoint's damage. */
    void salvage() {
        try {
            fromNewestSoundCheckpoint(Long.MAX_VALUE, this::salvageLogs);
        } catch (StoreException damage) {
            if (!isDamage(damage)) {
                throw damage;
            }
            if (!salvagePart(damage)) {
                throw Failures.of(damage.kind(), describe(damage) + " Nothing can be salvaged.", damage.getCause());
            }
        }
    }

    /** That of the checkpoint which was read. */
    long generation() {
        return generation;
    }

    Checkpoint checkpoint() {
        return Objects.requireNonNull(checkpoint);
    }

    boolean hasPassedOverDamage() {
        return passedOver != null;
    }

    /** Oldest first. */
    List<LogEnd> logs() {
        return logs;
    }

    long logWork() {
        return logWork;
    }

    long mostLiveBytes() {
        return mostLiveBytes;
    }

    private MapIds fromNewestSoundCheckpoint(long lastGeneration, Consumer<LoadedMaps> rest) {
        for (long start : folder.checkpoints.headSet(lastGeneration, true).descendingSet()) {
            try {
                return loader.load(maps -> {
                    generation = start;
                    reading = Folder.checkpoint(start);
                    run(() -> readCheckpoint(maps));
                    rest.accept(maps);
                });
            } catch (StoreException damage) {
                if (checkpoint != null || !isDamage(damage)) {
                    throw damage;
                }
                passedOver = Objects.requireNonNullElse(passedOver, damage);
            }
        }
        if (passedOver == null) {
            passedOver = Folder.missing(disk, Folder.checkpoint(folder.logs.first()), null);
        }
        return fromNothing(passedOver, rest);
    }

    /** The first log of a store that began empty needs no checkpoint. */
    private MapIds fromNothing(StoreException damage, Consumer<LoadedMaps> rest) {
        return loader.load(maps -> {
            generation = 0;
            reading = Folder.log(0);
            run(() -> {
                LogHeader header = LogHeader.readIfSound(disk, 0);
                if (header == null || header.baseVersion() > 0) {
                    throw damage;
                }
                maps.startEmpty();
                checkpoint = Checkpoint.empty(header);
                rest.accept(maps);
                // A log of format 2 shows only by its first commit that its store began empty.
                if (maps.version() == 0 && (header.isFormat2() || logs.isEmpty())) {
                    checkpoint = null;
                    throw damage;
                }
            });
        });
    }

    private void readCheckpoint(LoadedMaps maps) throws IOException {
        try {
            checkpoint = Checkpoint.read(disk, generation, maps);
        } catch (OutOfSpaceException full) {
            throw withNeeds(full, maps);
        }
    }

    /** The header, if there is one, stands in for that of the first log. */
    private LogChain openChain(boolean besideOwner, @Nullable LogHeader header) throws IOException {
        reading = Folder.log(generation);
        LogChain chain = new LogChain(disk, LogReader.open(disk, generation, besideOwner, header));
        try {
            chain.requireFollows(checkpoint());
            return chain;
        } catch (Throwable failure) {
            Folder.closeAfter(failure, chain);
            throw failure;
        }
    }

    private void readToTheEnd(LoadedMaps maps, @Nullable LogHeader header) throws IOException {
        try (LogChain chain = openChain(false, header)) {
            readChain(chain, maps::apply);
            chain.requireReaches(folder.lastUsedGeneration());
            logs = chain.ends();
        }
    }

    private void readLogs(LoadedMaps maps, Step step) {
        try {
            run(step);
        } catch (OutOfSpaceException full) {
            throw withNeeds(full, maps);
        } finally {
            version = maps.version();
            logWork = maps.work() - checkpoint().work;
            mostLiveBytes = maps.mostLiveBytes();
        }
    }

    private void salvageLogs(LoadedMaps maps) {
        try {
            readLogs(maps, () -> readToTheEnd(maps, LogHeader.decode(checkpoint().label)));
            if (passedOver != null) {
                Log.warn(passedOver.getMessage() + " Version " + version + " is salvaged, and nothing is lost.");
            }
        } catch (StoreException damage) {
            if (!isDamage(damage)) {
                throw damage;
            }
            Log.warn(describe(damage) + " Version " + version + " is salvaged, and later commits are not.");
        }
    }

    private boolean salvagePart(StoreException damage) {
        for (long start : folder.checkpoints.descendingSet()) {
            try {
                loader.load(maps -> run(() -> {
                    String saved = Checkpoint.salvage(disk, start, maps);
                    if (saved == null) {
                        throw damage;
                    }
                    Log.warn(describe(damage) + " " + saved + " Later commits are not salvaged.");
                }));
                return true;
            } catch (StoreException failure) {
                if (!isDamage(failure)) {
                    throw failure;
                }
            }
        }
        return false;
    }

    private void readChain(LogChain chain, Consumer<RecordInput> reader) throws IOException {
        try {
            boolean goesOn = true;
            while (goesOn) {
                goesOn = chain.next() && chain.apply(reader);
            }
        } finally {
            reading = Folder.log(chain.generation());
        }
    }

    /** Lets the maps learn how much memory the rest would take. */
    private OutOfSpaceException withNeeds(OutOfSpaceException full, LoadedMaps maps) {
        try (LogChain chain = new LogChain(disk, generation, false)) {
            readChain(chain, maps::note);
        } catch (IOException | UncheckedIOException | StoreException e) {
            full.addSuppressed(e);
        }
        return full;
    }

    private void run(Step step) {
        try {
            step.run();
        } catch (IOException e) {
            throw unreadable("", e);
        } catch (UncheckedIOException e) {
            throw unreadable(" " + e.getMessage(), Objects.requireNonNull(e.getCause()));
        }
    }

    private String describe(StoreException damage) {
        String first = passedOver == null || passedOver.equals(damage) ? "" : passedOver.getMessage() + " ";
        return first + damage.getMessage();
    }

    private static boolean isDamage(StoreException failure) {
        return failure.kind() == Kind.DAMAGED || failure.kind() == Kind.DISK_FAILED;
    }

    private StoreException unreadable(String where, IOException cause) {
        return Failures.of(
                Kind.DISK_FAILED,
                "Cannot read " + disk.pathOf(reading) + where + ": " + Reasons.of(cause) + ".",
                cause);
    }
}
