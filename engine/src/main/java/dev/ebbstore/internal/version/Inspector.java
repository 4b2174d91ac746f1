package dev.ebbstore.internal.version;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.VersionRoot;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongConsumer;
import java.util.function.LongUnaryOperator;

/**
 * Lets a monitor read the current version without being a view. It has a process of its own, beyond
 * {@code maxOpenViews}, whose gate never opens. Thread-safe: callers wait for each other, and for nobody else.
 */
public final class Inspector {
    /** Reads the catalog's two trees, which it borrows. */
    public interface Reader<T> {
        T read(long roots, long names);
    }

    private final Heap heap;
    private final Versions versions;
    private final Lifetime lifetime;
    private final Quiescence quiescence;
    private final StoreProcess process;
    private final ReentrantLock lock = new ReentrantLock();

    /** Made beforehand: if a full Java heap kept the process from releasing, it could never acquire again. */
    private final LongConsumer readerCollects;

    public Inspector(Heap heap, Versions versions, Lifetime lifetime, Quiescence quiescence, StoreProcess process) {
        this.heap = heap;
        this.versions = versions;
        this.lifetime = lifetime;
        this.quiescence = quiescence;
        this.process = process;
        this.readerCollects = root -> quiescence.collectForReader(process, root);
    }

    /** Throws {@link IllegalStateException} if the store is closed. */
    public <T> T inspect(Reader<T> reader) {
        lock.lock();
        try {
            return lifetime.withMemory(() -> quiescence.tryEnter(process) ? readRetained(reader) : readHeld(reader));
        } finally {
            lock.unlock();
        }
    }

    /** Applies a brief function to the current {@link VersionRoot}. The caller keeps the memory from being freed. */
    long withCurrent(LongUnaryOperator function) {
        lock.lock();
        try {
            long version = versions.acquire(process.number);
            try {
                return function.applyAsLong(version);
            } finally {
                versions.release(process.number, readerCollects);
            }
        } finally {
            lock.unlock();
        }
    }

    /** Frees the versions that wait for a writer, unless a walk is doing so. The caller keeps the store's memory. */
    public void freeUnfreed() {
        lock.lock();
        try {
            if (quiescence.tryEnter(process)) {
                quiescence.freeUnfreed();
            }
        } finally {
            process.stopMutating();
            lock.unlock();
        }
    }

    /** Lets go of the version before reading it, so that no commit waits for a monitor. */
    private <T> T readRetained(Reader<T> reader) {
        try (Allocator allocator = process.borrowAllocator()) {
            LongConsumer collects = root -> versions.collect(allocator, root);
            long version = versions.acquire(process.number);
            long roots = heap.retain(VersionRoot.roots(heap, version));
            long names = heap.retain(VersionRoot.names(heap, version));
            try {
                versions.release(process.number, collects);
                return reader.read(roots, names);
            } finally {
                allocator.release(roots);
                allocator.release(names);
            }
        } finally {
            process.stopMutating();
        }
    }

    /** During a walk no count may change, and the writers are waiting anyway. */
    private <T> T readHeld(Reader<T> reader) {
        long version = versions.acquire(process.number);
        try {
            return reader.read(VersionRoot.roots(heap, version), VersionRoot.names(heap, version));
        } finally {
            versions.release(process.number, readerCollects);
        }
    }
}
