package dev.ebbstore.bench.experiments;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.vm.VersionMaintenance;
import dev.ebbstore.vm.Words;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongConsumer;

/**
 * One inserting writer beside range-sum readers, from construction until {@link #finish}. Only the
 * {@link VersionMaintenance}, and who frees what it hands over, differ between algorithms.
 */
final class RangeSumRound {
    /** Counted until some thread begins to free them. */
    final AtomicInteger liveVersions = new AtomicInteger(1);

    final AtomicLong inserted = new AtomicLong();

    private final SumTree shared;
    private final VersionMaintenance versions;
    private final int queriesEach;
    private final int updatesEach;
    private final boolean readersDefer;
    private final Workers<Effort> workers;

    /** A lock-free list of the roots that readers have left for the writer to free. */
    private final Queue<Long> leftByReaders = new ConcurrentLinkedQueue<>();

    /** Takes the readers' answers, so that the compiler cannot drop the queries. */
    private final AtomicLong answers = new AtomicLong();

    private volatile boolean stopped;

    // Written once, by the writer as it ends.
    private long lastRoot;
    private int mostBeforeUpdate;
    private int mostAfterCommit;
    private double meanBeforeUpdate;

    /** The versions are counted as in the paper, just before an update is set, and also at their peak, just after. */
    record Result(
            double queriesPerSecond,
            double updatesPerSecond,
            int mostBeforeUpdate,
            double meanBeforeUpdate,
            int mostAfterCommit,
            double readersFreeing,
            double writerFreeing) {}

    /** One thread's rate, and the share of its time that went to freeing. */
    private record Effort(double perSecond, double freeing) {}

    /** Frees versions on one thread, and times that. */
    private final class Collector implements LongConsumer {
        private final Allocator allocator;
        private final long startNanos = System.nanoTime();
        private long freeingNanos;

        Collector(Allocator allocator) {
            this.allocator = allocator;
        }

        @Override
        public void accept(long root) {
            liveVersions.decrementAndGet();
            long before = System.nanoTime();
            allocator.release(root);
            freeingNanos += System.nanoTime() - before;
        }

        LongConsumer forReader() {
            return readersDefer ? leftByReaders::add : this;
        }

        void freeWhatWasLeft() {
            for (Long root = leftByReaders.poll(); root != null; root = leftByReaders.poll()) {
                accept(root);
            }
        }

        Effort effort(long operations) {
            double nanos = (double) (System.nanoTime() - startNanos);
            return new Effort(operations * 1e9 / nanos, freeingNanos / nanos);
        }
    }

    RangeSumRound(SumTree shared, Algorithm algorithm, int threads, int queriesEach, int updatesEach) {
        this.shared = shared;
        this.queriesEach = queriesEach;
        this.updatesEach = updatesEach;
        readersDefer = algorithm.readersDefer();
        // One more, for a stalled reader. All attach before any starts, so that P is the same throughout.
        versions = algorithm.open(threads + 1, shared.root, Words.Memory.HEAP);
        int[] processes = new int[threads];
        for (int i = 0; i < threads; i++) {
            processes[i] = versions.attach();
        }
        workers = new Workers<>(threads, index -> {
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
                versions.release(process, new Collector(allocator).forReader());
            }
            versions.detach(process);
        };
    }

    /** Stops the threads, and then frees every old version and restores the tree. */
    Result finish() throws InterruptedException {
        stopped = true;
        List<Effort> efforts = workers.join();
        try (Allocator allocator = shared.heap.borrow()) {
            Collector collector = new Collector(allocator);
            collector.freeWhatWasLeft();
            shared.heap.retain(lastRoot);
            versions.forEachUncollected(collector);
        }
        if (liveVersions.get() != 0) {
            throw new IllegalStateException(liveVersions + " versions were neither collected nor listed.");
        }
        shared.restore(lastRoot, inserted.get());
        List<Effort> readers = efforts.subList(1, efforts.size());
        return new Result(
                readers.stream().mapToDouble(Effort::perSecond).sum(),
                efforts.get(0).perSecond(),
                mostBeforeUpdate,
                meanBeforeUpdate,
                mostAfterCommit,
                readers.stream().mapToDouble(Effort::freeing).average().orElseThrow(),
                efforts.get(0).freeing());
    }

    private Effort write(int process, Allocator allocator) {
        Editor editor = new Editor(shared.heap, allocator);
        Cell key = new Cell();
        Cell value = new Cell();
        long index = shared.nextIndex;
        long commits = 0;
        long sumBefore = 0;
        int mostBefore = 0;
        int mostAfter = 0;
        long root;
        Collector collector = new Collector(allocator);
        do {
            root = shared.heap.retain(versions.acquire(process));
            for (int i = 0; i < updatesEach; i++) {
                long fresh = shared.data.key(index++);
                root = editor.put(shared.tree, root, key.setWord(fresh), value.setWord(shared.data.value(fresh)));
            }
            int live = liveVersions.get();
            sumBefore += live;
            mostBefore = Math.max(mostBefore, live);
            if (!versions.set(process, root)) {
                throw new IllegalStateException("The only writer lost a conflict.");
            }
            mostAfter = Math.max(mostAfter, liveVersions.incrementAndGet());
            versions.release(process, collector);
            collector.freeWhatWasLeft();
            inserted.setRelease(++commits * updatesEach);
        } while (!stopped);
        lastRoot = root;
        mostBeforeUpdate = mostBefore;
        mostAfterCommit = mostAfter;
        meanBeforeUpdate = (double) sumBefore / commits;
        return collector.effort(inserted.get());
    }

    private Effort read(int process, Allocator allocator) {
        Tree tree = shared.tree;
        SplittableRandom random = new SplittableRandom();
        Cell key = new Cell();
        long queries = 0;
        long sums = 0;
        Collector collector = new Collector(allocator);
        LongConsumer collect = collector.forReader();
        do {
            long root = versions.acquire(process);
            for (int i = 0; i < queriesEach; i++) {
                long one = random.nextLong();
                long other = random.nextLong();
                long from = tree.rank(root, key.setWord(Math.min(one, other)), false);
                sums += tree.aggregate(root, from, tree.rank(root, key.setWord(Math.max(one, other)), true));
            }
            versions.release(process, collect);
            queries += queriesEach;
        } while (!stopped);
        answers.addAndGet(sums);
        return collector.effort(queries);
    }
}
