package dev.ebbstore;

import org.jspecify.annotations.Nullable;

/** Admits transactions: one at a time, or all at once. Not a lock, since a transaction may end on another thread. */
final class Writers {
    private final Engine engine;
    final boolean exclusive;
    private final Turn turn = new Turn();

    /** Who has the turn. Racy, but a thread only asks whether it is itself. */
    private @Nullable Thread holder;

    Writers(Engine engine, WriterMode mode) {
        this.engine = engine;
        this.exclusive = mode == WriterMode.EXCLUSIVE;
    }

    /** Blocks in exclusive mode. A caller that must not allocate brings its place in the queue. */
    void enter(Turn.@Nullable Waiter waiter) {
        if (wouldNest()) {
            throw new IllegalStateException("This thread is already inside a write to " + engine
                    + ", which a second could never get past. Use the open transaction, or close it first.");
        }
        if (exclusive) {
            if (!turn.tryTake() && !turn.take(waiter == null ? new Turn.Waiter() : waiter)) {
                throw engine.interrupted("to write", new InterruptedException());
            }
            holder = Thread.currentThread();
        }
    }

    void exit() {
        if (exclusive) {
            holder = null;
            turn.give();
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
        turn.dismiss();
    }
}
