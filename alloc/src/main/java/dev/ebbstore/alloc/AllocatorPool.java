package dev.ebbstore.alloc;

import dev.ebbstore.alloc.slab.SizeClasses;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/**
 * A heap's allocators. They are lent rather than tied to threads, so a thread that ends strands nothing, and the slots
 * that an idle one caches can be taken back. Those that only a burst needed are retired when they come back. Lock-free.
 */
final class AllocatorPool {
    private static final int KEPT = Math.max(64, 2 * Runtime.getRuntime().availableProcessors());

    private final AtomicReference<Members> members = new AtomicReference<>(
            new Members(new Allocator[0], new long[SizeClasses.COUNT], new long[SizeClasses.COUNT]));

    /** The allocators, and the final counters of those that have retired. Immutable, so that none counts twice. */
    private static final class Members {
        final Allocator[] active;
        final long[] retiredAllocated;
        final long[] retiredFreed;

        Members(Allocator[] active, long[] retiredAllocated, long[] retiredFreed) {
            this.active = active;
            this.retiredAllocated = retiredAllocated;
            this.retiredFreed = retiredFreed;
        }

        Members with(Allocator added) {
            Allocator[] grown = Arrays.copyOf(active, active.length + 1);
            grown[active.length] = added;
            return new Members(grown, retiredAllocated, retiredFreed);
        }

        Members without(Allocator retired) {
            long[] allocated = new long[SizeClasses.COUNT];
            long[] freed = new long[SizeClasses.COUNT];
            Arrays.setAll(allocated, c -> retiredAllocated[c] + retired.allocated(c));
            Arrays.setAll(freed, c -> retiredFreed[c] + retired.freed(c));
            return new Members(
                    Arrays.stream(active).filter(each -> each != retired).toArray(Allocator[]::new), allocated, freed);
        }
    }

    Allocator borrow(Heap heap) {
        Allocator[] active = members().active;
        for (Allocator allocator : active) {
            if (allocator.tryBorrow()) {
                return allocator;
            }
        }
        Allocator added = new Allocator(heap, active.length < KEPT ? null : this);
        members.updateAndGet(old -> old.with(added));
        return added;
    }

    /** The allocator stays borrowed for good. */
    void retire(Allocator allocator) {
        allocator.flush();
        members.updateAndGet(old -> old.without(allocator));
    }

    void flushIdle() {
        for (Allocator allocator : members().active) {
            if (allocator.tryBorrow()) {
                allocator.flush();
                allocator.close();
            }
        }
    }

    /** How many tuples of a class were ever allocated. */
    long allocated(int sizeClass) {
        Members now = members();
        long sum = now.retiredAllocated[sizeClass];
        for (Allocator allocator : now.active) {
            sum += allocator.allocated(sizeClass);
        }
        return sum;
    }

    /** How many tuples of a class were ever freed. */
    long freed(int sizeClass) {
        Members now = members();
        long sum = now.retiredFreed[sizeClass];
        for (Allocator allocator : now.active) {
            sum += allocator.freed(sizeClass);
        }
        return sum;
    }

    private Members members() {
        return Objects.requireNonNull(members.get());
    }
}
