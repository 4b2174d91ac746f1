package dev.ebbstore;

import org.jspecify.annotations.Nullable;

/**
 * A read-only view of the version that was current when it was opened. Reading never waits for a writer or makes one
 * wait. Thread-safe: it may move between threads, and be read by several at once, though a snapshot for each is
 * faster.
 */
public final class Snapshot extends ReadView {
    Snapshot(Slot slot, @Nullable Object keptAlive) {
        super(slot, keptAlive);
    }
}
