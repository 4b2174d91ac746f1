package dev.ebbstore;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongUnaryOperator;

/**
 * Counts the entries of each map for monitors. It has a process slot of its own, beyond {@code maxOpenViews}, whose
 * gate never opens. Thread-safe: callers wait for each other, and for nobody else.
 */
final class Census {
    private final Engine engine;
    private final Heap heap;
    private final Slot slot;
    private final ReentrantLock lock = new ReentrantLock();

    Census(Engine engine) {
        this.engine = engine;
        this.heap = engine.heap;
        this.slot = engine.slots.attach();
    }

    /** A closed store has no maps. */
    Map<String, Long> entriesByMap() {
        lock.lock();
        try {
            return engine.withMemory(() -> engine.quiescence.tryEnter(slot) ? countRetained() : countHeld());
        } catch (IllegalStateException e) {
            if (engine.isClosed()) {
                return Map.of();
            }
            throw e;
        } finally {
            lock.unlock();
        }
    }

    /** Applies a measure to the borrowed root of each map in a version's two trees. */
    static Map<String, Long> measure(Catalog catalog, long roots, long names, LongUnaryOperator measure) {
        Map<String, Long> figures = new LinkedHashMap<>();
        for (MapRecord map : catalog.list(names)) {
            figures.put(map.name(), measure.applyAsLong(catalog.root(roots, map.id())));
        }
        return Collections.unmodifiableMap(figures);
    }

    /** Lets go of the version before reading it, since under RCU a commit waits for whoever holds one. */
    private Map<String, Long> countRetained() {
        try (Allocator allocator = slot.borrowAllocator()) {
            long version = engine.versions.acquire(slot.process);
            long roots = heap.retain(VersionRoot.roots(heap, version));
            long names = heap.retain(VersionRoot.names(heap, version));
            try {
                engine.versions.release(slot.process, root -> engine.collect(allocator, root));
                return count(roots, names);
            } finally {
                allocator.release(roots);
                allocator.release(names);
            }
        } finally {
            slot.mutating = false;
        }
    }

    /** During a walk no count may change, and the writers are waiting anyway. */
    private Map<String, Long> countHeld() {
        long version = engine.versions.acquire(slot.process);
        try {
            return count(VersionRoot.roots(heap, version), VersionRoot.names(heap, version));
        } finally {
            engine.versions.release(slot.process, root -> engine.quiescence.collectForReader(slot, root));
        }
    }

    private Map<String, Long> count(long roots, long names) {
        // A tree's size does not depend on its type.
        return measure(engine.catalog, roots, names, engine.catalog.rootsTree::size);
    }
}
