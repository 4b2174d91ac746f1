package dev.ebbstore;

import org.jspecify.annotations.Nullable;

/**
 * A store could not do what was asked, and is still whole. Misuse of the API is not reported this way, but as
 * {@link IllegalStateException} or {@link IllegalArgumentException}.
 */
public class StoreException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    StoreException(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}
