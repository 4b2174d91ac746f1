package dev.ebbstore.alloc;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The chunks that a heap holds, within its limit. Changed under the heap's lock only. */
final class ChunkTable {
    /** Room for the small chunks that a heap starts with, and for odd-sized ones near a limit. */
    private static final int SPARE_ENTRIES = 64;

    /** The JVM collects garbage and sleeps before it refuses direct memory, so it is not asked again at once. */
    private static final long REFUSAL_NANOS = TimeUnit.SECONDS.toNanos(5);

    /** Read without the lock: an entry is written before any reference into its chunk is published. */
    final ByteBuffer[] buffers;

    final long maxBytes;
    private final @Nullable Chunk[] chunks;
    private volatile long reservedBytes;
    private volatile long peakBytes;
    private volatile long slabs;
    private @Nullable OutOfMemoryError refusal;
    private long refusedAt;

    ChunkTable(long maxBytes) {
        int entries = (int) (maxBytes / Chunk.MAX_BYTES) + SPARE_ENTRIES;
        this.maxBytes = maxBytes;
        this.buffers = new ByteBuffer[entries];
        this.chunks = new Chunk[entries];
    }

    Chunk get(int index) {
        return Objects.requireNonNull(chunks[index], "a reference into a freed chunk");
    }

    List<Chunk> all() {
        return Arrays.stream(chunks).filter(Objects::nonNull).toList();
    }

    /** Adds a chunk, or returns null if the limit or the JVM allows none. */
    @Nullable
    Chunk grow() {
        long doubling = Math.max(Chunk.FIRST_BYTES, Math.min(reservedBytes, Chunk.MAX_BYTES));
        int bytes = (int) Math.min(doubling, maxBytes - reservedBytes);
        if (refusal != null && System.nanoTime() - refusedAt < REFUSAL_NANOS) {
            return null;
        }
        refusal = null;
        int index = Arrays.asList(chunks).indexOf(null);
        if (bytes < Chunk.MIN_BYTES || index < 0) {
            return null;
        }
        Chunk chunk;
        try {
            chunk = new Chunk(index, bytes);
        } catch (OutOfMemoryError e) {
            refusal = e;
            refusedAt = System.nanoTime();
            return null;
        }
        chunks[index] = chunk;
        buffers[index] = chunk.buffer;
        setTotals(reservedBytes + bytes, slabs + chunk.slabs);
        return chunk;
    }

    @SuppressWarnings("NullAway") // A stale reference must find no buffer, rather than freed memory.
    void free(Chunk chunk) {
        chunks[chunk.index] = null;
        buffers[chunk.index] = null;
        chunk.free();
        setTotals(reservedBytes - chunk.bytes, slabs - chunk.slabs);
        refusal = null;
    }

    private void setTotals(long bytes, long slabCount) {
        peakBytes = Math.max(peakBytes, bytes);
        reservedBytes = bytes;
        slabs = slabCount;
    }

    /** Why the last {@link #grow} failed, unless it was for the heap's own limit. */
    @Nullable
    OutOfMemoryError refusal() {
        return refusal;
    }

    long reservedBytes() {
        return reservedBytes;
    }

    long slabs() {
        return slabs;
    }

    long peakBytes() {
        return peakBytes;
    }
}
