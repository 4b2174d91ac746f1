package dev.ebbstore.tree;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Changes single entries by path copying. Reusable, for one thread at a time, and free of heap allocation once warm.
 *
 * <p>An edit consumes the caller's reference to the root and returns one to the new root. If it throws, the caller
 * still owns the old root and nothing has leaked; only a failure of the tree's monoid can leave that tree changed.
 */
public final class Editor {
    // A node may change in place if it and all its ancestors have a count of one, since then only the caller can
    // reach it. Versions, savepoints and copies of a map all protect their nodes just by holding a reference.
    // An edit makes every new node first, from the leaf upwards, and only then touches the nodes that it owns.

    private final Heap heap;
    private final TreeCursor path;
    private final Assembler assembler;
    private final Loans loans;
    private Allocator allocator;
    private boolean defersCounts;
    private @Nullable Editor nested;
    private boolean found;

    /** An editor that takes its memory from the given allocator. */
    public Editor(Heap heap, Allocator allocator) {
        Tree any = new Tree(heap, Tree.Keys.LONG, Tree.Values.LONG, null);
        this.heap = heap;
        this.allocator = allocator;
        this.loans = new Loans(heap);
        this.path = new TreeCursor(any);
        this.assembler = new Assembler(any, allocator);
    }

    /** Where this editor's memory comes from. */
    public Allocator allocator() {
        return allocator;
    }

    /** Changes where this editor's memory comes from. */
    public void use(Allocator source) {
        allocator = source;
    }

    /**
     * Lets copied branches put off counting their children until {@link #settle}, when most need not. The caller must
     * settle before another thread can edit or collect what this editor made.
     */
    public void deferCounts() {
        defersCounts = true;
    }

    /** Makes all counts exact. It is cheapest after the trees that the edits started from have been released. */
    public void settle() {
        loans.settle(allocator);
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
        nested.use(allocator);
        return nested;
    }

    /** Whether the last edit found its key in the tree. */
    public boolean found() {
        return found;
    }

    /** Adds or replaces an entry. A reference in the value is borrowed. O(log n). */
    public long put(Tree tree, long root, Cell key, Cell value) {
        if (root == Ref.NULL) {
            found = false;
            try (Assembler out = assemble(tree)) {
                out.add(key, value);
                return out.finish();
            }
        }
        found = path.on(tree, root).locate(key, true);
        return edit(tree, root, key, value);
    }

    /** Removes an entry if it is there. O(log n). */
    public long remove(Tree tree, long root, Cell key) {
        found = root != Ref.NULL && path.on(tree, root).locate(key, true);
        return found ? edit(tree, root, key, null) : root;
    }

    private long edit(Tree tree, long root, Cell key, @Nullable Cell value) {
        int lowestOwned = lowestOwned();
        if (lowestOwned == 0 && found && value != null && overwrite(tree, value)) {
            summarizeFrom(tree, 1, 0);
            return root;
        }
        int growth = (value == null ? 0 : 1) - (found ? 1 : 0);
        int weight = leafWeight(tree, key, value);
        int level = 0;
        long fresh = Ref.NULL;
        if (weight <= Weight.MAX && (path.height == 0 ? weight > 0 : !Weight.isTooLight(weight))) {
            fresh = spliceLeaf(tree, key, value, weight);
        } else {
            level = Math.min(1, path.height);
        }
        if (fresh == Ref.NULL) {
            // Rebuild the smallest subtree that can absorb the change and still take its old place.
            fresh = rebuild(tree, level, key, value);
            while (level < path.height && (tree.height(fresh) != level || tree.isTooLight(fresh))) {
                allocator.release(fresh);
                fresh = rebuild(tree, ++level, key, value);
            }
            for (int replaced = level; replaced > 0; replaced--) {
                loans.end(path.nodes[replaced], allocator);
            }
        }
        while (++level < lowestOwned) {
            fresh = copyBranch(tree, level, fresh, growth);
        }
        if (level > path.height) {
            allocator.release(root);
            return fresh;
        }
        Branch.setChild(heap.buffer(path.nodes[level]), Ref.offset(path.nodes[level]), path.indexes[level], fresh);
        int loan = loans.find(path.nodes[level]);
        if (loans.borrows(loan, path.indexes[level])) {
            loans.replace(loan, path.indexes[level]);
        } else {
            allocator.release(path.nodes[level - 1]);
        }
        summarizeFrom(tree, level, growth);
        return root;
    }

    /** The lowest level of the path that may change in place. It is above the root if none may. */
    private int lowestOwned() {
        loans.reserve(path.height, allocator);
        for (int level = path.height; level > 0; level--) {
            int loan = loans.find(path.nodes[level]);
            if (heap.references(path.nodes[level]) > (loan == Loans.NONE ? 1 : 2)) {
                return level + 1;
            }
            if (loans.borrows(loan, path.indexes[level])) {
                return level;
            }
        }
        return heap.isShared(path.nodes[0]) ? 1 : 0;
    }

    private boolean overwrite(Tree tree, Cell value) {
        ByteBuffer buffer = heap.buffer(path.nodes[0]);
        int node = Ref.offset(path.nodes[0]);
        long old = Node.ref(buffer, node, path.indexes[0]);
        if (!tree.values.overwrite(buffer, node, path.indexes[0], value)) {
            return false;
        }
        heap.retain(Node.ref(buffer, node, path.indexes[0]));
        allocator.release(old);
        return true;
    }

