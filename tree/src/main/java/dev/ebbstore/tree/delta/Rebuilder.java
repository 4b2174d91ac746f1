package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.LongKeys;
import dev.ebbstore.tree.read.TreeCursor;
import java.nio.ByteBuffer;

/**
 * Builds trees from the pieces of a {@link TreeDelta}, which it does not trust: a piece that would put keys out of
 * order is refused, by returning false. It borrows the sources, and the ranks that it is given must lie within them.
 * Reusable, for one thread at a time.
 */
public final class Rebuilder implements AutoCloseable {
    private final Tree tree;
    private final Editor editor;
    private final TreeCursor cursor;
    private final Cell last = new Cell();
    private final Cell first = new Cell();
    private Assembler out;
    private boolean isEmpty;

    /** If the last piece came from a source: that source, and the rank after the piece. Its key is read on demand. */
    private long lastRoot;

    private long lastEnd;

    /** For trees of one type. The editor is busy from each {@link #begin} to its {@link #close}. */
    public Rebuilder(Tree tree, Editor editor) {
        this.tree = tree;
        this.editor = editor;
        this.cursor = new TreeCursor(tree);
        this.out = editor.assemble(tree);
    }

    /** Starts a tree. */
    public Rebuilder begin() {
        out = editor.assemble(tree);
        isEmpty = true;
        lastRoot = Ref.NULL;
        return this;
    }

    /** Adds an entry to the leaf that is being built. A reference in the value is borrowed. */
    public boolean add(Cell key, Cell value) {
        if (!follows(key)) {
            return false;
        }
        out.add(key, value);
        if (tree.keys == LongKeys.COLUMN) {
            last.setWord(key.word);
        } else {
            last.set(key);
        }
        isEmpty = false;
        lastRoot = Ref.NULL;
        return true;
    }

    /** As {@link #add}, for at most a leaf's number of entries. Their own keys must rise. */
    public boolean addAll(Cells keys, Cells values) {
        if (!follows(keys.get(0, first))) {
            return false;
        }
        out.addAll(keys, values);
        keys.get(keys.count - 1, last);
        isEmpty = false;
        lastRoot = Ref.NULL;
        return true;
    }

    /** Must be called before the source of the last piece is changed or released. */
    public void leaveSource() {
        if (lastRoot != Ref.NULL) {
            keyAt(lastRoot, lastEnd - 1, last);
            lastRoot = Ref.NULL;
        }
    }

    /** Adds one or more entries of a source to the leaf that is being built. */
    public boolean copy(long root, long rank, long count) {
        if (!admits(root, rank, count)) {
            return false;
        }
        cursor.on(tree, root).select(rank);
        for (long left = count; ; cursor.nextLeaf(true)) {
            int from = cursor.indexes[0];
            int taken = (int) Math.min(left, tree.count(cursor.nodes[0]) - from);
            out.addToLeaf(cursor.nodes[0], from, from + taken);
            left -= taken;
            if (left == 0) {
                return true;
            }
        }
    }

    /** Adds one or more entries of a source, in the largest whole subtrees. O(log n). */
    public boolean share(long root, long rank, long count) {
        if (!admits(root, rank, count)) {
            return false;
        }
        addRange(root, rank, rank + count, tree.size(root));
        return true;
    }

    /** Ends the nodes that are being built up to this height, unless one is too light to stand alone. */
    public void endNode(long height) {
        out.endNode((int) Math.min(height, Tree.MAX_LEVELS));
    }

    /** Returns the tree, which the caller owns. */
    public long finish() {
        return out.finish();
    }

    /** Frees whatever {@link #finish} did not hand over. */
    @Override
    public void close() {
        out.close();
    }

    private boolean admits(long root, long rank, long count) {
        boolean rises = isEmpty || (root == lastRoot ? rank >= lastEnd : follows(keyAt(root, rank, first)));
        isEmpty = false;
        lastRoot = root;
        lastEnd = rank + count;
        return rises;
    }

    private boolean follows(Cell key) {
        if (isEmpty) {
            return true;
        }
        leaveSource();
        return tree.keys == LongKeys.COLUMN ? key.word > last.word : Tree.compare(key, last) > 0;
    }

    private Cell keyAt(long root, long rank, Cell into) {
        cursor.on(tree, root).select(rank);
        return cursor.key(into);
    }

    /** Adds the ranks {@code [from, to)} of a subtree of the given size, which they overlap. */
    private void addRange(long ref, long from, long to, long size) {
        if (from <= 0 && to >= size) {
            out.addTree(ref);
            return;
        }
        if (tree.height(ref) == 0) {
            out.addRun(ref, (int) Math.max(0, from), (int) Math.min(to, size));
            return;
        }
        ByteBuffer buffer = tree.heap.buffer(ref);
        int node = Ref.offset(ref);
        int child = 0;
        long start = 0;
        while (start + Branch.size(buffer, node, child) <= from) {
            start += Branch.size(buffer, node, child++);
        }
        // The first child goes by itself, since the branch's key for it need not be above what came before.
        addRange(tree.child(ref, child), from - start, to - start, Branch.size(buffer, node, child));
        start += Branch.size(buffer, node, child++);
        int end = child;
        for (int count = tree.count(ref); end < count && start + Branch.size(buffer, node, end) <= to; end++) {
            start += Branch.size(buffer, node, end);
        }
        if (end > child) {
            out.addRun(ref, child, end);
        }
        if (start < Math.min(to, size)) {
            addRange(tree.child(ref, end), 0, to - start, Branch.size(buffer, node, end));
        }
    }
}
