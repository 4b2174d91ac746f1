package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.LongValues;
import dev.ebbstore.tree.node.Trend;
import java.nio.ByteBuffer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Changes single entries by path copying. Reusable, for one thread at a time, and free of heap allocation once warm.
 *
 * <p>An edit consumes the caller's reference to the root and returns one to the new root. If it throws, the caller
 * still owns the old root and nothing has leaked; only a failure of the tree's monoid can leave that tree changed.
 *
 * <p>Edits between {@link #begin} and {@link #finish} are faster, because the editor may assume that nothing else
 * happens to its trees. Where something else does, the caller says so first with {@link #settle}.
 */
public final class Editor {
    // A node may change in place if it and all its ancestors have a count of one, since then only the caller can
    // reach it. Versions, savepoints and copies of a map all protect their nodes just by holding a reference.
    // An edit makes every new node first, from the leaf upwards, and only then touches the nodes that it owns.

    final EditPath path;
    private final Heap heap;
    private final Assembler assembler;
    private final Loans loans;
    private final Splicer splicer;
    private final Fingers fingers;
    private final Cell blob = new Cell();
    private Allocator allocator;
    private boolean begun;
    private int reshapes;
    private @Nullable NewLeaves newLeaves;
    private @Nullable BatchEditor batches;
    private @Nullable Editor nested;
    private @Nullable Object workspace;

    /** An editor that takes its memory from the given allocator. */
    public Editor(Heap heap, Allocator allocator) {
        this.heap = heap;
        this.allocator = allocator;
        this.loans = new Loans(heap);
        this.path = new EditPath(heap);
        this.splicer = new Splicer(heap, path, loans);
        this.fingers = new Fingers(heap, path);
        this.assembler = new Assembler(new Tree(heap, Tree.Keys.LONG, Tree.Values.LONG, null), allocator);
    }

    /** Where this editor's memory comes from. */
    public Allocator allocator() {
        return allocator;
    }

    /**
     * Starts a series of edits.
     *
     * @param source where their memory comes from
     * @param lends whether copies may put off their counts until {@link #finish}: see {@link Loans}
     */
    public void begin(Allocator source, boolean lends) {
        if (allocator != source) {
            allocator = source;
        }
        loans.allow(lends);
        begun = true;
    }

    /**
     * Makes all counts exact, and forgets the last path. Call it between two edits if a tree that was edited is shared,
     * rewritten or given up between them.
     */
    public void settle() {
        forgetPaths();
        loans.settle(allocator);
    }

    /** Forgets the last path and the fingers, and leaves the loans open. */
    public void forgetPaths() {
        path.forget();
        fingers.forget();
    }

    /** Ends a series of edits. It is cheapest after the trees that they started from have been released. */
    public void finish() {
        begun = false;
        loans.allow(false);
        settle();
    }

    /** Starts a new tree. The editor must not be used until the assembler is closed; {@link #nested} may be. */
    public Assembler assemble(Tree tree) {
        return assembler.begin(tree, allocator);
    }

    /** A second editor on the same allocator, for inner trees while this one is busy with the outer. */
    public Editor nested() {
        if (nested == null) {
            nested = new Editor(heap, allocator);
        }
        if (nested.allocator != allocator) {
            nested.allocator = allocator;
        }
        return nested;
    }

    /** Whether the last edit found its key in the tree. */
    public boolean found() {
        return path.found;
    }

    /** Adds or replaces an entry. A reference in the value is borrowed. O(log n). */
    public long put(Tree tree, long root, Cell key, Cell value) {
        if (fingers.edit(allocator, root, key, value)) {
            return root;
        }
        locate(tree, root, key);
        return putHere(tree, root, key, value);
    }

    /**
     * Goes to a key of a tree of numbers, and returns its value, or zero unless it was {@link #found}. Nothing changes,
     * and {@link #putHere} may follow.
     */
    public long seekNumber(Tree tree, long root, Cell key) {
        locate(tree, root, key);
        long leaf = path.nodes[0];
        return path.found ? LongValues.value(heap.buffer(leaf), Ref.offset(leaf), path.indexes[0]) : 0;
    }

    /** Removes an entry if it is there. O(log n). */
    public long remove(Tree tree, long root, Cell key) {
        if (fingers.edit(allocator, root, key, null)) {
            return root;
        }
        locate(tree, root, key);
        return removeHere(tree, root, key);
    }

    /** Working space that a bulk operation keeps with this editor, so that its arrays serve one batch after another. */
    public <T> T workspace(Class<T> type, Supplier<T> maker) {
        if (!type.isInstance(workspace)) {
            workspace = maker.get();
        }
        return type.cast(workspace);
    }

    public BatchEditor batches() {
        if (batches == null) {
            batches = new BatchEditor(this, heap);
        }
        return batches;
    }

    /** Changes whenever a branch gains, loses or moves a child, and so when a route through it goes stale. */
    int reshapes() {
        return reshapes;
    }

    void locate(Tree tree, long root, Cell key) {
        if (root == Ref.NULL) {
            forgetPaths();
            path.found = false;
        } else {
            path.locate(tree, root, key, allocator);
        }
    }

    /** Puts the key to which the path leads. */
    public long putHere(Tree tree, long root, Cell key, Cell value) {
        if (root == Ref.NULL) {
            reshapes++;
            try (Assembler out = assemble(tree)) {
                out.add(key, value);
                return out.finish();
            }
        }
        if (value.length <= ByteValues.MAX_INLINE) {
            return edit(tree, key, value);
        }
        blob.setWord(Blob.store(heap, allocator, value.bytes, 0, value.length));
        try {
            return edit(tree, key, blob);
        } finally {
            allocator.release(blob.word);
        }
    }

    /** Removes the key to which the path leads, if it is there. */
    long removeHere(Tree tree, long root, Cell key) {
        return path.found ? edit(tree, key, null) : root;
    }

    private long edit(Tree tree, Cell key, @Nullable Cell value) {
        loans.reserve(path, allocator);
        assert !path.isKept() || loans.lowestOwned(path) == 0 : "A tree was shared without being settled";
        int lowestOwned = path.isKept() ? 0 : loans.lowestOwned(path);
        int growth = (value == null ? 0 : 1) - (path.found ? 1 : 0);
        path.forget();
        fingers.forgetLeaf(key);
        int count = tree.count(path.nodes[0]);
        boolean atEnd = path.indexes[0] == (path.found ? count - 1 : count);
        // A second change of a leaf, and at one end of a run of keys, is the sign of a series.
        boolean inSeries = begun && lowestOwned == 0 && growth != 0 && NewLeaves.trend(tree, path, key) != Trend.NONE;
        long leaf = splicer.leaf(tree, allocator, lowestOwned == 0, key, value);
        if (leaf == Ref.NULL) {
            return replaceLeaf(tree, key, value, lowestOwned, growth, inSeries);
        }
        long newRoot = lowestOwned == 0 ? relink(tree, 0, leaf, growth) : replace(tree, 0, leaf, lowestOwned, growth);
        if (begun) {
            path.keep(key, growth > 0 && atEnd);
        }
        if (inSeries) {
            fingers.keepLeaf(tree);
        }
        return newRoot;
    }

    private long replaceLeaf(Tree tree, Cell key, @Nullable Cell value, int lowestOwned, int growth, boolean inSeries) {
        if (newLeaves == null) {
            newLeaves = new NewLeaves();
        }
        NewLeaves leaves = newLeaves;
        long oldLeaf = path.nodes[0];
        reshapes++;
        fingers.forgetSiblings();
        try {
            leaves.make(tree, allocator, path, key, value);
            long newRoot = link(tree, leaves, lowestOwned, growth, inSeries ? key : null);
            loans.dropped(oldLeaf, allocator);
            if (leaves.neighbour != Ref.NULL) {
                loans.dropped(leaves.neighbour, allocator);
            }
            return newRoot;
        } finally {
            leaves.release(tree, allocator);
        }
    }

    /** If a series' key is given, its new leaf gets a finger. */
    private long link(Tree tree, NewLeaves leaves, int lowestOwned, int growth, @Nullable Cell series) {
        if (leaves.right == Ref.NULL && leaves.neighbour == Ref.NULL) {
            return replace(tree, 0, heap.retain(leaves.left), lowestOwned, growth);
        }
        long branch = path.height == 0 ? Ref.NULL : splicer.lowestBranch(tree, allocator, lowestOwned <= 1, leaves);
        if (branch == Ref.NULL) {
            return rebuildAbove(tree, leaves, lowestOwned, growth);
        }
        long newRoot =
                lowestOwned <= 1 ? relink(tree, 1, branch, growth) : replace(tree, 1, branch, lowestOwned, growth);
        if (series != null) {
            boolean right = leaves.right != Ref.NULL && Tree.compare(series, leaves.bound) >= 0;
            path.indexes[1] = leaves.from + (right ? 1 : 0);
            path.nodes[0] = right ? leaves.right : leaves.left;
            fingers.keepLeaf(tree);
        }
        return newRoot;
    }

    /** Rebuilds the smallest subtree that can absorb the change and still take its old place. */
    private long rebuildAbove(Tree tree, NewLeaves leaves, int lowestOwned, int growth) {
        fingers.forget();
        int top = Math.min(1, path.height);
        long subtree = rebuild(tree, top, leaves);
        while (top < path.height && (tree.height(subtree) != top || tree.isTooLight(subtree))) {
            allocator.release(subtree);
            subtree = rebuild(tree, ++top, leaves);
        }
        long oldTop = path.nodes[top];
        long newRoot = replace(tree, top, subtree, lowestOwned, growth);
        for (int level = top; level > 0; level--) {
            loans.dropped(level == top ? oldTop : path.nodes[level], allocator);
        }
        return newRoot;
    }

    private long rebuild(Tree tree, int top, NewLeaves leaves) {
        try (Assembler out = assemble(tree)) {
            for (int level = top; level > 0; level--) {
                out.addRun(path.nodes[level], 0, level == 1 ? leaves.from : path.indexes[level]);
            }
            out.addTree(leaves.left);
            out.addTree(leaves.right);
            for (int level = 1; level <= top; level++) {
                int rest = level == 1 ? leaves.to : path.indexes[level] + 1;
                out.addRun(path.nodes[level], rest, tree.count(path.nodes[level]));
            }
            return out.finish();
        }
    }

    /** Tells the ancestors of an owned node of the path that it has changed, and perhaps moved. Returns the root. */
    private long relink(Tree tree, int level, long node, int growth) {
        if (node != path.nodes[level] && level < path.height) {
            setChild(level + 1, node);
        }
        path.nodes[level] = node;
        summarizeFrom(tree, level + 1, growth);
        return path.nodes[path.height];
    }

    /**
     * Puts a new node in the place of one of the path, and copies the ancestors that are shared. Consumes the node, even
     * when it fails. Returns the root.
     */
    private long replace(Tree tree, int replaced, long node, int lowestOwned, int growth) {
        long root = path.nodes[path.height];
        long fresh = node;
        int level = replaced;
        path.nodes[level] = fresh;
        while (++level < lowestOwned) {
            fresh = splicer.copyBranch(tree, allocator, level, fresh, growth);
            path.nodes[level] = fresh;
        }
        if (level > path.height) {
            allocator.release(root);
            return fresh;
        }
        loans.changing(path.nodes[level], path.indexes[level], 1, 1, allocator);
        setChild(level, fresh);
        summarizeFrom(tree, level, growth);
        return root;
    }

    private void setChild(int level, long child) {
        Branch.setChild(heap.buffer(path.nodes[level]), Ref.offset(path.nodes[level]), path.indexes[level], child);
    }

    /** Updates, in place, the sizes and aggregates in the path's owned branches. */
    private void summarizeFrom(Tree tree, int lowest, int growth) {
        for (int level = lowest; level <= path.height && (growth != 0 || tree.monoid != null); level++) {
            ByteBuffer buffer = heap.buffer(path.nodes[level]);
            int node = Ref.offset(path.nodes[level]);
            int index = path.indexes[level];
            Branch.addToSize(buffer, Branch.sizeWord(buffer, node, level, index), level, growth);
            if (tree.monoid != null) {
                Branch.setAggregate(buffer, node, index, tree.aggregate(Branch.child(buffer, node, index)));
            }
        }
    }
}
