package dev.ebbstore.tree.read;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.PackedLongs;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * How far a walk in one direction has come: a leaf, and the entries of it that are still to be taken. It is far smaller
 * than a {@link TreeCursor}, because it keeps only the leaf's parent, and starts from the root when that runs out. It
 * borrows the tree, which must not change in place meanwhile.
 */
public class LeafCursor {
    /** Neighbouring leaves lie anywhere in memory, so a walk that has come a long way loads this many at once. */
    private static final int READ_AHEAD = 8;

    /** The same for a walk that is known to go on. */
    private static final int LONG_READ_AHEAD = 16;

    protected final boolean ascending;

    private long branch;
    private int child;
    private long leaf;

    /** Entries {@code [from, to)} of the leaf remain. */
    private int from;

    private int to;
    private boolean isLastLeaf = true;

    /** How many leaves to load next time. It doubles as the walk goes on. */
    private byte readAhead;

    /** How many leaves beyond this one are loaded. */
    private byte loaded;

    /** A cursor with nothing left to take. */
    public LeafCursor(boolean ascending) {
        this.ascending = ascending;
    }

    /** Goes to the leaf in which a walk from a key begins, or with null to the first. That leaf may have no entry to take. */
    public void seek(Tree tree, long root, @Nullable Cell start, boolean inclusive) {
        from = 0;
        to = 0;
        readAhead = 1;
        loaded = 0;
        branch = Ref.NULL;
        isLastLeaf = root == Ref.NULL;
        if (root == Ref.NULL) {
            return;
        }
        long ref = root;
        for (int height = tree.height(root); height > 0; height--) {
            branch = ref;
            child = start == null
                    ? edge(tree, ref)
                    : Branch.route(tree.search(tree.heap.buffer(ref), ref, height, start));
            ref = tree.child(ref, child);
        }
        leaf = ref;
        int found = start == null ? 0 : tree.search(tree.heap.buffer(ref), ref, 0, start);
        to = tree.count(ref);
        if (start != null && ascending) {
            from = countBelow(found, !inclusive);
        } else if (start != null) {
            to = countBelow(found, inclusive);
        }
    }

    /** Ends the walk at a key, if this leaf goes past it. It must be called anew in each leaf. */
    public void stopAt(Tree tree, Cell stop, boolean inclusive) {
        if (isLastLeaf) {
            return;
        }
        int found = tree.keys.search(tree.heap.buffer(leaf), Ref.offset(leaf), stop);
        int below = countBelow(found, ascending == inclusive);
        isLastLeaf = found >= 0 || (ascending ? below < tree.count(leaf) : below > 0);
        if (ascending) {
            to = below;
        } else {
            from = below;
        }
    }

    /** How many entries of this leaf are still to be taken. */
    public int remaining() {
        return Math.max(0, to - from);
    }

    /** Whether it is known that no entry remains in any leaf. */
    public boolean isAtEnd() {
        return isLastLeaf && from >= to;
    }

    /** About how many bytes an entry of this leaf takes as cells. */
    public int entryBytes(Tree tree) {
        return Node.weight(tree.heap.buffer(leaf), Ref.offset(leaf)) / tree.count(leaf);
    }

    /** Whether this leaf holds any large value or nested tree. */
    public boolean leafHasReferences(Tree tree) {
        return Node.refsIn(Node.header(tree.heap.buffer(leaf), Ref.offset(leaf))) > 0;
    }

    /** Says that the walk from the last seek will cross many leaves, so that reading ahead pays from the start. */
    public void expectLongWalk() {
        readAhead = LONG_READ_AHEAD;
    }

    /** Starts loading the next leaf, so that its misses overlap those of taking entries from this one. */
    public void prefetchNextLeaf(Tree tree) {
        int next = child + (ascending ? 1 : -1);
        if (!isLastLeaf && branch != Ref.NULL && next >= 0 && next < tree.count(branch)) {
            long ref = tree.child(branch, next);
            Node.prefetchForSearch(tree.heap.buffer(ref), ref);
            loaded = 1;
        }
    }

    /** Goes on to the next leaf, if there is one. It overwrites the spare cell. Amortized O(1). */
    public boolean nextLeaf(Tree tree, long root, Cell spare) {
        if (isLastLeaf || branch == Ref.NULL || !(nextChild(tree) || nextBranch(tree, root, spare))) {
            isLastLeaf = true;
            return false;
        }
        if (--loaded < 0) {
            int count = Math.min(readAhead, ascending ? tree.count(branch) - child : child + 1);
            int first = ascending ? child : child + 1 - count;
            Node.prefetchChildren(tree.heap, branch, first, first + count);
            loaded = (byte) (count - 1);
            readAhead = (byte) (readAhead < READ_AHEAD ? 2 * readAhead : readAhead);
        }
        leaf = tree.child(branch, child);
        from = 0;
        to = tree.count(leaf);
        return true;
    }

    /** Takes so many of the remaining entries, and appends them to the cells in key order. */
    public void take(Tree tree, int count, Cells keys, @Nullable Cells values) {
        int first = advance(count);
        tree.appendEntries(leaf, first, first + count, keys, values);
    }

    /** Takes so many of the remaining entries of a tree of numbers, in key order, each key before its value. */
    public void take(Tree tree, int count, long[] pairs) {
        ByteBuffer buffer = tree.heap.buffer(leaf);
        int node = Ref.offset(leaf);
        int first = advance(count);
        int keys = node + Node.KEYS;
        int values = Node.values(buffer, node);
        int keyForm = PackedLongs.form(buffer, keys);
        int valueForm = PackedLongs.form(buffer, values);
        long keyBase = PackedLongs.base(buffer, keys);
        long valueBase = PackedLongs.base(buffer, values);
        for (int i = 0; i < count; i++) {
            pairs[2 * i] = PackedLongs.get(buffer, keys, keyForm, keyBase, first + i);
            pairs[2 * i + 1] = PackedLongs.get(buffer, values, valueForm, valueBase, first + i);
        }
    }

    /** Returns the least index among the entries that it passes. */
    private int advance(int count) {
        if (ascending) {
            from += count;
            return from - count;
        }
        to -= count;
        return to;
    }

    private boolean nextChild(Tree tree) {
        child += ascending ? 1 : -1;
        return child >= 0 && child < tree.count(branch);
    }

    /** Follows a key of this leaf down from the root, to find the lowest subtree that lies next to its parent. */
    private boolean nextBranch(Tree tree, long root, Cell spare) {
        tree.keys.read(tree.heap.buffer(leaf), Ref.offset(leaf), 0, spare);
        long beside = Ref.NULL;
        long ref = root;
        for (int height = tree.height(root); height > 1; height--) {
            int index = Branch.route(tree.search(tree.heap.buffer(ref), ref, height, spare));
            int next = index + (ascending ? 1 : -1);
            beside = next >= 0 && next < tree.count(ref) ? tree.child(ref, next) : beside;
            ref = tree.child(ref, index);
        }
        if (beside == Ref.NULL) {
            return false;
        }
        while (tree.height(beside) > 1) {
            beside = tree.child(beside, edge(tree, beside));
        }
        branch = beside;
        child = edge(tree, beside);
        return true;
    }

    private int edge(Tree tree, long ref) {
        return ascending ? 0 : tree.count(ref) - 1;
    }

    /** How many keys of a leaf lie below the one that was searched for, or with {@code andAt} at or below it. */
    private static int countBelow(int found, boolean andAt) {
        return found < 0 ? ~found : found + (andAt ? 1 : 0);
    }
}
