package dev.ebbstore.tree;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.RefValues;
import dev.ebbstore.tree.node.Weight;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;
import org.agrona.collections.LongHashSet;

/** Checks the invariants of trees. Each check is local to a node, so a node that trees share is checked once. */
public final class TreeAudit {
    private final LongHashSet seen = new LongHashSet();

    /**
     * Checks order, balance, sizes and aggregates.
     *
     * @param nested receives each value of a tree of trees
     * @throws IllegalStateException at the first fault
     */
    public void verify(Tree tree, long root, LongConsumer nested) {
        if (root == Ref.NULL || !seen.add(root)) {
            return;
        }
        ByteBuffer buffer = tree.heap.buffer(root);
        int node = Ref.offset(root);
        int height = Node.height(buffer, node);
        int count = Node.count(buffer, node);
        check(count > (height == 0 ? 0 : 1), "a node has too few entries");
        Cell key = new Cell();
        int weight = 0;
        for (int i = 0; i < count; i++) {
            tree.keys.read(buffer, node, i, key);
            check(tree.keys.search(buffer, node, key) == i, "a node's keys are out of order");
            weight += Weight.of(key.length + (height == 0 ? tree.values.length(buffer, node, i) : 0));
            if (height > 0) {
                verify(tree, Branch.child(buffer, node, i), nested);
                checkChild(tree, root, i, key);
            } else if (tree.values == RefValues.COLUMN) {
                nested.accept(Node.ref(buffer, node, i));
            }
        }
        check(weight == Node.weight(buffer, node) && weight <= Weight.MAX, "a node's weight is wrong");
    }

    private static void checkChild(Tree tree, long parent, int index, Cell bound) {
        ByteBuffer buffer = tree.heap.buffer(parent);
        int node = Ref.offset(parent);
        long child = Branch.child(buffer, node, index);
        check(tree.height(child) == tree.height(parent) - 1, "leaves lie at different depths");
        check(!tree.isTooLight(child), "a node should have been merged");
        check(tree.size(child) == Branch.size(buffer, node, index), "a branch has a wrong size");
        check(
                tree.monoid == null || tree.aggregate(child) == Branch.aggregate(buffer, node, index),
                "a branch has a wrong aggregate; is the function associative, and free of state?");
        if (index > 0) {
            long before = Branch.child(buffer, node, index - 1);
            check(
                    tree.rank(child, bound, false) == 0 && tree.rank(before, bound, false) == tree.size(before),
                    "a branch's key does not separate its children");
        }
    }

    private static void check(boolean holds, String otherwise) {
        if (!holds) {
            throw new IllegalStateException(otherwise);
        }
    }
}
