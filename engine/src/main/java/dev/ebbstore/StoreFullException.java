package dev.ebbstore;

import org.jspecify.annotations.Nullable;

/**
 * A write needed memory beyond {@link Store.Builder#maxBytes} or beyond what the JVM grants. Its transaction can
 * only be rolled back. What was committed is untouched, and removals still succeed.
 */
public final class StoreFullException extends StoreException {
    private static final long serialVersionUID = 1L;

    StoreFullException(String message, @Nullable Throwable cause) {
        super(Kind.FULL, message, cause);
    }
}
