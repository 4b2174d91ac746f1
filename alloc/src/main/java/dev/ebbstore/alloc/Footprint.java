package dev.ebbstore.alloc;

import java.nio.ByteBuffer;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.LongHashSet;

/** Measures what hangs from a borrowed tuple, and changes nothing. Only shared tuples cost Java heap. */
public final class Footprint {
    private Footprint() {}

    /** The slots of all tuples that can be reached from a root, each counted once. */
    public static long reachableBytes(Heap heap, long root) {
        LongHashSet seen = new LongHashSet();
        return bytes(heap, root, false, ref -> !heap.isShared(ref) || seen.add(ref));
    }

    /** The slots that releasing one reference to each root would free. The counts must be at rest. */
    public static long exclusiveBytes(Heap heap, long... roots) {
        Long2LongHashMap decrements = new Long2LongHashMap(0);
        LongPredicate losesLastReference = ref -> {
            int count = Counts.withoutFlag(heap.buffer(ref), ref);
            return count == 1 || decrements.put(ref, decrements.get(ref) + 1) + 1 == count;
        };
        return LongStream.of(roots)
                .map(root -> bytes(heap, root, true, losesLastReference))
                .sum();
    }

    /** Follows the references that pass a test, which must pass no tuple twice, and perhaps {@link Forwarding}. */
    private static long bytes(Heap heap, long root, boolean withCopies, LongPredicate follows) {
        LongArrayList unvisited = new LongArrayList();
        if (root != Ref.NULL && follows.test(root)) {
            unvisited.pushLong(root);
        }
        long bytes = 0;
        while (!unvisited.isEmpty()) {
            long ref = unvisited.popLong();
            bytes += Ref.slotBytes(ref);
            long copy = withCopies ? heap.forwarding.copyOf(ref) : Ref.NULL;
            if (copy != Ref.NULL && follows.test(copy)) {
                unvisited.pushLong(copy);
            }
            ByteBuffer buffer = heap.buffer(ref);
            for (int i = Tuple.refsCount(buffer, Ref.offset(ref)) - 1; i >= 0; i--) {
                long child = Tuple.ref(buffer, Ref.offset(ref), i);
                if (child != Ref.NULL && follows.test(child)) {
                    unvisited.pushLong(child);
                }
            }
        }
        return bytes;
    }
}
