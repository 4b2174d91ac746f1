package dev.ebbstore.tree.bulk;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.concurrent.ForkJoinPool;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Operations on many entries at once. Each borrows its trees, shares their untouched subtrees, and returns an owned
 * tree; if it throws, it has changed and leaked nothing.
 *
 * @param tree the type of all the trees involved
 * @param editor the calling thread's editor
 * @param pool where large operations run, or null to stay on the calling thread
 */
public record Bulk(Tree tree, Editor editor, @Nullable ForkJoinPool pool) {
    /** The entries whose ranks lie in {@code [from, to)}. O(log n). */
    public long slice(long root, long from, long to) {
        if (from == 0 && to >= tree.size(root)) {
            return tree.heap.retain(root);
        }
        try (Assembler out = editor.assemble(tree)) {
            new Feeder(tree, root, from).pass(Math.max(0, to - from), out);
            return out.finish();
        }
    }

    /** All entries but those whose ranks lie in {@code [from, to)}. O(log n). */
    public long cut(long root, long from, long to) {
        if (from >= to) {
            return tree.heap.retain(root);
        }
        try (Assembler out = editor.assemble(tree)) {
            new Feeder(tree, root, 0).pass(from, out);
            new Feeder(tree, root, to).pass(Long.MAX_VALUE, out);
            return out.finish();
        }
    }

    /** Merges two trees of m and n entries in O(m log(n/m + 1)), and in O(log n) if their keys do not interleave. */
    public long merge(long left, long right, Merge merge) {
        if (left == Ref.NULL || right == Ref.NULL) {
            long other = left == Ref.NULL ? right : left;
            return (left == Ref.NULL ? merge.keepsRight() : merge.keepsLeft()) ? tree.heap.retain(other) : Ref.NULL;
        }
        long smaller = tree.size(left) < tree.size(right) ? left : right;
        return ParallelBuild.build(editor, pool, tree, tree.size(smaller), (worker, from, to) -> {
            Bulk part = new Bulk(tree, worker, null);
            long leftPart = Ref.NULL;
            long rightPart = Ref.NULL;
            try {
                leftPart = part.slice(left, boundary(left, smaller, from), boundary(left, smaller, to));
                rightPart = part.slice(right, boundary(right, smaller, from), boundary(right, smaller, to));
                return merge.apply(worker, tree, leftPart, rightPart);
            } finally {
                worker.allocator().release(leftPart);
                worker.allocator().release(rightPart);
            }
        });
    }

    /** The rank in a tree that matches a rank of the tree by which the work is divided. */
    private long boundary(long root, long divided, long rank) {
        if (rank == 0 || rank == tree.size(divided)) {
            return rank == 0 ? 0 : tree.size(root);
        }
        TreeCursor cursor = new TreeCursor(tree).on(tree, divided);
        cursor.select(rank);
        return tree.rank(root, cursor.key(new Cell()), false);
    }

    /** The entries that pass a test, which sees large values as references. O(n). */
    public long filter(long root, BiPredicate<Cell, Cell> keeps) {
        return ParallelBuild.build(editor, pool, tree, tree.size(root), (worker, from, to) -> {
            Feeder scout = new Feeder(tree, root, from);
            Feeder feeder = new Feeder(tree, root, from);
            Cell key = new Cell();
            Cell value = new Cell();
            try (Assembler out = worker.assemble(tree)) {
                long kept = 0;
                for (long rank = from; rank < to; rank++, scout.cursor.next()) {
                    if (keeps.test(scout.cursor.key(key), scout.cursor.value(value))) {
                        kept++;
                    } else {
                        feeder.pass(kept, out);
                        feeder.pass(1, null);
                        kept = 0;
                    }
                }
                feeder.pass(kept, out);
                return out.finish();
            }
        });
    }
}
