package dev.ebbstore.internal.reader;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.format.LoadedMaps;
import dev.ebbstore.internal.format.MapIds;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Folder;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.internal.log.LogChain;
import dev.ebbstore.internal.log.LogHeader;
import dev.ebbstore.internal.log.Recovery;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Loads a folder into a store, and then applies the commits that the folder's owner adds. It takes no lock and changes
 * no file. Each call makes one commit or none, under the number that the version has in the folder, so nothing else may
 * commit to the store. Not thread-safe.
 */
public final class FolderReader implements AutoCloseable {
    private static final long NEWEST = Long.MAX_VALUE;

    private final Disk disk;
    private final Lifetime lifetime;
    private final Views views;

    /** The names of the store's maps, by their ids in the log. */
    private final Map<Long, String> names = new HashMap<>();

    /** Null until a version is loaded. */
    private @Nullable Position position;

    /** Stands behind the store's version. A failed reading closes it, since it may have passed commits. */
    private @Nullable LogChain logs;

    private long version;
    private boolean hasNames;

    /** Where the store's version ends in a log, and what tells that file from a copy of it. */
    private record Position(
            LogHeader header, long end, @Nullable Object identity) {}

    public FolderReader(Disk disk, Lifetime lifetime, Views views) {
        this.disk = disk;
        this.lifetime = lifetime;
        this.views = views;
    }

    /** Fills a new store with the wanted version, or else with the newest. */
    public void load(@Nullable UpTo wanted) {
        FolderAccess.retrying(disk, folder -> {
            if (wanted == null) {
                loadCheckpoint(folder, NEWEST, NEWEST);
            } else {
                History.Entry entry = new History(disk, folder).find(wanted);
                loadCheckpoint(folder, entry.generation(), entry.version());
            }
        });
        LogChain chain = Objects.requireNonNull(logs);
        if (chain.tornBytes() > 0) {
            Log.warn(String.format(
                    Locale.ROOT,
                    "Log %s ends in a write that a crash tore, or that is still under way: %,d bytes from byte %,d on are"
                            + " left out. Store \"%s\" is at version %d.",
                    disk.pathOf(Folder.log(chain.generation())),
                    chain.tornBytes(),
                    chain.end(),
                    lifetime.name,
                    version));
        }
    }

    /** Returns the store's version, which is then at least the one that the folder had when the call began. */
    public long catchUp() {
        FolderAccess.retrying(disk, folder -> {
            if (!followLogs(folder, Objects.requireNonNull(position))) {
                loadCheckpoint(folder, NEWEST, NEWEST);
            }
        });
        return version;
    }

    @Override
    public void close() {
        LogChain open = logs;
        logs = null;
        try {
            if (open != null) {
                open.close();
            }
        } catch (IOException e) {
            Log.warn("Cannot close a log in " + disk + ": " + e.getMessage());
        }
    }

    /** Returns false if the logs no longer lead from the store's version to the newest. */
    private boolean followLogs(Folder folder, Position from) throws IOException {
        try {
            if (!hasNames || isReplaced(folder, from) || (logs == null && !reopenLogs(from))) {
                return false;
            }
            commit(names, maps -> FolderAccess.run(disk, () -> readLogs(folder, maps, NEWEST)));
            return true;
        } catch (StoreException failure) {
            if (failure.kind() == Kind.DAMAGED && folder.checkpoints.higher(from.header.generation()) != null) {
                return false;
            }
            throw failure;
        }
    }

    /** The open file would show nothing of a folder that has taken the place of ours. */
    private boolean isReplaced(Folder folder, Position from) throws IOException {
        long generation = from.header.generation();
        Disk.Stamp now = disk.stamp(Folder.log(generation));
        return now == null
                ? folder.logs.ceiling(generation) == null
                : now.bytes() < from.end || !Objects.equals(now.identity(), from.identity);
    }

    /** Finds the store's version in its log again. */
    private boolean reopenLogs(Position from) throws IOException {
        LogChain chain = new LogChain(disk, from.header.generation(), true);
        logs = chain;
        boolean isFound = false;
        try {
            boolean isSame = chain.header().equals(from.header);
            for (boolean goesOn = isSame; goesOn; ) {
                goesOn = chain.next() && chain.version() <= version && chain.apply(RecordInput::skipToEnd);
            }
            isFound = isSame;
            return isFound;
        } finally {
            if (!isFound) {
                close();
            }
        }
    }

    /** Replaces all maps, from the newest sound checkpoint up to a generation. */
    private void loadCheckpoint(Folder folder, long lastGeneration, long lastVersion) throws IOException {
        close();
        new Recovery(disk, folder, reading -> commit(null, reading)).readBesideOwner(lastGeneration, (chain, maps) -> {
            logs = chain;
            requireSameStore(chain.header());
            readLogs(folder, maps, lastVersion);
        });
    }

    private void readLogs(Folder folder, LoadedMaps maps, long lastVersion) throws IOException {
        LogChain chain = Objects.requireNonNull(logs);
        long lastUsed = folder.lastUsedGeneration();
        // A log that is newer than the listing has only commits from after the call began. Stopping there keeps a fast
        // owner from holding the call for ever.
        long lastListed = folder.logs.last();
        boolean goesOn = true;
        while (goesOn && maps.version() < lastVersion && chain.generation() <= lastListed) {
            lifetime.requireOpen();
            goesOn = chain.next() && chain.apply(maps::apply);
        }
        if (maps.version() != lastVersion) {
            chain.requireReaches(lastUsed);
        }
        if (lastVersion != NEWEST && maps.version() != lastVersion) {
            throw Failures.of(
                    Kind.DAMAGED, "The logs in " + disk + " no longer lead to version " + lastVersion + ".", null);
        }
        if (maps.version() < version) {
            throw replaced("has gone back from version " + version + " to " + maps.version());
        }
    }

    /** Runs a reading in a transaction. Given the names of the store's maps, it goes on from them. */
    private MapIds commit(@Nullable Map<Long, String> known, Consumer<LoadedMaps> reading) {
        try (View tx = views.begin(null)) {
            LoadedMaps read;
            MapIds ids;
            try (Access access = tx.enter();
                    LoadedMaps maps = new LoadedMaps(access, known)) {
                access.changes().useReserveThroughout();
                ids = maps.load("Folder " + disk, () -> reading.accept(maps));
                read = maps;
                if (maps.version() > version) {
                    access.changes().publishAs(maps.version());
                }
            }
            Position reached = positionOf(Objects.requireNonNull(logs));
            // Maps that were loaded again at the same version equal the store's, which then stay.
            if (read.version() > version || known != null) {
                tx.commit();
            }
            version = read.version();
            position = reached;
            // Should the Java heap run out here, the next call loads the folder again.
            hasNames = false;
            read.updateNames(names);
            hasNames = true;
            return ids;
        } catch (Throwable failure) {
            close();
            throw failure;
        }
    }

    private Position positionOf(LogChain chain) {
        try {
            Disk.Stamp stamp = disk.stamp(Folder.log(chain.generation()));
            return new Position(chain.header(), chain.end(), stamp == null ? null : stamp.identity());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** A folder of format 2 does not say which store it holds. */
    private void requireSameStore(LogHeader found) {
        if (position != null && position.header.store() != 0 && position.header.store() != found.store()) {
            throw replaced("now holds another store");
        }
    }

    private StoreException replaced(String how) {
        return Failures.of(
                "Folder " + disk + " " + how + ", so " + lifetime + " cannot follow it. Close that, and open it again.",
                null);
    }
}
