package dev.ebbstore.tree;

import java.nio.ByteBuffer;

/** A column of a leaf's values, starting at {@link Node#values}. */
interface ValueColumn extends Column {
    /** Whether a cell's word is a reference. */
    boolean holdsRefs();

    /** How many references a node of the first {@code count} cells has: that many, or none. */
    int refs(Cells cells, int count);

    /** Replaces a value in place if that moves nothing else, and says whether it did. */
    boolean overwrite(ByteBuffer buffer, int node, int index, Cell value);
}
