package dev.ebbstore.bench.experiments;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Phaser;
import java.util.function.IntFunction;

/** Threads that start together, and each give a result. */
final class Workers<R> {
    private final List<FutureTask<R>> tasks = new ArrayList<>();

    /** Returns once all have started. Each is given its index. */
    Workers(int threads, IntFunction<R> work) {
        Phaser start = new Phaser(threads + 1);
        for (int i = 0; i < threads; i++) {
            int index = i;
            FutureTask<R> task = new FutureTask<>(() -> {
                start.arriveAndAwaitAdvance();
                return work.apply(index);
            });
            tasks.add(task);
            Thread thread = new Thread(task, "experiment-" + index);
            thread.setDaemon(true);
            thread.start();
        }
        start.arriveAndAwaitAdvance();
    }

    /** Waits for all, and returns their results by index. */
    List<R> join() throws InterruptedException {
        List<R> results = new ArrayList<>();
        for (FutureTask<R> task : tasks) {
            try {
                results.add(task.get());
            } catch (ExecutionException e) {
                throw new IllegalStateException("A thread of the experiment failed.", e);
            }
        }
        return results;
    }
}
