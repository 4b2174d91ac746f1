package dev.ebbstore.tree.read;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.UnsignedArray;
import java.nio.ByteBuffer;

/**
 * A reusable position in a tree: the path from the root to one entry. It borrows the tree, which must not change
 * in place meanwhile. Each move says whether it found an entry; after one that did not, only a seek may follow.
 */
public class TreeCursor {
    /** Neighbouring leaves lie anywhere in memory, so a scan loads this many at once. It may stop at any of them. */
    private static final int READ_AHEAD = 8;

    /** By height: the leaf is at 0, and the root at {@link #height}. */
    public final long[] nodes = new long[Tree.MAX_LEVELS];

    public final int[] indexes = new int[Tree.MAX_LEVELS];
    protected Tree tree;

    /** The height of the root, or -1 in an empty tree. */
    public int height = -1;

    private long root;

    /** A cursor on an empty tree. */
    public TreeCursor(Tree tree) {
        this.tree = tree;
    }

    /** Turns to another tree. A seek must follow. */
    public TreeCursor on(Tree type, long newRoot) {
        if (tree != type) {
            tree = type;
        }
        root = newRoot;
        height = type.height(root);
        if (root != Ref.NULL) {
            nodes[height] = root;
        }
        return this;
    }

    /** Seeks the least key. */
    public boolean first() {
        return root != Ref.NULL && descendToEdge(height, true);
    }

    /** Seeks the greatest key. */
    public boolean last() {
        return root != Ref.NULL && descendToEdge(height, false);
    }

    /** Seeks the least key above the given one (higher), or with {@code inclusive} at or above it (ceiling). */
    public boolean above(Cell key, boolean inclusive) {
        if (root == Ref.NULL) {
            return false;
        }
        if (!locate(key) || inclusive) {
            indexes[0]--;
        }
        return next();
    }

    /** Seeks the greatest key below the given one (lower), or with {@code inclusive} at or below it (floor). */
    public boolean below(Cell key, boolean inclusive) {
        return root != Ref.NULL && ((locate(key) && inclusive) || previous());
    }

    /** Seeks the entry that has this many before it. */
    public boolean select(long rank) {
        if (rank < 0 || rank >= tree.size(root)) {
            return false;
        }
        long rest = rank;
        for (int level = height; level > 0; level--) {
            ByteBuffer buffer = tree.heap.buffer(nodes[level]);
            int node = Ref.offset(nodes[level]);
            int sizes = Branch.sizes(buffer, node);
            int width = Branch.sizeWidth(level);
            int index = 0;
            for (long size; (size = UnsignedArray.get(buffer, sizes, width, index)) <= rest; index++) {
                rest -= size;
            }
            enter(level, index);
        }
        indexes[0] = (int) rest;
        return true;
    }

    /** How many entries lie before the position. O(log n). */
    public long rank() {
        return rankOfNode(0) + indexes[0];
    }

    /** How many entries lie before the path's node of this height. O(log n). */
    public long rankOfNode(int nodeHeight) {
        long rank = 0;
        for (int level = height; level > nodeHeight; level--) {
            rank += Branch.sizeBefore(tree.heap.buffer(nodes[level]), Ref.offset(nodes[level]), indexes[level]);
        }
        return rank;
    }

    /** Moves to the next entry. Amortized O(1). */
    public boolean next() {
        return ++indexes[0] < tree.count(nodes[0]) || nextLeaf(true);
    }

    /** Moves to the entry before. Amortized O(1). */
    public boolean previous() {
        return --indexes[0] >= 0 || nextLeaf(false);
    }

    /** Moves to the first entry of the next leaf, or to the last of the one before. */
    public boolean nextLeaf(boolean ascending) {
        for (int level = 1; level <= height; level++) {
            int index = indexes[level] + (ascending ? 1 : -1);
            if (index >= 0 && index < tree.count(nodes[level])) {
                enter(level, index);
                if (level == 1 && index % READ_AHEAD == 1) {
                    readAhead(ascending);
                }
                return descendToEdge(level - 1, ascending);
            }
        }
        return false;
    }

    private void readAhead(boolean ascending) {
        int from = ascending ? indexes[1] : Math.max(0, indexes[1] + 1 - READ_AHEAD);
        Node.prefetchChildren(tree.heap, nodes[1], from, Math.min(from + READ_AHEAD, tree.count(nodes[1])));
    }

    /** Reads the entry's key. */
    public Cell key(Cell into) {
        tree.keys.read(tree.heap.buffer(nodes[0]), Ref.offset(nodes[0]), indexes[0], into);
        return into;
    }

    /** Reads the entry's value. A large one comes as a reference: see {@link Tree#load}. */
    public Cell value(Cell into) {
        tree.values.read(tree.heap.buffer(nodes[0]), Ref.offset(nodes[0]), indexes[0], into);
        return into;
    }

    /** Replaces the contents of the cells with this entry and the rest of its leaf. The cursor does not move. */
    public void readRestOfLeaf(Cells keys, Cells values) {
        keys.clear();
        values.clear();
        tree.appendEntries(nodes[0], indexes[0], tree.count(nodes[0]), keys, values);
    }

    /** Goes to where a key is or would be, which may be just past a leaf's end. The tree must not be empty. */
    protected final boolean locate(Cell key) {
        for (int level = height; ; level--) {
            int found = tree.search(tree.heap.buffer(nodes[level]), nodes[level], level, key);
            if (level == 0) {
                indexes[0] = found >= 0 ? found : ~found;
                return found >= 0;
            }
            enter(level, Branch.route(found));
        }
    }

    /** Takes a child of the path's branch at a level. The levels below that child are left as they were. */
    public void enter(int level, int index) {
        indexes[level] = index;
        nodes[level - 1] = tree.child(nodes[level], index);
    }

    private boolean descendToEdge(int top, boolean first) {
        for (int level = top; level > 0; level--) {
            enter(level, first ? 0 : tree.count(nodes[level]) - 1);
        }
        indexes[0] = first ? 0 : tree.count(nodes[0]) - 1;
        return true;
    }
}
