package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Trend;
import dev.ebbstore.tree.node.Weight;
import org.jspecify.annotations.Nullable;

/**
 * What takes the place of a leaf that a change has left too heavy, too light or in need of another encoding. A light
 * one is joined with a neighbour. An entry weighs at most a third of a node, so two leaves always hold the result.
 */
final class NewLeaves {
    /** The children {@code [from, to)} of the path's lowest branch that are replaced. */
    int from;

    int to;

    // Both are owned until release. There is no right leaf if one is enough, and no left if no entry remains.
    long left;
    long right;

    /** The old neighbour that was taken in, if any. */
    long neighbour;

    /** Separates the two leaves. */
    final Cell bound = new Cell();

    private final Cell below = new Cell();
    private final NodeBuilder draft = new NodeBuilder(0);

    /** Makes the leaves for a change at the end of a path. {@link #release} must follow, even if this throws. */
    void make(Tree tree, Allocator allocator, EditPath path, Cell key, @Nullable Cell value) {
        long leaf = path.nodes[0];
        int index = path.indexes[0];
        from = path.indexes[1];
        to = from + 1;
        neighbour = Ref.NULL;
        addChanged(tree, path, key, value);
        if (path.height > 0 && Weight.isTooLight(draft.weight())) {
            if (to < tree.count(path.nodes[1])) {
                neighbour = tree.child(path.nodes[1], to++);
                addRun(tree, neighbour, 0, tree.count(neighbour));
            } else {
                draft.discard(tree, allocator);
                neighbour = tree.child(path.nodes[1], --from);
                addRun(tree, neighbour, 0, tree.count(neighbour));
                addChanged(tree, path, key, value);
            }
        }
        Trend drift = path.found ? Trend.NONE : Trend.of(index, tree.count(leaf));
        if (draft.weight() > Weight.MAX) {
            split(tree, allocator, drift);
        } else if (draft.count() > 0) {
            left = draft.emit(tree, allocator, draft.count(), drift);
        }
    }

    void release(Tree tree, Allocator allocator) {
        draft.discard(tree, allocator);
        allocator.release(left);
        allocator.release(right);
        left = Ref.NULL;
        right = Ref.NULL;
    }

    private void addChanged(Tree tree, EditPath path, Cell key, @Nullable Cell value) {
        long leaf = path.nodes[0];
        addRun(tree, leaf, 0, path.indexes[0]);
        if (value != null) {
            draft.addEntry(tree, key, value);
        }
        addRun(tree, leaf, path.indexes[0] + (path.found ? 1 : 0), tree.count(leaf));
    }

    private void addRun(Tree tree, long leaf, int first, int end) {
        if (first < end) {
            draft.addRun(tree, leaf, first, end);
        }
    }

    private void split(Tree tree, Allocator allocator, Trend drift) {
        int cut = draft.cut(drift);
        tree.keys.shorten(draft.keys.get(cut, bound), draft.keys.get(cut - 1, below));
        left = draft.emit(tree, allocator, cut, drift == Trend.FALLING ? drift : Trend.NONE);
        right = draft.emit(tree, allocator, draft.count(), drift == Trend.RISING ? drift : Trend.NONE);
    }
}
