package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Read;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.access.Tracker;
import dev.ebbstore.internal.api.Hidden;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Bounds.End;
import dev.ebbstore.internal.sync.Headroom;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.ViewProcess;
import dev.ebbstore.tree.node.Cell;
import java.lang.invoke.VarHandle;

/**
 * The base of all public cursors. It copies a run of entries at a time to the Java heap, so most steps touch neither
 * off-heap memory nor an atomic. Runs are short until a walk has proved long, which keeps a new cursor small. After a
 * change in its transaction, it seeks again from the last key that it returned.
 */
public abstract sealed class Scan permits LongScan, TypedScan {
    // A snapshot admits many threads, and a seek may bring another view. The view, its ticket, the stamp, the position
    // and the run change, and references are followed, only under the lock. Otherwise a thread could enter one view
    // and follow a reference into another, which has been freed. The index and the stage are not under the lock, so a
    // reference is never found through them without a check.

    /** The most entries in each of a walk's first {@link #SHORT_RUNS} runs. */
    static final int SHORT_RUN = 12;

    private static final int SHORT_RUNS = 12;
    private static final short UNTRACKED = Tracker.NEW - 1;
    private static final long NO_STAMP = -1;
    private static final VarHandle SEQUENCE = Hidden.field(Scan.class, "sequence", int.class);

    private static final byte BEFORE_FIRST = 0;
    private static final byte WALKING = 1;
    private static final byte FINISHED = 2;

    final MapHandle map;
    final RangeCursor position;
    private final byte step;
    private View view;
    private ViewProcess process;
    private long ticket;

    /** The process's stamp when the run was read. While the process has that stamp, the run and the position are valid. */
    private long stamp = NO_STAMP;

    /** A sequence lock, which is odd while it is held. */
    @SuppressWarnings("UnusedVariable")
    private int sequence;

    private int runLength;
    private int index = -1;
    private int leftInRun;
    private byte runs;

    /** How many entries this walk has taken, and how many the last one returned. Neither counts far beyond a short run. */
    private byte taken;

    private byte lastLength;

    /** In a transaction beside concurrent writers, which range of its {@link Tracker} says how far this walk has gone. */
    private short trackedRange = UNTRACKED;

    private byte stage = FINISHED;

    /** A seek must follow. */
    Scan(MapHandle map, View view, boolean ascending) {
        this.map = map;
        this.view = view;
        this.process = view.process;
        this.position = new RangeCursor(ascending);
        this.step = (byte) (ascending ? 1 : -1);
    }

    /** Remembers the range that is sought. */
    abstract void keep(Bounds range);

    /** Copies out what {@link #keep} was given. */
    abstract Bounds range(Bounds into);

    /**
     * Replaces the run with one or more of the position's entries, and returns how many.
     *
     * @param expected how many more the walk is likely to want, up to {@link #SHORT_RUN}, or zero if that is unknown
     */
    abstract int takeRun(boolean isShort, int expected);

    /** Copies out a key of the run. */
    abstract Cell keyAt(int at, Cell into);

    public final boolean next() {
        boolean moved = advance();
        if (trackedRange != UNTRACKED) {
            trackProgress(moved);
        }
        return moved;
    }

    private boolean advance() {
        if (leftInRun > 0 && stamp == process.stamp()) {
            leftInRun--;
            index += step;
            return true;
        }
        return (stage == BEFORE_FIRST && !isStale()) ? enterRun() : refill();
    }

    /** Where the current entry is in the run. */
    final int index() {
        int at = index;
        if (at < 0 || stamp != process.stamp()) {
            view.requireOpen(ticket);
            if (at < 0) {
                throw new IllegalStateException(
                        "The cursor is at no entry. Call next(), and read only if it was true.");
            }
        }
        return at;
    }

    /** Enters a view to seek in it. The caller has read the ticket, so this fails if a client has reopened the view since. */
    final Access enter(View target, long itsTicket) {
        map.requireSameStore("view", target.catalog());
        return target.enter(itsTicket);
    }

