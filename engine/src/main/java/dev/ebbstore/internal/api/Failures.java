package dev.ebbstore.internal.api;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.WriteConflictException;
import java.lang.invoke.MethodHandles;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Makes the API's exceptions, which users cannot construct. */
public final class Failures {
    private static volatile @Nullable Maker maker;

    /** The constructors, which {@link StoreException} hands over when its class is initialized. */
    public interface Maker {
        StoreException make(Kind kind, String message, @Nullable Throwable cause);

        WriteConflictException conflict(String message, Object store);

        Object storeOf(WriteConflictException conflict);
    }

    private Failures() {}

    public static void makeWith(Maker constructors) {
        maker = constructors;
    }

    /** Initializes the classes now. One whose initialization meets a full Java heap or stack is unusable for good. */
    public static void prepare() {
        maker().make(Kind.OTHER, "", null);
    }

    /** A failure of the kind {@link Kind#OTHER}. */
    public static StoreException of(String message, @Nullable Throwable cause) {
        return of(Kind.OTHER, message, cause);
    }

    public static StoreException of(Kind kind, String message, @Nullable Throwable cause) {
        return maker().make(kind, message, cause);
    }

    public static StoreFullException full(String message, @Nullable Throwable cause) {
        return (StoreFullException) of(Kind.FULL, message, cause);
    }

    /** The store is any object that stands for it in {@link #isConflictIn}. */
    public static WriteConflictException conflict(String message, Object store) {
        return maker().conflict(message, store);
    }

    public static boolean isConflictIn(Object store, WriteConflictException conflict) {
        return maker().storeOf(conflict) == store;
    }

    private static Maker maker() {
        if (maker == null) {
            try {
                MethodHandles.lookup().ensureInitialized(StoreException.class);
            } catch (IllegalAccessException e) {
                throw new LinkageError(e.getMessage(), e);
            }
        }
        return Objects.requireNonNull(maker);
    }
}
