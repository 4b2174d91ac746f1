package dev.ebbstore.internal;

import dev.ebbstore.ViewTracking;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.RuntimeModules;
import dev.ebbstore.internal.access.Outcomes;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.batch.Batchers;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.diagnostics.DroppedStores;
import dev.ebbstore.internal.diagnostics.Leaks;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.diagnostics.Shortage;
import dev.ebbstore.internal.format.Checkpoints;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Folders;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.internal.log.RealDisk;
import dev.ebbstore.internal.map.MapOpener;
import dev.ebbstore.internal.monitor.FigureSource;
import dev.ebbstore.internal.monitor.MapSizes;
import dev.ebbstore.internal.monitor.Registration;
import dev.ebbstore.internal.monitor.Retention;
import dev.ebbstore.internal.monitor.StoreAudit;
import dev.ebbstore.internal.monitor.StoreBean;
import dev.ebbstore.internal.occ.ConcurrentWriters;
import dev.ebbstore.internal.occ.OptimisticWriters;
import dev.ebbstore.internal.reader.FolderReader;
import dev.ebbstore.internal.reader.ReadOnly;
import dev.ebbstore.internal.reader.UpTo;
import dev.ebbstore.internal.upkeep.AggregateBinder;
import dev.ebbstore.internal.upkeep.Compaction;
import dev.ebbstore.internal.version.HeldVersions;
import dev.ebbstore.internal.version.Inspector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.Quiescence;
import dev.ebbstore.internal.version.RcuGuard;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.SingleWriter;
import dev.ebbstore.internal.view.Upkeep;
import dev.ebbstore.internal.view.ViewProcess;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.internal.view.Writers;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Executor;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Makes the parts of one store, gives each the others that it needs, and closes them in order. No part depends on
 * this class. Thread-safe.
 */
public final class Engine {
    private static final AtomicLong UNNAMED = new AtomicLong();

    public final Heap heap;
    public final Lifetime lifetime;
    public final Views views;
    public final Leaks leaks;
    public final MapOpener maps;
    public final AggregateBinder aggregates;
    public final Batchers batchers;
    public final Compaction compaction;
    public final Inspector inspector;
    public final FigureSource figures;
    public final StoreBean bean;

    private final Writers writers;
    private final StoreAudit audit;
    private final Folders folders;
    private final Executor pool;
    private volatile @Nullable Log log;
    private volatile @Nullable ReadOnly readOnly;
    private volatile @Nullable Registration registration;

    private Engine(String name, Settings settings) {
        try {
            heap = new Heap(settings.maxBytes, settings.budget);
        } catch (OutOfSpaceException e) {
            throw Shortage.atOpen(name, e);
        }
        if (!settings.tidies) {
            heap.tidier.disable();
        }
        Versions versions = new Versions(heap, settings.reclamation, settings.maxOpenViews + ProcessTable.SPARE);
        ProcessTable<ViewProcess> processes = new ProcessTable<>(versions, settings.maxOpenViews);
        lifetime = new Lifetime(name, heap, processes);
        Catalog catalog = new Catalog(lifetime.toString(), heap);

        OpenViews openViews = new OpenViews(processes, versions);
        leaks = new Leaks(settings.viewTracking, lifetime, processes, openViews);
        RcuGuard rcu = new RcuGuard(settings.reclamation, lifetime, processes);
        Quiescence quiescence = new Quiescence(heap, versions, lifetime, processes, rcu, leaks, settings.collector);
        heap.whenShort(() -> quiescence.freeUnfreed() || releaseLoggedVersions());
        pool = settings.pool == null ? ForkJoinPool.commonPool() : settings.pool;
        Outcomes outcomes = new Outcomes();
        Shortage shortage = new Shortage(name, heap, versions, openViews);
        Workspace workspace = new Workspace(catalog, versions, outcomes, shortage, settings.pool);
        writers = switch (settings.writerMode) {
            case EXCLUSIVE -> new SingleWriter(workspace, settings.commitsInPlace(), lifetime, processes, rcu, leaks);
            case OPTIMISTIC -> new OptimisticWriters(workspace, lifetime, processes, rcu, leaks);
            case CONCURRENT -> new ConcurrentWriters(workspace, lifetime, processes, rcu, leaks);
        };
        views = new Views(
                workspace, processes, writers, quiescence, leaks, settings.viewTracking == ViewTracking.STACKS);

        maps = new MapOpener(views, writers);
        aggregates = new AggregateBinder(catalog, writers, quiescence);
        batchers = new Batchers(catalog, versions, lifetime, views, writers);

        inspector = new Inspector(heap, versions, lifetime, quiescence, views.attach());
        compaction = new Compaction(heap, lifetime, views, writers, inspector, openViews);
        views.precedeWritesWith(compaction);
        HeldVersions held = new HeldVersions(heap, inspector);
        folders = new Folders(catalog, lifetime, versions, views, held);
        MapSizes mapSizes = new MapSizes(catalog, lifetime, inspector);
        Retention retention = new Retention(catalog, versions, lifetime, quiescence, openViews, rcu, held);
        audit = new StoreAudit(catalog, lifetime, quiescence, held);
        figures = new FigureSource(
                name,
                heap,
                settings.budget,
                versions,
                processes,
                outcomes,
                shortage,
                batchers,
                mapSizes,
                retention,
                openViews,
                leaks);
        bean = new StoreBean(figures, compaction::trim, this::compact, this::verify);
    }

