package dev.ebbstore.internal.catalog;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;

/**
 * The tuple from which all of one version hangs. Version maintenance holds a reference, and so may a log.
 *
 * <pre>
 * 0              8                16                   24                          32             40
 * +--------------+----------------+--------------------+---------------------------+--------------+
 * | tuple header | version number | tree: id to a root | tree: name to a MapRecord | next unfreed |
 * +--------------+----------------+--------------------+---------------------------+--------------+
 * </pre>
 */
public final class VersionRoot {
    private static final int NUMBER = 8;
    private static final int ROOTS = 0;
    private static final int NAMES = 1;
    private static final int REFS = 2;
    private static final int NEXT_UNFREED = Tuple.MIN_REFS_OFFSET + REFS * Long.BYTES;

    private VersionRoot() {}

    /** Returns an owned tuple, which {@link #fill} must complete. */
    public static long allocate(Allocator allocator) {
        return allocator.allocate(NEXT_UNFREED + Long.BYTES, REFS, Tuple.MIN_REFS_OFFSET);
    }

    /** Consumes both trees. */
    public static void fill(Heap heap, long ref, long number, long roots, long names) {
        ByteBuffer buffer = heap.buffer(ref);
        buffer.putLong(Ref.offset(ref) + NUMBER, number);
        Tuple.setRef(buffer, Ref.offset(ref), ROOTS, roots);
        Tuple.setRef(buffer, Ref.offset(ref), NAMES, names);
    }

    public static long number(Heap heap, long ref) {
        return heap.buffer(ref).getLong(Ref.offset(ref) + NUMBER);
    }

    /** Where the number lies in the tuple's buffer, for a commit in place. */
    public static int numberPosition(long ref) {
        return Ref.offset(ref) + NUMBER;
    }

    /** Only for a version that no view has seen. */
    public static void setNumber(Heap heap, long ref, long number) {
        heap.buffer(ref).putLong(Ref.offset(ref) + NUMBER, number);
    }

    public static long roots(Heap heap, long ref) {
        return Tuple.ref(heap.buffer(ref), Ref.offset(ref), ROOTS);
    }

    public static long names(Heap heap, long ref) {
        return Tuple.ref(heap.buffer(ref), Ref.offset(ref), NAMES);
    }

    /** A link that counts as no reference. It is defined only while the version waits to be freed. */
    public static long nextUnfreed(Heap heap, long ref) {
        return heap.buffer(ref).getLong(Ref.offset(ref) + NEXT_UNFREED);
    }

    public static void setNextUnfreed(Heap heap, long ref, long next) {
        heap.buffer(ref).putLong(Ref.offset(ref) + NEXT_UNFREED, next);
    }
}
