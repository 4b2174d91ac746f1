package dev.ebbstore.tree.node;

import java.nio.ByteBuffer;

/**
 * The places where a node's bytes must open or close for one entry to come or go. The columns name them in rising
 * order, and then the runs of bytes between them are moved, within the node's slot or to another. Reusable.
 */
public final class Cuts {
    /** Byte keys have three arrays, and so have byte values and a branch's children. */
    private static final int MOST = 6;

    // Run i + 1 follows cut i. All cuts of one change open or all close, so the runs move in one direction.
    private final int[] starts = new int[MOST + 1];
    private final int[] ends = new int[MOST + 1];
    private final int[] shifts = new int[MOST + 1];
    private int count;
    private int growth;

    public void clear() {
        count = 0;
        growth = 0;
    }

    /** So many bytes at a position of the buffer give way to a gap of so many. */
    void add(int position, int removed, int added) {
        if (removed != added) {
            growth += added - removed;
            ends[count++] = position;
            starts[count] = position + removed;
            shifts[count] = growth;
        }
    }

    /** The same for items of an array. */
    void addItems(int array, int width, int index, int removed, int added) {
        add(array + index * width, removed * width, added * width);
    }

    /** By how many bytes the cuts so far lengthen the node. */
    public int growth() {
        return growth;
    }

    /** Moves the bytes of a node that ends at {@code end} within its own slot. */
    public void move(ByteBuffer buffer, int end) {
        ends[count] = end;
        for (int i = 1; i <= count; i++) {
            int run = growth > 0 ? count + 1 - i : i;
            copy(buffer, run, buffer, 0);
        }
    }

    /** Copies the bytes of a node that ends at {@code end} to another slot. */
    public void copy(ByteBuffer buffer, int node, int end, ByteBuffer to, int toNode) {
        ends[count] = end;
        // What this copies beyond the first run is overwritten, here or when the gaps are filled.
        Node.copy(buffer, node, ends[0] - node, to, toNode);
        for (int run = 1; run <= count; run++) {
            copy(buffer, run, to, toNode - node);
        }
    }

    private void copy(ByteBuffer buffer, int run, ByteBuffer to, int distance) {
        int start = starts[run];
        if (ends[run] > start) {
            to.put(start + distance + shifts[run], buffer, start, ends[run] - start);
        }
    }
}
