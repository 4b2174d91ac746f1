package dev.ebbstore.alloc;

import dev.ebbstore.alloc.slab.SizeClasses;

/**
 * A reference to a tuple. It names the slot, the slot's size and the slot's count, so none of them needs a table
 * lookup.
 *
 * <pre>
 *  63      48 47              25 24           6 5          0
 * +----------+------------------+--------------+------------+
 * |  chunk   | count offset / 4 | offset / 64  | size class |
 * +----------+------------------+--------------+------------+
 * </pre>
 */
public final class Ref {
    /** No tuple. A chunk begins with its slab records, so no slot has offset zero. */
    public static final long NULL = 0;

    private static final int CLASS_MASK = 0x3F;
    private static final int OFFSET_MASK = 0x1FF_FFC0;
    private static final int COUNT_SHIFT = 23;
    private static final int COUNT_MASK = 0x1FF_FFFC;
    private static final int CHUNK_SHIFT = 48;

    private Ref() {}

    public static long of(int chunk, int countOffset, int offset, int sizeClass) {
        return (long) chunk << CHUNK_SHIFT | (long) countOffset << COUNT_SHIFT | offset | sizeClass;
    }

    /** Where the tuple starts in {@link Heap#buffer}. */
    public static int offset(long ref) {
        return (int) ref & OFFSET_MASK;
    }

    /** The size of the tuple's slot. */
    public static int slotBytes(long ref) {
        return SizeClasses.slotBytes(sizeClass(ref));
    }

    public static int sizeClass(long ref) {
        return (int) ref & CLASS_MASK;
    }

    public static int countOffset(long ref) {
        return (int) (ref >>> COUNT_SHIFT) & COUNT_MASK;
    }

    public static int chunk(long ref) {
        return (int) (ref >>> CHUNK_SHIFT);
    }

    public static String describe(long ref) {
        return "the " + slotBytes(ref) + "-byte slot at offset " + offset(ref) + " of chunk " + chunk(ref);
    }
}
