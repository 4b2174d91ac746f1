package dev.ebbstore.internal.occ;

import dev.ebbstore.internal.sync.Signal;
import dev.ebbstore.internal.sync.WriterLock;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Makes a burst of writers queue, where they would otherwise use up {@code maxOpenViews}. They get three quarters of it,
 * and the rest is left to readers. Thread-safe.
 */
final class Admission {
    /**
     * The open transactions may be waiting for one in the queue. So if none ends for this long, writers may have the
     * readers' quarter too, until one does.
     */
    private static final long STALL_NANOS = TimeUnit.SECONDS.toNanos(1);

    private final int maxOpenViews;
    private final int share;

    /** Only its holder watches for a place, so that the end of a transaction wakes one thread. */
    private final WriterLock queue;

    private final Signal ended = new Signal();
    private final AtomicLong entries = new AtomicLong();
    private final AtomicLong exits = new AtomicLong();
    private final AtomicInteger queued = new AtomicInteger();
    private volatile long stalledAtExits = -1;
    private volatile boolean dismissed;

    Admission(int maxOpenViews, WriterLock queue) {
        this.maxOpenViews = maxOpenViews;
        this.share = maxOpenViews - maxOpenViews / 4;
        this.queue = queue;
    }

    /** Enters if there is a place and no queue. */
    boolean tryEnter() {
        return queued.get() == 0 && takePlace(share);
    }

    /** Waits for a place, unless the caller goes {@code regardless}. Returns false if its patience ran out. */
    boolean enter(boolean regardless, long patienceNanos) throws InterruptedException {
        if (regardless) {
            entries.incrementAndGet();
            return true;
        }
        long start = System.nanoTime();
        queued.incrementAndGet();
        try {
            if (!queue.tryTake(start) && !queue.take(new WriterLock.Waiter(), patienceNanos)) {
                if (Thread.interrupted()) {
                    throw new InterruptedException();
                }
                return false;
            }
            try {
                return awaitPlace(start, patienceNanos);
            } finally {
                queue.give();
            }
        } finally {
            queued.decrementAndGet();
        }
    }

    void exit() {
        exits.incrementAndGet();
        ended.wakeAll();
    }

    void dismiss() {
        dismissed = true;
        queue.dismiss();
        ended.wakeAll();
    }

    private boolean awaitPlace(long startNanos, long patienceNanos) throws InterruptedException {
        while (true) {
            long seen = exits.get();
            if (takePlace(seen == stalledAtExits ? maxOpenViews : share)) {
                return true;
            }
            if (dismissed) {
                entries.incrementAndGet();
                return true;
            }
            long left = patienceNanos - (System.nanoTime() - startNanos);
            if (!ended.await(() -> dismissed || exits.get() != seen, Math.min(left, STALL_NANOS))) {
                if (left < STALL_NANOS) {
                    return false;
                }
                stalledAtExits = seen;
            }
        }
    }

    private boolean takePlace(int places) {
        for (long seen = entries.get(); seen - exits.get() < places; seen = entries.get()) {
            if (entries.compareAndSet(seen, seen + 1)) {
                return true;
            }
        }
        return false;
    }
}
