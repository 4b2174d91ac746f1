package dev.ebbstore.internal.version;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import org.jspecify.annotations.Nullable;

/** Borrows the allocator that its owner had last, if that is idle, since its free lists are still in the cache. */
public final class WarmAllocator {
    private final Heap heap;
    private @Nullable Allocator last;

    public WarmAllocator(Heap heap) {
        this.heap = heap;
    }

    public Allocator borrow() {
        Allocator allocator = last;
        if (allocator == null || !allocator.tryBorrow()) {
            allocator = heap.borrow();
            last = allocator;
        }
        return allocator;
    }
}
