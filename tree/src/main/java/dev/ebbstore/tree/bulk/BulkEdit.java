package dev.ebbstore.tree.bulk;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.BatchEditor;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Weight;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/**
 * Merges many entries into a tree. A sparse batch is applied as single edits, which reuse the nodes that the caller owns.
 * A dense one would change most leaves several times, so {@link Bulk} builds them anew instead, which also packs them.
 *
 * <p>Each method consumes the root, even when it throws, and returns an owned one. It is the same root if nothing was
 * there to remove. The values of the tree must not be trees.
 *
 * @param tree the type of all the trees involved
 * @param editor the calling thread's editor
 * @param pool where large operations run, or null to stay on the calling thread
 */
public record BulkEdit(Tree tree, Editor editor, @Nullable ForkJoinPool pool) {
    /** A smaller batch is always applied as single edits. */
    private static final int FEW = Weight.MAX_ENTRIES;

    /** With at most this many stored entries for each new one, rebuilding is faster. */
    private static final int DENSE = 4;

    /**
     * With more stored entries than this for each new one, the work stays on the caller's thread. Workers have no
     * {@code Loans}, so they gain only if many edits share each copy of a branch.
     */
    private static final int SPARSE = 128;

    /** Entries in rising order. A position is an index among them. */
    private interface Batch {
        /** The first position at or after this one where a part may begin. */
        long align(long position);

        Cell key(long position, Cell into);

        BatchEditor.Source read(Editor reader, long from, long to);

        /** The entries as an owned tree. */
        long toTree();
    }

    /** Multi-insert, of unsorted entries. The combiner never drops a key. O(m log m + m log n). */
    public long putAll(long root, Cells keys, Cells values, Combiner combiner) {
        return mergeUnsorted(root, keys, values, Merge.union(combiner));
    }

    /** Multi-remove, of unsorted keys. O(m log m + m log n). */
    public long removeAll(long root, Cells keys) {
        return mergeUnsorted(root, keys, null, Merge.DIFFERENCE);
    }

    /** Merges another tree, which is borrowed, into this one. O(m log n), where m is the size of the smaller. */
    public long merge(long root, long other, Merge merge) {
        // The reference protects the other tree from the edits, even if the two are one.
        editor.forgetPaths();
        tree.heap.retain(other);
        long held = other;
        try {
            if (merge.keepsLeft() && merge.keepsRight() && tree.size(root) < tree.size(other)) {
                held = root;
                return apply(other, new TreeBatch(tree, root), tree.size(root), merge.mirrored());
            }
            return apply(root, new TreeBatch(tree, other), tree.size(other), merge);
        } finally {
            editor.forgetPaths();
            editor.allocator().release(held);
        }
    }

    private long mergeUnsorted(long root, Cells keys, @Nullable Cells values, Merge merge) {
        long owned = root;
        try (BatchSort sorted = editor.workspace(BatchSort.class, BatchSort::new)) {
            Batch batch = new ArrayBatch(this, sorted.sort(tree, keys, pool), values, merge.combiner());
            owned = Ref.NULL;
            return apply(root, batch, keys.count, merge);
        } finally {
            editor.allocator().release(owned);
        }
    }

    private long apply(long root, Batch batch, long count, Merge merge) {
        long owned = root;
        try {
            long spacing = root == Ref.NULL || !merge.keepsLeft() ? 0 : spacing(root, batch, count);
            if (spacing > SPARSE || (spacing > DENSE && !ParallelBuild.divides(pool, count))) {
                BatchEditor.Source source = batch.read(editor, 0, count);
                BatchEditor edits = editor.batches();
                owned = Ref.NULL;
                return edits.merge(tree, root, source, merge.combiner(), merge.keepsRight());
            }
            editor.settle();
            long merged = spacing > DENSE ? editInParts(root, batch, count, merge) : rebuild(root, batch, merge);
            // Nothing was removed. Keep the old root, or the commit would publish a version and cause conflicts.
            if (merge.equals(Merge.DIFFERENCE) && tree.size(merged) == tree.size(root)) {
                owned = merged;
                return root;
            }
            return merged;
        } finally {
            editor.allocator().release(owned);
        }
    }

    /** How many stored entries lie among those of the batch, for each of them. */
    private long spacing(long root, Batch batch, long count) {
        if (count < FEW) {
            return Long.MAX_VALUE;
        }
        Cell key = new Cell();
        return (tree.rank(root, batch.key(count - 1, key), true) - tree.rank(root, batch.key(0, key), false)) / count;
    }

    private long rebuild(long root, Batch batch, Merge merge) {
        long entries = batch.toTree();
        try {
            return new Bulk(tree, editor, pool).merge(root, entries, merge);
        } finally {
            editor.allocator().release(entries);
        }
    }

    private long editInParts(long root, Batch batch, long count, Merge merge) {
        return ParallelBuild.build(editor, pool, tree, count, (worker, from, to) -> {
            BatchEditor.Source source = batch.read(worker, from, to);
            BatchEditor edits = worker.batches();
            long part = new Bulk(tree, worker, null)
                    .slice(root, boundary(root, batch, count, from), boundary(root, batch, count, to));
            worker.begin(worker.allocator(), false);
            return edits.merge(tree, part, source, merge.combiner(), merge.keepsRight());
        });
    }

    /** The rank in the tree that matches a position in the batch. */
    private long boundary(long root, Batch batch, long count, long position) {
        long start = batch.align(position);
        if (start == 0 || start == count) {
            return start == 0 ? 0 : tree.size(root);
        }
        return tree.rank(root, batch.key(start, new Cell()), false);
    }

    private record ArrayBatch(
            BulkEdit on, BatchSort sorted, @Nullable Cells values, Combiner combiner) implements Batch {
        @Override
        public long align(long position) {
            return sorted.skipRepeats((int) position);
        }

        @Override
        public Cell key(long position, Cell into) {
            return sorted.key((int) position, into);
        }

        @Override
        public BatchEditor.Source read(Editor reader, long from, long to) {
            return new SortedEntries(sorted, values, combiner, reader, from, to);
        }

        @Override
        public long toTree() {
            return ParallelBuild.build(on.editor, on.pool, on.tree, sorted.count(), (worker, from, to) -> {
                BatchEditor.Source source = read(worker, from, to);
                Cell key = new Cell();
                Cell value = new Cell();
                try (Assembler out = worker.assemble(on.tree).leaveRoom()) {
                    while (source.next(key, value)) {
                        out.add(key, value);
                    }
                    return out.finish();
                }
            });
        }
    }

    private record TreeBatch(Tree tree, long root) implements Batch {
        @Override
        public long align(long position) {
            return position;
        }

        @Override
        public Cell key(long position, Cell into) {
            return new Feeder(tree, root, position).cursor.key(into);
        }

        @Override
        public BatchEditor.Source read(Editor reader, long from, long to) {
            TreeCursor cursor = new Feeder(tree, root, from).cursor;
            return new BatchEditor.Source() {
                private long left = to - from;

                @Override
                public boolean next(Cell key, Cell value) {
                    if (left == 0) {
                        return false;
                    }
                    cursor.key(key);
                    cursor.value(value);
                    if (--left > 0) {
                        cursor.next();
                    }
                    return true;
                }
            };
        }

        @Override
        public long toTree() {
            return tree.heap.retain(root);
        }
    }
}
