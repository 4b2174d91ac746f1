package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;

/**
 * A few spans of keys outside which two trees of one type have the same entries. It compares only the references in
 * branches, so it is much cheaper than a {@link TreeDiff}, and less exact. Reusable, and free of allocation once warm.
 */
public final class ChangedRanges {
    // A key in a subtree that both trees have is the same in both. So however the other subtrees are paired,
    // every difference lies in one of the pairs.

    private static final int MOST_SPANS = 32;

    private final Cell[] lows = new Cell[MOST_SPANS];
    private final Cell[] highs = new Cell[MOST_SPANS];
    private final Cell edge = new Cell();
    private final TreeCursor cursor;
    private Tree tree;
    private int spans;
    private boolean spanIsEmpty;
    private boolean everywhere;

    /** Takes any tree type of the heap, since each comparison names its own. */
    public ChangedRanges(Tree any) {
        this.tree = any;
        this.cursor = new TreeCursor(any);
        for (int span = 0; span < MOST_SPANS; span++) {
            lows[span] = new Cell();
            highs[span] = new Cell();
        }
    }

    /** Compares two borrowed trees, in O(log n) for each span. */
    public void find(Tree type, long before, long after) {
        tree = type;
        spans = 0;
        everywhere = false;
        compare(before, after);
    }

    /** Whether the trees may differ at a key. */
    public boolean mayInclude(Cell key) {
        for (int span = 0; span < spans; span++) {
            if (Tree.compare(key, lows[span]) >= 0 && Tree.compare(key, highs[span]) <= 0) {
                return true;
            }
        }
        return everywhere;
    }

    private void compare(long before, long after) {
        if (before == after || everywhere) {
            return;
        }
        if (before == Ref.NULL || after == Ref.NULL || tree.height(before) != tree.height(after)) {
            everywhere = true;
        } else if (tree.height(before) > 0) {
            compareChildren(before, after);
        } else if (startSpan()) {
            cover(before);
            cover(after);
        }
    }

    private void compareChildren(long before, long after) {
        int beforeEnd = tree.count(before);
        int afterEnd = tree.count(after);
        int start = 0;
        while (start < Math.min(beforeEnd, afterEnd) && tree.child(before, start) == tree.child(after, start)) {
            start++;
        }
        while (start < Math.min(beforeEnd, afterEnd)
                && tree.child(before, beforeEnd - 1) == tree.child(after, afterEnd - 1)) {
            beforeEnd--;
            afterEnd--;
        }
        if (beforeEnd == afterEnd) {
            for (int i = start; i < beforeEnd; i++) {
                compare(tree.child(before, i), tree.child(after, i));
            }
        } else if (startSpan()) {
            coverChildren(before, start, beforeEnd);
            coverChildren(after, start, afterEnd);
        }
    }

    private boolean startSpan() {
        everywhere |= spans == MOST_SPANS;
        spans = Math.min(spans + 1, MOST_SPANS);
        spanIsEmpty = true;
        return !everywhere;
    }

    private void coverChildren(long branch, int from, int to) {
        if (from < to) {
            cover(tree.child(branch, from));
            cover(tree.child(branch, to - 1));
        }
    }

    /** Widens the last span to a subtree's keys. */
    private void cover(long subtree) {
        cursor.on(tree, subtree).first();
        cursor.key(edge);
        if (spanIsEmpty || Tree.compare(edge, lows[spans - 1]) < 0) {
            lows[spans - 1].set(edge);
        }
        cursor.last();
        cursor.key(edge);
        if (spanIsEmpty || Tree.compare(edge, highs[spans - 1]) > 0) {
            highs[spans - 1].set(edge);
        }
        spanIsEmpty = false;
    }
}
