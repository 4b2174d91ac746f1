package dev.ebbstore.internal.log;

import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A few daemon threads that run the timed tasks of all durable stores, and exist only while there are any. The JDK's
 * executors allocate for each task, so a full Java heap could lose one; this allocates only to start a thread.
 * Thread-safe.
 */
final class Background {
    static final Background LOGS = new Background("ebbstore-log", 4);
    static final Background CHECKPOINTS = new Background("ebbstore-checkpoint", 2);

    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** When no task could start for this long, one more may run. So a disk that hangs stops only its own stores. */
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final String threadName;
    private final int mostRunning;

    /** The head of a ring of the tasks that wait, soonest first. */
    private final Task queue = new Task(() -> {});

    private int threads;
    private int running;
    private long lastStartNanos;

    /** Work that can be scheduled again and again, on one pool. It never runs twice at once. */
    static final class Task {
        private final Runnable work;
        private Task previous = this;
        private Task next = this;
        private long dueNanos;
        private boolean isWanted;
        private boolean isRunning;

        /** The work must not refer to the public store, or a store that was dropped would never be closed. */
        Task(Runnable work) {
            this.work = work;
        }

        private void unlink() {
            previous.next = next;
            next.previous = previous;
            previous = this;
            next = this;
        }
    }

    Background(String threadName, int mostRunning) {
        this.threadName = threadName;
        this.mostRunning = mostRunning;
    }

    /** Starts a thread outside the pools. Returns false if the system or the Java heap has no room for one. */
    static boolean tryStart(String name, Runnable work) {
        try {
            Thread thread = new Thread(null, work, name, 0, false);
            thread.setDaemon(true);
            thread.start();
            return true;
        } catch (OutOfMemoryError refused) {
            return false;
        }
    }

    /** Has the task run after a delay, or sooner if it was due sooner. Returns false if no thread can be had. */
    synchronized boolean schedule(Task task, long delayNanos) {
        long due = System.nanoTime() + delayNanos;
        if (task.isWanted && task.dueNanos - due <= 0) {
            return true;
        }
        if (!task.isRunning) {
            keepOneThreadFree();
        }
        if (threads == 0) {
            return false;
        }
        task.isWanted = true;
        task.dueNanos = due;
        if (!task.isRunning) {
            enqueue(task);
        }
        return true;
    }

    /** A run that has begun goes on. */
    synchronized void cancel(Task task) {
        task.isWanted = false;
        task.unlink();
        notifyAll();
    }

    private void enqueue(Task task) {
        task.unlink();
        Task before = queue.previous;
        while (before != queue && before.dueNanos - task.dueNanos > 0) {
            before = before.previous;
        }
        task.previous = before;
        task.next = before.next;
        before.next.previous = task;
        before.next = task;
        if (before == queue) {
            notifyAll();
        }
    }

    private void keepOneThreadFree() {
        try {
            if (threads == running && tryStart(threadName, this::work)) {
                threads++;
            }
        } catch (OutOfMemoryError ignored) {
            // Even the lambda did not fit. The threads that exist will get to the task.
        }
    }

    private void work() {
        for (Task task = take(null); task != null; task = take(task)) {
            try {
                task.work.run();
            } catch (Throwable ignored) {
                // Tasks record their own failures, and schedule their own retries. This one lacked the heap to say so.
            }
        }
    }

    /** Waits for a task that is due. Returns null if this thread is no longer needed. */
    private synchronized @Nullable Task take(@Nullable Task finished) {
        if (finished != null) {
            running--;
            finished.isRunning = false;
            if (finished.isWanted) {
                enqueue(finished);
            }
        }
        for (long idleSince = System.nanoTime(), now = idleSince; ; now = System.nanoTime()) {
            Task first = queue.next;
            long wait = first == queue ? Long.MAX_VALUE : first.dueNanos - now;
            if (running >= mostRunning) {
                wait = Math.max(wait, lastStartNanos + STALL_NANOS - now);
            }
            if (wait <= 0) {
                start(first, now);
                return first;
            }
            if (first == queue || threads - running > 1) {
                if (now - idleSince >= LINGER_NANOS) {
                    threads--;
                    return null;
                }
                wait = Math.min(wait, idleSince + LINGER_NANOS - now);
            }
            try {
                TimeUnit.NANOSECONDS.timedWait(this, wait);
            } catch (InterruptedException | OutOfMemoryError ignored) {
                // Nobody may stop these threads, since commits depend on them.
            }
        }
    }

    private void start(Task task, long now) {
        task.unlink();
        task.isWanted = false;
        task.isRunning = true;
        running++;
        lastStartNanos = now;
        if (queue.next != queue) {
            keepOneThreadFree();
        }
    }
}
