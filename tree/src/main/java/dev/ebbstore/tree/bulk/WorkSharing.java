package dev.ebbstore.tree.bulk;

import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Shares numbered parts of one job between the calling thread and whichever workers of a pool turn up in time.
 *
 * <p>The caller is inside a transaction, and the pool is the application's. So the caller must not join a task: a join
 * runs other tasks of the pool on the same thread, and they may want a transaction too. Nor may it wait for a worker to
 * start, since every worker may be waiting for this transaction to end. Instead each thread claims parts from a
 * counter, and the caller waits only for parts that are already running.
 */
final class WorkSharing {
    private final ForkJoinPool pool;
    private final int parts;
    private final Thread caller = Thread.currentThread();
    private final AtomicInteger claimed = new AtomicInteger();
    private final AtomicInteger unfinished;
    private final AtomicInteger vacancies;
    private final AtomicReference<@Nullable Throwable> failure = new AtomicReference<>();

    /** Dropped at the end, so that a task still queued in a busy pool does not keep the job's data alive. */
    private volatile IntConsumer job;

    private WorkSharing(ForkJoinPool pool, int parts, IntConsumer job) {
        this.pool = pool;
        this.parts = parts;
        this.job = job;
        this.unfinished = new AtomicInteger(parts);
        this.vacancies = new AtomicInteger(Math.min(parts, threads(pool)) - 1);
    }

    /** The most threads on one job, the caller included. The common pool already leaves a core for its callers. */
    static int threads(ForkJoinPool pool) {
        return pool.getParallelism() + (pool.equals(ForkJoinPool.commonPool()) ? 1 : 0);
    }

    /**
     * Runs the job once for each part in {@code [0, parts)}, and returns when none is running. After a failure no more
     * parts begin, and the first failure itself is thrown. An interrupt is kept for the caller.
     */
    static void run(ForkJoinPool pool, int parts, IntConsumer job) {
        new WorkSharing(pool, parts, job).lead();
    }

    private void lead() {
        ForkJoinTask<?> invitation = invite();
        work();
        boolean interrupted = false;
        while (unfinished.get() > 0) {
            LockSupport.park(this);
            interrupted |= Thread.interrupted();
        }
        job = part -> {};
        if (interrupted) {
            caller.interrupt();
        }
        if (invitation != null) {
            invitation.tryUnfork();
        }
        Throwable cause = failure.getAndSet(null);
        if (cause != null) {
            WorkSharing.<RuntimeException>rethrow(cause);
        }
    }

    /** Each helper invites the next two, so a pool that is busy is left with few tasks that have nothing to do. */
    @SuppressWarnings("FutureReturnValueIgnored") // A part's failure is kept for the caller, and nobody may join.
    private void help() {
        invite();
        invite();
        work();
    }

    private @Nullable ForkJoinTask<?> invite() {
        if (claimed.get() >= parts || vacancies.getAndDecrement() <= 0) {
            return null;
        }
        try {
            return pool.submit(this::help);
        } catch (RejectedExecutionException | OutOfMemoryError noHelp) {
            // The pool is shut down, or cannot start a thread. Those already at work do the rest.
            return null;
        }
    }

    private void work() {
        for (int part; (part = claimed.getAndIncrement()) < parts; ) {
            try {
                if (failure.get() == null) {
                    job.accept(part);
                }
            } catch (Throwable e) {
                failure.compareAndSet(null, e);
            }
            if (unfinished.decrementAndGet() == 0 && !caller.equals(Thread.currentThread())) {
                LockSupport.unpark(caller);
            }
        }
    }

    @SuppressWarnings("unchecked") // A callback written in another JVM language may throw a checked exception.
    private static <T extends Throwable> void rethrow(Throwable cause) throws T {
        throw (T) cause;
    }
}
