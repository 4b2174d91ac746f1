package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.util.concurrent.atomic.AtomicLong;

/**
 * A change to live trees that has been worked out but not made: a short list of stores into their nodes. No two stores
 * overlap, and each writes a final value, so any threads may make them, in any order and any number of times.
 *
 * <p>One thread at a time fills a patch. Reusable.
 */
public final class Patch {
    private static final int MOST_STORES = 192;
    private static final int MOST_NODES = 128;
    private static final int MOST_SWAPS = 32;

    // A store is three words: the tuple, its position in the tuple's buffer with its width, and its value.
    private static final int STORE_WORDS = 3;
    private static final int WIDTH_BITS = 4;

    private final Heap heap;
    private final long[] stores = new long[STORE_WORDS * MOST_STORES];
    private int storeCount;

    /** Those that nobody else may reach, each before its parent. */
    private final long[] nodes = new long[MOST_NODES];

    private int nodeCount;

    // References that a store adds, which the patch owns until it is applied, and those that they replace.
    private final long[] added = new long[MOST_SWAPS];
    private final long[] replaced = new long[MOST_SWAPS];
    private int swapCount;

    public Patch(Heap heap) {
        this.heap = heap;
    }

    /** Adds a store of the low {@code width} bytes of a value. */
    public void store(long tuple, int position, int width, long value) {
        int at = STORE_WORDS * storeCount++;
        stores[at] = tuple;
        stores[at + 1] = (long) position << WIDTH_BITS | width;
        stores[at + 2] = value;
    }

    /** Adds a tuple whose count must be one when the patch is applied. Its parent must be added after it. */
    public void requireUnshared(long tuple) {
        nodes[nodeCount++] = tuple;
    }

    /** Whether each required tuple has a count of one. */
    public boolean isUnshared() {
        // Parents first. A holder may take a child and then let go of its parent, and could slip past in the other
        // order.
        for (int i = nodeCount - 1; i >= 0; i--) {
            if (heap.isShared(nodes[i])) {
                return false;
            }
        }
        return true;
    }

    /** Makes all the stores. For the thread that filled the patch. */
    public void apply() {
        for (int at = 0; at < STORE_WORDS * storeCount; at += STORE_WORDS) {
            write(stores[at], stores[at + 1], stores[at + 2]);
        }
    }

    /**
     * Makes the stores on another thread, for as long as a word keeps a value. The patch may be refilled as soon as it
     * changes, so each store is read first, and made only if the word still has that value. Wait-free.
     */
    public void applyWhile(AtomicLong word, long value) {
        int end = STORE_WORDS * storeCount;
        for (int at = 0; at < end; at += STORE_WORDS) {
            long tuple = stores[at];
            long place = stores[at + 1];
            long bytes = stores[at + 2];
            VarHandle.acquireFence();
            if (word.get() != value) {
                return;
            }
            write(tuple, place, bytes);
        }
    }

    /** Empties the patch. If it was applied, that releases what it replaced, and otherwise what it would have added. */
    public void clear(Allocator allocator, boolean applied) {
        storeCount = 0;
        nodeCount = 0;
        while (swapCount > 0) {
            swapCount--;
            allocator.release(applied ? replaced[swapCount] : added[swapCount]);
        }
    }

    /** Whether so many more stores and nodes fit, with one more of each for a version's root, and one more swap. */
    boolean hasRoom(int moreStores, int moreNodes) {
        return storeCount + moreStores < MOST_STORES && nodeCount + moreNodes < MOST_NODES && swapCount < MOST_SWAPS;
    }

    /** Adds a store that replaces a reference. It consumes the new one. */
    void swap(long tuple, int position, long old, long fresh) {
        store(tuple, position, Long.BYTES, fresh);
        replaced[swapCount] = old;
        added[swapCount++] = fresh;
    }

    /** Adds a store that changes a number by so much, on top of what earlier stores have done to it. */
    void add(long tuple, int position, int width, long original, long growth) {
        int at = find(tuple, position);
        if (at >= 0) {
            stores[at + 2] += growth;
        } else {
            store(tuple, position, width, original + growth);
        }
    }

    private int find(long tuple, int position) {
        for (int at = 0; at < STORE_WORDS * storeCount; at += STORE_WORDS) {
            if (stores[at] == tuple && stores[at + 1] >>> WIDTH_BITS == position) {
                return at;
            }
        }
        return -1;
    }

    /** It touches no other byte. A late thread that wrote a whole word could undo the store next to this one. */
    private void write(long tuple, long place, long value) {
        ByteBuffer buffer = heap.buffer(tuple);
        int position = (int) (place >>> WIDTH_BITS);
        int width = (int) place & ((1 << WIDTH_BITS) - 1);
        if (width == Long.BYTES) {
            buffer.putLong(position, value);
            return;
        }
        for (int i = 0; i < width; i++) {
            buffer.put(position + i, (byte) (value >>> (i * Byte.SIZE)));
        }
    }
}
