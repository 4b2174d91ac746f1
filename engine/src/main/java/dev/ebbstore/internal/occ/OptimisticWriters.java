package dev.ebbstore.internal.occ;

import dev.ebbstore.WriterMode;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.access.Tracker;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.sync.WriterLock;
import dev.ebbstore.internal.version.LeakDetector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.RcuGuard;
import dev.ebbstore.internal.view.Writers;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** {@link WriterMode#OPTIMISTIC}, as in the paper: transactions run at once, and one loses if any other commits first. */
public class OptimisticWriters extends Writers {
    private final ChangesPool pool;
    private final Admission admission;
    private final Precedence precedence;

    public OptimisticWriters(
            Workspace workspace, Lifetime lifetime, ProcessTable<?> processes, RcuGuard rcu, LeakDetector leaks) {
        this(() -> new Changes(workspace, Tracker.NONE), lifetime, processes, rcu, leaks);
    }

    OptimisticWriters(
            Supplier<Changes> factory, Lifetime lifetime, ProcessTable<?> processes, RcuGuard rcu, LeakDetector leaks) {
        super(lifetime, processes, rcu, leaks);
        this.pool = new ChangesPool(factory);
        this.admission = new Admission(processes.maxOpenViews(), new WriterLock(leaks::poll));
        this.precedence = new Precedence(lifetime, new WriterLock(leaks::poll));
    }

    @Override
    public final boolean wouldNest() {
        return processes.any(process -> process.runsBody() && process.isUsedByCaller());
    }

    @Override
    public void dismiss() {
        admission.dismiss();
        precedence.dismiss();
    }

    @Override
    protected final long admit(WriterLock.@Nullable Waiter clients, long nowNanos, long patienceNanos) {
        if (clients != null || admission.tryEnter()) {
            return nowNanos;
        }
        try {
            // The open transactions may be waiting for this very thread.
            boolean regardless = precedence.favoursCaller() || callerBlocksCommits();
            return admission.enter(regardless, patienceNanos) ? System.nanoTime() : TIMED_OUT;
        } catch (InterruptedException e) {
            throw lifetime.interrupted("to write", e);
        }
    }

    @Override
    protected final void exit(boolean ofClient) {
        if (!ofClient) {
            admission.exit();
        }
    }

    @Override
    protected final Changes takeChanges() {
        return pool.take();
    }

    @Override
    protected final void giveBack(Changes ended) {
        pool.giveBack(ended);
    }

    @Override
    protected void beforePublishing(Changes changes) {
        precedence.giveWay();
    }

    @Override
    protected void afterPublishing(boolean published) {
        precedence.afterPublishing(published);
    }

    @Override
    protected final void lost(int losses) {
        precedence.lost(losses);
    }

    @Override
    protected final void finishedAfterLosses() {
        precedence.giveUp();
    }
}
