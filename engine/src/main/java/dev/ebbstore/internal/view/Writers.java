package dev.ebbstore.internal.view;

import dev.ebbstore.WriterMode;
import dev.ebbstore.internal.access.Changes;
import dev.ebbstore.internal.sync.WriterLock;
import dev.ebbstore.internal.version.LeakDetector;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.RcuGuard;
import org.jspecify.annotations.Nullable;

/**
 * Decides when a transaction may begin and when it may publish. Each {@link WriterMode} is a subclass. Thread-safe: a
 * transaction may end on another thread than it began on.
 */
public abstract class Writers {
    /** What {@link #enter} returns if its patience ran out. No reading of the clock is this within centuries. */
    protected static final long TIMED_OUT = Long.MIN_VALUE;

    protected final Lifetime lifetime;
    protected final ProcessTable<?> processes;
    protected final RcuGuard rcu;

    private final LeakDetector leaks;
    private Durability durability = Durability.NONE;

    protected Writers(Lifetime lifetime, ProcessTable<?> processes, RcuGuard rcu, LeakDetector leaks) {
        this.lifetime = lifetime;
        this.processes = processes;
        this.rcu = rcu;
        this.leaks = leaks;
    }

    /** Must be called before other threads can write. */
    public final void logTo(Durability log) {
        durability = log;
    }

    public final boolean isReadOnly() {
        return durability.isReadOnly();
    }

    /** Frees the old versions that only the log keeps. It may wait for the disk. */
    public final void releaseLoggedVersions() {
        durability.releaseOldVersions();
    }

    /** See {@link Durability#lowerFloor}. It waits for the disk. */
    public final void lowerFloor() {
        durability.lowerFloor();
    }

    /** Whether the calling thread has a view open that another thread's commit would wait for, or conflict with. */
    public final boolean callerBlocksCommits() {
        return processes.any(process -> process.isTransaction() && process.isUsedByCaller())
                || rcu.commitsWaitForCaller();
    }

    /** Throws if {@link #callerBlocksCommits}. The waiter is the start of a sentence, such as "A flush". */
    public final void requireCallerMayWaitForBatch(String waiter) {
        if (callerBlocksCommits()) {
            throw new IllegalStateException(waiter + " waits for a batch, which cannot get past the "
                    + rcu.blockingViews() + " that this thread has open on " + lifetime + ". Close that first.");
        }
    }

    /** Whether a write begun now would wait for this very thread, or make its enclosing body repeat for ever. */
    public abstract boolean wouldNest();

    /** Lets all who wait through, to find the store closed. */
    public abstract void dismiss();

    /**
     * Waits until a transaction may begin, and returns the time then, or {@link #TIMED_OUT}.
     *
     * @param clients a client's own entry for the queue, or null for a transaction that still needs a process
     */
    protected abstract long admit(WriterLock.@Nullable Waiter clients, long nowNanos, long patienceNanos);

    /** Follows each admission, once the transaction has ended or failed to begin. */
    protected abstract void exit(boolean ofClient);

    /** Returns changes that are equipped for a transaction. */
    protected abstract Changes takeChanges();

    protected void giveBack(Changes ended) {}

    /** Says that an open transaction has moved to the calling thread. */
    protected void handOver() {}

    /** Waits until a transaction may publish. Unless this throws, {@link #afterPublishing} follows. */
    protected void beforePublishing(Changes changes) {}

    protected void afterPublishing(boolean published) {}

    /** Runs after each conflict of a write that will be repeated, outside any transaction. */
    protected void lost(int losses) {}

    /** Runs when a write that has had conflicts ends in any way. */
    protected void finishedAfterLosses() {}

    /** As {@link #admit}, after the checks that all modes share. */
    final long enter(WriterLock.@Nullable Waiter clients, long patienceNanos) {
        leaks.poll();
        if (wouldNest()) {
            throw new IllegalStateException("This thread is already inside a write to " + lifetime
                    + ", which a second could never get past. Use the open transaction, or close it first.");
        }
        return admit(clients, durability.admitWriter(System.nanoTime()), patienceNanos);
    }

    final Durability durability() {
        return durability;
    }
}
