package dev.ebbstore.internal.version;

import dev.ebbstore.Reclamation;
import org.jspecify.annotations.Nullable;

/**
 * Under {@link Reclamation#RCU} a commit waits for every earlier view, so a thread with a view open could wait for
 * itself. This class knows all those cases, and under any other algorithm it lets everything pass. Thread-safe.
 */
public final class RcuGuard {
    private final boolean applies;
    private final Lifetime lifetime;
    private final ProcessTable<?> processes;

    public RcuGuard(Reclamation reclamation, Lifetime lifetime, ProcessTable<?> processes) {
        this.applies = reclamation == Reclamation.RCU;
        this.lifetime = lifetime;
        this.processes = processes;
    }

    /** For a caller that would wait for all transactions, to measure a snapshot that is alone on an old version. */
    public void requireMeasurable(long viewId) {
        if (applies) {
            throw new IllegalStateException("Under RCU a commit to " + lifetime + " is waiting for snapshot " + viewId
                    + ", and measuring would wait for that commit. The snapshot keeps what the commit replaced.");
        }
    }

    /** Whether any commit would wait for a view of the calling thread. */
    public boolean commitsWaitForCaller() {
        return applies && callerHasView(null);
    }

    /** For a caller that is about to wait for the writer lock, or to commit in the given process. */
    public void requireNoViewOfCaller(@Nullable StoreProcess committer) {
        if (applies && callerHasView(committer)) {
            throw heldUpByCaller();
        }
    }

    /** For a caller that waits for all transactions to end. A monitor or a collecting reader comes to rest anyway. */
    void requireTransactionsCanEnd() {
        if (commitsWaitForCaller() && processes.any(process -> process.isMutating() && process.isTransaction())) {
            throw heldUpByCaller();
        }
    }

    /** What a message calls the views that can hold up a commit. */
    public String blockingViews() {
        return applies ? "transaction or, under RCU, the snapshot" : "transaction";
    }

    private boolean callerHasView(@Nullable StoreProcess except) {
        return processes.any(process -> process != except && process.isUsedByCaller());
    }

    private IllegalStateException heldUpByCaller() {
        return new IllegalStateException("Under RCU a commit waits for all earlier views of " + lifetime + ", and this"
                + " thread has one open, so this call might never end. Close it first, or choose another Reclamation.");
    }
}
