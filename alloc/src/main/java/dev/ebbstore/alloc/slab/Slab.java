package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Ref;
import java.nio.ByteBuffer;

/**
 * A movable window on one slab: 64 KiB of equal slots (16 KiB in the first chunk), and a record at the head of the chunk. Used under the heap's
 * lock only.
 *
 * <pre>
 * 0            4            8          12     16    64                 192                     1216
 * +------------+------------+----------+------+-----+------------------+-----------------------+
 * | size class | free slots | previous | next |     | free-slot bitmap | 256 reference counts  |
 * +------------+------------+----------+------+-----+------------------+-----------------------+
 * </pre>
 *
 * Counts lie together, away from the tuples: copying a branch touches every child's count, and readers never share
 * a cache line with one. A slab of more than 256 slots keeps its counts after its last slot instead. The record is
 * an odd number of cache lines, which spreads the records over the cache's sets.
 */
public final class Slab {
    public static final int BYTES = 1 << 16;
    static final int RECORD_BYTES = 1216;

    /** No slab, in a list link. */
    static final int NONE = -1;

    /** The size class of a slab that serves none. */
    static final int EMPTY = -1;

    private static final int SIZE_CLASS = 0;
    private static final int FREE_SLOTS = 4;
    private static final int PREVIOUS = 8;
    private static final int NEXT = 12;
    private static final int BITMAP = 64;
    private static final int COUNTS = 192;
    private static final int COUNTS_IN_RECORD = (RECORD_BYTES - COUNTS) / Integer.BYTES;
    private static final int CHUNK_SHIFT = 9;

    private final ChunkTable chunks;
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private int id;
    private int record;
    private int start;
    private int bytes;

    Slab(ChunkTable chunks) {
        this.chunks = chunks;
    }

    public static int id(int chunk, int slab) {
        return chunk << CHUNK_SHIFT | slab;
    }

    public static int idOf(ChunkTable chunks, long ref) {
        return id(Ref.chunk(ref), chunks.get(Ref.chunk(ref)).slabAt(Ref.offset(ref)));
    }

    public static int chunkOf(int id) {
        return id >>> CHUNK_SHIFT;
    }

    static int slots(int sizeClass, int slabBytes) {
        int size = SizeClasses.slotBytes(sizeClass);
        return slabBytes / (hasCountsInRecord(size, slabBytes) ? size : size + Integer.BYTES);
    }

    static boolean areAllEmpty(Chunk chunk) {
        for (int slab = 0; slab < chunk.slabs; slab++) {
            if (chunk.buffer.getInt(chunk.recordOffset(slab) + SIZE_CLASS) != EMPTY) {
                return false;
            }
        }
        return true;
    }

    private static boolean hasCountsInRecord(int slotBytes, int slabBytes) {
        return slotBytes * COUNTS_IN_RECORD >= slabBytes;
    }

    Slab at(int slabId) {
        Chunk chunk = chunks.get(chunkOf(slabId));
        int slab = slabId & ((1 << CHUNK_SHIFT) - 1);
        id = slabId;
        buffer = chunk.buffer;
        record = chunk.recordOffset(slab);
        start = chunk.slabOffset(slab);
        bytes = chunk.slabBytes;
        return this;
    }

    Slab holding(long ref) {
        return at(idOf(chunks, ref));
    }

    int id() {
        return id;
    }

    /** Cuts the slab into free slots of one class. */
    void format(int sizeClass) {
        int slots = slots(sizeClass, bytes);
        buffer.putInt(record + SIZE_CLASS, sizeClass);
        buffer.putInt(record + FREE_SLOTS, slots);
        for (int first = 0; first < slots; first += Long.SIZE) {
            buffer.putLong(bitmapWord(first), -1L >>> Math.max(0, first + Long.SIZE - slots));
        }
        int counts = countsOffset(sizeClass);
        for (int slot = 0; slot < slots; slot++) {
            buffer.putInt(counts + slot * Integer.BYTES, 0);
        }
    }

    void markEmpty() {
        buffer.putInt(record + SIZE_CLASS, EMPTY);
    }

    /** Moves up to {@code most} free slots, lowest first, into {@code refs}, and returns how many. */
    int take(long[] refs, int at, int most) {
        int wanted = Math.min(most, freeSlots());
        int taken = 0;
        for (int first = 0; taken < wanted; first += Long.SIZE) {
            long bits = buffer.getLong(bitmapWord(first));
            for (; bits != 0 && taken < wanted; bits &= bits - 1) {
                refs[at + taken++] = ref(first + Long.numberOfTrailingZeros(bits));
            }
            buffer.putLong(bitmapWord(first), bits);
        }
        buffer.putInt(record + FREE_SLOTS, freeSlots() - taken);
        return taken;
    }

    void putBack(long ref) {
        int slot = (Ref.countOffset(ref) - countsOffset(Ref.sizeClass(ref))) / Integer.BYTES;
        if (sizeClass() != Ref.sizeClass(ref) || isFree(slot)) {
            throw new IllegalStateException("Double free of " + Ref.describe(ref));
        }
        buffer.putLong(bitmapWord(slot), buffer.getLong(bitmapWord(slot)) | 1L << slot);
        buffer.putInt(record + FREE_SLOTS, freeSlots() + 1);
    }

    long ref(int slot) {
        int sizeClass = sizeClass();
        int offset = start + slot * SizeClasses.slotBytes(sizeClass);
        return Ref.of(chunkOf(id), countsOffset(sizeClass) + slot * Integer.BYTES, offset, sizeClass);
    }

    boolean isFree(int slot) {
        return (buffer.getLong(bitmapWord(slot)) & 1L << slot) != 0;
    }

    int sizeClass() {
        return buffer.getInt(record + SIZE_CLASS);
    }

    int freeSlots() {
        return buffer.getInt(record + FREE_SLOTS);
    }

    /** Those that an allocator caches count as used. */
    int usedSlots() {
        return slots() - freeSlots();
    }

    int usedBytes() {
        return usedSlots() * SizeClasses.slotBytes(sizeClass());
    }

    int slots() {
        return slots(sizeClass(), bytes);
    }

    int bytes() {
        return bytes;
    }

    int previous() {
        return buffer.getInt(record + PREVIOUS);
    }

    int next() {
        return buffer.getInt(record + NEXT);
    }

    void setPrevious(int slabId) {
        buffer.putInt(record + PREVIOUS, slabId);
    }

    void setNext(int slabId) {
        buffer.putInt(record + NEXT, slabId);
    }

    private int bitmapWord(int slot) {
        return record + BITMAP + slot / Long.SIZE * Long.BYTES;
    }

    private int countsOffset(int sizeClass) {
        int size = SizeClasses.slotBytes(sizeClass);
        return hasCountsInRecord(size, bytes) ? record + COUNTS : start + slots(sizeClass, bytes) * size;
    }
}
