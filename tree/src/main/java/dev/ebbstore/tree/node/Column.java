package dev.ebbstore.tree.node;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * How the keys, or the values, of a node are laid out. The tree algorithm knows no more of them than this. A column
 * changes no reference count, and is written only after its node's header.
 */
public interface Column {
    /** The change needs another encoding of the column, so it must be written anew. */
    int NO_FIT = -1;

    /** The bytes that the first {@code count} cells need. */
    int measure(Cells cells, int count);

    /** Writes as many of the first cells as the node has entries. They must just have been measured. */
    void write(Cells cells, ByteBuffer buffer, int node, Trend drift);

    void read(ByteBuffer buffer, int node, int index, Cell into);

    /** Appends entries {@code [from, to)}. */
    void read(ByteBuffer buffer, int node, int from, int to, Cells into);

    /** The length of an entry as a {@link Cell}. */
    int length(ByteBuffer buffer, int node, int index);

    /**
     * Names the cuts by which {@code removed} entries (0 or 1) at the index give way to {@code added}. It changes
     * nothing, and returns where the column now ends in the buffer, or {@link #NO_FIT}.
     */
    int cut(ByteBuffer buffer, int node, long header, int index, int removed, @Nullable Cell added, Cuts cuts);

    /**
     * Completes that change, once the bytes have been moved and the header is up to date.
     *
     * @param removedLength the {@link #length} of the entry that went, or zero if none did
     */
    void fill(ByteBuffer buffer, int node, long header, int index, int removedLength, @Nullable Cell added);
}
