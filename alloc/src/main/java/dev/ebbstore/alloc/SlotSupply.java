package dev.ebbstore.alloc;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Where allocators get slots and send them back, in batches. Getting takes the heap's lock. Sending back takes
 * none: the slots go on a lock-free stack, which the next holder of the lock sorts into their slabs.
 */
final class SlotSupply {
    /**
     * Slabs that only removals may use, since a removal copies a path before it frees one. A path and its merges
     * touch about this many size classes.
     */
    static final int RESERVE_SLABS = 12;

    final ReentrantLock lock = new ReentrantLock();
    final SlabPool ordinary;
    final SlabPool reserve;
    private final ChunkTable chunks;
    private final AllocatorPool allocators;
    private final int reserveEnd;

    /** Only ever pushed to or taken whole, so it has no ABA problem. The CAS publishes the links. */
    private final AtomicLong returned = new AtomicLong(Ref.NULL);

    SlotSupply(ChunkTable chunks, AllocatorPool allocators) {
        this.chunks = chunks;
        this.allocators = allocators;
        this.ordinary = new SlabPool(chunks);
        this.reserve = new SlabPool(chunks);
        Chunk first = chunks.grow();
        if (first == null) {
            throw new OutOfSpaceException(Chunk.FIRST_BYTES, chunks.refusal());
        }
        this.reserveEnd = first.slabOffset(RESERVE_SLABS);
        for (int slab = 0; slab < first.slabs; slab++) {
            (slab < RESERVE_SLABS ? reserve : ordinary).addEmpty(Slab.id(first.index, slab));
        }
    }

    boolean isInReserve(long ref) {
        return Ref.chunk(ref) == 0 && Ref.offset(ref) < reserveEnd;
    }

    /** Takes back {@code refs[from, to)}. Lock-free. */
    void putBack(long[] refs, int from, int to) {
        for (int i = from + 1; i < to; i++) {
            setLink(refs[i], refs[i - 1]);
        }
        long head;
        do {
            head = returned.get();
            setLink(refs[from], head);
        } while (!returned.compareAndSet(head, refs[to - 1]));
    }

    /**
     * Moves between one and {@code most} slots into {@code refs}, and returns how many. When memory is short it
     * moves just one, which may be of a larger class. Blocking.
     */
    int take(Allocator asker, int sizeClass, long[] refs, int most) {
        lock.lock();
        try {
            sortReturned();
            int taken = ordinary.take(sizeClass, refs, most);
            if (taken == 0 && grow()) {
                taken = ordinary.take(sizeClass, refs, most);
            }
            if (taken == 0) {
                asker.flush();
                gatherIdleSlots();
                taken = ordinary.takeAtLeast(sizeClass, refs);
            }
            if (taken == 0 && asker.mayUseReserve()) {
                taken = reserve.takeAtLeast(sizeClass, refs);
            }
            if (taken == 0) {
                throw new OutOfSpaceException(SizeClasses.slotBytes(sizeClass), chunks.refusal());
            }
            return taken;
        } finally {
            lock.unlock();
        }
    }

    /** Frees every chunk with no slot in use, and returns their bytes. Blocking. */
    long trim() {
        lock.lock();
        try {
            gatherIdleSlots();
            long before = chunks.reservedBytes();
            for (Chunk chunk : chunks.all()) {
                if (ordinary.removeIfEmpty(chunk)) {
                    chunks.free(chunk);
                }
            }
            return before - chunks.reservedBytes();
        } finally {
            lock.unlock();
        }
    }

    /** Returns to their slabs all free slots but those cached by a borrowed allocator. Needs the lock. */
    void gatherIdleSlots() {
        allocators.flushIdle();
        sortReturned();
    }

    private void sortReturned() {
        long ref = returned.get() == Ref.NULL ? Ref.NULL : returned.getAndSet(Ref.NULL);
        while (ref != Ref.NULL) {
            long next = Tuple.link(chunks.buffers[Ref.chunk(ref)], Ref.offset(ref));
            (isInReserve(ref) ? reserve : ordinary).putBack(ref);
            ref = next;
        }
    }

    private boolean grow() {
        Chunk chunk = chunks.grow();
        if (chunk == null) {
            return false;
        }
        for (int slab = 0; slab < chunk.slabs; slab++) {
            ordinary.addEmpty(Slab.id(chunk.index, slab));
        }
        return true;
    }

    private void setLink(long ref, long next) {
        Tuple.setLink(chunks.buffers[Ref.chunk(ref)], Ref.offset(ref), next);
    }
}
