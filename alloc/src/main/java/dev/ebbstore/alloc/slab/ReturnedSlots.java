package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * A lock-free stack of free slots on their way back to their slabs. It is only ever pushed to or taken whole, so it has
 * no ABA problem. Each slot on it lists as many others as it has room for, since following a link in every slot would
 * be a cache miss each.
 */
final class ReturnedSlots {
    private final ChunkTable chunks;

    /** The CAS publishes the links. */
    private final AtomicLong top = new AtomicLong(Ref.NULL);

    ReturnedSlots(ChunkTable chunks) {
        this.chunks = chunks;
    }

    /** Adds {@code refs[from, to)}. */
    void push(long[] refs, int from, int to) {
        long last = Ref.NULL;
        for (int at = from; at < to; ) {
            long carrier = refs[at++];
            ByteBuffer buffer = bufferOf(carrier);
            int carried = Math.min(to - at, (Ref.slotBytes(carrier) - Tuple.MIN_REFS_OFFSET) / Long.BYTES);
            Tuple.init(buffer, Ref.offset(carrier), carried, Tuple.MIN_REFS_OFFSET);
            for (int i = 0; i < carried; i++) {
                Tuple.setRef(buffer, Ref.offset(carrier), i, refs[at++]);
            }
            Tuple.setLink(buffer, Ref.offset(carrier), last);
            last = carrier;
        }
        long head;
        do {
            head = top.get();
            Tuple.setLink(bufferOf(refs[from]), Ref.offset(refs[from]), head);
        } while (!top.compareAndSet(head, last));
    }

    /** Hands over every slot. */
    void drain(LongConsumer taker) {
        long carrier = top.get() == Ref.NULL ? Ref.NULL : top.getAndSet(Ref.NULL);
        while (carrier != Ref.NULL) {
            ByteBuffer buffer = bufferOf(carrier);
            int tuple = Ref.offset(carrier);
            long next = Tuple.link(buffer, tuple);
            for (int i = Tuple.refsCount(buffer, tuple) - 1; i >= 0; i--) {
                taker.accept(Tuple.ref(buffer, tuple, i));
            }
            taker.accept(carrier);
            carrier = next;
        }
    }

    private ByteBuffer bufferOf(long ref) {
        return chunks.get(Ref.chunk(ref)).buffer;
    }
}
