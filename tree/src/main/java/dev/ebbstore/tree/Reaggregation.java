package dev.ebbstore.tree;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.node.Branch;
import java.util.HashSet;
import java.util.Set;

/**
 * Recomputes, in place, the aggregates of trees that were built with another monoid. Meanwhile nobody may change those
 * trees or read their aggregates; their keys and values can be read. A shared branch is done once.
 */
public final class Reaggregation {
    private final Set<Long> done = new HashSet<>();

    /** Makes a borrowed tree agree with the monoid of the given type. O(n), and allocates no tuple. */
    public void apply(Tree tree, long root) {
        if (root == Ref.NULL || tree.height(root) == 0 || !done.add(root)) {
            return;
        }
        for (int i = 0; i < tree.count(root); i++) {
            long child = tree.child(root, i);
            apply(tree, child);
            Branch.setAggregate(tree.heap.buffer(root), Ref.offset(root), i, tree.aggregate(child));
        }
    }
}
