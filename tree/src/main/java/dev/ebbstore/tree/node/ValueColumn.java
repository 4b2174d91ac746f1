package dev.ebbstore.tree.node;

/** A column of a leaf's values, starting at {@link Node#values}. */
public interface ValueColumn extends Column {
    /** Whether a cell's word is a reference. */
    boolean holdsRefs();

    /** How many references a node of the first {@code count} cells has: that many, or none. */
    int refs(Cells cells, int count);
}
