package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.VersionRoot;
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
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Fills a new store from a folder, and ties it to one. Nobody else may use the store meanwhile. */
public final class Folders {
    private static final long LOCK_POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(20);

    private final Catalog catalog;
    private final Lifetime lifetime;
    private final Versions versions;
    private final Views views;
    private final HeldVersions held;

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
                (lock, folder) ->
                        folder.isUnused() ? create(disk, lock, folder, options) : recover(disk, lock, folder, options));
    }

    /** Recovers the store from a folder. If there is none, it makes nothing. */
    public Log openExisting(Disk disk, Log.Options options) {
        try {
            requireStore(disk, Folder.list(disk));
        } catch (IOException e) {
            throw failure("open", disk, e);
        }
        return attach(disk, options, (lock, folder) -> recover(disk, lock, requireStore(disk, folder), options));
    }

    /** Refuses a folder that {@link #adopt} would, before anything is loaded for it. */
    public static void requireFree(Disk disk) {
        try {
            requireUnused(disk, Folder.list(disk)).requireStoreOrNothing();
        } catch (NoSuchFileException absent) {
            // It will be made.
        } catch (IOException e) {
            throw failure("open", disk, e);
        }
    }

    /** Makes a folder for a store that is loaded already. If that fails, it deletes what it has made. */
    public Log adopt(Disk disk, Log.Options options) {
        return attach(disk, options, (lock, folder) -> create(disk, lock, requireUnused(disk, folder), options));
    }

    /** Loads a folder's newest version, and changes nothing there. */
    public void read(Disk disk) {
        readOnly(disk, Recovery::readAll);
    }

    /** Loads what can be read of a folder, which it does not change, and makes another folder for the store. */
    public Log salvage(Disk damaged, Disk disk, Log.Options options) {
        readOnly(damaged, Recovery::salvage);
        return adopt(disk, options);
    }

    private interface Opener {
        Opened open(Disk.Lock lock, Folder folder) throws IOException;
    }

    private interface Reader {
        void read(Recovery recovery) throws IOException;
    }

    private Log attach(Disk disk, Log.Options options, Opener opener) {
        try {
            disk.makeFolder();
            // First without the lock, whose file must not appear in somebody else's folder.
            Folder.list(disk).requireStoreOrNothing();
            Disk.Lock lock = lock(disk, false, options.lockTimeoutNanos());
            try {
                Opened opened = opener.open(lock, Folder.list(disk));
                return new Log(catalog, lifetime, versions, held, disk, opened, options);
            } catch (Throwable failure) {
                Folder.closeAfter(failure, lock);
                throw failure;
            }
        } catch (IOException e) {
            throw failure("open", disk, e);
        }
    }

    private void readOnly(Disk disk, Reader reader) {
        try {
            Closeable lock = lock(disk, true, 0);
            try (lock) {
                Recovery recovery = recovery(disk, requireStore(disk, Folder.list(disk)));
                reader.read(recovery);
                reportTornTail(disk, recovery.logs(), "are left out");
            }
        } catch (IOException e) {
            throw failure("read", disk, e);
        }
    }

    private Disk.Lock lock(Disk disk, boolean shared, long timeoutNanos) throws IOException {
        for (long start = System.nanoTime(); ; ) {
            try {
                return disk.lock(shared);
            } catch (Disk.InUse inUse) {
                long left = timeoutNanos - (System.nanoTime() - start);
                if (left <= 0) {
                    throw Failures.of(
                            Kind.LOCKED,
                            "Folder " + disk + " is in use by another store, " + inUse.getMessage()
                                    + ". Close that first, or wait " + (timeoutNanos > 0 ? "longer " : "")
                                    + "for it with lockTimeout.",
                            null);
                }
                try {
                    TimeUnit.NANOSECONDS.sleep(Math.min(left, LOCK_POLL_NANOS));
                } catch (InterruptedException e) {
                    throw lifetime.interrupted("for the lock on " + disk, e);
                }
            }
        }
    }

    private static Folder requireStore(Disk disk, Folder folder) throws IOException {
        if (folder.isUnused()) {
            throw Failures.of(
                    Kind.NOT_FOUND, "Folder " + disk + " holds no store: it has no checkpoint and no log.", null);
        }
        return folder;
    }

    private static Folder requireUnused(Disk disk, Folder folder) throws IOException {
        if (!folder.isUnused()) {
            throw Failures.of("Folder " + disk + " holds a store already. Choose a new folder.", null);
        }
        return folder;
    }

    private Opened create(Disk disk, Disk.Lock lock, Folder folder, Log.Options options) throws IOException {
        Generations generations = new Generations(disk, options.historyMillis());
        long version = held.holdCurrent();
        try {
            folder.deleteUnfinishedAfter(-1);
            disk.forceParents();
            LogHeader header = LogHeader.first(VersionRoot.number(catalog.heap, version));
            LogFile log = generations.beginLog(header);
            try {
                MapIds ids = MapIds.AS_IN_MEMORY;
                Checkpoint first = generations.addCheckpoint(
                        file -> Checkpoint.write(file, header, catalog, ids, version, () -> {}));
                return new Opened(lock, generations, log, ids, 0, first, header.bytes(), 0, 0);
            } catch (Throwable failure) {
                Folder.closeAfter(failure, log);
                throw failure;
            }
        } catch (Throwable failure) {
            Folder.closeAfter(failure, () -> {
                generations.deleteAll();
                disk.unmakeFolder();
            });
            throw failure;
        } finally {
            held.release(version);
        }
    }

    /** A process that was killed leaves what it had not forced in the system's cache, so all is forced before use. */
    private Opened recover(Disk disk, Disk.Lock lock, Folder folder, Log.Options options) throws IOException {
        Recovery recovery = recovery(disk, folder);
        MapIds ids = recovery.readAll();
        List<LogEnd> logs = recovery.logs();
        LogEnd last = logs.get(logs.size() - 1);
        disk.forceFolder();
        folder.deleteUnfinishedAfter(last.generation());
        Generations generations = new Generations(disk, options.historyMillis());
        generations.adopt(folder, recovery.checkpoint().isStandIn() ? -1 : recovery.generation(), last.generation());
        if (recovery.hasPassedOverDamage()) {
            generations.markStale();
        }
        for (LogEnd earlier : logs.subList(0, logs.size() - 1)) {
            LogFile.resume(disk, earlier).close();
        }
        LogFile log = LogFile.resume(disk, last);
        if (log.header.isFormat2()) {
            log = continueInNewestFormat(log, generations);
        }
        reportTornTail(disk, logs, "were cut off");
        long bytes = logs.stream().mapToLong(LogEnd::end).sum();
        return new Opened(
                lock,
                generations,
                log,
                ids,
                recovery.generation(),
                recovery.checkpoint(),
                bytes,
                recovery.logWork(),
                recovery.mostLiveBytes());
    }

    private LogFile continueInNewestFormat(LogFile old, Generations generations) throws IOException {
        LogFile next = null;
        try (old) {
            next = generations.beginLog(old.nextHeader(versions.current(), true, true));
            old.markContinued();
        } catch (Throwable failure) {
            if (next != null) {
                Folder.closeAfter(failure, next);
            }
            throw failure;
        }
        return next;
    }

    private Recovery recovery(Disk disk, Folder folder) {
        return new Recovery(disk, folder, reading -> load("Folder " + disk, reading));
    }

    private MapIds load(String subject, Consumer<LoadedMaps> reading) {
        MapIds ids;
        long number;
        try (View tx = views.begin(null)) {
            try (Access access = tx.enter();
                    LoadedMaps maps = new LoadedMaps(access)) {
                access.changes().useReserveThroughout();
                ids = maps.load(subject, () -> reading.accept(maps));
                number = maps.version();
            }
            tx.commit();
        }
        long version = held.holdCurrent();
        versions.renumber(catalog.heap, version, number);
        held.release(version);
        return ids;
    }

    private void reportTornTail(Disk disk, List<LogEnd> logs, String fate) {
        for (LogEnd log : logs) {
            if (log.tornBytes() > 0) {
                Log.warn(String.format(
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
        boolean isAbsent = cause instanceof NoSuchFileException || cause instanceof NotDirectoryException;
        return Failures.of(
                isAbsent ? Kind.NOT_FOUND : Kind.DISK_FAILED,
                "Cannot " + verb + " folder " + disk + ": " + reason + ".",
                cause);
    }
}
