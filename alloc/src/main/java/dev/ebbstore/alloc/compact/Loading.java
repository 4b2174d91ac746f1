package dev.ebbstore.alloc.compact;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.OutOfSpaceException;

/**
 * Compaction for a transaction that replays stored versions, and so has no commits to take steps in. It lets a history
 * load under the limit that it was written under. For one thread.
 *
 * <p>The roots that its methods take are owned, and are all that reaches any tuple worth moving. Each may be replaced by
 * an owned copy, even if the method throws.
 */
public final class Loading implements AutoCloseable {
    private final Heap heap;
    private final Tidier tidier;
    private final Allocator allocator;

    /** Until it is closed, the heap takes as little as it can of a budget, from which other stores may have to load. */
    public Loading(Heap heap, Allocator allocator) {
        this.heap = heap;
        this.tidier = heap.tidier;
        this.allocator = allocator;
        heap.chunks.setFrugal(true);
    }

    /** Whether {@link #makeRoom} should come before the live bytes rise to this. */
    public boolean needsRoom(long liveBytes) {
        boolean fitsEvenIfAllIsNew = heap.chunks.growableBytes() > 2 * liveBytes;
        return !fitsEvenIfAllIsNew && tidier.needsRoom(liveBytes - heap.liveBytes());
    }

    /** Compacts until the live bytes can rise to this, or nothing more can be gained. */
    public void makeRoom(long[] roots, long liveBytes) {
        tidier.makeRoom(() -> takePass(roots, false), liveBytes - heap.liveBytes());
    }

    /** Gives back the chunks that only earlier versions needed. */
    public void shrink(long[] roots) {
        if (hasSurplus()) {
            heap.trim();
        }
        try {
            if (hasSurplus()) {
                tidier.compact(() -> takePass(roots, true));
                heap.trim();
            }
        } catch (OutOfSpaceException ignored) {
            // All is loaded, and later commits compact too.
        }
    }

    @Override
    public void close() {
        heap.chunks.setFrugal(false);
    }

    private boolean hasSurplus() {
        heap.supply.lock.lock();
        try {
            allocator.flush();
            return new Thresholds(heap).hasSurplus();
        } finally {
            heap.supply.lock.unlock();
        }
    }

    /** Returns whether a pass has ended. */
    private boolean takePass(long[] roots, boolean shrinks) {
        long before = tidier.passes();
        for (boolean stepped = true; stepped && tidier.passes() == before; ) {
            try {
                stepped = tidier.step(allocator, roots, shrinks);
            } finally {
                tidier.endStep(allocator, true);
            }
        }
        allocator.flush();
        return tidier.passes() != before;
    }
}
