package dev.ebbstore;

import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/** Admits transactions: one at a time, or all at once. Not a lock, since a transaction may end on another thread. */
final class Writers {
    /** A few microseconds: about one short transaction, and much less than parking and waking a thread. */
    private static final int SPINS = 256;

    private final Engine engine;
    private final boolean exclusive;
    private final Semaphore turn = new Semaphore(1);

    /** Who has the turn. Racy, but a thread only asks whether it is itself. */
    private @Nullable Thread holder;

    Writers(Engine engine, WriterMode mode) {
        this.engine = engine;
        this.exclusive = mode == WriterMode.EXCLUSIVE;
    }

    /** Blocks in exclusive mode. */
    void enter() {
        if (wouldNest()) {
            throw new IllegalStateException("This thread is already inside a write to " + engine
                    + ", which a second could never get past. Use the open transaction, or close it first.");
        }
        if (exclusive) {
            if (!turn.tryAcquire()) {
                await();
            }
            holder = Thread.currentThread();
        }
    }

    void exit() {
        if (exclusive) {
            holder = null;
            turn.release();
        }
    }

    /** Notes that the open transaction has moved to the calling thread. */
    void handOver() {
        if (exclusive) {
            holder = Thread.currentThread();
        }
    }

    /** Whether a write begun now would wait for this very thread, or make its enclosing body repeat for ever. */
    boolean wouldNest() {
        if (exclusive) {
            return holder == Thread.currentThread();
        }
        return engine.slots.any(slot -> slot.runsBody && slot.thread == Thread.currentThread());
    }

    /** Lets all who wait through, to find the store closed. */
    void dismiss() {
        turn.release(Integer.MAX_VALUE / 2);
    }

    private void await() {
        for (int spin = 0; spin < SPINS; spin++) {
            Thread.onSpinWait();
            if (turn.tryAcquire()) {
                return;
            }
        }
        try {
            turn.acquire();
        } catch (InterruptedException e) {
            throw engine.interrupted("to write", e);
        }
    }
}
