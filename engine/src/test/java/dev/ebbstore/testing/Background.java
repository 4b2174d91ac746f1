package dev.ebbstore.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;

/** A task on a thread of its own. Waiting for it fails the test, rather than hangs, if it is stuck. */
public final class Background {
    private static final long PATIENCE_SECONDS = 120;

    public final Thread thread;
    private final FutureTask<Void> task;

    public Background(Runnable body) {
        task = new FutureTask<>(body, null);
        thread = new Thread(task);
        thread.setDaemon(true);
        thread.start();
    }

    /** Runs a body on several threads, each with its number, and waits for all. */
    public static void runAll(int threads, IntConsumer body) {
        List<Background> tasks = IntStream.range(0, threads)
                .mapToObj(number -> new Background(() -> body.accept(number)))
                .toList();
        tasks.forEach(Background::finish);
    }

    public Background awaitParked() {
        if (!parksBeforeEnding()) {
            throw new AssertionError("The task ended without waiting");
        }
        return this;
    }

    /** Waits until the task is parked or has ended, and says which. */
    public boolean parksBeforeEnding() {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
        while (thread.getState() != Thread.State.WAITING && thread.getState() != Thread.State.TIMED_WAITING) {
            if (task.isDone()) {
                finish();
                return false;
            }
            assertThat(System.nanoTime() - deadline)
                    .as("time past the deadline")
                    .isNegative();
            LockSupport.parkNanos(200_000);
        }
        return true;
    }

    public void finish() {
        try {
            task.get(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (ExecutionException e) {
            throw new AssertionError("The task failed", e.getCause());
        } catch (InterruptedException | TimeoutException e) {
            throw new AssertionError("The task is stuck at " + List.of(thread.getStackTrace()), e);
        }
    }

    public static CompletableFuture<Void> inThread(Runnable action) {
        return CompletableFuture.runAsync(action, task -> new Thread(task).start());
    }
}
