package dev.ebbstore.internal.version;

import dev.ebbstore.Collector;
import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.VersionRoot;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.LongStream;

/**
 * The versions that readers have released and not freed: all of them under {@link Collector#WRITER}, and otherwise those
 * released during a walk. They are chained through their {@link VersionRoot}s. Thread-safe and lock-free.
 */
final class Unfreed {
    private final Heap heap;

    /** Only ever pushed to or taken whole, so it has no ABA problem. The CAS publishes the links. */
    private final AtomicLong head = new AtomicLong(Ref.NULL);

    private final AtomicInteger count = new AtomicInteger();

    Unfreed(Heap heap) {
        this.heap = heap;
    }

    /** Consumes the root, in O(1). */
    void add(long root) {
        count.incrementAndGet();
        long next;
        do {
            next = head.get();
            VersionRoot.setNextUnfreed(heap, root, next);
        } while (!head.compareAndSet(next, root));
    }

    int count() {
        return count.get();
    }

    /** Returns how many versions it freed. One volatile read if there are none. */
    int freeAll(Allocator allocator) {
        int freed = 0;
        for (long root = head.get() == Ref.NULL ? Ref.NULL : head.getAndSet(Ref.NULL); root != Ref.NULL; freed++) {
            long next = VersionRoot.nextUnfreed(heap, root);
            allocator.release(root);
            count.decrementAndGet();
            root = next;
        }
        return freed;
    }

    /** Only while nobody can call {@link #freeAll}. */
    long[] roots() {
        return LongStream.iterate(head.get(), root -> root != Ref.NULL, root -> VersionRoot.nextUnfreed(heap, root))
                .toArray();
    }
}
