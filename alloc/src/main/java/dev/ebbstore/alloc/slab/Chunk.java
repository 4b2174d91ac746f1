package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.alloc.system.Malloc;
import dev.ebbstore.alloc.system.NativeBlock;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * One block from the operating system, cut into slabs.
 *
 * <pre>
 * +-----------+--------------+-----+--------------+--------+-----+--------+--------------+
 * | alignment | slab record  | ... | slab record  |  slab  | ... |  slab  | spare, 64+ B |
 * +-----------+--------------+-----+--------------+--------+-----+--------+--------------+
 * </pre>
 *
 * The spare bytes let a reader load a whole word at the very end of the last slot.
 */
public final class Chunk {
    /** The first chunk. Its slabs are small, so that a store of a few tuples of several sizes needs no other. */
    public static final int FIRST_BYTES = 256 << 10;

    public static final int MAX_BYTES = NativeBlock.MAX_BYTES;

    private static final int SLACK = 3 * SizeClasses.LINE;
    private static final int BYTES_PER_SLAB = Slab.RECORD_BYTES + Slab.BYTES;

    /**
     * A heap grows by this fraction, which bounds what it holds and has never used. Where small blocks would stay with
     * the process once freed, it doubles instead, so that there are few of them.
     */
    private static final int GROWTH_DIVISOR = Malloc.RETURNS_SMALL_BLOCKS ? 32 : 1;

    /** The same for a heap that {@link ChunkTable#isFrugal}. */
    private static final int FRUGAL_DIVISOR = 256;

    /** A small heap doubles until its chunks have this many slabs. */
    private static final int LEAST_GROWTH_SLABS = 16;

    /** A chunk of one slab. */
    static final int MIN_BYTES = SLACK + BYTES_PER_SLAB;

    final int index;
    final int bytes;
    final int slabs;
    final int slabBytes;
    final ByteBuffer buffer;
    final NativeBlock block;

    Chunk(int index, NativeBlock block) {
        this.index = index;
        this.bytes = block.bytes();
        this.slabBytes = index == 0 ? Tuple.MAX_BYTES : Slab.BYTES;
        this.slabs = (bytes - SLACK) / (Slab.RECORD_BYTES + slabBytes);
        this.block = block;
        this.buffer = block.buffer().alignedSlice(SizeClasses.LINE).order(ByteOrder.LITTLE_ENDIAN);
    }

    /** The size of a heap's next chunk: whole slabs, or all that is left if another chunk would not fit after it. */
    public static int nextBytes(long reservedBytes, long maxBytes, boolean isFrugal) {
        if (reservedBytes == 0) {
            return FIRST_BYTES;
        }
        long doubling = reservedBytes / BYTES_PER_SLAB;
        long slabs = isFrugal
                ? Math.max(1, doubling / FRUGAL_DIVISOR)
                : Math.max(Math.min(doubling, LEAST_GROWTH_SLABS), doubling / GROWTH_DIVISOR);
        long step = SLACK + slabs * BYTES_PER_SLAB;
        long left = maxBytes - reservedBytes;
        return (int) Math.min(left - step < MIN_BYTES ? left : step, MAX_BYTES);
    }

    /** The bytes of all its slabs. */
    int capacity() {
        return slabs * slabBytes;
    }

    int recordOffset(int slab) {
        return slab * Slab.RECORD_BYTES;
    }

    int slabOffset(int slab) {
        return slabs * Slab.RECORD_BYTES + slab * slabBytes;
    }

    int slabAt(int offset) {
        return (offset - slabOffset(0)) >>> Integer.numberOfTrailingZeros(slabBytes);
    }
}
