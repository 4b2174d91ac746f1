package dev.ebbstore;

import dev.ebbstore.internal.view.View;

/**
 * A read-only view of the version that was current when it was opened. Reading never waits for a writer or makes one
 * wait. Thread-safe: it may move between threads, and be read by several at once.
 *
 * <pre>{@code
 * try (Snapshot before = store.snapshot()) {
 *     store.write(tx -> prices.put(tx, 1, 120));
 *     long old = prices.getOrDefault(before, 1, 0); // The snapshot does not see that write.
 * }
 * }</pre>
 *
 * <p>It keeps its version in memory until it is closed. After that, reading it throws {@link IllegalStateException}.
 */
public final class Snapshot extends ReadView {
    Snapshot(View state) {
        super(state);
    }
}
