package dev.ebbstore.internal.map;

import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Bounds.End;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.read.LeafCursor;

/**
 * A {@link LeafCursor} that keeps within {@link Bounds}. The public cursors and the iterators all copy their runs of
 * entries through one. It does not keep the bounds, so that it stays small: each call is given the same ones.
 */
public final class RangeCursor extends LeafCursor {
    /** A seek must follow. */
    public RangeCursor(boolean ascending) {
        super(ascending);
    }

    /** Goes to the leaf in which the range begins. No entry of that leaf need be in the range. */
    public void seek(Tree tree, long root, Bounds range) {
        End start = range.end(ascending);
        seek(tree, root, start == End.NONE ? null : range.key(ascending), start == End.INCLUSIVE);
        limit(tree, range);
    }

    /** Leaves out those entries of the current leaf that lie beyond the range. It must follow each move to a leaf. */
    public void limit(Tree tree, Bounds range) {
        End stop = range.end(!ascending);
        if (stop != End.NONE) {
            stopAt(tree, range.key(!ascending), stop == End.INCLUSIVE);
        }
    }
}
