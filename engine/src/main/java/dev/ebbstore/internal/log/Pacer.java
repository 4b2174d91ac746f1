package dev.ebbstore.internal.log;

import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.version.Versions;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Writes the log once in each interval, for a store whose commits do not wait. Its thread starts with a commit, and ends
 * when there has been nothing to write for a second. Thread-safe.
 */
final class Pacer {
    // A committer publishes and then reads `active`; the thread clears `active` and then reads the version. So either
    // the committer starts a thread, or the thread goes on.

    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** With a shorter interval, one slow force would stop the writers. */
    private static final long LEAST_PATIENCE_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

    private final Catalog catalog;
    private final Versions versions;
    private final Journal journal;
    private final Checkpointer checkpointer;
    private final long intervalNanos;
    private final long slackBytes;
    private final AtomicBoolean active = new AtomicBoolean();
    private volatile @Nullable Thread thread;
    private volatile boolean hurried;

    Pacer(Catalog catalog, Versions versions, Journal journal, Checkpointer checkpointer, Log.Options options) {
        this.catalog = catalog;
        this.versions = versions;
        this.journal = journal;
        this.checkpointer = checkpointer;
        this.intervalNanos = options.intervalNanos();
        this.slackBytes = options.slackBytes();
    }

    /** Sees to it that the commits so far are written in time. If no thread can be had, it writes them itself. */
    void schedule() {
        if (!active.get() && active.compareAndSet(false, true) && !Log.tryStart("ebbstore-log", catalog, this::run)) {
            active.set(false);
            journal.await(versions.current());
        }
    }

    /**
     * Whether writers must wait for the log. If much has been written, the log does not wait for the interval to end:
     * that bounds a record, and the memory that the last logged version keeps.
     */
    boolean isOutrun(long now) {
        if (journal.writingNanos(now) > Math.max(intervalNanos, LEAST_PATIENCE_NANOS)) {
            return true;
        }
        long unwritten = versions.current() > journal.cut() ? journal.bytesSinceCut() : 0;
        long most = unwritten < slackBytes / 2 ? slackBytes : slackBytes + checkpointer.dataBytes() / 8;
        if (unwritten > most / 2 && !hurried) {
            hurried = true;
            schedule();
            wake();
        }
        return unwritten > most;
    }

    void wake() {
        LockSupport.unpark(thread);
    }

    private void run() {
        thread = Thread.currentThread();
        do {
            writeUntilIdle();
            active.set(false);
        } while (hasWork() && active.compareAndSet(false, true));
    }

    private void writeUntilIdle() {
        long upToDateAt = System.nanoTime();
        long busyAt = upToDateAt;
        for (long now = busyAt; !journal.hasEnded() && (hasWork() || now - busyAt < LINGER_NANOS); ) {
            if (!hurried) {
                Thread.interrupted(); // Or parking would return at once.
                LockSupport.parkNanos(this, Math.min(upToDateAt + intervalNanos - now, LINGER_NANOS));
            }
            now = System.nanoTime();
            if (!hasWork()) {
                hurried = false;
                upToDateAt = now;
            } else if (hurried || now - upToDateAt >= intervalNanos) {
                upToDateAt = now;
                journal.await(versions.current());
                hurried = false;
                checkpointer.consider();
                now = System.nanoTime();
                busyAt = now;
            }
        }
    }

    private boolean hasWork() {
        return !journal.hasEnded() && versions.current() > journal.durable();
    }
}
