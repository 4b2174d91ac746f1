package dev.ebbstore.internal.version;

import dev.ebbstore.Collector;
import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Footprint;
import dev.ebbstore.alloc.Heap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.LongStream;
import org.agrona.collections.LongHashSet;

/**
 * Holds all reference counts still for a walk that reads them. Writers wait meanwhile. Readers do not: a version
 * that one of them releases waits among the {@link Unfreed}.
 */
public final class Quiescence {
    // A process sets `mutating` and then reads `paused`; a walker sets `paused` and then reads `mutating`. Both are
    // volatile, so at least one of the two sees the other.

    private static final long POLL_NANOS = 100_000;
    private static final long FIRST_ATTEMPT_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    /** Far longer than a reader needs to queue a version that it has released. */
    private static final long PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(10);

    private final Heap heap;
    private final Versions versions;
    private final Lifetime lifetime;
    private final ProcessTable<?> processes;
    private final RcuGuard rcu;
    private final LeakDetector leaks;
    private final ReentrantLock walking = new ReentrantLock(true);
    private final boolean readersCollect;
    private volatile boolean paused;

    public Quiescence(
            Heap heap,
            Versions versions,
            Lifetime lifetime,
            ProcessTable<?> processes,
            RcuGuard rcu,
            LeakDetector leaks,
            Collector collector) {
        this.readersCollect = collector == Collector.LAST_READER;
        this.heap = heap;
        this.versions = versions;
        this.lifetime = lifetime;
        this.processes = processes;
        this.rcu = rcu;
        this.leaks = leaks;
    }

    /** Runs a walk on the roots of all uncollected versions. Blocks until the open transactions have ended. */
    public <T> T atRest(Function<long[], T> walk) {
        return whilePaused(() -> {
            freeUnfreed();
            return walk.apply(roots());
        });
    }

    /** What freeing the versions that wait for a writer would give back. It blocks as {@link #atRest} does. */
    public long unfreedBytes() {
        return whilePaused(() -> Footprint.exclusiveBytes(heap, versions.unfreed.roots()));
    }

    /** For a caller that may change counts. Returns whether any version was waiting. */
    public boolean freeUnfreed() {
        if (versions.unfreed() == 0) {
            return false;
        }
        try (Allocator allocator = heap.borrow()) {
            return versions.freeUnfreed(allocator);
        }
    }

    private <T> T whilePaused(Supplier<T> walk) {
        if (processes.any(process -> process.isTransaction() && process.isUsedByCaller())) {
            throw new IllegalStateException("This waits for all transactions of " + lifetime
                    + " to end, and the calling thread has one open. Close it first.");
        }
        return lifetime.withMemory(() -> {
            // An open transaction may be waiting for one that is held up here, so those are let through now and then.
            for (long nanos = FIRST_ATTEMPT_NANOS; ; nanos *= 2) {
                lock();
                try {
                    paused = true;
                    if (comesToRest(nanos)) {
                        return walk.get();
                    }
                } finally {
                    resume();
                }
            }
        });
    }

    /** Blocks only during a walk. */
    public void enterWriter(StoreProcess process) {
        process.startMutating();
        if (paused) {
            process.stopMutating();
            lock();
            process.startMutating();
            walking.unlock();
        }
    }

    /** Lets a process change counts until it clears {@code mutating}, unless a walk is on. Wait-free. */
    boolean tryEnter(StoreProcess process) {
        process.startMutating();
        if (paused) {
            process.stopMutating();
            return false;
        }
        return true;
    }

    /** Lock-free. */
    public void collectForReader(StoreProcess process, long root) {
        if (!readersCollect) {
            versions.unfreed.add(root);
            return;
        }
        process.startMutating();
        try {
            if (paused) {
                versions.unfreed.add(root);
                // The walk may have ended, and freed what was waiting, just before that.
                if (!paused) {
                    freeUnfreed();
                }
            } else {
                try (Allocator allocator = process.borrowAllocator()) {
                    versions.collect(allocator, root);
                }
            }
        } finally {
            process.stopMutating();
        }
    }

    private boolean comesToRest(long nanos) {
        long start = System.nanoTime();
        while (processes.any(StoreProcess::isMutating)) {
            rcu.requireTransactionsCanEnd();
            leaks.poll();
            if (System.nanoTime() - start > nanos && walking.hasQueuedThreads()) {
                return false;
            }
            pause();
        }
        return true;
    }

    private void resume() {
        paused = false;
        try {
            if (readersCollect) {
                freeUnfreed();
            }
        } finally {
            walking.unlock();
        }
    }

    private long[] roots() {
        long start = System.nanoTime();
        while (true) {
            LongHashSet roots = new LongHashSet();
            versions.maintenance.forEachUncollected(roots::add);
            LongStream.of(versions.unfreed.roots()).forEach(roots::add);
            if (roots.size() == versions.live()) {
                return roots.stream().mapToLong(Long::longValue).toArray();
            }
            if (System.nanoTime() - start > PATIENCE_NANOS) {
                throw new IllegalStateException(
                        lifetime + " counts " + versions.live() + " live versions, but has " + roots.size() + ".");
            }
            pause();
        }
    }

    private void lock() {
        try {
            if (walking.hasQueuedThreads() || !walking.tryLock()) {
                walking.lockInterruptibly();
            }
        } catch (InterruptedException e) {
            throw lifetime.interrupted("for a walk of the store to end", e);
        }
    }

    private void pause() {
        LockSupport.parkNanos(POLL_NANOS);
        if (Thread.currentThread().isInterrupted()) {
            throw lifetime.interrupted("for transactions to end", new InterruptedException());
        }
    }
}
