package dev.ebbstore.bench.experiments;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Editor;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.vm.VersionMaintenance;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * One inserting writer beside range-sum readers, from construction until {@link #finish}. Only the
 * {@link VersionMaintenance} differs between algorithms.
 */
final class RangeSumRound {
    /** Counted until a version's memory has been freed. */
    final AtomicInteger liveVersions = new AtomicInteger(1);

    final AtomicLong inserted = new AtomicLong();

    private final SumTree shared;
    private final VersionMaintenance versions;
    private final int queriesEach;
    private final int updatesEach;
    private final Crew<Double> crew;

    /** Takes the readers' answers, so that the compiler cannot drop the queries. */
    private final AtomicLong answers = new AtomicLong();

    private volatile boolean stopped;

    // Written once, by the writer as it ends.
    private long lastRoot;
    private int mostBeforeUpdate;
    private int mostAfterCommit;
    private double meanBeforeUpdate;

    /** The versions are counted as the paper does, before each update, and also at their peak, just after a commit. */
    record Result(
            double queriesPerSecond,
            double updatesPerSecond,
            int mostBeforeUpdate,
            double meanBeforeUpdate,
            int mostAfterCommit) {}

    RangeSumRound(SumTree shared, Algorithm algorithm, int threads, int queriesEach, int updatesEach) {
        this.shared = shared;
        this.queriesEach = queriesEach;
        this.updatesEach = updatesEach;
        // One more, for a stalled reader. All attach before any starts, so that P is the same throughout.
        versions = algorithm.open(threads + 1, shared.root);
        int[] processes = new int[threads];
        for (int i = 0; i < threads; i++) {
            processes[i] = versions.attach();
        }
        crew = new Crew<>(threads, index -> {
            try (Allocator allocator = shared.heap.borrow()) {
                return index == 0 ? write(processes[0], allocator) : read(processes[index], allocator);
            }
        });
    }

    /** Adds a reader that holds the current version until the returned action is run. */
    Runnable stall() {
        int process = versions.attach();
        versions.acquire(process);
        return () -> {
            try (Allocator allocator = shared.heap.borrow()) {
                versions.release(process, collector(allocator));
            }
            versions.detach(process);
        };
    }

    /** Stops the threads, and then frees every old version and restores the tree. */
    Result finish() throws InterruptedException {
        stopped = true;
        List<Double> rates = crew.join();
        try (Allocator allocator = shared.heap.borrow()) {
            LongConsumer collector = collector(allocator);
            shared.heap.retain(lastRoot);
            versions.forEachUncollected(collector);
        }
        if (liveVersions.get() != 0) {
            throw new IllegalStateException(liveVersions + " versions were neither collected nor listed.");
        }
        shared.restore(lastRoot, inserted.get());
        double queries = rates.stream().skip(1).mapToDouble(Double::doubleValue).sum();
        return new Result(queries, rates.get(0), mostBeforeUpdate, meanBeforeUpdate, mostAfterCommit);
    }

    private LongConsumer collector(Allocator allocator) {
        return root -> {
            allocator.release(root);
            liveVersions.decrementAndGet();
        };
    }

    private double write(int process, Allocator allocator) {
        LongConsumer collector = collector(allocator);
        Editor editor = new Editor(shared.heap, allocator);
        Cell key = new Cell();
        Cell value = new Cell();
        long index = shared.nextIndex;
        long commits = 0;
        long sumBefore = 0;
        int mostBefore = 0;
        int mostAfter = 0;
        long root;
        long start = System.nanoTime();
        do {
            int live = liveVersions.get();
            sumBefore += live;
            mostBefore = Math.max(mostBefore, live);
            root = shared.heap.retain(versions.acquire(process));
            for (int i = 0; i < updatesEach; i++) {
                long fresh = shared.data.key(index++);
                root = editor.put(shared.tree, root, key.setWord(fresh), value.setWord(shared.data.value(fresh)));
            }
            if (!versions.set(process, root)) {
                throw new IllegalStateException("The only writer lost a conflict.");
            }
            mostAfter = Math.max(mostAfter, liveVersions.incrementAndGet());
            versions.release(process, collector);
            inserted.setRelease(++commits * updatesEach);
        } while (!stopped);
        double rate = perSecond(inserted.get(), start);
        lastRoot = root;
        mostBeforeUpdate = mostBefore;
        mostAfterCommit = mostAfter;
        meanBeforeUpdate = (double) sumBefore / commits;
        return rate;
    }

    private double read(int process, Allocator allocator) {
        LongConsumer collector = collector(allocator);
        Tree tree = shared.tree;
        SplittableRandom random = new SplittableRandom();
        Cell key = new Cell();
        long queries = 0;
        long sums = 0;
        long start = System.nanoTime();
        do {
            long root = versions.acquire(process);
            for (int i = 0; i < queriesEach; i++) {
                long one = random.nextLong();
                long other = random.nextLong();
                long from = tree.rank(root, key.setWord(Math.min(one, other)), false);
                sums += tree.aggregate(root, from, tree.rank(root, key.setWord(Math.max(one, other)), true));
            }
            versions.release(process, collector);
            queries += queriesEach;
        } while (!stopped);
        answers.addAndGet(sums);
        return perSecond(queries, start);
    }

    private static double perSecond(long operations, long startNanos) {
        return operations * 1e9 / (System.nanoTime() - startNanos);
    }
}
