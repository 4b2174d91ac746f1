package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.Ref;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.LongConsumer;

/**
 * Where allocators get slots and send them back, in batches. Sending back takes no lock. All else needs the heap's
 * {@link #lock}, unless it says otherwise.
 *
 * <p>A removal copies a path before it frees one, so some empty slabs are a <em>reserve</em> for removals and for
 * compaction. It has one rule: while the reserve is not whole, nothing else gets a slot. So only removals can use it up,
 * and what they free is there for compaction to fill it again.
 */
public final class SlotSupply {
    /** Twice the paths and merged nodes of a removal with the longest keys. */
    private static final long LEAST_RESERVE = 12L * Slab.BYTES;

    /** The reserve grows with the heap, as does the cost of the pass that fills it again. */
    private static final int RESERVE_DIVISOR = 256;

    private static final int LEAST_TIER_BYTES = 1024;
    private static final int CROWDED_SHORTAGES = 256;

    public final ReentrantLock lock = new ReentrantLock();
    public final SlabTotals totals = new SlabTotals();

    private final ChunkTable chunks;
    private final SlabPool ordinary;
    private final Evacuation evacuation;
    private final ReturnedSlots returned;
    private final Runnable flushIdleAllocators;
    private final LongConsumer sorter = this::sort;
    private final AtomicLong traffic = new AtomicLong();
    private volatile long takenBytes;
    private int shortages;

    /** Set from a failure to grow until a slab is spare again. Allocators then cache nothing, and so hoard nothing. */
    private volatile boolean exhausted;

    /** Takes the first chunk, or throws {@link OutOfSpaceException}. */
    public SlotSupply(ChunkTable chunks, Runnable flushIdleAllocators) {
        this.chunks = chunks;
        this.flushIdleAllocators = flushIdleAllocators;
        this.ordinary = new SlabPool(chunks, totals);
        this.evacuation = new Evacuation(chunks, totals, ordinary);
        this.returned = new ReturnedSlots(chunks);
        if (!grow()) {
            throw new OutOfSpaceException(Chunk.FIRST_BYTES, chunks.refusal());
        }
    }

    /**
     * The size of the reserve in a heap that holds so many bytes. A heap that {@link ChunkTable#isFrugal} keeps half,
     * which is enough for a removal, and so needs less than the one whose entries it loads.
     */
    public static long reserveBytes(long reservedBytes, boolean isFrugal) {
        return Math.min(reservedBytes / 8 * 3, LEAST_RESERVE + reservedBytes / RESERVE_DIVISOR) / (isFrugal ? 2 : 1);
    }

    /** The bytes of empty slabs beyond the reserve. It is negative while the reserve is not whole. Wait-free. */
    public long spareBytes() {
        return totals.emptyBytes() - reserveBytes(chunks.reservedBytes(), chunks.isFrugal());
    }

    /** The bytes of the slabs that compaction could empty. */
    public long sparseBytes() {
        returned.drain(sorter);
        return totals.sparseBytes();
    }

    /** The bytes of all slots that have left or entered the supply. It is compaction's clock. Wait-free. */
    public long traffic() {
        return traffic.get();
    }

    /** The part of {@link #traffic} that left. Wait-free. */
    public long takenBytes() {
        return takenBytes;
    }

    /** Whether an allocator may keep a slot that it has freed. Wait-free. */
    public boolean mayCache(long ref) {
        return !exhausted && !evacuation.covers(ref);
    }

    /** Whether a tuple lies in a slab that is marked for emptying. Wait-free. */
    public boolean isMarked(long ref) {
        return evacuation.covers(ref);
    }

    /** Takes back {@code refs[from, to)}, which are of one class. Lock-free. */
    public void putBack(long[] refs, int from, int to) {
        traffic.addAndGet((long) (to - from) * Ref.slotBytes(refs[from]));
        returned.push(refs, from, to);
    }

    /** Moves up to {@code most} slots of this very class into {@code refs}, and returns how many. */
    public int take(int sizeClass, long[] refs, int most, boolean mayUseReserve) {
        returned.drain(sorter);
        if (exhausted && spareBytes() >= Slab.BYTES) {
            exhausted = false;
        }
        if (!mayUseReserve && spareBytes() < 0) {
            return 0;
        }
        if (!hasUnmarkedRoom(sizeClass) && !findPartlyUsed(sizeClass) && hasSpareSlab(evacuation.pool)) {
            evacuation.unmark(evacuation.pool.firstEmpty());
        }
        if (ordinary.firstPartlyUsed(sizeClass) == Slab.NONE && hasSpareSlab(ordinary)) {
            ordinary.format(ordinary.firstEmpty(), sizeClass);
        }
        return handOut(sizeClass, refs, exhausted ? 1 : most);
    }

    /** For a heap that cannot grow: moves one slot of this class or a larger one into {@code refs}, and returns how many. */
    public int takeLastResort(int sizeClass, long[] refs, boolean mayUseReserve) {
        // A heap with a floor will be loaded again under a budget. There it would grow where it now takes a larger
        // slot.
        if (!mayUseReserve && (spareBytes() < 0 || chunks.hasFloor())) {
            return 0;
        }
        int tier = topOfTier(sizeClass);
        for (int larger = sizeClass; larger < SizeClasses.COUNT; larger++) {
            if (findPartlyUsed(larger) || (larger == tier && mayUseReserve && formatReserve(tier))) {
                return handOut(larger, refs, 1);
            }
        }
        return 0;
    }

