package dev.ebbstore.internal.occ;

import dev.ebbstore.WriterMode;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.access.Workspace;
import dev.ebbstore.internal.sync.WriterLock;
import dev.ebbstore.internal.version.LeakDetector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.RcuGuard;

/**
 * {@link WriterMode#CONCURRENT}: transactions run at once, and commit one at a time under a lock. One loses only if what
 * it read has changed.
 */
public final class ConcurrentWriters extends OptimisticWriters {
    private final WriterLock commitLock;

    public ConcurrentWriters(
            Workspace workspace, Lifetime lifetime, ProcessTable<?> processes, RcuGuard rcu, LeakDetector leaks) {
        super(
                () -> new RebasingChanges(workspace, new ReadWriteSet(workspace.catalog())),
                lifetime,
                processes,
                rcu,
                leaks);
        this.commitLock = new WriterLock(leaks::poll);
    }

    @Override
    public void dismiss() {
        commitLock.dismiss();
        super.dismiss();
    }

    @Override
    protected void beforePublishing(Changes changes) {
        super.beforePublishing(changes);
        boolean locked = false;
        try {
            locked = commitLock.tryTake(System.nanoTime())
                    || commitLock.take(((RebasingChanges) changes).waiter, WriterLock.FOR_EVER);
        } finally {
            if (!locked) {
                super.afterPublishing(false);
            }
        }
        if (!locked) {
            throw lifetime.interrupted("to commit", new InterruptedException());
        }
    }

    @Override
    protected void afterPublishing(boolean published) {
        commitLock.give();
        super.afterPublishing(published);
    }
}
