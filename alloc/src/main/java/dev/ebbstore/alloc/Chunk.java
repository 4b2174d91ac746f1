package dev.ebbstore.alloc;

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
final class Chunk {
    /** The first chunk. Each later one doubles the heap, so a small store stays small. */
    static final int FIRST_BYTES = 2 << 20;

    /** glibc maps blocks of this size on their own, so freeing one always returns it to the system. */
    static final int MAX_BYTES = 32 << 20;

    private static final int SLACK = 3 * SizeClasses.LINE;

    /** A chunk of one slab. */
    static final int MIN_BYTES = SLACK + Slab.RECORD_BYTES + Slab.BYTES;

    final int index;
    final int bytes;
    final int slabs;
    final ByteBuffer buffer;
    private final NativeBlock block;

    Chunk(int index, int bytes) {
        this.index = index;
        this.bytes = bytes;
        this.slabs = (bytes - SLACK) / (Slab.RECORD_BYTES + Slab.BYTES);
        this.block = NativeBlock.allocate(bytes);
        this.buffer = block.buffer().alignedSlice(SizeClasses.LINE).order(ByteOrder.LITTLE_ENDIAN);
    }

    int recordOffset(int slab) {
        return slab * Slab.RECORD_BYTES;
    }

    int slabOffset(int slab) {
        return slabs * Slab.RECORD_BYTES + slab * Slab.BYTES;
    }

    int slabAt(int offset) {
        return (offset - slabOffset(0)) / Slab.BYTES;
    }

    void free() {
        block.free();
    }
}
