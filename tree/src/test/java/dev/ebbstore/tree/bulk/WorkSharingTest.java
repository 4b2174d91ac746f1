package dev.ebbstore.tree.bulk;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cells;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.Phaser;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class WorkSharingTest {
    private ForkJoinPool pool = new ForkJoinPool(4);

    @AfterEach
    void stopPool() {
        pool.shutdownNow();
    }

    /** The lock stands for the writers' turn. A caller that joined would meet another writer on its own stack. */
    @ParameterizedTest
    @ValueSource(ints = {1, 3, 7, 31})
    void aBulkOperationRunsNoOtherTaskOfItsPool(int workers) throws Exception {
        pool = new ForkJoinPool(workers);
        ReentrantLock turn = new ReentrantLock();
        AtomicInteger nested = new AtomicInteger();
        long[] keys = new Random(1).longs(5 * ParallelBuild.MIN_ENTRIES).toArray();
        try (Heap heap = new Heap(64 << 20)) {
            Runnable write = () -> {
                turn.lock();
                try {
                    nested.addAndGet(turn.getHoldCount() - 1);
                    load(heap, keys);
                } finally {
                    turn.unlock();
                }
            };
            for (int round = 0; round < 3; round++) {
                pool.submit(() -> IntStream.range(0, 12).parallel().forEach(file -> write.run()))
                        .get(30, SECONDS);
            }
            heap.verify();
        }
        assertThat(nested).hasValue(0);
    }

    private void load(Heap heap, long[] keys) {
        Tree tree = new Tree(heap, Tree.Keys.LONG, Tree.Values.LONG, null);
        try (Allocator allocator = heap.borrow()) {
            long root = new BulkEdit(tree, new Editor(heap, allocator), pool)
                    .putAll(Ref.NULL, Cells.ofWords(keys), Cells.ofWords(keys), (editor, left, right) -> true);
            assertThat(tree.size(root)).isEqualTo(keys.length);
            allocator.release(root);
        }
    }

    @Test
    void asManyThreadsAsThePoolHasRunEachPartOnce() {
        Phaser together = new Phaser(4);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        AtomicIntegerArray runs = new AtomicIntegerArray(100);
        WorkSharing.run(pool, runs.length(), part -> {
            if (threads.add(Thread.currentThread())) {
                together.arriveAndAwaitAdvance();
            }
            runs.incrementAndGet(part);
        });
        assertThat(threads).hasSize(4).contains(Thread.currentThread());
        assertThat(IntStream.range(0, runs.length()).map(runs::get)).containsOnly(1);
    }

    @Test
    void theCallerDoesEverythingWhileAllWorkersAreBlocked() {
        Phaser blocked = new Phaser(5);
        Semaphore released = new Semaphore(0);
        for (int i = 0; i < 4; i++) {
            pool.execute(() -> {
                blocked.arrive();
                released.acquireUninterruptibly();
            });
        }
        blocked.arriveAndAwaitAdvance();
        List<Integer> parts = new ArrayList<>();
        WorkSharing.run(pool, 3, parts::add);
        released.release(4);
        assertThat(pool.awaitQuiescence(30, SECONDS)).isTrue();
        assertThat(parts).containsExactly(0, 1, 2);
    }

    @Test
    void neitherAFailureNorAnInterruptLeavesAPartRunning() {
        Phaser together = new Phaser(2);
        AtomicInteger finished = new AtomicInteger();
        Error failure = new StackOverflowError();
        assertThatThrownBy(() -> WorkSharing.run(pool, 2, part -> {
                    together.arriveAndAwaitAdvance();
                    if (!ForkJoinTask.inForkJoinPool()) {
                        Thread.currentThread().interrupt();
                        throw failure;
                    }
                    LockSupport.parkNanos(50_000_000);
                    finished.incrementAndGet();
                }))
                .isSameAs(failure);
        assertThat(finished).hasValue(1);
        assertThat(Thread.interrupted()).isTrue();
    }
}
