package dev.ebbstore.alloc;

import java.util.BitSet;

/**
 * The slabs that are being emptied. They form a pool of their own, which serves only when the ordinary pool cannot,
 * so compaction neither grows the heap nor takes room from a writer. Used under the heap's lock.
 */
final class Evacuation {
    final SlabPool pool;
    private final ChunkTable chunks;
    private final SlabPool ordinary;
    private BitSet doomedChunks = new BitSet();

    /** By slab id. Only the compacting thread replaces the array. */
    private boolean[] marked = {};

    Evacuation(ChunkTable chunks, SlabPool ordinary) {
        this.chunks = chunks;
        this.ordinary = ordinary;
        this.pool = new SlabPool(chunks);
    }

    void begin(EvacuationPlan plan) {
        doomedChunks = plan.doomedChunks;
        marked = new boolean[plan.slabs.length()];
        plan.slabs.stream().forEach(id -> {
            ordinary.transfer(id, pool);
            marked[id] = true;
        });
    }

    void end() {
        for (int id = 0; id < marked.length; id++) {
            unmark(id);
        }
        marked = new boolean[0];
    }

    /** The compacting thread may ask without the lock: a stale answer only moves a tuple in vain. */
    boolean covers(long ref) {
        if (marked.length == 0) {
            return false;
        }
        int id = Slab.idOf(chunks, ref);
        return id < marked.length && marked[id];
    }

    /** A slab that this empties is ready for other tuples, unless its whole chunk is to go. */
    void putBack(long ref) {
        if (pool.putBack(ref) && !doomedChunks.get(Ref.chunk(ref))) {
            unmark(Slab.idOf(chunks, ref));
        }
    }

    /** Gives up a chunk's slabs if all of them are empty ones of this pool. */
    boolean removeIfEmpty(Chunk chunk) {
        if (!pool.removeIfEmpty(chunk)) {
            return false;
        }
        for (int slab = 0; slab < chunk.slabs; slab++) {
            marked[Slab.id(chunk.index, slab)] = false;
        }
        return true;
    }

    private void unmark(int id) {
        if (marked[id]) {
            marked[id] = false;
            pool.transfer(id, ordinary);
        }
    }
}
