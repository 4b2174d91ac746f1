package dev.ebbstore.tree;

import dev.ebbstore.alloc.Allocator;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.RecursiveAction;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import org.jspecify.annotations.Nullable;

/** Builds a tree by divide and conquer: each part of a range of ranks on a worker of its own, then all joined. */
final class Parts {
    /** A smaller part would cost more to hand over than to build. */
    static final int MIN_ENTRIES = 4096;

    /** Several for each thread, since parts of equal length need not take equal time. */
    private static final int PARTS_PER_THREAD = 4;

    /** Makes an owned tree for the ranks {@code [from, to)}. */
    interface Builder {
        long build(Editor editor, long from, long to);
    }

    private final Tree tree;
    private final Builder builder;
    private final long entries;
    private final long[] results;
    private final boolean mayUseReserve;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    /** A pool that is shut down returns while workers still run. They hold this, so the caller can wait them out. */
    private final ReadWriteLock running = new ReentrantReadWriteLock();

    private Parts(Tree tree, Builder builder, long entries, int parts, boolean mayUseReserve) {
        this.tree = tree;
        this.builder = builder;
        this.entries = entries;
        this.results = new long[parts];
        this.mayUseReserve = mayUseReserve;
    }

    /** Returns an owned tree. If any part fails, all are freed and its very exception is thrown. */
    static long build(Editor editor, @Nullable ForkJoinPool pool, Tree tree, long entries, Builder builder) {
        if (pool == null || entries < 2 * MIN_ENTRIES) {
            return builder.build(editor, 0, entries);
        }
        int parts = (int) Math.min(entries / MIN_ENTRIES, (pool.getParallelism() + 1L) * PARTS_PER_THREAD);
        return new Parts(tree, builder, entries, parts, editor.allocator().mayUseReserve()).run(editor, pool);
    }

    private long run(Editor editor, ForkJoinPool pool) {
        try {
            if (!Pools.tryRun(pool, new Range(0, results.length)::compute)) {
                for (int part = 0; part < results.length; part++) {
                    buildPart(part);
                }
            }
        } catch (RuntimeException | Error e) {
            failure.compareAndSet(null, e);
        }
        running.writeLock().lock();
        try (Assembler out = editor.assemble(tree)) {
            Throwable cause = failure.get();
            if (cause != null) {
                Parts.<RuntimeException>rethrow(cause);
            }
            for (long part : results) {
                out.addTree(part);
            }
            return out.finish();
        } finally {
            for (long part : results) {
                editor.allocator().release(part);
            }
            running.writeLock().unlock();
        }
    }

    @SuppressWarnings("unchecked") // A callback written in another JVM language may throw a checked exception.
    private static <T extends Throwable> void rethrow(Throwable cause) throws T {
        throw (T) cause;
    }

    private void buildPart(int part) {
        running.readLock().lock();
        try {
            if (failure.get() == null) {
                try (Allocator allocator = tree.heap.borrow()) {
                    allocator.useReserve(mayUseReserve);
                    results[part] = builder.build(new Editor(tree.heap, allocator), start(part), start(part + 1));
                }
            }
        } catch (Throwable e) {
            failure.compareAndSet(null, e);
        } finally {
            running.readLock().unlock();
        }
    }

    private long start(int part) {
        return entries * part / results.length;
    }

    @SuppressWarnings("serial")
    private final class Range extends RecursiveAction {
        private final int from;
        private final int to;

        Range(int from, int to) {
            this.from = from;
            this.to = to;
        }

        @Override
        protected void compute() {
            if (to - from == 1) {
                buildPart(from);
            } else {
                int middle = (from + to) >>> 1;
                invokeAll(new Range(from, middle), new Range(middle, to));
            }
        }
    }
}
