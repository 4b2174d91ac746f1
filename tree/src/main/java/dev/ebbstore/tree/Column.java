package dev.ebbstore.tree;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * How the keys, or the values, of a node are laid out. The tree algorithm knows no more of them than this. A column
 * changes no reference count, and is written only after its node's header.
 */
interface Column {
    /** The change needs another encoding of the column, so it must be written anew. */
    int NO_FIT = -1;

    /** The bytes that the first {@code count} cells need. */
    int measure(Cells cells, int count);

    /** Writes as many of the first cells as the node has entries. */
    void write(Cells cells, ByteBuffer buffer, int node);

    void read(ByteBuffer buffer, int node, int index, Cell into);

    /** Appends entries {@code [from, to)}. */
    void read(ByteBuffer buffer, int node, int from, int to, Cells into);

    /** The length of an entry as a {@link Cell}. */
    int length(ByteBuffer buffer, int node, int index);

    /** The column's bytes once {@code removed} entries (0 or 1) at the index give way to {@code added}, or NO_FIT. */
    int measureSplice(ByteBuffer buffer, int node, int index, int removed, @Nullable Cell added);

    /** Writes into another node what {@link #measureSplice} measured. */
    void splice(ByteBuffer buffer, int node, int index, int removed, @Nullable Cell added, ByteBuffer to, int toNode);

    /** Copies an array of equal-sized items, leaving out {@code removed} at the index, and a gap for {@code added}. */
    static void copyAround(
            ByteBuffer buffer,
            int start,
            int count,
            int width,
            int index,
            int removed,
            int added,
            ByteBuffer to,
            int at) {
        if (removed == added) {
            to.put(at, buffer, start, count * width);
            return;
        }
        to.put(at, buffer, start, index * width);
        int rest = index + removed;
        to.put(at + (index + added) * width, buffer, start + rest * width, (count - rest) * width);
    }
}
