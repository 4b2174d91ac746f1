package dev.ebbstore.internal.version;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.VersionRoot;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.agrona.collections.LongArrayList;

/**
 * The versions that a store's log keeps. Each is held by a plain reference to its {@link VersionRoot}, so version
 * maintenance knows nothing of it: it is no view, and no commit waits for it. The holder must keep the store's memory
 * from being freed. Thread-safe.
 */
public final class HeldVersions {
    private final Heap heap;
    private final Inspector inspector;
    private final WarmAllocator allocators;
    private final LongArrayList held = new LongArrayList();

    /** Not {@link Quiescence}, since a writer that is short of memory waits for a release, and a walk for the writer. */
    private final ReentrantLock lock = new ReentrantLock();

    private volatile long freedBytes;

    public HeldVersions(Heap heap, Inspector inspector) {
        this.heap = heap;
        this.inspector = inspector;
        this.allocators = new WarmAllocator(heap);
    }

    /** Returns the current version's root, which the caller must {@link #release}. */
    public long holdCurrent() {
        lock.lock();
        try {
            held.ensureCapacity(held.size() + 1);
            long version = inspector.withCurrent(heap::retain);
            held.addLong(version);
            return version;
        } finally {
            lock.unlock();
        }
    }

    /** Holds a held version once more. */
    public long holdAgain(long version) {
        lock.lock();
        try {
            held.addLong(version);
            return heap.retain(version);
        } finally {
            lock.unlock();
        }
    }

    /** Frees what only this version kept alive. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
    public void release(long version) {
        lock.lock();
        try (Allocator allocator = allocators.borrow()) {
            held.fastUnorderedRemoveLong(version);
            long before = allocator.freedBytes();
            allocator.release(version);
            freedBytes += allocator.freedBytes() - before;
        } finally {
            lock.unlock();
        }
    }

    /** The number of the current version. Unlike {@link Versions#current}, it never lags. */
    public long currentNumber() {
        return inspector.withCurrent(version -> VersionRoot.number(heap, version));
    }

    /** What would be in use if no held version had ever been released. Its growth bounds what commits have written. */
    public long bytesEverKept() {
        return freedBytes + heap.liveBytes();
    }

    /** Runs a check of the reference counts, given the held roots. Meanwhile none is added or released. */
    public void whileStill(Consumer<long[]> check) {
        lock.lock();
        try {
            check.accept(held.toLongArray());
        } finally {
            lock.unlock();
        }
    }
}
