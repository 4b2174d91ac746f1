package dev.ebbstore.alloc;

import java.util.stream.LongStream;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;

/**
 * The copies that compaction has made of shared tuples, so that every parent gets the same one. It owns a reference
 * to each original and each copy. So neither is freed or changed in place, and the two stay equal. Not thread-safe.
 */
final class Forwarding {
    private final Heap heap;
    private final Long2LongHashMap copies = new Long2LongHashMap(Ref.NULL);

    /** Oldest first: a copy may be a later original, and one sweep then drops the whole chain. */
    private LongArrayList originals = new LongArrayList();

    Forwarding(Heap heap) {
        this.heap = heap;
    }

    /** Both are borrowed. The original must be its own {@link #latest}. */
    void add(long original, long copy) {
        copies.put(heap.retain(original), heap.retain(copy));
        originals.addLong(original);
    }

    /** Borrows the newest copy of a tuple, or the tuple itself. */
    long latest(long ref) {
        long latest = ref;
        for (long copy = copies.get(ref); copy != Ref.NULL; copy = copies.get(copy)) {
            latest = copy;
        }
        return latest;
    }

    int size() {
        return originals.size();
    }

    /** Drops the originals that have no parent left. */
    void sweep(Allocator allocator) {
        int before;
        do {
            before = size();
            LongArrayList wanted = new LongArrayList();
            originals.forEachOrderedLong(original -> {
                if (heap.isShared(original)) {
                    wanted.addLong(original);
                } else {
                    drop(allocator, original);
                }
            });
            originals = wanted;
        } while (size() < before);
    }

    void clear(Allocator allocator) {
        originals.forEachOrderedLong(original -> drop(allocator, original));
        originals.clear();
    }

    /** Every reference that this owns. */
    LongStream references() {
        return originals.longStream().flatMap(original -> LongStream.of(original, copies.get(original)));
    }

    private void drop(Allocator allocator, long original) {
        allocator.release(copies.remove(original));
        allocator.release(original);
    }
}
