package dev.ebbstore.alloc;

import dev.ebbstore.alloc.slab.SizeClasses;
import dev.ebbstore.alloc.slab.SlotSupply;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Allocates and collects tuples for one thread at a time, with free lists and counters of its own. Borrow one from
 * {@link Heap#borrow}, and close it to give it back. Any allocator may collect any tuple of its heap.
 */
public final class Allocator implements AutoCloseable {
    private static final VarHandle COUNTER = MethodHandles.arrayElementVarHandle(long[].class);

    /** A free list holds about this much at first, which bounds what other threads cannot reach. */
    private static final int CACHED_BYTES = 32 << 10;

    private static final int MAX_CACHED_SLOTS = 64;

    /**
     * A list that both overflows and runs dry grows, up to this many slots and this share of the heap. Longer lists keep
     * reusing the slots of sparse slabs, which then never empty.
     */
    private static final int MAX_GROWN_SLOTS = 1024;

    private static final int MAX_GROWN_SHARE = 256;

    /** Other writers may take what a relief has freed, so it is tried several times. */
    private static final int MOST_RELIEFS = 16;

    /** A heap with no more than this in use stays small, even if a spare slab for each class would make it faster. */
    private static final int FEW_BYTES = 8 << 10;

    private static final long[] NO_LIST = {};

    private static final byte[] POISON = new byte[Heap.DEBUG ? Tuple.MAX_BYTES : 0];

    static {
        Arrays.fill(POISON, (byte) 0xDE);
    }

    private final Heap heap;
    private final SlotSupply supply;

    /** Set if this allocator is surplus, and serves only its first borrower. */
    private final @Nullable AllocatorPool retiresFrom;

    private final AtomicBoolean borrowed = new AtomicBoolean(true);
    private final long[][] freeLists = new long[SizeClasses.COUNT][];
    private final int[] freeCounts = new int[SizeClasses.COUNT];
    private final long[] single = new long[1];
    private final long[] allocated = new long[SizeClasses.COUNT];
    private final long[] freed = new long[SizeClasses.COUNT];
    private boolean mayUseReserve;

    /** A bit for each class whose list has overflowed since it was last refilled. */
    private long overflowed;

    @SuppressWarnings("UnusedVariable")
    private int prefetched;

    Allocator(Heap heap, @Nullable AllocatorPool retiresFrom) {
        this.retiresFrom = retiresFrom;
        this.heap = heap;
        this.supply = heap.supply;
        Arrays.fill(freeLists, NO_LIST);
    }

    /**
     * Makes a tuple with a count of one, which the caller owns. Its contents are undefined, and the caller must store
     * all of its references before releasing it. Takes the heap's lock when the free list is empty.
     *
     * @throws OutOfSpaceException if there is no room, and then nothing has changed
     */
    public long allocate(int bytes, int refsCount, int refsOffset) {
        if (Heap.DEBUG) {
            heap.beforeAllocation(bytes, refsCount, refsOffset);
        }
        return allocateIn(SizeClasses.of(bytes, refsCount > 0), refsCount, refsOffset);
    }

    /**
     * Starts loading the free slot that a copy of this tuple would get, if there is one at hand. Java has no prefetch
     * instruction: these are plain loads, whose result is kept so that they stay.
     */
    public void prefetchSlotLike(long ref) {
        int sizeClass = Ref.sizeClass(ref);
        if (freeCounts[sizeClass] > 0) {
            long slot = freeLists[sizeClass][freeCounts[sizeClass] - 1];
            ByteBuffer buffer = heap.buffer(slot);
            prefetched = buffer.get(Ref.countOffset(slot)) | buffer.get(Ref.offset(slot));
        }
    }

    /** As {@link #allocate}, in the class of another tuple's slot, and with no references yet. */
    public long allocateLike(long ref) {
        if (Heap.DEBUG) {
            heap.beforeAllocation(Ref.slotBytes(ref), 0, 0);
        }
        return allocateIn(Ref.sizeClass(ref), 0, 0);
    }

    /** Whether a copy of this tuple would get a slot of its class, outside the marked slabs and the reserve. Blocking. */
    public boolean hasUnmarkedSlotLike(long ref) {
        int sizeClass = Ref.sizeClass(ref);
        if (freeCounts[sizeClass] > 0) {
            return true;
        }
        supply.lock.lock();
        try {
            return supply.hasUnmarkedRoom(sizeClass);
        } finally {
            supply.lock.unlock();
        }
    }

    private long allocateIn(int sizeClass, int refsCount, int refsOffset) {
        long ref = freeCounts[sizeClass] == 0 ? refill(sizeClass) : freeLists[sizeClass][--freeCounts[sizeClass]];
        ByteBuffer buffer = heap.buffer(ref);
        Counts.start(buffer, ref);
        Tuple.init(buffer, Ref.offset(ref), refsCount, refsOffset);
        increment(allocated, Ref.sizeClass(ref));
        return ref;
    }

    /**
     * Gives up one reference, and collects every tuple that this leaves unreachable. Lock-free, O(freed + 1), and
     * without recursion: the dead tuples themselves form the work list. {@link Ref#NULL} is ignored.
     */
    public void release(long ref) {
        if (ref != Ref.NULL && Counts.decrement(heap.buffer(ref), ref)) {
            collect(ref);
        }
    }

    /** Frees a tuple that only the caller holds, and leaves alone the counts of those that it refers to. */
    public void freeShallow(long ref) {
        if (heap.isShared(ref) || !Counts.decrement(heap.buffer(ref), ref)) {
            throw new IllegalStateException("Explicit free of " + Ref.describe(ref) + ", which is shared");
        }
        free(ref);
    }

    /** Lets allocations use the slabs that are kept for removals, or stops them. */
    public void useReserve(boolean allowed) {
        mayUseReserve = allowed;
    }

    /** Whether allocations may use the slabs that are kept for removals. */
    public boolean mayUseReserve() {
        return mayUseReserve;
    }

    /** Gives this allocator back to its heap. */
    @Override
    public void close() {
        mayUseReserve = false;
        if (retiresFrom == null) {
            borrowed.setRelease(false);
        } else {
            retiresFrom.retire(this);
        }
    }

    /** Borrows this very allocator if it is idle. One that a thread used last is warm in its cache. Wait-free. */
    public boolean tryBorrow() {
        return !borrowed.get() && borrowed.compareAndSet(false, true);
    }

    private void collect(long first) {
        Tuple.setLink(heap.buffer(first), Ref.offset(first), Ref.NULL);
        for (long dead = first; dead != Ref.NULL; ) {
            ByteBuffer buffer = heap.buffer(dead);
            int tuple = Ref.offset(dead);
            long next = Tuple.link(buffer, tuple);
            int start = Tuple.refsStart(buffer, tuple);
            int end = start + Tuple.refsCount(buffer, tuple) * Long.BYTES;
            for (int at = start; at < end; at += Long.BYTES) {
                next = drop(buffer.getLong(at), next);
            }
            if (Counts.clearFlag(buffer, dead)) {
                next = drop(heap.forwarding.take(dead), next);
            }
            free(dead);
            dead = next;
        }
    }

    /** Gives up a dead tuple's reference, and returns the work list, with the child in front if it died too. */
    private long drop(long child, long workList) {
        if (child == Ref.NULL || !Counts.decrement(heap.buffer(child), child)) {
            return workList;
        }
        Tuple.setLink(heap.buffer(child), Ref.offset(child), workList);
        return child;
    }

    private void free(long ref) {
        int sizeClass = Ref.sizeClass(ref);
        if (Heap.DEBUG) {
            heap.buffer(ref).put(Ref.offset(ref), POISON, 0, Ref.slotBytes(ref));
        }
        increment(freed, sizeClass);
        if (!supply.mayCache(ref) || (freeLists[sizeClass].length == 0 && !startList(sizeClass))) {
            single[0] = ref;
            supply.putBack(single, 0, 1);
            return;
        }
        long[] list = freeLists[sizeClass];
        if (freeCounts[sizeClass] == list.length) {
            overflowed |= 1L << sizeClass;
            freeCounts[sizeClass] = list.length / 2;
            supply.putBack(list, list.length / 2, list.length);
        }
        list[freeCounts[sizeClass]++] = ref;
    }

    private long refill(int sizeClass) {
        if ((overflowed & (1L << sizeClass)) != 0) {
            overflowed ^= 1L << sizeClass;
            growList(sizeClass);
        }
        long[] list = freeLists[sizeClass].length > 0 || startList(sizeClass) ? freeLists[sizeClass] : single;
        int taken = take(sizeClass, list);
        freeCounts[sizeClass] = taken - 1;
        return list[taken - 1];
    }

    /** Lists are made on demand, so that a small store takes little Java heap. Collecting must not fail for lack of one. */
    private boolean startList(int sizeClass) {
        try {
            freeLists[sizeClass] = new long[firstLength(sizeClass)];
            return true;
        } catch (OutOfMemoryError full) {
            return false;
        }
    }

    /** Large transactions then reuse the slots that the last one freed, which spares each a trip through its slab. */
    private void growList(int sizeClass) {
        int length = 2 * freeLists[sizeClass].length;
        if (length <= MAX_GROWN_SLOTS
                && (long) length * SizeClasses.slotBytes(sizeClass) <= heap.reservedBytes() / MAX_GROWN_SHARE) {
            freeLists[sizeClass] = new long[length];
        }
    }

    private static int firstLength(int sizeClass) {
        return Math.min(MAX_CACHED_SLOTS, CACHED_BYTES / SizeClasses.slotBytes(sizeClass));
    }

    /** Tries the free slots, then a new chunk, then the heap's relief, and last a larger slot or the reserve. */
    private int take(int sizeClass, long[] list) {
        int most = Math.min(list.length, firstLength(sizeClass) / 2);
        int taken = takeOrGrow(sizeClass, list, most, false);
        BooleanSupplier relief = heap.relief;
        for (int reliefsLeft = MOST_RELIEFS; taken == 0; ) {
            // Even a relief that freed nothing is followed by one more try, since another thread may just have done so.
            boolean isLast = relief == null || !relief.getAsBoolean() || --reliefsLeft == 0;
            taken = takeOrGrow(sizeClass, list, most, isLast);
            if (taken == 0 && isLast) {
                heap.tidier.noteRefusal();
                throw new OutOfSpaceException(SizeClasses.slotBytes(sizeClass), heap.chunks.refusal());
            }
        }
        return taken;
    }

    private int takeOrGrow(int sizeClass, long[] list, int most, boolean isLast) {
        supply.lock.lock();
        try {
            int taken = supply.take(sizeClass, list, most, mayUseReserve);
            if (taken == 0) {
                if (supply.isCrowded() && heap.liveBytes() > FEW_BYTES) {
                    supply.grow();
                }
                flush();
                supply.gatherIdleSlots();
                do {
                    taken = supply.take(sizeClass, list, most, mayUseReserve);
                } while (taken == 0 && supply.grow());
            }
            return taken == 0 && isLast ? supply.takeLastResort(sizeClass, list, mayUseReserve) : taken;
        } finally {
            supply.lock.unlock();
        }
    }

    /** Sends back all cached slots. Lock-free. */
    public void flush() {
        for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
            if (freeCounts[sizeClass] > 0) {
                supply.putBack(freeLists[sizeClass], 0, freeCounts[sizeClass]);
                freeCounts[sizeClass] = 0;
            }
        }
    }

    /** One writer, so no atomic is needed; opaque, so that a monitor never reads half of it. */
    private static void increment(long[] counters, int sizeClass) {
        COUNTER.setOpaque(counters, sizeClass, counters[sizeClass] + 1);
    }

    /** The bytes of all slots that this allocator has ever freed. Wait-free. */
    public long freedBytes() {
        long bytes = 0;
        for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
            bytes += freed(sizeClass) * SizeClasses.slotBytes(sizeClass);
        }
        return bytes;
    }

    long allocated(int sizeClass) {
        return (long) COUNTER.getAcquire(allocated, sizeClass);
    }

    long freed(int sizeClass) {
        return (long) COUNTER.getAcquire(freed, sizeClass);
    }
}
