package dev.ebbstore.internal.view;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Work that a writer may have to do, in transactions of its own, before it begins the one it came for. Thread-safe. */
public interface Upkeep {
    Upkeep NONE = new Upkeep() {};

    /** Asked before every transaction, so it must be cheap. */
    default boolean isDue() {
        return false;
    }

    /** The supplier begins a transaction as the writer would, or returns null if its patience has run out. */
    default void run(Supplier<@Nullable View> begin) {}
}
