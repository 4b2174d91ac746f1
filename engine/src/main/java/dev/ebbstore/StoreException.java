package dev.ebbstore;

import dev.ebbstore.internal.api.Failures;
import org.jspecify.annotations.Nullable;

/**
 * A store could not do what was asked, and is still whole. {@link #kind} says why, and whether anything changed. Misuse
 * of the API is not reported this way, but as {@link IllegalStateException} or {@link IllegalArgumentException}.
 */
public class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    static {
        Failures.makeWith(new Maker());
    }

    /** Why a call failed. Later releases may add kinds. */
    public enum Kind {
        /** Another store has the folder open. */
        LOCKED,

        /** There is no such store, file or version. */
        NOT_FOUND,

        /** What was read is altered, cut short, incomplete, mixed with other files, or not Ebbstore's at all. */
        DAMAGED,

        /** A file could not be read or written, or the folder is no longer the store's. The call changed nothing. */
        DISK_FAILED,

        /** The commits in question are visible to readers, and may or may not be on disk. Do not simply repeat them. */
        OUTCOME_UNKNOWN,

        /** As many views and clients are open as {@link Store.Builder#maxOpenViews} allows. */
        TOO_MANY_VIEWS,

        /** The kind of every {@link StoreFullException}. */
        FULL,

        /** The kind of every {@link WriteConflictException}. */
        CONFLICT,

        /** Any other cause, such as an interrupt or a newer format. */
        OTHER
    }

    /** Why the call failed. */
    private final Kind kind;

    StoreException(Kind kind, String message, @Nullable Throwable cause) {
        super(message, cause);
        this.kind = kind;
    }

    /** {@return why the call failed} */
    public Kind kind() {
        return kind;
    }

    /** Gives the internal packages the constructors, which are not public. */
    private static final class Maker implements Failures.Maker {
        @Override
        public StoreException make(Kind kind, String message, @Nullable Throwable cause) {
            return kind == Kind.FULL
                    ? new StoreFullException(message, cause)
                    : new StoreException(kind, message, cause);
        }

        @Override
        public WriteConflictException conflict(String message, Object store) {
            return new WriteConflictException(message, store);
        }

        @Override
        public Object storeOf(WriteConflictException conflict) {
            return conflict.store;
        }
    }
}
