package dev.ebbstore.internal.batch;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.sync.Headroom;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.view.Writers;
import dev.ebbstore.tree.node.Cell;
import java.lang.ref.Reference;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BinaryOperator;
import java.util.function.LongBinaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Implements a public producer. It encodes updates into its ring, and waits for room or for a batch. */
public final class UpdateQueue {
    private final Catalog catalog;
    private final Lifetime lifetime;
    private final Writers writers;
    private final BatchWriter writer;
    private final Supplier<StallTimeout> timeouts;
    private final UpdateRing ring;
    private final Encoder encoder = new Encoder();
    private final Cell keyCell = new Cell();
    private final Cell valueCell = new Cell();

    /** The thread inside a call. Taking and clearing it orders the plain fields, here and in the ring. */
    private final AtomicReference<@Nullable Thread> user = new AtomicReference<>();

    private boolean inGroup;
    private boolean inUpdate;

    /** Whether an update of the open group began and did not succeed. */
    private boolean groupBroken;

    private boolean closed;
    private int updatesSinceHurry;
    private long bytesSinceHurry;

    UpdateQueue(
            Catalog catalog, Lifetime lifetime, Writers writers, BatchWriter writer, Supplier<StallTimeout> timeouts) {
        this.catalog = catalog;
        this.lifetime = lifetime;
        this.writers = writers;
        this.writer = writer;
        this.timeouts = timeouts;
        this.ring = writer.newRing(this);
    }