    /** Starts a walk in a view that the caller has entered. It may overwrite the range. A refusal changes nothing. */
    final void start(View target, long itsTicket, Access access, Bounds range) {
        long root = access.unnotedRoot(map);
        lock();
        try {
            stamp = NO_STAMP;
            lastLength = (byte) (stage == BEFORE_FIRST ? 0 : Math.min(taken - leftInRun, SHORT_RUN));
            taken = 0;
            finish();
            if (view != target) {
                view = target;
                process = target.process;
            }
            ticket = itsTicket;
            trackedRange = access.tracker().isActive() ? Tracker.NEW : UNTRACKED;
            keep(range);
            seek(root, range);
            read(access, root);
            stage = BEFORE_FIRST;
        } finally {
            unlock();
        }
    }

    /** Enters the walk's view. For the holder of the lock, as is {@link #isStale}. */
    final Access enter() {
        return view.enter(ticket);
    }

    /** Whether the references in the run may have been freed. */
    final boolean isStale() {
        return stamp != process.stamp();
    }

    final void lock() {
        Headroom.require();
        int free = sequence & ~1;
        if (!SEQUENCE.compareAndSet(this, free, free + 1)) {
            throw inUse();
        }
    }

    final void unlock() {
        SEQUENCE.setRelease(this, sequence + 1);
    }

    /** Lets a caller read the run without the lock, if it passes the result to {@link #requireNoLockSince} afterwards. */
    final int sequence() {
        return (int) SEQUENCE.getAcquire(this) & ~1;
    }

    final void requireNoLockSince(int before) {
        VarHandle.acquireFence();
        if (sequence != before) {
            throw inUse();
        }
    }

    static IllegalStateException inUse() {
        return new IllegalStateException("This cursor is in use by another call. It serves one thread at a time.");
    }

    /** Reports the range up to the current entry as read. The rest of the run does not count, since the caller has not seen it. */
    private void trackProgress(boolean atEntry) {
        lock();
        try (Access access = enter()) {
            Bounds seen = range(access.scratch().bounds);
            if (atEntry) {
                seen.end(step < 0, keyAt(index(), access.scratch().key), true);
            }
            trackedRange = (short) access.tracker().readRange(map, Read.ENTRIES, seen, trackedRange);
        } finally {
            unlock();
        }
    }

    private boolean refill() {
        lock();
        try (Access access = enter()) {
            if (stage == FINISHED) {
                return false;
            }
            long root = access.unnotedRoot(map);
            if (isStale()) {
                seek(root, rest(access.scratch().bounds));
            }
            stamp = NO_STAMP;
            read(access, root);
            return enterRun();
        } finally {
            unlock();
        }
    }

    /** The part of the range after the last key that was returned. */
    private Bounds rest(Bounds into) {
        range(into);
        int at = index;
        if (at >= 0) {
            keyAt(at, into.key(step > 0));
            into.setEnd(step > 0, End.EXCLUSIVE);
        }
        return into;
    }

    private void seek(long root, Bounds range) {
        position.seek(map.tree, root, range);
        runs = 0;
    }

    /** Takes the next run, which is empty only at the end. No entry reaches a cursor in any other way. */
    private void read(Access access, long root) {
        Scratch scratch = access.scratch();
        if (position.remaining() == 0 && position.nextLeaf(map.tree, root, scratch.key)) {
            position.limit(map.tree, range(scratch.bounds));
        }
        boolean isShort = runs < SHORT_RUNS;
        runs = (byte) (isShort ? runs + 1 : runs);
        int expected = Math.max(0, lastLength - taken);
        if (expected > position.remaining()) {
            position.prefetchNextLeaf(map.tree);
        }
        runLength = position.remaining() == 0 ? 0 : takeRun(isShort, expected);
        taken = (byte) Math.min(taken + runLength, Byte.MAX_VALUE);
        stamp = process.stamp();
    }

    private boolean enterRun() {
        int length = runLength;
        if (length == 0) {
            finish();
            return false;
        }
        index = step > 0 ? 0 : length - 1;
        leftInRun = length - 1;
        stage = WALKING;
        return true;
    }

    private void finish() {
        index = -1;
        leftInRun = 0;
        stage = FINISHED;
    }
}
