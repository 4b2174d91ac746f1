package dev.ebbstore.internal.view;

import dev.ebbstore.StoreException;
import dev.ebbstore.WriteConflictException;
import dev.ebbstore.internal.access.Outcomes;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.sync.Headroom;
import dev.ebbstore.internal.sync.WriterLock;
import dev.ebbstore.internal.version.LeakDetector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.Quiescence;
import dev.ebbstore.internal.version.Versions;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Opens a store's snapshots, transactions and clients, and runs its writes. Thread-safe.
 *
 * <p>A {@code store} argument is the object by which users know the store. What is opened keeps it reachable, so that
 * the store does not count as dropped while that can be used. Internal callers have none.
 */
public final class Views {
    private final Catalog catalog;
    private final Lifetime lifetime;
    private final ProcessTable<ViewProcess> processes;
    private final Writers writers;
    private final LeakDetector leaks;
    private final Versions versions;
    private final Outcomes outcomes;
    private final IntFunction<ViewProcess> newProcess;
    private Upkeep upkeep = Upkeep.NONE;

    public Views(
            Workspace workspace,
            ProcessTable<ViewProcess> processes,
            Writers writers,
            Quiescence quiescence,
            LeakDetector leaks,
            boolean recordsStacks) {
        this.catalog = workspace.catalog();
        this.versions = workspace.versions();
        this.outcomes = workspace.outcomes();
        this.lifetime = writers.lifetime;
        this.processes = processes;
        this.writers = writers;
        this.leaks = leaks;
        this.newProcess = number -> new ViewProcess(number, workspace, processes, writers, quiescence, recordsStacks);
    }

    /** Must be called before any thread can write. */
    public void precedeWritesWith(Upkeep work) {
        upkeep = work;
    }

    /** Lock-free. */
    public View snapshot(@Nullable Object store) {
        Headroom.require();
        View view = newView(false, store);
        return view.opened(view.process.openSnapshot(null));
    }

    /** Waits until the writer is admitted. */
    public View begin(@Nullable Object store) {
        return Objects.requireNonNull(tryBegin(store, WriterLock.FOR_EVER));
    }

    /** As {@link #begin}, but returns null if that has not happened in time. */
    public @Nullable View tryBegin(@Nullable Object store, long patienceNanos) {
        Headroom.require();
        if (upkeep.isDue()) {
            upkeep.run(() -> open(null, patienceNanos));
        }
        return open(store, patienceNanos);
    }

    private @Nullable View open(@Nullable Object store, long patienceNanos) {
        // Admission comes first, so that writers in the queue use up no processes.
        long now = writers.enter(null, patienceNanos);
        if (now == Writers.TIMED_OUT) {
            return null;
        }
        View view;
        try {
            view = newView(true, store);
        } catch (Throwable refusal) {
            writers.exit(false);
            throw refusal;
        }
        return view.opened(view.process.openTransaction(null, now));
    }

    /** Lock-free. */
    public ClientViews client(@Nullable Object store) {
        Headroom.require();
        ViewProcess process = attach();
        try {
            return new ClientViews(process, writers, upkeep, store);
        } catch (Throwable failure) {
            process.detach();
            throw failure;
        }
    }

    /** Runs a body in a transaction and commits, and repeats both after a conflict, a bounded number of times. */
    public void write(@Nullable Object store, Consumer<View> body) {
        write(store, null, body);
    }

    /** As {@link #write(Object, Consumer)}, in the client's transaction. */
    public void writeThrough(ClientViews client, Consumer<View> body) {
        write(null, client, body);
    }

    /** Waits for the disk as a commit would, after transactions that were told to {@link ViewProcess#syncLater}. */
    public void awaitDurable() {
        // Not Versions.current, which may lag behind the caller's own last commit.
        long version;
        try (View now = snapshot(null)) {
            version = now.process.version();
        }
        writers.durability().committed(version);
    }

    /** Sleeps until the current version has at least this number, and returns false if the time ran out first. */
    public boolean awaitVersion(long version, long patienceNanos) {
        lifetime.requireOpen();
        try {
            versions.await(version, lifetime::isClosed, patienceNanos);
        } catch (InterruptedException e) {
            throw lifetime.interrupted("for version " + version, e);
        }
        if (versions.current() >= version) {
            return true;
        }
        lifetime.requireOpen();
        return false;
    }

    /** Wakes all who wait for a version or to write, once the store is closed. */
    public void dismissWaiters() {
        writers.dismiss();
        versions.wakeWaiters();
    }

    /** Claims a process, for a view or for the store itself. */
    public ViewProcess attach() {
        lifetime.requireOpen();
        ViewProcess process = processes.attach(newProcess);
        if (process == null && leaks.closeDropped()) {
            process = processes.attach(newProcess);
        }
        if (process == null) {
            outcomes.viewRefusals.incrementAndGet();
            throw Failures.of(
                    StoreException.Kind.TOO_MANY_VIEWS,
                    String.format(
                            Locale.ROOT,
                            "Store \"%s\" has %,d views and clients open, which is its maxOpenViews. Close some, or"
                                    + " raise maxOpenViews.",
                            lifetime.name,
                            processes.maxOpenViews()),
                    null);
        }
        return process;
    }

    private View newView(boolean isTransaction, @Nullable Object store) {
        ViewProcess process = attach();
        try {
            return new View(process, isTransaction, store);
        } catch (Throwable failure) {
            process.detach();
            throw failure;
        }
    }

    private void write(@Nullable Object store, @Nullable ClientViews client, Consumer<View> body) {
        int losses = 0;
        try {
            while (!tryWrite(client == null ? begin(store) : client.begin(), body)) {
                writers.lost(losses + 1);
                losses++;
            }
        } finally {
            if (losses > 0) {
                writers.finishedAfterLosses();
            }
        }
    }

    private boolean tryWrite(View tx, Consumer<View> body) {
        try (tx) {
            tx.process.startBody();
            body.accept(tx);
            return tx.hasCommitted() || tx.tryCommit();
        } catch (WriteConflictException conflict) {
            // After the body's own commit, the conflict is some other transaction's.
            if (!Failures.isConflictIn(catalog, conflict) || tx.hasCommitted()) {
                throw conflict;
            }
            return false;
        }
    }
}
