package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.format.LoadedMaps;
import dev.ebbstore.internal.format.MapIds;
import dev.ebbstore.internal.io.Reasons;
import dev.ebbstore.internal.version.HeldVersions;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** Fills a new store from a folder, and ties it to one. Nobody else may use the store meanwhile. */
public final class Folders {
    private final Catalog catalog;
    private final Lifetime lifetime;
    private final Versions versions;
    private final Views views;
    private final HeldVersions held;

    private record Loaded(Recovery recovery, MapIds ids, long work) {}

    public Folders(Catalog catalog, Lifetime lifetime, Versions versions, Views views, HeldVersions held) {
        this.catalog = catalog;
        this.lifetime = lifetime;
        this.versions = versions;
        this.views = views;
        this.held = held;
    }

    /** Recovers the store from a folder, or makes one for it. */
    public Log open(Disk disk, Log.Options options) {
        return attach(
                disk,
                options,
                (lock, folder) -> folder.isUnused() ? create(disk, lock, folder) : recover(disk, lock, folder));
    }

    /** Loads a folder's newest version, and changes nothing there. */
    public void read(Disk disk) {
        readOnly(disk, Recovery::readAll);
    }

    /** Loads the last good version of a folder, which it does not change, and makes another folder for the store. */
    public Log salvage(Disk damaged, Disk disk, Log.Options options) {
        readOnly(damaged, Recovery::salvage);
        return attach(disk, options, (lock, folder) -> {
            if (!folder.isUnused()) {
                throw Failures.of("Folder " + disk + " holds a store already. Salvage into a new folder.", null);
            }
            return create(disk, lock, folder);
        });
    }

    private interface Opener {
        Opened open(Closeable lock, Folder folder) throws IOException;
    }

    private Log attach(Disk disk, Log.Options options, Opener opener) {
        try {
            disk.makeFolder();
            // First without the lock, whose file must not appear in somebody else's folder.
            new Folder(disk).requireNothingForeign();
            Closeable lock = lock(disk, false);
            try {
                Opened opened = opener.open(lock, new Folder(disk));
                return new Log(catalog, lifetime, versions, held, disk, opened, options);
            } catch (Throwable failure) {
                Folder.closeAfter(failure, lock);
                throw failure;
            }
        } catch (IOException e) {
            throw failure("open", disk, e);
        }
    }

    private void readOnly(Disk disk, Consumer<Recovery> reading) {
        try {
            Closeable lock = lock(disk, true);
            try (lock) {
                Folder folder = new Folder(disk);
                if (folder.isUnused()) {
                    throw Failures.of(
                            Kind.NOT_FOUND,
                            "Folder " + disk + " holds no store: it has no checkpoint and no log.",
                            null);
                }
                reportTornTail(disk, load(disk, folder, reading).recovery.logs(), "are left out");
            }
        } catch (IOException e) {
            throw failure("read", disk, e);
        }
    }

    private static Closeable lock(Disk disk, boolean shared) throws IOException {
        Closeable lock = disk.tryLock(Folder.LOCK, shared);
        if (lock == null) {
            throw Failures.of(
                    Kind.LOCKED,
                    "Folder " + disk + " is in use by another store, in this process or another. Close that first.",
                    null);
        }
        return lock;
    }

    private Opened create(Disk disk, Closeable lock, Folder folder) throws IOException {
        folder.keepOnly(0, -1);
        disk.forceParents();
        LogFile file = LogFile.create(disk, 0);
        long version = held.holdCurrent();
        try {
            Checkpoint first = Checkpoint.write(disk, 0, catalog, MapIds.AS_IN_MEMORY, version, () -> {});
            return new Opened(lock, file, 0, MapIds.AS_IN_MEMORY, first, Frames.FILE_HEADER_BYTES, 0);
        } catch (Throwable failure) {
            Folder.closeAfter(failure, file);
            throw failure;
        } finally {
            held.release(version);
        }
    }

    /** A process that was killed leaves what it had not forced in the system's cache, so all is forced before use. */
    private Opened recover(Disk disk, Closeable lock, Folder folder) throws IOException {
        Loaded loaded = load(disk, folder, Recovery::readAll);
        List<LogEnd> logs = loaded.recovery.logs();
        LogEnd last = logs.get(logs.size() - 1);
        disk.forceFolder();
        folder.keepOnly(logs.get(0).generation(), last.generation());
        for (LogEnd earlier : logs.subList(0, logs.size() - 1)) {
            LogFile.resume(disk, earlier).close();
        }
        LogFile file = LogFile.resume(disk, last);
        reportTornTail(disk, logs, "were cut off");
        Checkpoint checkpoint = loaded.recovery.checkpoint();
        long bytes = logs.stream().mapToLong(LogEnd::end).sum();
        return new Opened(
                lock, file, last.generation(), loaded.ids, checkpoint, bytes, loaded.work - checkpoint.work());
    }

    private Loaded load(Disk disk, Folder folder, Consumer<Recovery> reading) {
        Loaded loaded;
        long number;
        try (View tx = views.begin(null)) {
            try (Access access = tx.enter();
                    LoadedMaps maps = new LoadedMaps(access)) {
                access.changes().useReserveThroughout();
                Recovery recovery = new Recovery(disk, folder, maps);
                MapIds ids = maps.load("Folder " + disk, () -> reading.accept(recovery));
                loaded = new Loaded(recovery, ids, maps.work());
                number = maps.version();
            }
            tx.commit();
        }
        long version = held.holdCurrent();
        versions.renumber(catalog.heap, version, number);
        held.release(version);
        return loaded;
    }

    private void reportTornTail(Disk disk, List<LogEnd> logs, String fate) {
        for (LogEnd log : logs) {
            if (log.tornBytes() > 0) {
                Log.report(
                        System.Logger.Level.WARNING,
                        String.format(
                                Locale.ROOT,
                                "Log %s ends in a write that a crash tore: %,d bytes from byte %,d on %s. Store \"%s\""
                                        + " is at version %d.",
                                disk.pathOf(Folder.log(log.generation())),
                                log.tornBytes(),
                                log.end(),
                                fate,
                                lifetime.name,
                                versions.current()));
            }
        }
    }

    private static StoreException failure(String verb, Disk disk, IOException cause) {
        String reason = cause instanceof NotDirectoryException ? "it is a file, and not a folder" : Reasons.of(cause);
        return Failures.of(Kind.DISK_FAILED, "Cannot " + verb + " folder " + disk + ": " + reason + ".", cause);
    }
}