    /** Whether a slot of this class can be had without a marked slab, the reserve or a new chunk. */
    public boolean hasUnmarkedRoom(int sizeClass) {
        return ordinary.firstPartlyUsed(sizeClass) != Slab.NONE || hasSpareSlab(ordinary);
    }

    /**
     * Counts a failed {@link #take}, and returns whether a small heap has had so many since it last grew that its classes
     * are taking slabs from each other in turn.
     */
    public boolean isCrowded() {
        return ++shortages % CROWDED_SHORTAGES == 0 && chunks.reservedBytes() < (long) SizeClasses.COUNT * Slab.BYTES;
    }

    /** Adds a chunk, unless a limit forbids it. */
    public boolean grow() {
        ordinary.expect(chunks.endIndex());
        evacuation.pool.expect(chunks.endIndex());
        Chunk chunk = chunks.grow();
        exhausted = chunk == null;
        shortages = 0;
        for (int slab = 0; chunk != null && slab < chunk.slabs; slab++) {
            ordinary.addEmpty(Slab.id(chunk.index, slab));
        }
        return chunk != null;
    }

    /** Frees every empty chunk but the first and those that the reserve needs, and returns their bytes. */
    public long trim() {
        gatherIdleSlots();
        long before = chunks.reservedBytes();
        for (int index = chunks.endIndex() - 1; index > 0; index--) {
            if (chunks.has(index)) {
                freeIfEmpty(chunks.get(index));
            }
        }
        return before - chunks.reservedBytes();
    }

    /** Frees empty chunks that the last plan gave up, until they pass so many bytes. Returns whether there was one. */
    public boolean trimDoomed(long bytes) {
        long before = chunks.reservedBytes();
        for (int index = chunks.endIndex() - 1; index > 0 && before - chunks.reservedBytes() <= bytes; index--) {
            if (chunks.has(index) && evacuation.isDoomed(chunks.get(index))) {
                freeIfEmpty(chunks.get(index));
            }
        }
        return chunks.reservedBytes() < before;
    }

    /** Marks slabs for emptying, in the place of any that were. Returns the bytes of the tuples in them. */
    public long markSlabs(boolean shrinks) {
        gatherIdleSlots();
        evacuation.end();
        EvacuationPlan plan = new EvacuationPlan(chunks, shrinks);
        evacuation.begin(plan);
        return plan.movedBytes;
    }

    public void unmarkSlabs() {
        evacuation.end();
    }

    /** Returns to their slabs all free slots but those cached by a borrowed allocator. */
    public void gatherIdleSlots() {
        flushIdleAllocators.run();
        returned.drain(sorter);
    }

    /** The slabs on the lists of both pools. */
    BitSet listedSlabs() {
        BitSet listed = ordinary.listedSlabs();
        listed.or(evacuation.pool.listedSlabs());
        return listed;
    }

    /** Unmarks a slab of the class if no other has a free slot, and returns whether one has now. */
    private boolean findPartlyUsed(int sizeClass) {
        if (ordinary.firstPartlyUsed(sizeClass) == Slab.NONE) {
            evacuation.unmark(evacuation.pool.firstPartlyUsed(sizeClass));
        }
        return ordinary.firstPartlyUsed(sizeClass) != Slab.NONE;
    }

    private boolean hasSpareSlab(SlabPool pool) {
        int id = pool.firstEmpty();
        return id != Slab.NONE && spareBytes() >= chunks.get(Slab.chunkOf(id)).slabBytes;
    }

    private boolean formatReserve(int sizeClass) {
        if (ordinary.firstEmpty() == Slab.NONE) {
            evacuation.unmark(evacuation.pool.firstEmpty());
        }
        int id = ordinary.firstEmpty();
        if (id != Slab.NONE) {
            ordinary.format(id, sizeClass);
        }
        return id != Slab.NONE;
    }

    /** The reserve has too few slabs to give each class its own, so the sizes up to each power of two share one. */
    private static int topOfTier(int sizeClass) {
        int bytes = Math.max(LEAST_TIER_BYTES, SizeClasses.slotBytes(sizeClass));
        return SizeClasses.of(2 * Integer.highestOneBit(bytes - 1), true);
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
    private int handOut(int sizeClass, long[] refs, int most) {
        int taken = ordinary.take(sizeClass, refs, most);
        long bytes = (long) taken * SizeClasses.slotBytes(sizeClass);
        takenBytes += bytes;
        traffic.addAndGet(bytes);
        return taken;
    }

    private void freeIfEmpty(Chunk chunk) {
        long left = chunks.reservedBytes() - chunk.bytes;
        if (totals.emptyBytes() - chunk.capacity() < reserveBytes(left, chunks.isFrugal())
                || left < chunks.floorBytes()
                || !Slab.areAllEmpty(chunk)) {
            return;
        }
        for (int slab = 0; slab < chunk.slabs; slab++) {
            evacuation.unmark(Slab.id(chunk.index, slab));
            ordinary.removeEmpty(Slab.id(chunk.index, slab));
        }
        chunks.free(chunk);
    }

    private void sort(long ref) {
        if (evacuation.covers(ref)) {
            evacuation.putBack(ref);
        } else {
            ordinary.putBack(ref);
        }
    }
}
