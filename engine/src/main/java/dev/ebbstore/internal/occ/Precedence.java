package dev.ebbstore.internal.occ;

import dev.ebbstore.internal.sync.WriterLock;
import dev.ebbstore.internal.version.Lifetime;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The last resort of a write that keeps losing to other commits: it takes a lock before its next run, and other commits
 * queue for that lock. Thread-safe, and a few volatile reads while nobody needs it.
 */
final class Precedence {
    private static final int LOSSES_BEFORE = 4;

    /**
     * How long other commits wait. There is a limit because the favoured body may itself be waiting for one of them, and
     * it doubles with each further loss, so that a body of any length gets through.
     */
    private static final long FIRST_PATIENCE_NANOS = TimeUnit.SECONDS.toNanos(1);

    /** With so many writes in the queue, another run without precedence would be wasted. */
    private static final int CROWD = 8;

    private static final int MOST_DOUBLINGS = 20;

    private final Lifetime lifetime;
    private final WriterLock lock;

    // The lock's holder is one of these two: a write with precedence, or a commit that gave way and is publishing.
    private volatile @Nullable Thread favoured;
    private volatile @Nullable Thread publishing;

    private volatile long deadlineNanos;

    Precedence(Lifetime lifetime, WriterLock lock) {
        this.lifetime = lifetime;
        this.lock = lock;
    }

    /** Runs after each conflict of a write, outside any transaction. */
    void lost(int losses) {
        Thread caller = Thread.currentThread();
        boolean needsLock = favoured != caller && (losses >= LOSSES_BEFORE || lock.queueLength() >= CROWD);
        if (caller.isInterrupted() || (needsLock && !lock.take(new WriterLock.Waiter(), WriterLock.FOR_EVER))) {
            throw lifetime.interrupted("to write without a conflict", new InterruptedException());
        }
        if (needsLock || favoured == caller) {
            int doublings = Math.max(0, Math.min(losses - LOSSES_BEFORE, MOST_DOUBLINGS));
            deadlineNanos = System.nanoTime() + (FIRST_PATIENCE_NANOS << doublings);
            favoured = caller;
        }
    }

    /** Waits while another thread has precedence. Unless this throws, {@link #afterPublishing} must follow. */
    void giveWay() {
        Thread other = favoured;
        if (other == null || other == Thread.currentThread()) {
            return;
        }
        WriterLock.Waiter untilDeadline = new WriterLock.Waiter() {
            @Override
            protected long patienceLeft() {
                return deadlineNanos - System.nanoTime();
            }
        };
        if (lock.take(untilDeadline, WriterLock.FOR_EVER)) {
            publishing = Thread.currentThread();
        } else if (Thread.currentThread().isInterrupted()) {
            throw lifetime.interrupted("to commit", new InterruptedException());
        }
    }

    /** Precedence ends here and not with the write, since under RCU that goes on to wait for those who give way. */
    void afterPublishing(boolean published) {
        if (publishing == Thread.currentThread()) {
            publishing = null;
            lock.give();
        } else if (published) {
            giveUp();
        }
    }

    /** Ends the calling thread's precedence, if it has it. */
    void giveUp() {
        if (favoursCaller()) {
            favoured = null;
            lock.give();
        }
    }

    boolean favoursCaller() {
        return favoured == Thread.currentThread();
    }

    void dismiss() {
        lock.dismiss();
    }
}
