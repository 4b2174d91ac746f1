package dev.ebbstore.internal.log;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Writes what stores with an interval have committed, when the JVM exits in an orderly way. It closes nothing, since
 * other hooks may still use the stores. The hook exists only while such a store is open. Thread-safe.
 */
final class ExitHook {
    private static final long PATIENCE_SECONDS = 30;

    private static final Set<Log> LOGS = new HashSet<>();
    private static @Nullable Thread hook;
    private static boolean isExiting;

    private ExitHook() {}

    /** Returns false if the JVM is exiting already. */
    static synchronized boolean add(Log log) {
        if (hook == null) {
            Thread thread = new Thread(null, ExitHook::run, "ebbstore-exit", 0, false);
            try {
                Runtime.getRuntime().addShutdownHook(thread);
            } catch (IllegalStateException exiting) {
                return false;
            }
            hook = thread;
        }
        LOGS.add(log);
        return !isExiting;
    }

    static synchronized void remove(Log log) {
        if (LOGS.remove(log) && LOGS.isEmpty() && hook != null) {
            try {
                Runtime.getRuntime().removeShutdownHook(hook);
                hook = null;
            } catch (IllegalStateException exiting) {
                isExiting = true;
            }
        }
    }

    private static synchronized List<Log> beginExit() {
        isExiting = true;
        return List.copyOf(LOGS);
    }

    /** No call to the disk can be cut short, so other threads make them. */
    private static void run() {
        List<Log> logs = beginExit();
        CountDownLatch done = new CountDownLatch(logs.size());
        for (Log log : logs) {
            Runnable work = () -> {
                try {
                    log.syncForExit();
                } finally {
                    done.countDown();
                }
            };
            if (!Background.LOGS.schedule(new Background.Task(work), 0)) {
                work.run();
            }
        }
        try {
            if (!done.await(PATIENCE_SECONDS, TimeUnit.SECONDS)) {
                Log.warn("The JVM exits while the last commits of " + done.getCount() + " store(s) wait for the disk.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }
}
