package dev.ebbstore.alloc;

import dev.ebbstore.alloc.slab.SizeClasses;
import java.nio.ByteBuffer;

/**
 * The part of a tuple that the collector reads. The rest belongs to whoever allocated it.
 *
 * <pre>
 * 0            2             4        8                    16      refs offset
 * +------------+-------------+--------+--------------------+- ... -+------------------+- ...
 * | refs count | refs offset |        | link, once dead    |       | 8 bytes each ref |
 * +------------+-------------+--------+--------------------+- ... -+------------------+- ...
 * </pre>
 *
 * Dead tuples are chained through the link while their references are still needed, so those start at 16 or later.
 */
public final class Tuple {
    /** The largest tuple. */
    public static final int MAX_BYTES = 16_384;

    /** Where the owner's own fields may start. */
    public static final int HEADER_BYTES = 4;

    /** Where references may start. */
    public static final int MIN_REFS_OFFSET = 16;

    private static final int REFS_COUNT = 0;
    private static final int REFS_OFFSET = 2;
    private static final int LINK = 8;

    private Tuple() {}

    /** Whether a tuple of this size would get a slot of the same kind as the one that the reference names. */
    public static boolean belongsIn(long ref, int bytes, int refsCount) {
        return SizeClasses.of(bytes, refsCount > 0) == Ref.sizeClass(ref);
    }

    /** The header as one little-endian number, for an owner that reads or writes it together with its own fields. */
    public static int header(int refsCount, int refsOffset) {
        return refsCount << (REFS_COUNT * Byte.SIZE) | refsOffset << (REFS_OFFSET * Byte.SIZE);
    }

    /** The references count in a {@link #header}. */
    public static int refsCountIn(int header) {
        return (char) (header >>> (REFS_COUNT * Byte.SIZE));
    }

    /** The references offset in a {@link #header}. */
    public static int refsOffsetIn(int header) {
        return (char) (header >>> (REFS_OFFSET * Byte.SIZE));
    }

    /** Writes the header of a new tuple. */
    public static void init(ByteBuffer buffer, int tuple, int refsCount, int refsOffset) {
        buffer.putInt(tuple, header(refsCount, refsOffset));
    }

    /** How many references the tuple holds. Any of them may be {@link Ref#NULL}. */
    public static int refsCount(ByteBuffer buffer, int tuple) {
        return buffer.getChar(tuple + REFS_COUNT);
    }

    /** The position of the first reference in the buffer. */
    public static int refsStart(ByteBuffer buffer, int tuple) {
        return tuple + buffer.getChar(tuple + REFS_OFFSET);
    }

    /** Borrows a reference. */
    public static long ref(ByteBuffer buffer, int tuple, int index) {
        return buffer.getLong(refsStart(buffer, tuple) + index * Long.BYTES);
    }

    /** Stores a reference and changes no count. */
    public static void setRef(ByteBuffer buffer, int tuple, int index, long ref) {
        buffer.putLong(refsStart(buffer, tuple) + index * Long.BYTES, ref);
    }

    /** The next in a list of dead tuples or free slots. */
    public static long link(ByteBuffer buffer, int tuple) {
        return buffer.getLong(tuple + LINK);
    }

    public static void setLink(ByteBuffer buffer, int tuple, long next) {
        buffer.putLong(tuple + LINK, next);
    }
}
