package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.LongKeys;
import dev.ebbstore.tree.node.PackedLongs;
import dev.ebbstore.tree.node.Trend;
import dev.ebbstore.tree.node.Weight;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * What takes the place of a leaf that a change has left too heavy, too light or in need of another encoding. A light
 * one is joined with a neighbour. An entry weighs at most a third of a node, so two leaves always hold the result.
 */
final class NewLeaves {
    /** When a rising series splits a full leaf of numbers, the left leaf keeps this many: the right just weighs enough. */
    private static final int LEFT_BEHIND = Weight.MAX_ENTRIES - Weight.MIN / Weight.of(0);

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
    private final NodeBuilder builder = new NodeBuilder(0);

    /** Makes the leaves for a change at the end of a path. {@link #release} must follow, even if this throws. */
    void make(Tree tree, Allocator allocator, EditPath path, Cell key, @Nullable Cell value) {
        int index = path.indexes[0];
        from = path.indexes[1];
        to = from + 1;
        neighbour = Ref.NULL;
        Trend trend = path.found ? Trend.NONE : trend(tree, path, key);
        if (trend == Trend.RISING
                && value != null
                && tree.holdsNumbers()
                && splitBehind(tree, allocator, path, key, value)) {
            return;
        }
        addChanged(tree, path, key, value);
        if (path.height > 0 && Weight.isTooLight(builder.weight())) {
            if (to < tree.count(path.nodes[1])) {
                neighbour = tree.child(path.nodes[1], to++);
                addRun(tree, neighbour, 0, tree.count(neighbour));
            } else {
                builder.discard(tree, allocator);
                neighbour = tree.child(path.nodes[1], --from);
                addRun(tree, neighbour, 0, tree.count(neighbour));
                addChanged(tree, path, key, value);
            }
        }
        if (builder.weight() > Weight.MAX) {
            split(tree, allocator, trend, index);
        } else if (builder.count() > 0) {
            left = builder.emit(tree, allocator, builder.count(), trend);
        }
    }

    /** Guesses from its place in the leaf whether the path's key belongs to a rising or falling series. */
    static Trend trend(Tree tree, EditPath path, Cell key) {
        long leaf = path.nodes[0];
        int index = path.indexes[0];
        return tree.keys.trend(tree.heap.buffer(leaf), Ref.offset(leaf), key, index - 1, index + (path.found ? 1 : 0));
    }

    void release(Tree tree, Allocator allocator) {
        builder.discard(tree, allocator);
        allocator.release(left);
        allocator.release(right);
        left = Ref.NULL;
        right = Ref.NULL;
    }

    private void addChanged(Tree tree, EditPath path, Cell key, @Nullable Cell value) {
        long leaf = path.nodes[0];
        addRun(tree, leaf, 0, path.indexes[0]);
        if (value != null) {
            builder.addEntry(tree, key, value);
        }
        addRun(tree, leaf, path.indexes[0] + (path.found ? 1 : 0), tree.count(leaf));
    }

    private void addRun(Tree tree, long leaf, int first, int end) {
        if (first < end) {
            builder.addRun(tree, leaf, first, end);
        }
    }

    /**
     * Splits a full leaf of numbers, if the new key goes to the right half. The entries that a rising series leaves
     * behind are copied as they are packed, so only a third of the leaf is decoded.
     */
    private boolean splitBehind(Tree tree, Allocator allocator, EditPath path, Cell key, Cell value) {
        long leaf = path.nodes[0];
        int index = path.indexes[0];
        ByteBuffer buffer = tree.heap.buffer(leaf);
        int node = Ref.offset(leaf);
        if (tree.count(leaf) < Weight.MAX_ENTRIES
                || index < LEFT_BEHIND
                || !LongKeys.isTight(buffer, node, LEFT_BEHIND)) {
            return false;
        }
        addRun(tree, leaf, LEFT_BEHIND, index);
        builder.addEntry(tree, key, value);
        addRun(tree, leaf, index, Weight.MAX_ENTRIES);
        tree.keys.shorten(builder.keys.get(0, bound), below.setWord(LongKeys.key(buffer, node, LEFT_BEHIND - 1)));
        left = PackedLongs.copyFirst(tree.heap, allocator, leaf, LEFT_BEHIND);
        right = builder.emit(tree, allocator, builder.count(), Trend.RISING);
        return true;
    }

    /** Splits at the series' newest key, or as near to it as the weights allow. Without a series, it splits in the middle. */
    private void split(Tree tree, Allocator allocator, Trend trend, int index) {
        int cut = builder.cut(trend);
        if (trend == Trend.RISING) {
            cut = Math.min(cut, Math.max(index + 1, builder.cut(Trend.FALLING)));
        } else if (trend == Trend.FALLING) {
            cut = Math.max(cut, Math.min(index, builder.cut(Trend.RISING)));
        }
        tree.keys.shorten(builder.keys.get(cut, bound), builder.keys.get(cut - 1, below));
        left = builder.emit(tree, allocator, cut, trend == Trend.FALLING ? trend : Trend.NONE);
        right = builder.emit(tree, allocator, builder.count(), trend == Trend.RISING ? trend : Trend.NONE);
    }
}
