package dev.ebbstore.alloc.slab;

import java.util.concurrent.atomic.AtomicLongArray;

/** Sums over all of a heap's slabs. They change under the heap's lock, and the public ones can be read without it. */
public final class SlabTotals {
    private final AtomicLongArray slabs = new AtomicLongArray(SizeClasses.COUNT);
    private final AtomicLongArray slots = new AtomicLongArray(SizeClasses.COUNT);

    /** Those that lie in their slabs. A slot that an allocator caches counts as used. */
    private final long[] freeSlots = new long[SizeClasses.COUNT];

    private volatile long emptyBytes;

    SlabTotals() {}

    /** How many slabs serve a class. */
    public long slabs(int sizeClass) {
        return slabs.get(sizeClass);
    }

    /** How many slots those have. */
    public long slots(int sizeClass) {
        return slots.get(sizeClass);
    }

    /** The bytes of the slabs that serve no class. */
    public long emptyBytes() {
        return emptyBytes;
    }

    long freeSlots(int sizeClass) {
        return freeSlots[sizeClass];
    }

    /** The bytes of the slabs that would be empty if each class were packed tightly. */
    long sparseBytes() {
        long whole = 0;
        for (int c = 0; c < SizeClasses.COUNT; c++) {
            whole += freeSlots[c] / Slab.slots(c, Slab.BYTES);
        }
        return whole * Slab.BYTES;
    }

    void addSlab(int sizeClass, int itsSlots) {
        slabs.incrementAndGet(sizeClass);
        slots.addAndGet(sizeClass, itsSlots);
        freeSlots[sizeClass] += itsSlots;
    }

    void removeSlab(int sizeClass, int itsSlots) {
        slabs.decrementAndGet(sizeClass);
        slots.addAndGet(sizeClass, -itsSlots);
        freeSlots[sizeClass] -= itsSlots;
    }

    void addFreeSlots(int sizeClass, int count) {
        freeSlots[sizeClass] += count;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the heap's lock.
    void addEmpty(int bytes) {
        emptyBytes += bytes;
    }
}
