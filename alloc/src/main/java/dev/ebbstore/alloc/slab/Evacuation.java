package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Ref;
import java.util.BitSet;

/**
 * The slabs that are marked for emptying. They form a pool of their own, which hands out no slot. A writer that finds
 * no other room unmarks one, so compaction neither grows the heap nor takes room from a writer. Used under the heap's
 * lock, except for {@link #covers}.
 */
final class Evacuation {
    private static final boolean[] NO_MARKS = {};

    final SlabPool pool;
    private final ChunkTable chunks;
    private final SlabPool ordinary;
    private BitSet doomedChunks = new BitSet();

    /** By slab id. */
    private volatile boolean[] marked = NO_MARKS;

    private int markedSlabs;

    Evacuation(ChunkTable chunks, SlabTotals totals, SlabPool ordinary) {
        this.chunks = chunks;
        this.ordinary = ordinary;
        this.pool = new SlabPool(chunks, totals);
    }

    /** No slab may be marked yet. */
    void begin(EvacuationPlan plan) {
        marked = new boolean[Slab.id(chunks.endIndex(), 0)];
        doomedChunks = plan.doomedChunks;
        for (int i = 0; i < plan.slabs.size(); i++) {
            int id = plan.slabs.getInt(i);
            ordinary.transfer(id, pool);
            marked[id] = true;
            markedSlabs++;
        }
    }

    void end() {
        for (int id = 0; id < marked.length; id++) {
            unmark(id);
        }
        marked = NO_MARKS;
    }

    /** Any thread that holds the slot may ask. A stale answer only moves a tuple in vain, or leaves one behind. */
    boolean covers(long ref) {
        boolean[] marks = marked;
        return marks.length > 0 && isSet(marks, Slab.idOf(chunks, ref));
    }

    boolean isDoomed(Chunk chunk) {
        return isSet(marked, Slab.id(chunk.index, 0)) && doomedChunks.get(chunk.index);
    }

    /** A slab that this empties is ready for other tuples, unless its whole chunk is to go. */
    void putBack(long ref) {
        if (pool.putBack(ref) && !doomedChunks.get(Ref.chunk(ref))) {
            unmark(Slab.idOf(chunks, ref));
        }
    }

    /** Gives a slab back to the ordinary pool if it is marked. {@link Slab#NONE} is ignored. */
    void unmark(int id) {
        if (isSet(marked, id)) {
            marked[id] = false;
            pool.transfer(id, ordinary);
            if (--markedSlabs == 0) {
                marked = NO_MARKS;
            }
        }
    }

    private static boolean isSet(boolean[] marks, int id) {
        return id >= 0 && id < marks.length && marks[id];
    }
}
