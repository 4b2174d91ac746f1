package dev.ebbstore.internal.batch;

import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.tree.node.Cell;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Hands one producer's updates to the batcher's thread. No method blocks. */
final class UpdateRing {
    // Positions only grow, and head <= tail <= end <= head + capacity.
    //   [head, tail)  is published. The writer frees it only once it is committed, so it can read it again.
    //   [tail, end)   is the producer's unfinished group.
    // The writer alone moves head, until it sets `failure`. Then the producer alone does, until it clears that.

    /** A bit of the tail, so that an update either is published before the last round or is refused. */
    private static final long SEALED = 1;

    private final AtomicLong tail = new AtomicLong();
    private final AtomicLong publishedUpdates = new AtomicLong();
    private final WeakReference<Object> producer;
    private UpdateBuffer buffer;
    private volatile long head;
    private volatile long settledUpdates;
    private volatile int allowance;
    private volatile @Nullable Throwable failure;

    /** How many of the first uncommitted updates are in a commit that has begun, or that failed after publishing. */
    private volatile int inDoubt;

    /** Set before the producer checks for progress, and read after the writer makes some, so no wake-up is lost. */
    private volatile @Nullable Thread waiter;

    // Only the producer uses these.
    private long end;
    private int unpublishedUpdates;

    // Only the batcher's thread uses these.
    private final BufferSlice taken = new BufferSlice();
    private long roundEnd;
    private double recentUpdates;

    /** The capacity is a power of two. */
    UpdateRing(Object producer, int capacity, int allowance) {
        this.producer = new WeakReference<>(producer);
        this.buffer = new UpdateBuffer(capacity);
        this.allowance = allowance;
    }

    // Any thread's side.

    /** Updates that are accepted and not committed. */
    long uncommitted() {
        long settled = settledUpdates;
        return Math.max(0, publishedUpdates.get() - settled);
    }

    int inDoubt() {
        return inDoubt;
    }

    boolean hasWork() {
        return failure == null && head != published();
    }

    @Nullable
    Throwable failure() {
        return failure;
    }

    /** Refuses all later updates. */
    void seal() {
        for (long seen = tail.get(); !tail.compareAndSet(seen, seen | SEALED); seen = tail.get()) {
            Thread.onSpinWait();
        }
    }

    void wake() {
        LockSupport.unpark(waiter);
    }

    // The producer's side.

    int capacity() {
        return buffer.capacity();
    }

    /** How many updates may be queued before the producer is held back. */
    int allowance() {
        return allowance;
    }

    boolean isSealed() {
        return (tail.get() & SEALED) != 0;
    }

    long usedBytes() {
        return end - head;
    }

    long unpublishedBytes() {
        return end - published();
    }

    /** Names the thread that progress should wake. */
    void setWaiter(@Nullable Thread thread) {
        waiter = thread;
    }

    /** There must be room. See {@link UpdateBuffer.Reader} for the arguments. */
    void append(MapHandle map, Cell key, @Nullable Cell value, @Nullable Object function) {
        buffer.write(end, unpublishedUpdates > 0, map, key, value, function);
        end += UpdateBuffer.sizeOf(key, value);
        unpublishedUpdates++;
    }

    /** Hands all that was appended to the writer at once. Returns false if the ring is sealed. */
    boolean publish() {
        if (!tail.compareAndSet(published(), end)) {
            return false;
        }
        publishedUpdates.setRelease(publishedUpdates.getPlain() + unpublishedUpdates);
        unpublishedUpdates = 0;
        return true;
    }

    void discardUnpublished() {
        buffer.erase(published(), end);
        end = published();
        unpublishedUpdates = 0;
    }

    /** After a failure: drops all that is queued, and lets the writer serve the ring again. */
    void recover() {
        discardUnpublished();
        buffer.erase(head, end);
        settledUpdates = publishedUpdates.get();
        inDoubt = 0;
        head = end;
        failure = null;
    }

    /** The producer has closed. What is still queued gets committed, as if it had been dropped. */
    void leave() {
        producer.clear();
        if (!hasWork()) {
            buffer = UpdateBuffer.NONE;
        }
    }

    // The writer's side.

    /** Whether nothing is left to commit, and nothing can come. */
    boolean isFinished() {
        // In this order, since the producer may publish just before it goes.
        return producer.refersTo(null) && !hasWork();
    }

    /** Marks all that is published now as due in this round. */
    void beginRound() {
        boolean served = failure == null;
        taken.emptyAt(served ? head : 0);
        roundEnd = served ? published() : 0;
    }

    boolean isDue() {
        return taken.start() < roundEnd;
    }

    /** Chooses the next batch's share of what is due, and returns how many groups that is. */
    int take(int mostGroups) {
        buffer.extend(taken, roundEnd, mostGroups);
        return taken.groups();
    }

    int takenUpdates() {
        return taken.updates();
    }

    void readTaken(Cell key, Cell value, UpdateBuffer.Reader reader) {
        buffer.read(taken, key, value, reader);
    }

    /** Says whether what was taken may have been committed by now. */
    void markInDoubt(boolean mayBeCommitted) {
        inDoubt = mayBeCommitted ? taken.updates() : 0;
    }

    /** Frees what was taken. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes it at a time.
    void committed() {
        buffer.erase(taken.start(), taken.end());
        recentUpdates += taken.updates();
        settledUpdates += taken.updates();
        inDoubt = 0;
        head = taken.end();
        taken.emptyAt(taken.end());
        wake();
    }

    void fail(Throwable cause) {
        roundEnd = 0;
        failure = cause;
        wake();
    }

    /** Returns how many updates were committed lately, and gives those less weight from now on. */
    double ageRecentUpdates(double weight) {
        double recent = recentUpdates;
        recentUpdates *= weight;
        return recent;
    }

    void allow(int updates) {
        allowance = updates;
    }

    private long published() {
        return tail.get() & ~SEALED;
    }
}
