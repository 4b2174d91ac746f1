package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Budget;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Limit;
import dev.ebbstore.alloc.system.NativeBlock;
import dev.ebbstore.alloc.system.ProcessMemory;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The chunks that a heap holds, within its limits. Changed under the heap's lock only. */
public final class ChunkTable {
    /** Twice what the largest heap needs, since the first chunks are small, and so is the last before each limit. */
    public static final int ENTRIES = (int) (2 * Heap.MAX_BYTES / Chunk.MAX_BYTES);

    /** The limits of the process move a little all the time, and each move must not yield another tiny chunk. */
    private static final int LEAST_SHARED_BYTES = 256 << 10;

    /** A smaller heap is filled before another thread could help. */
    private static final long LEAST_BYTES_TO_GROW_AHEAD = 8 << 20;

    /** A block that may never be used is fetched only if the limits have room for so many. */
    private static final int ROOM_TO_GROW_AHEAD = 4;

    /**
     * Read without the lock, by whoever was given it. An entry is written before any reference into its chunk is
     * published, and a longer array is filled before it replaces this one.
     */
    private ByteBuffer[] buffers = {};

    private final Consumer<ByteBuffer[]> buffersUser;
    private final Budget budget;
    private final ProcessMemory process;
    private volatile @Nullable Chunk[] chunks = {};
    private volatile long maxBytes;
    private volatile long reservedBytes;
    private volatile long peakBytes;

    /** What the process had left when the heap last tried to grow. */
    private volatile long processRoom;

    /** A limit that showed only when memory was refused. It stands until a chunk comes or goes. */
    private volatile @Nullable Limit refused;

    private long refusedAt;
    private @Nullable Executor helper;
    private @Nullable BlockAhead ahead;
    private volatile boolean isFrugal;
    private volatile @Nullable LongSupplier floor;

    public ChunkTable(long maxBytes, Budget budget, ProcessMemory process, Consumer<ByteBuffer[]> buffersUser) {
        this.buffersUser = buffersUser;
        this.maxBytes = maxBytes;
        this.budget = budget;
        this.process = process;
    }

    Chunk get(int index) {
        return Objects.requireNonNull(chunks[index], "a reference into a freed chunk");
    }

    boolean has(int index) {
        return chunks[index] != null;
    }

    List<Chunk> all() {
        return Arrays.stream(chunks).filter(Objects::nonNull).toList();
    }

    /** Adds a chunk, or returns null if a limit allows none. */
    @Nullable
    Chunk grow() {
        int wanted = Chunk.nextBytes(reservedBytes, maxBytes, isFrugal);
        if (wanted < Chunk.MIN_BYTES
                || (refused != null && System.nanoTime() - refusedAt < ProcessMemory.REFUSAL_NANOS)) {
            return null;
        }
        int index;
        NativeBlock block;
        try {
            index = freeIndex();
            block = takeAhead();
            if (block == null) {
                block = take(wanted, reservedBytes == 0 ? wanted : Math.min(wanted, LEAST_SHARED_BYTES));
            }
        } catch (OutOfMemoryError e) {
            refused = new Limit(NativeBlock.limitBehind(e), reservedBytes, 0, e);
            refusedAt = System.nanoTime();
            processRoom = 0;
            return null;
        }
        refused = null;
        if (block == null) {
            return null;
        }
        Chunk chunk = new Chunk(index, block);
        chunks[index] = chunk;
        buffers[index] = chunk.buffer;
        setReserved(reservedBytes + chunk.bytes);
        fetchAhead();
        return chunk;
    }

    /** Has each next block fetched by the executor. Null ends that, and frees a block that was not needed. */
    public void growAhead(@Nullable Executor executor) {
        helper = executor;
        NativeBlock unused = takeAhead();
        if (unused != null) {
            process.free(unused);
            budget.refund(unused.bytes());
            processRoom = process.limit(0).bytes();
        }
    }

    public void freeAll() {
        growAhead(null);
        all().forEach(this::free);
    }

    // A stale reference must find no buffer, rather than freed memory. The heap's lock orders the updates.
    @SuppressWarnings({"NullAway", "NonAtomicVolatileUpdate"})
    void free(Chunk chunk) {
        chunks[chunk.index] = null;
        buffers[chunk.index] = null;
        process.free(chunk.block);
        budget.refund(chunk.bytes);
        setReserved(reservedBytes - chunk.bytes);
        processRoom += chunk.bytes;
        refused = null;
    }

