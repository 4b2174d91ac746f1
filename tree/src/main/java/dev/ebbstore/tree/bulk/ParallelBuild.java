package dev.ebbstore.tree.bulk;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Editor;
import java.util.concurrent.ForkJoinPool;
import org.jspecify.annotations.Nullable;

/** Builds a tree by divide and conquer: a {@link WorkSharing} builds each part of a range of ranks, and all are joined. */
public final class ParallelBuild {
    /** A smaller part would cost more to hand over than to build. */
    public static final int MIN_ENTRIES = 4096;

    /** Several for each thread, since parts of equal length need not take equal time. */
    private static final int PARTS_PER_THREAD = 4;

    /** Makes an owned tree for the ranks {@code [from, to)}. */
    interface Builder {
        long build(Editor editor, long from, long to);
    }

    private ParallelBuild() {}

    /** Whether so many entries would be shared among threads. */
    static boolean divides(@Nullable ForkJoinPool pool, long entries) {
        return pool != null && entries >= 2 * MIN_ENTRIES && WorkSharing.threads(pool) > 1;
    }

    /** Returns an owned tree. If any part fails, all are freed and its very exception is thrown. */
    static long build(Editor editor, @Nullable ForkJoinPool pool, Tree tree, long entries, Builder builder) {
        if (pool == null || !divides(pool, entries)) {
            return builder.build(editor, 0, entries);
        }
        int parts = (int) Math.min(entries / MIN_ENTRIES, (long) WorkSharing.threads(pool) * PARTS_PER_THREAD);
        long[] results = new long[parts];
        boolean mayUseReserve = editor.allocator().mayUseReserve();
        try {
            WorkSharing.run(pool, parts, part -> {
                try (Allocator allocator = tree.heap.borrow()) {
                    allocator.useReserve(mayUseReserve);
                    Editor worker = new Editor(tree.heap, allocator);
                    results[part] = builder.build(worker, entries * part / parts, entries * (part + 1) / parts);
                }
            });
            return join(editor, tree, results);
        } finally {
            for (long part : results) {
                editor.allocator().release(part);
            }
        }
    }

    private static long join(Editor editor, Tree tree, long[] parts) {
        try (Assembler out = editor.assemble(tree)) {
            for (long part : parts) {
                out.addTree(part);
            }
            return out.finish();
        }
    }
}
