package dev.ebbstore.internal.batch;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.version.Lifetime;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Adds up accepted updates that were not committed, and says why. */
final class LostUpdates {
    private long lost;
    private long inDoubt;
    private @Nullable Throwable cause;

    /** Counts the uncommitted updates of a ring that has failed, or that the batcher will not read again. */
    LostUpdates add(UpdateRing ring) {
        // In this order, so that a commit which ends meanwhile is not taken for a loss.
        long doubted = ring.inDoubt();
        long uncommitted = ring.uncommitted();
        doubted = Math.min(doubted, uncommitted);
        return add(uncommitted - doubted, doubted, ring.failure());
    }

    void add(LostUpdates others) {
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
        return Failures.of(kind(), message, cause);
    }

    /** For a close that has stopped waiting while the store is open. */
    static StoreException stillQueued(Lifetime store, String closed, long updates) {
        return Failures.of(
                Kind.OUTCOME_UNKNOWN,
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

    private Kind kind() {
        if (cause instanceof StoreFullException) {
            return Kind.FULL;
        }
        if (inDoubt > 0) {
            return Kind.OUTCOME_UNKNOWN;
        }
        // The caller's own transaction has not conflicted, so it must not be told to try again.
        return cause instanceof StoreException failure && failure.kind() != Kind.CONFLICT ? failure.kind() : Kind.OTHER;
    }

    private LostUpdates add(long moreLost, long moreInDoubt, @Nullable Throwable itsCause) {
        lost += moreLost;
        inDoubt += moreInDoubt;
        cause = cause == null ? itsCause : cause;
        return this;
    }
}
