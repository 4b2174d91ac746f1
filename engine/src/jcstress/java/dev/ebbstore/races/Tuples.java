package dev.ebbstore.races;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;

/** Tuples with one number and one reference, in a heap that all samples share, so that slots are recycled. */
final class Tuples {
    static final Heap HEAP = new Heap(1L << 30);
    private static final int NUMBER = 8;

    private Tuples() {}

    /** Returns an owned tuple, which retains the child. */
    static long make(int bytes, long number, long child) {
        try (Allocator allocator = HEAP.borrow()) {
            long ref = allocator.allocate(bytes, 1, Tuple.MIN_REFS_OFFSET);
            Tuple.setRef(HEAP.buffer(ref), Ref.offset(ref), 0, HEAP.retain(child));
            setNumber(ref, number);
            return ref;
        }
    }

    static long number(long ref) {
        return HEAP.buffer(ref).getLong(Ref.offset(ref) + NUMBER);
    }

    static void setNumber(long ref, long number) {
        HEAP.buffer(ref).putLong(Ref.offset(ref) + NUMBER, number);
    }

    /** Releases a tuple, and returns the number that it had. */
    static long consume(long ref) {
        try (Allocator allocator = HEAP.borrow()) {
            long number = number(ref);
            allocator.release(ref);
            return number;
        }
    }
}
