package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Column;
import dev.ebbstore.tree.node.Cuts;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.Weight;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Changes one node of a path by moving its bytes around an entry, without decoding them.
 *
 * <p>A node that is shared is copied. One that is owned changes where it lies, or moves if it then needs a slot of
 * another size, so it ends in the smallest slot that fits. Each method returns the node as it now is, or
 * {@link Ref#NULL} if the change needs a split, a merge or another encoding. Then, and if it throws, nothing has changed.
 */
final class Splicer {
    private final Heap heap;
    private final EditPath path;
    private final Loans loans;
    private final Cuts cuts = new Cuts();

    Splicer(Heap heap, EditPath path, Loans loans) {
        this.heap = heap;
        this.path = path;
        this.loans = loans;
    }

    /** Puts the path's key in its leaf, or without a value removes it. A reference in the value is borrowed. */
    long leaf(Tree tree, Allocator allocator, boolean owned, Cell key, @Nullable Cell value) {
        long ref = path.nodes[0];
        ByteBuffer buffer = heap.buffer(ref);
        int node = Ref.offset(ref);
        long header = Node.header(buffer, node);
        int index = path.indexes[0];
        int removed = path.found ? 1 : 0;
        int added = value == null ? 0 : 1;
        int oldLength = path.found ? tree.values.length(buffer, node, index) : 0;
        int weight = Node.weightIn(header)
                - removed * Weight.of(key.length + oldLength)
                + (value == null ? 0 : Weight.of(key.length + value.length));
        Cell newKey = path.found ? null : key;
        cuts.clear();
        if (weight > Weight.MAX
                || (path.height == 0 ? weight == 0 : Weight.isTooLight(weight))
                || (removed != added
                        && tree.keys.cut(buffer, node, header, index, removed, newKey, cuts) == Column.NO_FIT)) {
            return Ref.NULL;
        }
        int keyBytes = Node.keyBytesIn(header) + cuts.growth();
        int end = tree.values.cut(buffer, node, header, index, removed, value, cuts);
        if (end == Column.NO_FIT) {
            return Ref.NULL;
        }
        int count = Node.countIn(header) - removed + added;
        int refs = Node.refsIn(header) == 0 ? 0 : count;
        long leaf = slotFor(allocator, ref, owned, end, keyBytes, refs);
        if (refs > 0) {
            heap.retain(value == null ? Ref.NULL : value.word);
            share(tree, allocator, ref, owned, leaf, index, removed, added);
        }
        moveBytes(allocator, ref, owned, end, leaf, refs);
        ByteBuffer to = heap.buffer(leaf);
        int toNode = Ref.offset(leaf);
        long newHeader = Node.setHeader(to, toNode, keyBytes, refs, count, 0, weight);
        if (removed != added) {
            tree.keys.fill(to, toNode, newHeader, index, removed * key.length, newKey);
        }
        tree.values.fill(to, toNode, newHeader, index, oldLength, value);
        return leaf;
    }

    /** Puts new leaves, which are borrowed, in the place of the old ones in the path's lowest branch. */
    long lowestBranch(Tree tree, Allocator allocator, boolean owned, NewLeaves leaves) {
        long ref = path.nodes[1];
        ByteBuffer buffer = heap.buffer(ref);
        int node = Ref.offset(ref);
        long header = Node.header(buffer, node);
        // The first leaf keeps its key, so only the entry after it comes, goes or changes.
        int second = leaves.from + 1;
        int removed = leaves.to - second;
        int added = leaves.right == Ref.NULL ? 0 : 1;
        Cell bound = added == 0 ? null : leaves.bound;
        int oldLength = removed == 0 ? 0 : tree.keys.length(buffer, node, second);
        int weight = Node.weightIn(header) - removed * Weight.of(oldLength) + added * Weight.of(leaves.bound.length);
        int count = Node.countIn(header) - removed + added;
        cuts.clear();
        if (weight > Weight.MAX
                || (path.height == 1 ? count == 1 : Weight.isTooLight(weight))
                || (bound != null && second == 1 && !tree.keys.maySecond(buffer, node, bound))
                || tree.keys.cut(buffer, node, header, second, removed, bound, cuts) == Column.NO_FIT) {
            return Ref.NULL;
        }
        int keyBytes = Node.keyBytesIn(header) + cuts.growth();
        int end = Branch.cut(buffer, node, second, removed, added, tree.monoid != null, cuts);
        long leftAggregate = aggregateOf(tree, leaves.left);
        long rightAggregate = aggregateOf(tree, leaves.right);
        long branch = slotFor(allocator, ref, owned, end, keyBytes, count);
        share(tree, allocator, ref, owned, branch, leaves.from, 1 + removed, 1 + added);
        moveBytes(allocator, ref, owned, end, branch, count);
        ByteBuffer to = heap.buffer(branch);
        int toNode = Ref.offset(branch);
        long newHeader = Node.setHeader(to, toNode, keyBytes, count, count, 1, weight);
        tree.keys.fill(to, toNode, newHeader, second, oldLength, bound);
        if (second == 1) {
            tree.keys.lowerFirst(to, toNode);
        }
        adopt(tree, branch, leaves.from, leaves.left, leftAggregate);
        if (added > 0) {
            adopt(tree, branch, second, leaves.right, rightAggregate);
        }
        return branch;
    }

    /** Copies a branch of the path with its child replaced. Consumes that child, even when it fails. */
    long copyBranch(Tree tree, Allocator allocator, int level, long child, int growth) {
        long ref = path.nodes[level];
        ByteBuffer buffer = heap.buffer(ref);
        int node = Ref.offset(ref);
        long header = Node.header(buffer, node);
        int index = path.indexes[level];
        int count = Node.countIn(header);
        int keyBytes = Node.keyBytesIn(header);
        int childBytes = Branch.bytes(level, count, tree.monoid != null);
        long aggregate;
        long copy;
        try {
            aggregate = aggregateOf(tree, child);
            copy = Node.allocate(allocator, keyBytes, childBytes, count);
        } catch (Throwable failure) {
            allocator.release(child);
            throw failure;
        }
        loans.copied(tree, ref, copy, index, 1, 1);
        ByteBuffer to = heap.buffer(copy);
        int toNode = Ref.offset(copy);
        Node.copy(buffer, node, Node.KEYS + keyBytes + childBytes, to, toNode);
        Branch.setChild(to, toNode, index, child);
        if (growth != 0) {
            Branch.addToSize(to, Branch.sizeWord(to, toNode, level, index), level, growth);
        }
        if (tree.monoid != null) {
            Branch.setAggregate(to, toNode, index, aggregate);
        }
        return copy;
    }

    /** The slot for a node that ends at {@code end} once it has been cut: its own if that will do, or a new one. */
    private long slotFor(Allocator allocator, long ref, boolean owned, int end, int keyBytes, int refs) {
        int bytes = end - Ref.offset(ref) + cuts.growth();
        if (owned && (cuts.growth() == 0 || Tuple.belongsIn(ref, bytes, refs))) {
            return ref;
        }
        return Node.allocate(allocator, keyBytes, bytes - Node.KEYS - keyBytes, refs);
    }

    private void share(
            Tree tree, Allocator allocator, long ref, boolean owned, long target, int index, int removed, int added) {
        if (owned) {
            loans.changing(ref, index, removed, added, allocator);
        } else {
            loans.copied(tree, ref, target, index, removed, added);
        }
    }

    private void moveBytes(Allocator allocator, long ref, boolean owned, int end, long target, int refs) {
        if (target == ref) {
            cuts.move(heap.buffer(ref), end);
            return;
        }
        cuts.copy(heap.buffer(ref), Ref.offset(ref), end, heap.buffer(target), Ref.offset(target));
        if (owned) {
            loans.moved(ref, target, refs > 0, allocator);
        }
    }

    private void adopt(Tree tree, long branch, int index, long leaf, long aggregate) {
        ByteBuffer buffer = heap.buffer(branch);
        int node = Ref.offset(branch);
        Branch.setChild(buffer, node, index, heap.retain(leaf));
        Branch.setSize(buffer, node, index, tree.count(leaf));
        if (tree.monoid != null) {
            Branch.setAggregate(buffer, node, index, aggregate);
        }
    }

    private static long aggregateOf(Tree tree, long root) {
        return tree.monoid == null ? 0 : tree.aggregate(root);
    }
}
