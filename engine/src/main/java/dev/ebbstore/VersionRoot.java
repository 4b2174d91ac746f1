package dev.ebbstore;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;

/**
 * The tuple from which all of one version hangs. Version maintenance holds its only reference.
 *
 * <pre>
 * 0              8                16                   24                          32
 * +--------------+----------------+--------------------+---------------------------+
 * | tuple header | version number | tree: id to a root | tree: name to a MapRecord |
 * +--------------+----------------+--------------------+---------------------------+
 * </pre>
 */
final class VersionRoot {
    private static final int NUMBER = 8;
    private static final int ROOTS = 0;
    private static final int NAMES = 1;
    private static final int REFS = 2;

    private VersionRoot() {}

    /** Returns an owned tuple, which retains both trees. */
    static long create(Heap heap, Allocator allocator, long number, long roots, long names) {
        long ref = allocator.allocate(Tuple.MIN_REFS_OFFSET + REFS * Long.BYTES, REFS, Tuple.MIN_REFS_OFFSET);
        ByteBuffer buffer = heap.buffer(ref);
        buffer.putLong(Ref.offset(ref) + NUMBER, number);
        Tuple.setRef(buffer, Ref.offset(ref), ROOTS, heap.retain(roots));
        Tuple.setRef(buffer, Ref.offset(ref), NAMES, heap.retain(names));
        return ref;
    }

    static long number(Heap heap, long ref) {
        return heap.buffer(ref).getLong(Ref.offset(ref) + NUMBER);
    }

    static long roots(Heap heap, long ref) {
        return Tuple.ref(heap.buffer(ref), Ref.offset(ref), ROOTS);
    }

    static long names(Heap heap, long ref) {
        return Tuple.ref(heap.buffer(ref), Ref.offset(ref), NAMES);
    }
}
