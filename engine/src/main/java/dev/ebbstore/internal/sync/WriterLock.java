package dev.ebbstore.internal.sync;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The right to write. Waiters allocate nothing and are served in order. Any thread may give the lock up, since a
 * transaction may move between threads.
 *
 * <p>Each change of writer moves the top of the trees to another core, which costs more than a small commit. So a
 * writer that comes straight back may overtake the queue, but only for a slice of time. The slices that one waiter sits
 * through add up to about a millisecond.
 */
public final class WriterLock {
    // A waiter sets `asleep` and then reads `state`; a leaver writes `state` and then reads `first` and `asleep`.
    // All are volatile, so either the waiter sees the lock free or the leaver wakes it.

    /** A patience of over a century, which cannot overflow a deadline. */
    public static final long FOR_EVER = Long.MAX_VALUE / 2;

    private static final long OVERTAKING_NANOS = 1_000_000;

    /** A writer that is not back within this has other work to do, and the lock goes to the queue. */
    private static final long GRACE_NANOS = 1_000;

    /** About as long as parking and waking a thread take. Only the first in the queue spins. */
    private static final long SPIN_NANOS = 20_000;

    /** How long the first in the queue keeps away from a writer that has overtaken it. */
    private static final long NAP_NANOS = 50_000;

    /** How often the first in the queue wakes to see whether the holder was dropped. The others sleep on. */
    private static final long LEAK_CHECK_NANOS = 100_000_000;

    /** A reusable entry of the queue, for one thread at a time. */
    public static class Waiter {
        private final AtomicReference<@Nullable Thread> asleep = new AtomicReference<>();
        private @Nullable Waiter previous;
        private @Nullable Waiter next;
        private long deadlineNanos;

        /** How much longer to wait. A subclass may follow a deadline that moves. */
        protected long patienceLeft() {
            return deadlineNanos - System.nanoTime();
        }
    }

    /** Counts each taking and each giving, so it is odd while the lock is taken. */
    private final AtomicLong state = new AtomicLong();

    private final Runnable leakCheck;
    private volatile @Nullable Waiter first;

    /** When the first waiter ends the slice. Until it is awake to do so, it could not use the lock anyway. */
    private volatile long sliceEndNanos;

    /** When overtaking stops, even if the first waiter is late. */
    private volatile long overtakingEndNanos;

    private volatile boolean dismissed;
    private @Nullable Waiter last;
    private int waiting;

    /** The given check for leaks runs now and then on a thread that has waited long. It may end the holder's transaction. */
    public WriterLock(Runnable leakCheck) {
        this.leakCheck = leakCheck;
    }

    public boolean tryTake(long nowNanos) {
        long seen = state.get();
        return dismissed
                || (!isTaken(seen)
                        && (first == null || nowNanos - overtakingEndNanos < 0)
                        && state.compareAndSet(seen, seen + 1));
    }

    /** Blocks until the caller has the lock. Returns false if the time runs out, or an interrupt comes, whose flag stays. */
    public boolean take(Waiter waiter, long patienceNanos) {
        waiter.deadlineNanos = System.nanoTime() + Math.min(patienceNanos, FOR_EVER);
        enqueue(waiter);
        try {
            while (!Thread.currentThread().isInterrupted() && waiter.patienceLeft() > 0) {
                if (dismissed || (first == waiter && takeAsFirst(waiter))) {
                    return true;
                }
                if (first != waiter) {
                    sleep(waiter, true, 0);
                }
            }
            return false;
        } finally {
            dequeue(waiter);
            wakeFirst();
        }
    }

    public void give() {
        state.set(state.getPlain() + 1);
        wakeFirst();
    }

    public synchronized int queueLength() {
        return waiting;
    }

    /** From now on nobody waits, and the lock excludes nobody. */
    public void dismiss() {
        dismissed = true;
        wakeFirst();
    }

    private static boolean isTaken(long state) {
        return (state & 1) != 0;
    }

    /** Tries for the lock when it is next given up. */
    private boolean takeAsFirst(Waiter waiter) {
        if (sliceLeft() <= 0) {
            overtakingEndNanos = sliceEndNanos;
        }
        long seen = state.get();
        if (isTaken(seen)) {
            if (!changesWithin(seen, SPIN_NANOS)) {
                sleep(waiter, false, seen);
            }
            if (state.get() == seen) {
                return false;
            }
            seen++;
        }
        boolean overtaken = sliceLeft() > 0 && changesWithin(seen, GRACE_NANOS);
        if (!overtaken && state.compareAndSet(seen, seen + 1)) {
            return true;
        }
        LockSupport.parkNanos(this, Math.min(NAP_NANOS, sliceLeft()));
        return false;
    }

    private long sliceLeft() {
        return sliceEndNanos - System.nanoTime();
    }

    private boolean changesWithin(long seen, long nanos) {
        for (long start = System.nanoTime(); state.get() == seen; Thread.onSpinWait()) {
            if (System.nanoTime() - start > nanos) {
                return false;
            }
        }
        return true;
    }

    /** Sleeps until the waiter is first, or else until the state is no longer the one seen. It may return early. */
    private void sleep(Waiter waiter, boolean untilFirst, long seen) {
        waiter.asleep.set(Thread.currentThread());
        if (!dismissed && (untilFirst ? first != waiter : state.get() == seen)) {
            LockSupport.parkNanos(this, Math.min(untilFirst ? FOR_EVER : LEAK_CHECK_NANOS, waiter.patienceLeft()));
            if (waiter.asleep.getAndSet(null) != null && !untilFirst) {
                leakCheck.run();
            }
        }
        waiter.asleep.set(null);
    }

    private void wakeFirst() {
        Waiter waiter = first;
        // Clearing it makes a busy writer pay for one wake-up, and not for one each transaction.
        if (waiter != null && waiter.asleep.get() != null) {
            LockSupport.unpark(waiter.asleep.getAndSet(null));
        }
    }

    private synchronized void enqueue(Waiter waiter) {
        waiting++;
        waiter.previous = last;
        if (last == null) {
            promote(waiter);
        } else {
            last.next = waiter;
        }
        last = waiter;
    }

    private synchronized void dequeue(Waiter waiter) {
        if (waiter.previous == null) {
            promote(waiter.next);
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
        waiting--;
    }

    private void promote(@Nullable Waiter waiter) {
        long slice = OVERTAKING_NANOS / waiting;
        sliceEndNanos = System.nanoTime() + slice;
        overtakingEndNanos = sliceEndNanos + slice;
        first = waiter;
    }
}
