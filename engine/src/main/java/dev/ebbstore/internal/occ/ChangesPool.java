package dev.ebbstore.internal.occ;

import dev.ebbstore.internal.access.Changes;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Keeps the {@link Changes} of ended transactions for the next ones, up to a bound. Thread-safe and lock-free. */
final class ChangesPool {
    private static final int KEPT = 64;

    private final AtomicReferenceArray<@Nullable Changes> idle = new AtomicReferenceArray<>(KEPT);
    private final Supplier<Changes> factory;

    ChangesPool(Supplier<Changes> factory) {
        this.factory = factory;
    }

    Changes take() {
        Changes changes = null;
        for (int i = 0; i < KEPT && changes == null; i++) {
            changes = idle.getAcquire(i) == null ? null : idle.getAndSet(i, null);
        }
        if (changes == null) {
            changes = factory.get();
        }
        changes.equip();
        return changes;
    }

    /** Two threads may pick the same gap. The one object that is then lost is only garbage. */
    void giveBack(Changes changes) {
        for (int i = 0; i < KEPT; i++) {
            if (idle.getAcquire(i) == null) {
                idle.setRelease(i, changes);
                return;
            }
        }
    }
}
