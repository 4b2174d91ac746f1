package dev.ebbstore.internal.log;

import dev.ebbstore.internal.version.Versions;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;

/** Writes the commits that nobody waits for, once in each interval. Thread-safe. */
final class Pacer {
    // A committer publishes and then reads isScheduled; the task clears isScheduled and then reads the version. So
    // either the committer schedules the task, or the task schedules itself.

    /** With a shorter interval, one slow force would stop the writers. */
    private static final long LEAST_PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Versions versions;
    private final Journal journal;
    private final Checkpointer checkpointer;
    private final long intervalNanos;
    private final long slackBytes;
    private final Background.Task task = new Background.Task(this::run);
    private final AtomicBoolean isScheduled = new AtomicBoolean();
    private volatile boolean isHurried;

    Pacer(Versions versions, Journal journal, Checkpointer checkpointer, Log.Options options) {
        this.versions = versions;
        this.journal = journal;
        this.checkpointer = checkpointer;
        this.intervalNanos = options.intervalNanos();
        this.slackBytes = options.slackBytes();
    }

    /** Has the commits so far written in time. Returns false if no thread can be had for that. */
    boolean schedule() {
        return isScheduled.get() || !isScheduled.compareAndSet(false, true) || scheduleIn(intervalNanos);
    }

    /**
     * Whether writers must wait for the log. If much has been written, the log does not wait for the interval to end:
     * that bounds a record, and the memory that the last logged version keeps.
     */
    boolean isOutrun(long now) {
        if (journal.writingNanos(now) > Math.max(intervalNanos, LEAST_PATIENCE_NANOS)) {
            return true;
        }
        long unwritten = versions.current() > journal.recordVersion() ? journal.bytesSinceRecord() : 0;
        long most = unwritten < slackBytes / 2 ? slackBytes : slackBytes + checkpointer.dataBytes() / 16;
        if (unwritten > most / 2 && !isHurried) {
            isHurried = true;
            if (!scheduleIn(0)) {
                run();
            }
        }
        return unwritten > most;
    }

    /** For a journal that is closed. */
    void stop() {
        Background.LOGS.cancel(task);
    }

    private boolean scheduleIn(long delayNanos) {
        if (!Background.LOGS.schedule(task, delayNanos)) {
            isScheduled.set(false);
            return false;
        }
        if (journal.isClosed()) {
            stop();
        }
        return true;
    }

    private void run() {
        long start = System.nanoTime();
        boolean isWritten = false;
        try {
            isWritten = journal.await(versions.current());
        } finally {
            isHurried = false;
            isScheduled.set(false);
            if (versions.current() > journal.durable() && isScheduled.compareAndSet(false, true)) {
                scheduleIn(isWritten ? Math.max(0, start + intervalNanos - System.nanoTime()) : RETRY_NANOS);
            }
            checkpointer.consider();
        }
    }
}