    public void put(MapHandle map, long key, long value) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map, keyCell.setWord(key), valueCell.setWord(value), null);
            queued = true;
        } finally {
            exitUpdate(queued);
        }
    }

    public <K, V> void put(TypedMap<K, V> map, K key, V value) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map.map, map.keys.encode(encoder, key, keyCell), map.values.encode(encoder, value, valueCell), null);
            queued = true;
        } finally {
            valueCell.shrink();
            exitUpdate(queued);
        }
    }

    public void merge(MapHandle map, long key, long value, LongBinaryOperator combine) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map, keyCell.setWord(key), valueCell.setWord(value), Objects.requireNonNull(combine, "combine"));
            queued = true;
        } finally {
            exitUpdate(queued);
        }
    }

    public <K, V> void merge(TypedMap<K, V> map, K key, V value, BinaryOperator<V> combine) {
        boolean queued = false;
        enterUpdate();
        try {
            ValueMerge<V> merge = new ValueMerge<>(map.values, Objects.requireNonNull(combine, "combine"));
            queue(map.map, map.keys.encode(encoder, key, keyCell), map.values.encode(encoder, value, valueCell), merge);
            queued = true;
        } finally {
            valueCell.shrink();
            exitUpdate(queued);
        }
    }

    public void remove(MapHandle map, long key) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map, keyCell.setWord(key), null, null);
            queued = true;
        } finally {
            exitUpdate(queued);
        }
    }

    public <K> void remove(TypedMap<K, ?> map, K key) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map.map, map.keys.encode(encoder, key, keyCell), null, null);
            queued = true;
        } finally {
            exitUpdate(queued);
        }
    }

    public void group(Runnable body) {
        enter();
        try {
            requireUsable();
            keepToAllowance();
            inGroup = true;
            groupBroken = false;
            body.run();
            if (groupBroken) {
                throw new IllegalStateException("An update of this group failed, so none of the group was queued.");
            }
            publish();
        } finally {
            inGroup = false;
            ring.discardUnpublished();
            exit();
        }
    }

    public void flush() {
        enter();
        try {
            requireNotClosed();
            writers.requireCallerMayWaitForBatch("A flush");
            await(0, Long.MAX_VALUE, null);
        } finally {
            exit();
        }
    }

    public void close() {
        enter();
        try {
            if (!closed) {
                if (ring.hasWork() && !writer.hasEnded()) {
                    writers.requireCallerMayWaitForBatch("Closing a Producer");
                }
                drainAndLeave();
            }
        } finally {
            exit();
        }
    }

    private void drainAndLeave() {
        closed = true;
        try {
            await(0, Long.MAX_VALUE, timeouts.get());
        } finally {
            ring.leave();
            writer.forgetFinishedRings();
        }
    }

    private void queue(MapHandle map, Cell key, @Nullable Cell value, @Nullable Object function) {
        map.requireSameStore("producer", catalog);
        requireUsable();
        long size = UpdateBuffer.sizeOf(key, value);
        if (!inGroup) {
            keepToAllowance();
        }
        if (ring.usedBytes() + size > ring.capacity()) {
            makeRoom(size);
        }
        ring.append(map, key, value, function);
        updatesSinceHurry++;
        bytesSinceHurry += size;
        if (!inGroup) {
            publish();
        }
    }

    private void publish() {
        if (!ring.publish()) {
            ring.discardUnpublished();
            throw writer.closed();
        }
        // At half, so that one half is committed while the other fills.
        if (updatesSinceHurry >= ring.allowance() / 2 || bytesSinceHurry >= ring.capacity() / 2) {
            hurry();
        }
    }

    private void keepToAllowance() {
        int allowance = ring.allowance();
        if (ring.uncommitted() >= allowance && !writers.callerBlocksCommits()) {
            await(Long.MAX_VALUE, allowance - 1, null);
        }
    }

    private void makeRoom(long size) {
        long needed = ring.unpublishedBytes() + size;
        if (needed > ring.capacity()) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "%s needs %,d bytes or more, and a producer's buffer has %,d. Raise bufferBytes, or use a"
                            + " transaction.",
                    inGroup ? "This group" : "This update",
                    needed,
                    ring.capacity()));
        }
        writers.requireCallerMayWaitForBatch("An update that finds the buffer full");
        await(ring.capacity() - size, Long.MAX_VALUE, null);
    }

    /** Waits until no more than so much is queued. An interrupt ends the wait, unless it has a limit instead. */
    private void await(long mostBytes, long mostUpdates, @Nullable StallTimeout limit) {
        boolean interrupted = false;
        ring.setWaiter(Thread.currentThread());
        try {
            while (ring.usedBytes() > mostBytes || ring.uncommitted() > mostUpdates) {
                reportFailure();
                if (writer.hasEnded()) {
                    new LostUpdates().add(ring).throwIfAny(lifetime, "this producer");
                }
                interrupted |= Thread.interrupted();
                hurry();
                if (limit == null) {
                    if (interrupted) {
                        throw lifetime.interrupted("for a batch", new InterruptedException());
                    }
                    LockSupport.park(this);
                } else if (limit.hasTimeLeft()) {
                    LockSupport.parkNanos(this, TimeUnit.MILLISECONDS.toNanos(StallTimeout.POLL_MILLIS));
                } else {
                    throw LostUpdates.stillQueued(lifetime, "Producer", ring.uncommitted());
                }
            }
        } finally {
            ring.setWaiter(null);
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private void hurry() {
        updatesSinceHurry = 0;
        bytesSinceHurry = 0;
        writer.hurry();
    }

    private void requireUsable() {
        requireNotClosed();
        reportFailure();
        if (ring.isSealed()) {
            throw writer.closed();
        }
    }

    private void requireNotClosed() {
        if (closed) {
            throw new IllegalStateException("This Producer of " + lifetime + " is closed.");
        }
    }

    private void reportFailure() {
        if (ring.failure() != null) {
            StoreException loss = new LostUpdates().add(ring).toException(lifetime, "this producer");
            ring.recover();
            throw loss;
        }
    }

    private void enter() {
        Headroom.require();
        if (!user.compareAndSet(null, Thread.currentThread())) {
            throw new IllegalStateException("A Producer of " + lifetime + " is in use by another call. Give each"
                    + " thread its own. Inside a group it can only queue updates, and a codec must not use it.");
        }
    }

    private void exit() {
        try {
            user.setRelease(null);
        } finally {
            Reference.reachabilityFence(this); // The ring must not count as finished before the update is in it.
        }
    }

    private void enterUpdate() {
        if (user.get() != Thread.currentThread() || inUpdate) {
            enter();
        }
        inUpdate = true;
    }

    private void exitUpdate(boolean queued) {
        inUpdate = false;
        groupBroken |= !queued;
        if (!inGroup) {
            exit();
        }
    }
}
