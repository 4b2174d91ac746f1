package dev.ebbstore.tree;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Hands work to a pool without depending on it. The caller is inside a transaction, and every worker of the user's pool
 * may be waiting for that transaction to end.
 */
final class Pools {
    /** Far longer than an idle worker needs to wake. */
    private static final long PATIENCE_MILLIS = 100;

    private Pools() {}

    /**
     * Runs work that forks and joins. Returns false, and then the work never starts, if the pool is shut down or busy.
     *
     * @throws IllegalStateException if the pool is stopped midway; parts of the work may still be running
     */
    @SuppressWarnings("ReferenceEquality")
    static boolean tryRun(ForkJoinPool pool, Runnable work) {
        AtomicReference<@Nullable Runnable> unclaimed = new AtomicReference<>(work);
        ForkJoinTask<?> task = ForkJoinTask.adapt(() -> {
            Runnable claimed = unclaimed.getAndSet(null);
            if (claimed != null) {
                claimed.run();
            }
        });
        try {
            if (pool == ForkJoinPool.commonPool() || pool == ForkJoinTask.getPool()) {
                // From this thread forks go to that pool, and it runs itself whichever nobody takes.
                task.invoke();
                return true;
            }
            pool.execute(task);
            awaitBriefly(task);
            if (unclaimed.getAndSet(null) != null) {
                return false;
            }
            task.join();
            return true;
        } catch (RejectedExecutionException | CancellationException e) {
            if (unclaimed.getAndSet(null) != null) {
                return false;
            }
            throw new IllegalStateException(
                    "The store's pool was shut down or overloaded during a bulk operation. Try it again.", e);
        }
    }

    private static void awaitBriefly(ForkJoinTask<?> task) {
        try {
            task.get(PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (ExecutionException | TimeoutException ignored) {
            // The caller joins the task if it has begun, and learns its outcome then.
        }
    }
}
