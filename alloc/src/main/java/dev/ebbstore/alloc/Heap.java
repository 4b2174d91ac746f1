package dev.ebbstore.alloc;

import dev.ebbstore.alloc.compact.Tidier;
import dev.ebbstore.alloc.slab.ChunkTable;
import dev.ebbstore.alloc.slab.HeapAudit;
import dev.ebbstore.alloc.slab.SizeClasses;
import dev.ebbstore.alloc.slab.SlotSupply;
import dev.ebbstore.alloc.system.Malloc;
import dev.ebbstore.alloc.system.ProcessMemory;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The off-heap memory of one store. Thread-safe. A thread may read a tuple only while a reference to it is held,
 * by that thread or on its behalf.
 */
public final class Heap implements AutoCloseable {
    /** The smallest limit. */
    public static final long MIN_BYTES = 2 << 20;

    /** The largest limit. */
    public static final long MAX_BYTES = 512L << 30;

    /** Poisons freed slots, and checks each allocation. */
    public static final boolean DEBUG = Boolean.getBoolean("ebbstore.debug");

    public final Tidier tidier;

    // For the packages of this module.
    public final ChunkTable chunks;
    public final SlotSupply supply;
    public final Forwarding forwarding = new Forwarding(this);

    volatile @Nullable BooleanSupplier relief;

    private final AllocatorPool allocators = new AllocatorPool();
    private final AtomicLong allocationsUntilFailure = new AtomicLong();

    /** By chunk. Read without the lock: see {@link ChunkTable}. */
    private ByteBuffer[] buffers = {};

    /** Reserves the first chunk of a heap that will never hold more than {@code maxBytes}. */
    public Heap(long maxBytes) {
        this(maxBytes, Budget.unlimited());
    }

    /** The same, for a heap that also keeps within a budget. */
    public Heap(long maxBytes, Budget budget) {
        this(maxBytes, budget, ProcessMemory.SHARED);
    }

    Heap(long maxBytes, Budget budget, ProcessMemory process) {
        if (maxBytes < MIN_BYTES || maxBytes > MAX_BYTES) {
            throw new IllegalArgumentException("Heap limit out of range: " + maxBytes);
        }
        this.chunks = new ChunkTable(maxBytes, budget, process, grown -> buffers = grown);
        this.supply = new SlotSupply(chunks, allocators::flushIdle);
        this.tidier = new Tidier(this);
    }

    /** The little-endian buffer that holds a tuple, at {@link Ref#offset}. Use absolute access only. */
    public ByteBuffer buffer(long ref) {
        return buffers[Ref.chunk(ref)];
    }

    /** Adds a reference to a tuple, and returns it. Wait-free. {@link Ref#NULL} is ignored. */
    public long retain(long ref) {
        if (ref != Ref.NULL) {
            Counts.increment(buffer(ref), ref);
        }
        return ref;
    }

    /** As {@link #retain}, without an atomic update, for a tuple that the caller has only just allocated. */
    public long retainNew(long ref) {
        Counts.setToTwo(buffer(ref), ref);
        return ref;
    }

    /** How many references a tuple has, or far more while compaction forwards it. Wait-free. */
    public int references(long ref) {
        return Counts.get(buffer(ref), ref);
    }

    /** Whether a tuple has more than one reference. Wait-free. */
    public boolean isShared(long ref) {
        return references(ref) > 1;
    }

    /** Throws if a tuple is free. It also brings the tuple's count into the cache. Wait-free. */
    public void requireLive(long ref) {
        if (references(ref) <= 0) {
            throw new IllegalStateException("Use after free of " + Ref.describe(ref));
        }
    }

    /** Lends an allocator. Lock-free. */
    public Allocator borrow() {
        return allocators.borrow(this);
    }

    /** Returns to the system the empty chunks that the heap can do without, and says how many bytes that was. Blocking. */
    public long trim() {
        long bytes;
        supply.lock.lock();
        try {
            bytes = supply.trim();
        } finally {
            supply.lock.unlock();
        }
        Malloc.returnFreedBlocks();
        return bytes;
    }

    /** Whether it shares a budget with other heaps. Wait-free. */
    public boolean hasBudget() {
        return chunks.hasBudget();
    }

    /** Names the size below which the heap gives no chunk back. That is asked under its lock, and must not block. */
    public void setFloor(LongSupplier bytes) {
        chunks.setFloor(bytes);
    }

    /** Whether the floor may be why empty slabs enough for a chunk are kept. Wait-free. */
    public boolean isHeldByFloor() {
        long needed = chunks.reservedBytes() - supply.spareBytes();
        return chunks.floorBytes() > needed && supply.spareBytes() >= chunks.nextBytes(needed) / 2;
    }

