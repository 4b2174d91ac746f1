package dev.ebbstore.internal.view;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.api.Hidden;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.sync.Gate;
import dev.ebbstore.internal.sync.Headroom;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.Quiescence;
import dev.ebbstore.internal.version.StoreProcess;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A process with the life of its views: {@link #openSnapshot} or {@link #openTransaction}, any number of {@link #enter}
 * and {@link #exit}, and {@link #close} or {@link #commit}. Whoever leaves a closed view last ends it.
 */
public final class ViewProcess extends StoreProcess {
    /** What {@link #commit} returns for a transaction that is closed. */
    static final long CLOSED = -2;

    /** Later processes are used only in a burst of views, and keep no scratch space once it has passed. */
    private static final int KEEPING_SCRATCH = 256;

    private static final VarHandle LANES = Hidden.field(ViewProcess.class, "lanes", Lanes.class);

    /** Keeps reachable whatever watches this process's user for a leak. */
    public @Nullable Object leakWatch;

    final Catalog catalog;

    private final Lifetime lifetime;
    private final ProcessTable<ViewProcess> table;
    private final Writers writers;
    private final Commit commit;
    private final Quiescence quiescence;
    private final boolean recordsStacks;
    private final Access access;
    private final LongConsumer readerCollects = this::collectAsReader;

    private long openedAtNanos;
    private @Nullable Throwable origin;
    private @Nullable Lease lease;

    /** Null unless the view is a transaction. */
    private @Nullable Changes changes;

    private boolean runsBody;
    private boolean syncsLater;
    private volatile @Nullable Lanes lanes;

    ViewProcess(
            int number,
            Workspace workspace,
            ProcessTable<ViewProcess> table,
            Writers writers,
            Quiescence quiescence,
            boolean recordsStacks) {
        super(number, workspace.catalog().heap, workspace.versions());
        this.catalog = workspace.catalog();
        this.lifetime = writers.lifetime;
        this.table = table;
        this.writers = writers;
        this.commit = new Commit(lifetime, writers);
        this.quiescence = quiescence;
        this.recordsStacks = recordsStacks;
        this.access = new Access(catalog, this, null);
    }

    /** Returns the view's ticket. If this throws, the process has gone back to its lease or its table. */
    long openSnapshot(@Nullable Lease owner) {
        try {
            announce(owner);
        } catch (Throwable refusal) {
            withdraw();
            throw refusal;
        }
        start(System.nanoTime());
        return gate.open();
    }

    /** As {@link #openSnapshot}, after {@link Writers#enter}. The end of the view, or a failure, leaves it again. */
    long openTransaction(@Nullable Lease owner, long nowNanos) {
        Changes taken;
        try {
            announce(owner);
            quiescence.enterWriter(this);
            taken = writers.takeChanges();
        } catch (Throwable refusal) {
            withdrawWriter();
            throw refusal;
        }
        start(nowNanos);
        changes = taken;
        access.writeTo(taken);
        taken.begin(this);
        return gate.open();
    }

    /** Starts an operation on the view with this ticket, or returns null if that is closed. */
    @Nullable
    Access enter(long ticket) {
        Headroom.require();
        Lanes shared = lanes;
        Access inLane = shared == null ? null : shared.enter(ticket);
        if (inLane != null) {
            return inLane;
        }
        int others = gate.enter(ticket);
        if (others != 0) {
            return others == Gate.CLOSED ? null : enterBusy(ticket);
        }
        followThread();
        return access;
    }

    @Override
    public void exit() {
        if (gate.exit()) {
            end();
        }
    }

    /** Closes the view with this ticket, if it is open. Any thread may call this. */
    public void close(long ticket) {
        if (gate.close(ticket)) {
            end();
        } else {
            closeLanes(ticket);
        }
    }

    /** Closes the transaction with this ticket, and returns what {@link Commit#run} does, or {@link #CLOSED}. */
    long commit(long ticket, boolean throwsConflict) {
        Headroom.require();
        if (!gate.closeIfIdle(ticket)) {
            if (gate.admits(ticket)) {
                throw inUse();
            }
            return CLOSED;
        }
        followThread();
        return commit.run(this, Objects.requireNonNull(changes), throwsConflict);
    }

    void endTransaction(Changes ending) {
        changed();
        try {
            ending.end();
        } finally {
            changes = null;
            access.writeTo(null);
            runsBody = false;
            syncsLater = false;
            writers.giveBack(ending);
            withdrawWriter();
        }
    }

    /** Gives the process back to its table. It must hold no view. */
    void detach() {
        access.dropScratch(number >= KEEPING_SCRATCH);
        table.detach(this);
    }

    @Override
    public boolean isTransaction() {
        return changes != null;
    }

    @Override
    public boolean runsBody() {
        return runsBody;
    }

    /** Says that {@link Views#write} runs a body in this transaction, until it ends. */
    void startBody() {
        runsBody = true;
    }

    /** Has this transaction's commit not wait for the disk. The caller owes a {@link Views#awaitDurable}. */
    public void syncLater() {
        syncsLater = true;
    }

    boolean syncsLater() {
        return syncsLater;
    }

    public boolean admits(long ticket) {
        return gate.admits(ticket);
    }

    /** The ticket of the present view, if {@link Gate#isOpen} says that of it. */
    public long ticket() {
        return gate.ticket();
    }

    public long openedAtNanos() {
        return openedAtNanos;
    }

    /** Where the view was opened, if the store records that. */
    public @Nullable Throwable origin() {
        return origin;
    }

    private void announce(@Nullable Lease owner) {
        lease = owner;
        gate.hold();
        lifetime.requireOpen();
        if (recordsStacks) {
            origin = new Throwable();
        }
    }

    private void start(long nowNanos) {
        acquire();
        thread = Thread.currentThread();
        openedAtNanos = nowNanos;
    }

    private void followThread() {
        if (changes != null && thread != Thread.currentThread()) {
            thread = Thread.currentThread();
            writers.handOver();
        }
    }

    private Access enterBusy(long ticket) {
        try {
            if (isTransaction()) {
                throw inUse();
            }
            if (lanes == null) {
                openLanes(ticket);
            }
            return new Access(catalog, this, null);
        } catch (Throwable refusal) {
            exit();
            throw refusal;
        }
    }

    /** The caller is inside the gate. Either the closer sees the lanes, or the caller sees the close. */
    private void openLanes(long ticket) {
        Lanes made = new Lanes(this, ticket);
        gate.enterMore(made.count());
        if (!LANES.compareAndSet(this, (Lanes) null, made) || !gate.admits(ticket)) {
            made.close();
        }
    }

    private void closeLanes(long ticket) {
        Lanes shared = lanes;
        if (shared != null && shared.ticket == ticket) {
            shared.close();
        }
    }

    private IllegalStateException inUse() {
        return new IllegalStateException("A transaction of " + lifetime + " is in use by another call. It serves one"
                + " thread at a time, and its own callbacks must not use it.");
    }

    private void end() {
        if (changes == null) {
            endSnapshot();
        } else {
            endTransaction(changes);
        }
    }

    private void endSnapshot() {
        changed();
        if (lanes != null) {
            lanes = null;
        }
        try {
            versions.release(number, readerCollects);
        } finally {
            withdraw();
        }
    }

    private void collectAsReader(long root) {
        quiescence.collectForReader(this, root);
    }

    private void withdrawWriter() {
        boolean ofClient = lease != null;
        stopMutating();
        try {
            withdraw();
        } finally {
            writers.exit(ofClient);
        }
    }

    private void withdraw() {
        Lease owner = lease;
        thread = null;
        lease = null;
        gate.idle();
        if (owner == null) {
            detach();
        } else {
            owner.viewEnded();
        }
        lifetime.freeIfUnused();
    }
}
