package dev.ebbstore;

import java.util.Objects;

/**
 * A composite key or value. Immutable and thread-safe, if its parts are.
 *
 * @param <A> the type of the first part
 * @param <B> the type of the second part
 * @param first the part that decides the order
 * @param second the part that breaks ties
 * @see Codecs#pair
 */
public record Pair<A, B>(A first, B second) {
    /** Refuses a null part. */
    public Pair {
        Objects.requireNonNull(first, "first");
        Objects.requireNonNull(second, "second");
    }
}