    private int leafWeight(Tree tree, Cell key, @Nullable Cell value) {
        ByteBuffer buffer = heap.buffer(path.nodes[0]);
        int node = Ref.offset(path.nodes[0]);
        int weight = Node.weight(buffer, node);
        if (found) {
            weight -= Weight.of(key.length + tree.values.length(buffer, node, path.indexes[0]));
        }
        if (value != null) {
            weight += Weight.of(key.length + (value.length > ByteValues.MAX_INLINE ? 0 : value.length));
        }
        return weight;
    }

    /** The usual case: the leaf's bytes are copied around the change. Returns NULL if a column cannot take it. */
    private long spliceLeaf(Tree tree, Cell key, @Nullable Cell value, int weight) {
        ByteBuffer buffer = heap.buffer(path.nodes[0]);
        int node = Ref.offset(path.nodes[0]);
        int index = path.indexes[0];
        int removed = found ? 1 : 0;
        boolean sameKeys = found && value != null;
        Cell addedKey = found ? null : key;
        int keyBytes = sameKeys
                ? Node.keyBytes(buffer, node)
                : tree.keys.measureSplice(buffer, node, index, removed, addedKey);
        int valueBytes = tree.values.measureSplice(buffer, node, index, removed, value);
        if (keyBytes == Column.NO_FIT || valueBytes == Column.NO_FIT) {
            return Ref.NULL;
        }
        int count = Node.count(buffer, node) - removed + (value == null ? 0 : 1);
        int refs = Tuple.refsCount(buffer, node) == 0 ? 0 : count;
        long leaf = Node.allocate(allocator, keyBytes, valueBytes, refs);
        ByteBuffer to = heap.buffer(leaf);
        int toNode = Ref.offset(leaf);
        Node.init(to, toNode, count, 0, weight);
        if (sameKeys) {
            to.put(toNode + Node.KEYS, buffer, node + Node.KEYS, keyBytes);
        } else {
            tree.keys.splice(buffer, node, index, removed, addedKey, to, toNode);
        }
        tree.values.splice(buffer, node, index, removed, value, to, toNode);
        Node.retainRefs(heap, to, toNode, 0, refs);
        return leaf;
    }

    private long rebuild(Tree tree, int top, Cell key, @Nullable Cell value) {
        try (Assembler out = assemble(tree)) {
            for (int level = top; level >= 0; level--) {
                out.addRun(path.nodes[level], 0, path.indexes[level]);
            }
            if (value != null) {
                out.add(key, value);
            }
            for (int level = 0; level <= top; level++) {
                int rest = path.indexes[level] + (level > 0 || found ? 1 : 0);
                out.addRun(path.nodes[level], rest, tree.count(path.nodes[level]));
            }
            return out.finish();
        }
    }

    /** Copies a branch of the path with one child replaced. Consumes that child, even when it fails. */
    private long copyBranch(Tree tree, int level, long child, int growth) {
        ByteBuffer buffer = heap.buffer(path.nodes[level]);
        int node = Ref.offset(path.nodes[level]);
        int index = path.indexes[level];
        int count = Node.count(buffer, node);
        int keyBytes = Node.keyBytes(buffer, node);
        int childBytes = Branch.bytes(level, count, tree.monoid != null);
        long aggregate;
        long copy;
        try {
            aggregate = tree.monoid == null ? 0 : tree.aggregate(child);
            copy = Node.allocate(allocator, keyBytes, childBytes, count);
        } catch (Throwable failure) {
            allocator.release(child);
            throw failure;
        }
        ByteBuffer to = heap.buffer(copy);
        int toNode = Ref.offset(copy);
        to.put(toNode, buffer, node, Node.KEYS + keyBytes + childBytes);
        // A branch that is itself borrowing has nothing to lend.
        if (defersCounts && loans.find(path.nodes[level]) == Loans.NONE) {
            loans.add(copy, path.nodes[level], level, count, index);
        } else {
            Node.retainRefs(heap, buffer, node, 0, index);
            Node.retainRefs(heap, buffer, node, index + 1, count);
        }
        Branch.setChild(to, toNode, index, child);
        Branch.setSize(to, toNode, index, Branch.size(buffer, node, index) + growth);
        if (tree.monoid != null) {
            Branch.setAggregate(to, toNode, index, aggregate);
        }
        return copy;
    }

    /** Brings up to date, in place, what the owned branches of the path say of their children. */
    private void summarizeFrom(Tree tree, int lowest, int growth) {
        for (int level = lowest; level <= path.height && (growth != 0 || tree.monoid != null); level++) {
            ByteBuffer buffer = heap.buffer(path.nodes[level]);
            int node = Ref.offset(path.nodes[level]);
            int index = path.indexes[level];
            Branch.setSize(buffer, node, index, Branch.size(buffer, node, index) + growth);
            if (tree.monoid != null) {
                Branch.setAggregate(buffer, node, index, tree.aggregate(Branch.child(buffer, node, index)));
            }
        }
    }
}