    private void fetchAhead() {
        int bytes = Chunk.nextBytes(reservedBytes, maxBytes, false);
        if (helper != null
                && !isFrugal
                && reservedBytes >= LEAST_BYTES_TO_GROW_AHEAD
                && growableBytes() > (long) ROOM_TO_GROW_AHEAD * bytes) {
            try {
                ahead = new BlockAhead(() -> take(bytes, bytes));
                helper.execute(ahead);
            } catch (RejectedExecutionException | OutOfMemoryError unavailable) {
                helper = null;
            }
        }
    }

    private @Nullable NativeBlock takeAhead() {
        BlockAhead fetched = ahead;
        ahead = null;
        return fetched == null ? null : fetched.take();
    }

    /** Safe without the lock. */
    private @Nullable NativeBlock take(int wanted, int least) {
        int claimed = budget.claim(wanted, least);
        NativeBlock block = null;
        try {
            processRoom = process.limit(0).bytes() - claimed;
            block = claimed == 0 ? null : process.take(claimed, least);
            return block;
        } finally {
            budget.refund(claimed - (block == null ? 0 : block.bytes()));
        }
    }

    private int freeIndex() {
        int index = Arrays.asList(chunks).indexOf(null);
        if (index < 0) {
            index = chunks.length;
            if (index == ENTRIES) {
                throw new OutOfMemoryError("A store has at most " + ENTRIES + " chunks");
            }
            int length = Math.max(2, 2 * index);
            buffers = Arrays.copyOf(buffers, length);
            VarHandle.releaseFence();
            buffersUser.accept(buffers);
            chunks = Arrays.copyOf(chunks, length);
        }
        return index;
    }

    private void setReserved(long bytes) {
        peakBytes = Math.max(peakBytes, bytes);
        reservedBytes = bytes;
    }

    /** The lowest of the limits. Safe without the lock. */
    public Limit limit() {
        Limit shown = refused;
        return Limit.ofMaxBytes(maxBytes)
                .orLower(budget.limit(reservedBytes))
                .orLower(shown == null ? process.limit(reservedBytes) : shown);
    }

    /** Why the last {@link #grow} failed. */
    public Limit refusal() {
        return maxBytes - reservedBytes < Chunk.MIN_BYTES ? Limit.ofMaxBytes(maxBytes) : limit();
    }

    /** No chunk has this index or a higher one. */
    int endIndex() {
        return chunks.length;
    }

    /** The size of the chunk that a heap of this size would add, if it had no limit. */
    public int nextBytes(long heapBytes) {
        return Chunk.nextBytes(heapBytes, Heap.MAX_BYTES, isFrugal);
    }

    /** Whether the heap grows in small steps and keeps no margin, which leaves the most of a budget to other heaps. */
    public boolean isFrugal() {
        return isFrugal;
    }

    /** A heap without a budget is never frugal. */
    public void setFrugal(boolean frugal) {
        isFrugal = frugal && hasBudget();
    }

    public boolean hasBudget() {
        return budget.maxBytes() < Long.MAX_VALUE;
    }

    /** No chunk is given back that would leave the heap with less than this. */
    public long floorBytes() {
        LongSupplier bytes = floor;
        return bytes == null ? 0 : bytes.getAsLong();
    }

    boolean hasFloor() {
        return floor != null;
    }

    public void setFloor(LongSupplier bytes) {
        floor = bytes;
    }

    public long maxBytes() {
        return maxBytes;
    }

    public void setMaxBytes(long bytes) {
        maxBytes = bytes;
    }

    public long reservedBytes() {
        return reservedBytes;
    }

    /** About how much more the heap could reserve. Unlike {@link #limit}, it reads no file and makes no object. */
    public long growableBytes() {
        long bytes =
                Math.min(Math.min(maxBytes - reservedBytes, budget.maxBytes() - budget.claimedBytes()), processRoom);
        return bytes < Chunk.MIN_BYTES ? 0 : bytes;
    }

    public long peakBytes() {
        return peakBytes;
    }
}
