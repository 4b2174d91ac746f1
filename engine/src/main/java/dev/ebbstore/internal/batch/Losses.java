package dev.ebbstore.internal.batch;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.version.Lifetime;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Adds up accepted updates that were not committed, and says why. */
final class Losses {
    private long lost;
    private long inDoubt;
    private @Nullable Throwable cause;

    /** The ring has failed, or will not be served again. */
    Losses add(UpdateRing ring) {
        // In this order, so that a commit which ends meanwhile is not taken for a loss.
        long doubted = ring.inDoubt();
        long uncommitted = ring.uncommitted();
        doubted = Math.min(doubted, uncommitted);
        return add(uncommitted - doubted, doubted, ring.failure());
    }

    void add(Losses others) {
        add(others.lost, others.inDoubt, others.cause);
    }

    void throwIfAny(Lifetime store, String whose) {
        if (lost + inDoubt > 0) {
            throw toException(store, whose);
        }
    }

    /** Without a cause, the store closed before the updates could be tried. */
    StoreException toException(Lifetime store, String whose) {
        String reason = cause == null
                ? "The store was closed while the batch was held up by an open transaction, by a snapshot under RCU, by"
                        + " the disk, or by a function that did not return. Close views first."
                : cause instanceof StoreException ? cause.getMessage() : cause.toString();
        String doubt = inDoubt == 0
                ? ""
                : String.format(
                        Locale.ROOT,
                        " The %,d before them were in a commit that did not end, and may have taken effect.",
                        inDoubt);
        String message = String.format(
                Locale.ROOT,
                "A batch of %s failed, and the last %,d update(s) of %s were not committed.%s %s",
                store,
                lost,
                whose,
                doubt,
                reason);
        return cause instanceof StoreFullException ? Failures.full(message, cause) : Failures.of(message, cause);
    }

    /** For a close that has stopped waiting while the store is open. */
    static StoreException stillQueued(Lifetime store, String closed, long updates) {
        return Failures.of(
                String.format(
                        Locale.ROOT,
                        "A %s of %s is closed, but its last %,d update(s) are not committed yet, because the batch has"
                                + " stopped making progress. They stay queued. Look for an open transaction, a snapshot"
                                + " under RCU, or a function that does not return.",
                        closed,
                        store,
                        updates),
                null);
    }

    private Losses add(long moreLost, long moreInDoubt, @Nullable Throwable itsCause) {
        lost += moreLost;
        inDoubt += moreInDoubt;
        cause = cause == null ? itsCause : cause;
        return this;
    }
}
