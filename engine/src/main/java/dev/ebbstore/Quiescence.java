package dev.ebbstore;

import dev.ebbstore.alloc.Allocator;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import org.agrona.collections.LongHashSet;

/**
 * Holds all reference counts still for a walk that reads them. Writers wait meanwhile. Readers do not: a version
 * that one of them releases is queued, and collected when the walk ends.
 */
final class Quiescence {
    // A slot sets `mutating` and then reads `paused`; a walker sets `paused` and then reads `mutating`. Both are
    // volatile, so at least one of the two sees the other.

    private static final long POLL_NANOS = 100_000;
    private static final long FIRST_ATTEMPT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Far longer than a reader needs to queue a version that it has released. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Engine engine;
    private final ReentrantLock walking = new ReentrantLock(true);
    private final Queue<Long> deferred = new ConcurrentLinkedQueue<>();
    private volatile boolean paused;

    Quiescence(Engine engine) {
        this.engine = engine;
    }

    /** Runs a walk on the roots of all uncollected versions. Blocks until the open transactions have ended. */
    <T> T atRest(Function<long[], T> walk) {
        if (engine.callerIsWriting()) {
            throw new IllegalStateException("This waits for all transactions of " + engine
                    + " to end, and the calling thread has one open. Close it first.");
        }
        return engine.withMemory(() -> {
            // An open transaction may be waiting for one that is held up here, so those are let through now and then.
            for (long nanos = FIRST_ATTEMPT_NANOS; ; nanos *= 2) {
                lock();
                try {
                    paused = true;
                    if (comesToRest(nanos)) {
                        return walk.apply(roots());
                    }
                } finally {
                    resume();
                }
            }
        });
    }

    /** Blocks only during a walk. */
    void enterWriter(Slot slot) {
        slot.mutating = true;
        if (paused) {
            slot.mutating = false;
            lock();
            slot.mutating = true;
            walking.unlock();
        }
    }

    /** Lets a slot change counts until it clears {@code mutating}, unless a walk is on. Wait-free. */
    boolean tryEnter(Slot slot) {
        slot.mutating = true;
        boolean entered = !paused;
        slot.mutating = entered;
        return entered;
    }

    /** Lock-free. */
    void collectForReader(Slot slot, long root) {
        slot.mutating = true;
        try {
            boolean queued = paused && deferred.add(root);
            // The walk may have ended, and emptied the queue, just before that.
            if (!queued || !paused) {
                try (Allocator allocator = slot.borrowAllocator()) {
                    if (queued) {
                        collectDeferred(allocator);
                    } else {
                        engine.collect(allocator, root);
                    }
                }
            }
        } finally {
            slot.mutating = false;
        }
    }

    private boolean comesToRest(long nanos) {
        long start = System.nanoTime();
        while (engine.slots.any(slot -> slot.mutating)) {
            // A monitor or a collecting reader comes to rest by itself.
            if (engine.callerHoldsUpCommits(null) && engine.slots.any(slot -> slot.mutating && slot.isWriter)) {
                throw engine.heldUpByCaller();
            }
            if (System.nanoTime() - start > nanos && walking.hasQueuedThreads()) {
                return false;
            }
            pause();
        }
        return true;
    }

    private void resume() {
        paused = false;
        try (Allocator allocator = engine.heap.borrow()) {
            collectDeferred(allocator);
        } finally {
            walking.unlock();
        }
    }

    private long[] roots() {
        long start = System.nanoTime();
        while (true) {
            LongHashSet roots = new LongHashSet();
            engine.versions.forEachUncollected(roots::add);
            roots.addAll(deferred);
            if (roots.size() == engine.liveVersions.get()) {
                return roots.stream().mapToLong(Long::longValue).toArray();
            }
            if (System.nanoTime() - start > PATIENCE_NANOS) {
                throw new IllegalStateException(
                        engine + " counts " + engine.liveVersions + " live versions, but has " + roots.size() + ".");
            }
            pause();
        }
    }

    private void collectDeferred(Allocator allocator) {
        for (Long root = deferred.poll(); root != null; root = deferred.poll()) {
            engine.collect(allocator, root);
        }
    }

    private void lock() {
        try {
            if (walking.hasQueuedThreads() || !walking.tryLock()) {
                walking.lockInterruptibly();
            }
        } catch (InterruptedException e) {
            throw engine.interrupted("for a walk of the store to end", e);
        }
    }

    private void pause() {
        LockSupport.parkNanos(POLL_NANOS);
        if (Thread.currentThread().isInterrupted()) {
            throw engine.interrupted("for transactions to end", new InterruptedException());
        }
    }
}
