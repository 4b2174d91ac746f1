package dev.ebbstore.alloc.slab;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;

/**
 * Chooses the slabs that a pass of compaction should empty: all those of the chunks that the heap could do without,
 * and in the other chunks the sparsest of each class, as far as the rest can take their tuples. Made under the heap's
 * lock, in O(slabs log slabs).
 */
final class EvacuationPlan {
    /** Room for copied paths and for writers: a few slabs, and this fraction of those needed. */
    private static final int MARGIN_DIVISOR = 64;

    private static final int MARGIN_SLABS = 8;

    /** Within a class the fullest come last, and so are the first that a writer takes back. */
    final IntArrayList slabs = new IntArrayList();

    final BitSet doomedChunks = new BitSet();

    /** The bytes of the tuples that must move. */
    long movedBytes;

    private final Slab slab;
    private final boolean isFrugal;
    private final long[] usedSlots = new long[SizeClasses.COUNT];
    private final long[] usedBytesByChunk;

    /** Unless it {@code shrinks} the heap, it keeps every chunk. */
    EvacuationPlan(ChunkTable table, boolean shrinks) {
        this.slab = new Slab(table);
        this.isFrugal = table.isFrugal();
        this.usedBytesByChunk = new long[table.endIndex()];
        List<Chunk> chunks = table.all();
        chunks.forEach(this::count);
        List<Chunk> kept = shrinks ? chunksToKeep(chunks) : chunks;
        chunks.forEach(chunk -> doomedChunks.set(chunk.index));
        kept.forEach(chunk -> doomedChunks.clear(chunk.index));
        doomedChunks.stream().forEach(index -> {
            movedBytes += usedBytesByChunk[index];
            for (int i = 0; i < table.get(index).slabs; i++) {
                slabs.addInt(Slab.id(index, i));
            }
        });
        chooseSparseSlabs(kept);
    }

    private void count(Chunk chunk) {
        for (int i = 0; i < chunk.slabs; i++) {
            int sizeClass = slab.at(Slab.id(chunk.index, i)).sizeClass();
            if (sizeClass != Slab.EMPTY) {
                usedSlots[sizeClass] += slab.usedSlots();
                usedBytesByChunk[chunk.index] += slab.usedBytes();
            }
        }
    }

    /** The first chunk, then small before large so that little is left over, and full before empty. */
    private List<Chunk> chunksToKeep(List<Chunk> chunks) {
        List<Chunk> candidates = new ArrayList<>(chunks.subList(1, chunks.size()));
        candidates.sort(Comparator.<Chunk>comparingInt(chunk -> chunk.bytes)
                .thenComparingLong(chunk -> -usedBytesByChunk[chunk.index]));
        List<Chunk> kept = new ArrayList<>(chunks.subList(0, 1));
        long spare = kept.get(0).capacity() - wantedBytes(kept.get(0));
        for (int i = 0; spare < 0 && i < candidates.size(); i++) {
            kept.add(candidates.get(i));
            spare += candidates.get(i).capacity();
        }
        // The last one may have made smaller ones needless.
        for (int i = kept.size() - 1; i > 0; i--) {
            if (kept.get(i).capacity() <= spare) {
                spare -= kept.remove(i).capacity();
            }
        }
        return kept;
    }

    private long wantedBytes(Chunk first) {
        if (packedBytes(first.slabBytes) + SlotSupply.reserveBytes(first.bytes, isFrugal) < first.capacity()) {
            return 0;
        }
        long packed = packedBytes(Slab.BYTES);
        long wanted = packed + (isFrugal ? 0 : packed / MARGIN_DIVISOR + (long) MARGIN_SLABS * Slab.BYTES);
        return wanted + SlotSupply.reserveBytes(2 * wanted, isFrugal);
    }

    /** What all tuples would take in the fewest slabs of this size. */
    private long packedBytes(int slabBytes) {
        long needed = 0;
        for (int c = 0; c < SizeClasses.COUNT; c++) {
            int slots = Slab.slots(c, slabBytes);
            needed += (usedSlots[c] + slots - 1) / slots;
        }
        return needed * slabBytes;
    }

    private void chooseSparseSlabs(List<Chunk> kept) {
        LongArrayList[] byClass = new LongArrayList[SizeClasses.COUNT];
        Arrays.setAll(byClass, c -> new LongArrayList());
        long[] slots = new long[SizeClasses.COUNT];
        for (Chunk chunk : kept) {
            for (int i = 0; i < chunk.slabs; i++) {
                if (slab.at(Slab.id(chunk.index, i)).sizeClass() != Slab.EMPTY) {
                    slots[slab.sizeClass()] += slab.slots();
                    long used = (long) slab.usedSlots() * Slab.BYTES / slab.bytes();
                    byClass[slab.sizeClass()].addLong(used << Integer.SIZE | slab.id());
                }
            }
        }
        for (int c = 0; c < SizeClasses.COUNT; c++) {
            long[] sparsestFirst = byClass[c].toLongArray();
            Arrays.sort(sparsestFirst);
            for (long entry : sparsestFirst) {
                if (slots[c] - slab.at((int) entry).slots() >= usedSlots[c] && slab.freeSlots() > 0) {
                    slots[c] -= slab.slots();
                    slabs.addInt(slab.id());
                    movedBytes += slab.usedBytes();
                }
            }
        }
    }
}
