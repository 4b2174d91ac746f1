package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.Arrays;

/**
 * Walks the keys whose entries differ between two trees of one type, in rising order. It borrows both trees, and never
 * enters a subtree that they share in the same place, so d differences cost O(d log n). Nested trees count as different
 * unless they are the same tuple.
 */
public final class TreeDiff {
    // Each side is a frontier: the subtrees and entries that are still to come. The same subtree at the head of both
    // is skipped. Otherwise the taller head is opened, or both, until two entries can be compared. A side that is
    // ahead waits at its entry, so the frontiers meet again within one path of any difference.

    private static final int BLOB_STEP = 8192;

    private final Tree tree;
    private final Frontier before = new Frontier();
    private final Frontier after = new Frontier();
    private boolean inBefore;
    private boolean inAfter;
    private long nodesOpened;

    /** A walk that stands before the first difference. */
    public TreeDiff(Tree tree, long beforeRoot, long afterRoot) {
        this.tree = tree;
        reset(beforeRoot, afterRoot);
    }

    /** Starts again on two other trees. */
    public TreeDiff reset(long beforeRoot, long afterRoot) {
        before.start(beforeRoot);
        after.start(afterRoot);
        return this;
    }

    /** Moves to the next difference, and returns false if there is none. */
    public boolean next() {
        while (!before.isEmpty() || !after.isEmpty()) {
            int tallest = Math.max(before.headHeight(), after.headHeight());
            if (tallest < 0) {
                if (takeLeastEntry()) {
                    return true;
                }
            } else if (before.headHeight() == after.headHeight() && before.head() == after.head()) {
                before.skip();
                after.skip();
            } else {
                before.openIfAsTall(tallest);
                after.openIfAsTall(tallest);
            }
        }
        return false;
    }

    /** Whether the first tree has the key. */
    public boolean inBefore() {
        return inBefore;
    }

    /** Whether the second tree has the key. */
    public boolean inAfter() {
        return inAfter;
    }

    /** The key, until the next move. */
    public Cell key() {
        return inBefore ? before.key : after.key;
    }

    /** The value in the first tree, until the next move. A large one comes as a reference: see {@link Tree#load}. */
    public Cell before() {
        return before.value;
    }

    /** The value in the second tree, as {@link #before}. */
    public Cell after() {
        return after.value;
    }

    /** How many nodes of both trees the walk has entered. */
    public long nodesOpened() {
        return nodesOpened;
    }

    /** Returns whether that entry is a difference. */
    private boolean takeLeastEntry() {
        inBefore = before.readKey();
        inAfter = after.readKey();
        if (inBefore && inAfter) {
            int order = Tree.compare(before.key, after.key);
            inBefore = order <= 0;
            inAfter = order >= 0;
        }
        if (inBefore) {
            before.takeValue();
        }
        if (inAfter) {
            after.takeValue();
        }
        return inBefore != inAfter || !sameValue(before.value, after.value);
    }

    private boolean sameValue(Cell a, Cell b) {
        if (tree.values == ByteValues.COLUMN && a.word != b.word && a.word != Ref.NULL && b.word != Ref.NULL) {
            return sameBlob(tree.heap, a.word, b.word);
        }
        return Tree.compare(a, b) == 0;
    }

    static boolean sameBlob(Heap heap, long a, long b) {
        int length = Blob.length(heap, a);
        if (length != Blob.length(heap, b)) {
            return false;
        }
        int step = Math.min(length, BLOB_STEP);
        byte[] both = new byte[2 * step];
        for (int from = 0; from < length; from += step) {
            int count = Math.min(step, length - from);
            Blob.read(heap, a, from, both, 0, count);
            Blob.read(heap, b, from, both, step, count);
            if (!Arrays.equals(both, 0, count, both, step, step + count)) {
                return false;
            }
        }
        return true;
    }

    /** A path from the root whose end, the head, is a whole subtree or one entry. */
    private final class Frontier {
        private static final int ENTRY = -1;
        private static final int NOTHING = -2;

        final Cell key = new Cell();
        final Cell value = new Cell();
        private final TreeCursor path = new TreeCursor(tree);
        private int headHeight;

        void start(long root) {
            path.on(tree, root);
            headHeight = root == Ref.NULL ? NOTHING : path.height;
        }

        boolean isEmpty() {
            return headHeight == NOTHING;
        }

        int headHeight() {
            return headHeight;
        }

        long head() {
            return path.nodes[headHeight];
        }

        void openIfAsTall(int height) {
            if (headHeight == height) {
                nodesOpened++;
                moveTo(height, 0);
            }
        }

        void skip() {
            for (int level = headHeight + 1; level <= path.height; level++) {
                if (path.indexes[level] + 1 < tree.count(path.nodes[level])) {
                    moveTo(level, path.indexes[level] + 1);
                    return;
                }
            }
            headHeight = NOTHING;
        }

        boolean readKey() {
            if (headHeight == ENTRY) {
                path.key(key);
            }
            return headHeight == ENTRY;
        }

        void takeValue() {
            path.value(value);
            skip();
        }

        private void moveTo(int level, int index) {
            if (level == 0) {
                path.indexes[0] = index;
            } else {
                path.enter(level, index);
            }
            headHeight = level - 1;
        }
    }
}