    /**
     * For a heap that is being loaded: has the executor fetch each chunk before it is needed, until this is called with
     * null. The heap never waits for a task that has not begun. Blocking.
     */
    public void growAhead(@Nullable Executor executor) {
        supply.lock.lock();
        try {
            chunks.growAhead(executor);
        } finally {
            supply.lock.unlock();
        }
    }

    /** The heap's own limit. Wait-free. */
    public long maxBytes() {
        return chunks.maxBytes();
    }

    /** Sets the heap's own limit, unless it is higher already. Blocking. */
    public void raiseMaxBytes(long bytes) {
        if (bytes > MAX_BYTES) {
            throw new IllegalArgumentException("Heap limit out of range: " + bytes);
        }
        supply.lock.lock();
        try {
            chunks.setMaxBytes(Math.max(bytes, chunks.maxBytes()));
        } finally {
            supply.lock.unlock();
        }
    }

    /** The lowest of the heap's own limit and those of the process. It takes no lock, but may read system files. */
    public Limit limit() {
        return chunks.limit();
    }

    /** All that is held from the system. Wait-free. */
    public long reservedBytes() {
        return chunks.reservedBytes();
    }

    /** The bytes of all slots in use, as {@link #usage} has them, without making any object. Wait-free. */
    public long liveBytes() {
        long bytes = 0;
        for (int c = 0; c < SizeClasses.COUNT; c++) {
            long freed = allocators.freed(c);
            bytes += (allocators.allocated(c) - freed) * SizeClasses.slotBytes(c);
        }
        return bytes;
    }

    /**
     * Names what an allocation tries before it fails. That may block, runs without the heap's lock, and returns whether
     * it freed anything.
     */
    public void whenShort(BooleanSupplier freesMemory) {
        relief = freesMemory;
    }

    /** Reads the counters, which are exact at rest. Wait-free, and safe during and after {@link #close}. */
    public HeapUsage usage() {
        long reserved = chunks.reservedBytes();
        List<HeapUsage.SizeClass> classes = new ArrayList<>();
        for (int c = 0; c < SizeClasses.COUNT; c++) {
            // Frees are read first, so that a tuple that lives only during this call cannot count as minus one.
            long freed = allocators.freed(c);
            long allocated = allocators.allocated(c);
            long slabs = supply.totals.slabs(c);
            long slots = supply.totals.slots(c);
            if (c > 0 && SizeClasses.slotBytes(c) == SizeClasses.slotBytes(c - 1)) {
                HeapUsage.SizeClass twin = classes.remove(classes.size() - 1);
                slabs += twin.slabs();
                slots += twin.slots();
                allocated += twin.allocated();
                freed += twin.freed();
            }
            classes.add(new HeapUsage.SizeClass(SizeClasses.slotBytes(c), slabs, slots, allocated, freed));
        }
        return new HeapUsage(
                maxBytes(), reserved, chunks.peakBytes(), reserved == 0 ? 0 : supply.totals.emptyBytes(), classes);
    }

    /**
     * Checks every count, free list and counter against a walk from the roots, which hold one reference each. No
     * allocator may be borrowed meanwhile.
     *
     * @throws IllegalStateException at the first difference
     */
    public void verify(long... roots) {
        supply.lock.lock();
        try {
            supply.gatherIdleSlots();
            new HeapAudit(this, ref -> Counts.withoutFlag(buffer(ref), ref))
                    .run(LongStream.concat(LongStream.of(roots), forwarding.copies()));
        } finally {
            supply.lock.unlock();
        }
    }

    /** Makes the {@code n}th allocation from now fail, or none if {@code n} is zero. For tests, in debug mode. */
    public void failAllocation(long n) {
        if (!DEBUG) {
            throw new IllegalStateException("Failures can be injected only with -Debbstore.debug=true");
        }
        allocationsUntilFailure.set(n);
    }

    void beforeAllocation(int bytes, int refsCount, int refsOffset) {
        if (refsCount > 0 && (refsOffset < Tuple.MIN_REFS_OFFSET || refsOffset + refsCount * Long.BYTES > bytes)) {
            throw new IllegalArgumentException(refsCount + " references at " + refsOffset + " in " + bytes + " bytes");
        }
        if (allocationsUntilFailure.get() > 0 && allocationsUntilFailure.decrementAndGet() == 0) {
            throw new OutOfSpaceException(bytes, Limit.ofMaxBytes(maxBytes()));
        }
    }

    /** Frees all chunks. The caller guarantees that no thread will use the heap again, but for its counters. */
    @Override
    public void close() {
        supply.lock.lock();
        try {
            chunks.freeAll();
        } finally {
            supply.lock.unlock();
        }
        Malloc.returnFreedBlocks();
    }
}
