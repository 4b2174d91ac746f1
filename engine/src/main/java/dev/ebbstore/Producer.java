package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Queues updates for a {@link Batcher}, which commits them in the order given. It may move between threads, but serves
 * one call at a time, and refuses a second with {@link IllegalStateException}.
 *
 * <p>An update is encoded and copied at once, in time proportional to its size, without a lock or heap allocation. It
 * blocks while the buffer is full, or holds more than can be committed within the latency bound. An update that throws
 * is not queued: so if it is larger than the buffer ({@link IllegalArgumentException}), if its wait is interrupted
 * ({@link StoreException}), or if the buffer is full and the thread has a transaction open
 * ({@link IllegalStateException}).
 *
 * <p>If a batch fails, the next call throws a {@link StoreException} that says why, and how many of the last updates
 * were dropped. All before those were committed, and the producer can be used again.
 */
public final class Producer implements AutoCloseable {
    private final BatchWriter writer;
    private final UpdateRing ring;
    private final ByteSink sink = new ByteSink();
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

    Producer(BatchWriter writer, UpdateRing ring) {
        this.writer = writer;
        this.ring = ring;
    }

    /**
     * Queues giving a key a value.
     *
     * @param map a map of the batcher's store
     * @param key the key
     * @param value its value
     */
    public void put(LongMap map, long key, long value) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map.map, keyCell.setWord(key), valueCell.setWord(value));
            queued = true;
        } finally {
            exitUpdate(queued);
        }
    }

    /**
     * Queues giving a key a value.
     *
     * @param <K> the type of the keys
     * @param <V> the type of the values
     * @param map a map of the batcher's store
     * @param key the key
     * @param value its value
     */
    public <K, V> void put(OrderedMap<K, V> map, K key, V value) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map.map, map.keys.encode(sink, key, keyCell), map.values.encode(sink, value, valueCell));
            queued = true;
        } finally {
            valueCell.shrink();
            exitUpdate(queued);
        }
    }

    /**
     * Queues removing a key, if it is there by then.
     *
     * @param map a map of the batcher's store
     * @param key the key
     */
    public void remove(LongMap map, long key) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map.map, keyCell.setWord(key), null);
            queued = true;
        } finally {
            exitUpdate(queued);
        }
    }

    /**
     * Queues removing a key, if it is there by then.
     *
     * @param <K> the type of the keys
     * @param map a map of the batcher's store
     * @param key the key
     */
    public <K> void remove(OrderedMap<K, ?> map, K key) {
        boolean queued = false;
        enterUpdate();
        try {
            queue(map.map, map.keys.encode(sink, key, keyCell), null);
            queued = true;
        } finally {
            exitUpdate(queued);
        }
    }

    /**
     * Queues updates that land in one version. Together they must fit the buffer. If the body or any of its updates
     * throws, none is queued.
     *
     * @param body is given this producer, runs once, and may only put and remove
     */
    public void group(Consumer<Producer> body) {
        Objects.requireNonNull(body, "body");
        enter();
        try {
            requireUsable();
            keepToAllowance();
            inGroup = true;
            groupBroken = false;
            body.accept(this);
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

    /**
     * Starts a batch at once, and waits until all of this producer's updates are visible to new views.
     *
     * @throws StoreException if some failed, or if the thread is interrupted, which leaves them queued
     * @throws IllegalStateException if this thread has a transaction open
     */
    public void flush() {
        enter();
        try {
            requireNotClosed();
            writer.requireCallerMayWait("A flush");
            await(ring.capacity(), Long.MAX_VALUE, true);
        } finally {
            exit();
        }
    }

    /**
     * Waits as {@link #flush} does, and gives up the buffer. An interrupt does not end the wait, and the flag is kept.
     * Closing twice is harmless.
     *
     * @throws StoreException if updates failed; the producer is closed
     * @throws IllegalStateException if updates are queued and this thread has a transaction open; it is not closed
     */
    @Override
    public void close() {
        enter();
        try {
            if (ring.hasWork()) {
                writer.requireCallerMayWait("Closing a Producer");
            }
            closed = true;
            await(ring.capacity(), Long.MAX_VALUE, false);
        } finally {
            if (closed) {
                writer.rings.remove(ring);
            }
            exit();
        }
    }

    private void queue(MapHandle map, Cell key, @Nullable Cell value) {
        map.requireSameStore("producer", writer.engine);
        requireUsable();
        long size = UpdateRing.sizeOf(key, value);
        if (!inGroup) {
            keepToAllowance();
        }
        if (size > ring.freeBytes()) {
            makeRoom(size);
        }
        ring.append(map, key, value);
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
        if (updatesSinceHurry >= writer.allowance / 2 || bytesSinceHurry >= ring.capacity() / 2) {
            hurry();
        }
    }

    private void keepToAllowance() {
        int allowance = writer.allowance;
        if (ring.uncommitted() >= allowance && !writer.isBlockedByCaller()) {
            await(0, allowance - 1, true);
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
        writer.requireCallerMayWait("An update that finds the buffer full");
        await(size, Long.MAX_VALUE, true);
    }

    private void await(long freeBytes, long mostQueued, boolean interruptible) {
        boolean interrupted = false;
        ring.waiter = Thread.currentThread();
        try {
            while (ring.freeBytes() < freeBytes || ring.uncommitted() > mostQueued) {
                reportFailure();
                if (Thread.interrupted()) {
                    interrupted = true;
                    if (interruptible) {
                        throw writer.engine.interrupted("for a batch", new InterruptedException());
                    }
                }
                hurry();
                LockSupport.park(this);
            }
        } finally {
            ring.waiter = null;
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
        if (writer.isStopping()) {
            throw writer.closed();
        }
    }

    private void requireNotClosed() {
        if (closed) {
            throw new IllegalStateException("This Producer of " + writer.engine + " is closed.");
        }
    }

    private void reportFailure() {
        Throwable failure = ring.failure();
        if (failure != null) {
            StoreException loss = Batcher.loss(writer.engine, "this producer", ring.uncommitted(), failure);
            ring.recover();
            throw loss;
        }
    }

    private void enter() {
        Headroom.require();
        if (!user.compareAndSet(null, Thread.currentThread())) {
            throw new IllegalStateException("A Producer of " + writer.engine + " is in use by another call. Give each"
                    + " thread its own. Inside a group it can only put and remove, and a codec must not use it.");
        }
    }

    private void exit() {
        user.setRelease(null);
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
