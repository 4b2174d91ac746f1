package dev.ebbstore.tree.edit;

import dev.ebbstore.tree.node.Cell;

/** Decides what becomes of a key that both sides of a bulk operation have. Several threads may call it at once. */
@FunctionalInterface
public interface Combiner {
    /** Drops the key. */
    Combiner DROP = (editor, left, right) -> false;

    /**
     * Leaves the result in {@code left}, or returns false to drop the key. Both values come borrowed, and large ones
     * as references. A result that is a nested tree must be owned: the caller consumes it.
     *
     * @param editor free for building nested trees
     */
    boolean combine(Editor editor, Cell left, Cell right);
}
