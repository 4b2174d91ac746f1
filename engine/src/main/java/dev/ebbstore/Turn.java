package dev.ebbstore;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The right to write in exclusive mode. It is a semaphore of one permit, but the JDK's allocates whenever a thread
 * waits; here a waiter can bring its own place in the queue. Waiters are served in order, and newcomers may overtake.
 */
final class Turn {
    // A waiter sets `asleep` and then tries for the turn; a leaver frees the turn and then reads `first` and
    // `asleep`. All are volatile, so either the waiter gets the turn or the leaver wakes it.

    /** About as long as parking and waking a thread can take. Only the next in line spins. */
    private static final int SPINS = 4096;

    /** A reusable place in the queue, for one thread at a time. */
    static final class Waiter {
        private final AtomicReference<@Nullable Thread> asleep = new AtomicReference<>();
        private @Nullable Waiter previous;
        private @Nullable Waiter next;
    }

    private final AtomicBoolean taken = new AtomicBoolean();
    private volatile @Nullable Waiter first;
    private @Nullable Waiter last;
    private volatile boolean dismissed;

    boolean tryTake() {
        return dismissed || (!taken.get() && taken.compareAndSet(false, true));
    }

    /** Blocks until the caller has the turn. Returns false, and keeps the flag, if the thread is interrupted. */
    boolean take(Waiter waiter) {
        if (first == null && spin()) {
            return true;
        }
        enqueue(waiter);
        boolean served = false;
        while (!served && !Thread.currentThread().isInterrupted()) {
            waiter.asleep.set(Thread.currentThread());
            served = first == waiter && tryTake();
            if (!served) {
                LockSupport.park(this);
                served = first == waiter && spin();
            }
        }
        waiter.asleep.set(null);
        dequeue(waiter);
        if (!served || dismissed) {
            wakeFirst();
        }
        return served;
    }

    void give() {
        taken.set(false);
        wakeFirst();
    }

    /** From now on nobody waits, and the turn excludes nobody. */
    void dismiss() {
        dismissed = true;
        wakeFirst();
    }

    private boolean spin() {
        for (int spin = 0; spin < SPINS; spin++) {
            if (tryTake()) {
                return true;
            }
            Thread.onSpinWait();
        }
        return false;
    }

    private void wakeFirst() {
        Waiter waiter = first;
        // Clearing it makes a busy writer pay for one wake-up, and not for one each transaction.
        if (waiter != null && waiter.asleep.get() != null) {
            LockSupport.unpark(waiter.asleep.getAndSet(null));
        }
    }

    private synchronized void enqueue(Waiter waiter) {
        waiter.previous = last;
        if (last == null) {
            first = waiter;
        } else {
            last.next = waiter;
        }
        last = waiter;
    }

    private synchronized void dequeue(Waiter waiter) {
        if (waiter.previous == null) {
            first = waiter.next;
        } else {
            waiter.previous.next = waiter.next;
        }
        if (waiter.next == null) {
            last = waiter.previous;
        } else {
            waiter.next.previous = waiter.previous;
        }
        waiter.previous = null;
        waiter.next = null;
    }
}
