package dev.ebbstore.alloc;

import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A heap's allocators: as many as were ever busy at once. They are lent rather than tied to threads, so a thread
 * that ends strands nothing, and the slots that an idle one caches can be taken back.
 */
final class AllocatorPool {
    private final AtomicReference<Allocator[]> all = new AtomicReference<>(new Allocator[0]);

    /** Lock-free. */
    Allocator borrow(Heap heap) {
        for (Allocator allocator : all()) {
            if (allocator.tryBorrow()) {
                return allocator;
            }
        }
        Allocator added = new Allocator(heap);
        all.updateAndGet(old -> {
            Allocator[] grown = Arrays.copyOf(old, old.length + 1);
            grown[old.length] = added;
            return grown;
        });
        return added;
    }

    void flushIdle() {
        for (Allocator allocator : all()) {
            if (allocator.tryBorrow()) {
                allocator.flush();
                allocator.close();
            }
        }
    }

    Allocator[] all() {
        return Objects.requireNonNull(all.get());
    }
}
