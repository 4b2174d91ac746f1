package dev.ebbstore.internal.sync;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;

/**
 * Lets threads sleep until a condition holds. Whoever may have made it true calls {@link #wakeAll}, which is one
 * volatile read while nobody waits. Thread-safe.
 */
public final class Signal {
    // A waiter counts itself and then tests the condition; a waker changes the condition and then reads the count. So
    // the condition must be written and read with volatile accesses, or each could miss the other.

    private final ReentrantLock lock = new ReentrantLock();
    private final Condition changed = lock.newCondition();
    private final AtomicInteger waiting = new AtomicInteger();

    /** Returns whether the condition came true in time. It is tested under a lock, and so must be brief. */
    public boolean await(BooleanSupplier condition, long patienceNanos) throws InterruptedException {
        if (condition.getAsBoolean()) {
            return true;
        }
        lock.lockInterruptibly();
        waiting.incrementAndGet();
        try {
            for (long left = patienceNanos; !condition.getAsBoolean(); left = changed.awaitNanos(left)) {
                if (left <= 0) {
                    return false;
                }
            }
            return true;
        } finally {
            waiting.decrementAndGet();
            lock.unlock();
        }
    }

    public void wakeAll() {
        if (waiting.get() > 0) {
            lock.lock();
            try {
                changed.signalAll();
            } finally {
                lock.unlock();
            }
        }
    }
}
