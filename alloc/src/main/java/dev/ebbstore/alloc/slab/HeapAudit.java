package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.HeapUsage;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.function.LongToIntFunction;
import java.util.stream.LongStream;
import org.agrona.collections.Long2LongHashMap;
import org.agrona.collections.LongArrayList;

/** Compares a resting heap's counts, lists and counters with a walk of its tuples. */
public final class HeapAudit {
    private final Heap heap;
    private final LongToIntFunction counts;
    private final Slab slab;

    /** The references found to each tuple. */
    private final Long2LongHashMap found = new Long2LongHashMap(0);

    private final LongArrayList unvisited = new LongArrayList();
    private final long[] usedSlots = new long[SizeClasses.COUNT];
    private final long[] slabs = new long[SizeClasses.COUNT];
    private final long[] slots = new long[SizeClasses.COUNT];
    private final long[] freeSlots = new long[SizeClasses.COUNT];
    private long emptyBytes;

    public HeapAudit(Heap heap, LongToIntFunction counts) {
        this.counts = counts;
        this.heap = heap;
        this.slab = new Slab(heap.chunks);
    }

    static void check(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(otherwise);
        }
    }

    public void run(LongStream roots) {
        walk(roots);
        BitSet listed = heap.supply.listedSlabs();
        long reserved = 0;
        for (Chunk chunk : heap.chunks.all()) {
            reserved += chunk.bytes;
            for (int i = 0; i < chunk.slabs; i++) {
                checkSlab(listed.get(slab.at(Slab.id(chunk.index, i)).id()));
            }
        }
        checkCounters(reserved);
    }

    private void walk(LongStream roots) {
        roots.forEach(this::reach);
        while (!unvisited.isEmpty()) {
            long ref = unvisited.popLong();
            ByteBuffer buffer = heap.buffer(ref);
            for (int i = 0; i < Tuple.refsCount(buffer, Ref.offset(ref)); i++) {
                reach(Tuple.ref(buffer, Ref.offset(ref), i));
            }
        }
    }

    private void reach(long ref) {
        if (ref == Ref.NULL) {
            return;
        }
        if (counts.applyAsInt(ref) <= 0) {
            throw new IllegalStateException(Ref.describe(ref) + " is free but reachable");
        }
        if (found.put(ref, found.get(ref) + 1) == 0) {
            unvisited.pushLong(ref);
        }
    }

    private void checkSlab(boolean listed) {
        int sizeClass = slab.sizeClass();
        check(listed == (sizeClass == Slab.EMPTY || slab.freeSlots() > 0), "a slab with free slots is on no list");
        if (sizeClass == Slab.EMPTY) {
            emptyBytes += slab.bytes();
            return;
        }
        int used = 0;
        for (int slot = 0; slot < slab.slots(); slot++) {
            long ref = slab.ref(slot);
            int count = counts.applyAsInt(ref);
            if (count != found.get(ref) || slab.isFree(slot) != (count == 0)) {
                throw new IllegalStateException(Ref.describe(ref) + " has a count of " + count + " and "
                        + found.get(ref) + " references, and is marked " + (slab.isFree(slot) ? "free" : "used"));
            }
            used += count == 0 ? 0 : 1;
        }
        check(used > 0 && used + slab.freeSlots() == slab.slots(), "a slab miscounts its free slots");
        int bySize = SizeClasses.of(SizeClasses.slotBytes(sizeClass), false);
        usedSlots[bySize] += used;
        slabs[bySize]++;
        slots[bySize] += slab.slots();
        freeSlots[sizeClass] += slab.freeSlots();
    }

    private void checkCounters(long reserved) {
        HeapUsage usage = heap.usage();
        for (HeapUsage.SizeClass counted : usage.classes()) {
            int c = SizeClasses.of(counted.slotBytes(), false);
            if (counted.usedSlots() != usedSlots[c] || counted.slabs() != slabs[c] || counted.slots() != slots[c]) {
                throw new IllegalStateException(
                        "the walk found " + usedSlots[c] + " tuples in " + slabs[c] + " slabs, against " + counted);
            }
        }
        for (int c = 0; c < SizeClasses.COUNT; c++) {
            check(freeSlots[c] == heap.supply.totals.freeSlots(c), "a count of free slots is wrong");
        }
        check(emptyBytes == usage.emptyBytes(), "empty slabs are miscounted");
        check(usage.liveTuples() == found.size(), "a reference points at no slot");
        check(reserved == usage.reservedBytes() && reserved <= usage.maxBytes(), "reserved bytes are miscounted");
    }
}
