package dev.ebbstore.cli.monitor;

import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** A JMX call cannot be interrupted, so each runs on a daemon thread that can be left behind. */
final class Daemons {
    private Daemons() {}

    static Thread start(String name, Runnable work) {
        Thread thread = new Thread(work, name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    static <T> T within(Duration timeout, Callable<T> call)
            throws ExecutionException, InterruptedException, TimeoutException {
        FutureTask<T> task = new FutureTask<>(call);
        start("ebb-call", task);
        return task.get(timeout.toNanos(), TimeUnit.NANOSECONDS);
    }
}