    /** Opens an empty store. An unnamed one takes the next number that no other has. */
    public static Engine open(Settings settings) {
        if (settings.jmx) {
            RuntimeModules.require("java.management", "Or do without the store's MXBean, by jmx(false).");
        }
        DroppedStores.pollAndWait();
        while (true) {
            Engine engine =
                    new Engine(settings.name == null ? "store-" + UNNAMED.incrementAndGet() : settings.name, settings);
            if (!settings.jmx || engine.registerOrClose()) {
                return engine;
            }
            if (settings.name != null) {
                throw new IllegalStateException("A store named \"" + settings.name
                        + "\" is already open in this JVM. Close it first, or choose another name.");
            }
        }
    }

    /** Fills a new store from a checkpoint or a folder, and closes it if that fails. So do those that follow. */
    public Engine restore(Path path, @Nullable UpTo wanted) {
        return prepare(() -> {
            if (wanted == null && Files.isDirectory(path)) {
                folders.read(new RealDisk(path));
            } else {
                load(path, wanted, false);
            }
        });
    }

    public Engine restore(InputStream in, @Nullable UpTo wanted) {
        return prepare(() -> UpTo.requireVersion(wanted, "The stream", Checkpoints.load(views, in)));
    }

    public Engine restoreInto(Path source, @Nullable UpTo wanted, Disk disk, Log.Options options) {
        return prepare(() -> {
            Folders.requireFree(disk);
            load(source, wanted, true);
            logTo(folders.adopt(disk, options));
        });
    }

    public Engine follow(Disk disk, @Nullable UpTo wanted) {
        return prepare(() -> {
            // Upkeep would commit versions under numbers that the folder gives to others.
            views.precedeWritesWith(Upkeep.NONE);
            FolderReader reader = new FolderReader(disk, lifetime, views);
            reader.load(wanted);
            ReadOnly following = new ReadOnly(disk, lifetime, reader);
            readOnly = following;
            writers.logTo(following);
        });
    }

    public Engine recover(Disk disk, Log.Options options) {
        return prepare(() -> logTo(folders.open(disk, options)));
    }

    public Engine recoverExisting(Disk disk, Log.Options options) {
        return prepare(() -> logTo(folders.openExisting(disk, options)));
    }

    public Engine salvage(Disk damaged, Disk disk, Log.Options options) {
        return prepare(() -> logTo(folders.salvage(damaged, disk, options)));
    }

    /** Null for a store in memory. */
    public @Nullable Log log() {
        return log;
    }

    /** Waits until all commits so far are on disk, if the store has one. */
    public void sync() {
        withLog(Log::sync);
    }

    /** Returns the version that a read-only store has reached. */
    public long catchUp() {
        ReadOnly following = readOnly;
        if (following == null) {
            lifetime.requireOpen();
            throw new IllegalStateException(
                    "Only a store from openReadOnly can catch up, and " + lifetime + " is always up to date.");
        }
        return following.catchUp();
    }

    /** For a call whose writes would otherwise be refused on another thread. */
    public void requireWritable() {
        ReadOnly following = readOnly;
        if (following != null) {
            throw following.refusal();
        }
    }

    /** Checks the memory, and then the folder. */
    public void verify() {
        audit.verify();
        withLog(Log::verify);
        ReadOnly following = readOnly;
        if (following != null) {
            following.verifyFolder();
        }
    }

    /** Compacts the memory, and then the folder. Returns the bytes of memory that went back to the system. */
    public long compact() {
        long returned = compaction.compact();
        withLog(Log::purge);
        return returned;
    }

    /** Drains the batchers, and then refuses new views. The memory goes when the last open view closes. */
    public void close() {
        batchers.drainThen(() -> {
            try {
                shutDown();
            } finally {
                closeLog();
            }
        });
    }

    /** For a store that users can no longer reach, so that its open views would never close. */
    public void closeDropped() {
        leaks.closeDropped();
        try {
            close();
        } finally {
            leaks.closeAll();
        }
    }

    private Engine prepare(Runnable steps) {
        try {
            heap.growAhead(pool);
            steps.run();
            heap.growAhead(null);
            return this;
        } catch (Throwable failure) {
            close();
            throw failure;
        }
    }

    private void load(Path source, @Nullable UpTo wanted, boolean keepsNumberOfFile) {
        if (Files.isDirectory(source)) {
            try (FolderReader reader = new FolderReader(new RealDisk(source), lifetime, views)) {
                reader.load(wanted);
            }
        } else {
            UpTo.requireVersion(wanted, "Checkpoint " + source, Checkpoints.load(views, source, keepsNumberOfFile));
        }
    }

    private void withLog(Consumer<Log> action) {
        lifetime.withMemory(() -> {
            Log opened = log;
            if (opened != null) {
                action.accept(opened);
            }
            return true;
        });
    }

    private void logTo(Log opened) {
        log = opened;
        writers.logTo(opened);

        figures.watch(opened);
    }

    private boolean releaseLoggedVersions() {
        Log opened = log;
        return opened != null && opened.releaseOldVersions();
    }

    private void closeLog() {
        ReadOnly following = readOnly;
        if (following != null) {
            following.closeIfUnused();
        }
        Log opened = log;
        if (opened != null) {
            opened.close();
        }
    }

    private boolean registerOrClose() {
        try {
            registration = Registration.register(bean);
            return registration != null;
        } finally {
            if (registration == null) {
                shutDown();
            }
        }
    }

    private void shutDown() {
        if (!lifetime.close()) {
            return;
        }
        views.dismissWaiters();
        Registration registered = registration;
        if (registered != null) {
            registered.unregister();
        }
        leaks.reportOpenViews();
    }
}
