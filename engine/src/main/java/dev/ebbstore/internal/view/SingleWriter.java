package dev.ebbstore.internal.view;

import dev.ebbstore.WriterMode;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.access.PatchingChanges;
import dev.ebbstore.internal.access.Tracker;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.sync.WriterLock;
import dev.ebbstore.internal.version.LeakDetector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.RcuGuard;
import org.jspecify.annotations.Nullable;

/** {@link WriterMode#EXCLUSIVE}: a transaction holds the {@link WriterLock} from its beginning to its end. */
public final class SingleWriter extends Writers {
    private final Workspace workspace;
    private final boolean commitsInPlace;
    private final WriterLock lock;

    /** Made by the first transaction, and used by the holder of the lock. */
    private @Nullable Changes changes;

    /** Who has the lock. Racy, but a thread only asks whether it is itself. */
    private @Nullable Thread holder;

    public SingleWriter(
            Workspace workspace,
            boolean commitsInPlace,
            Lifetime lifetime,
            ProcessTable<?> processes,
            RcuGuard rcu,
            LeakDetector leaks) {
        super(lifetime, processes, rcu, leaks);
        this.workspace = workspace;
        this.commitsInPlace = commitsInPlace;
        this.lock = new WriterLock(leaks::poll);
    }

    @Override
    public boolean wouldNest() {
        return holder == Thread.currentThread();
    }

    /** Those who get past the lock from now on find the store closed before they take the changes. */
    @Override
    public void dismiss() {
        lock.dismiss();
    }

    @Override
    protected long admit(WriterLock.@Nullable Waiter clients, long nowNanos, long patienceNanos) {
        rcu.requireNoViewOfCaller(null);
        long now = nowNanos;
        if (!lock.tryTake(now)) {
            if (!lock.take(clients == null ? new WriterLock.Waiter() : clients, patienceNanos)) {
                if (Thread.currentThread().isInterrupted()) {
                    throw lifetime.interrupted("to write", new InterruptedException());
                }
                return TIMED_OUT;
            }
            now = System.nanoTime();
        }
        holder = Thread.currentThread();
        return now;
    }

    @Override
    protected void exit(boolean ofClient) {
        holder = null;
        lock.give();
    }

    @Override
    protected Changes takeChanges() {
        if (changes == null) {
            changes = commitsInPlace ? new PatchingChanges(workspace) : new Changes(workspace, Tracker.NONE);
        }
        changes.equip();
        return changes;
    }

    @Override
    protected void handOver() {
        holder = Thread.currentThread();
    }
}
