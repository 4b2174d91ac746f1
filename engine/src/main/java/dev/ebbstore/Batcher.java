package dev.ebbstore;

import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One thread that commits the updates of any number of {@link Producer}s, many to a version, by multi-insert. It keeps
 * one of the store's {@code maxOpenViews} places, and other transactions may run beside it. Thread-safe.
 */
public final class Batcher implements AutoCloseable {
    final BatchWriter writer;
    private final Batchers owner;
    private final int bufferBytes;

    Batcher(Batchers owner, BatchWriter writer, int bufferBytes) {
        this.owner = owner;
        this.writer = writer;
        this.bufferBytes = bufferBytes;
    }

    /**
     * Opens a producer, with a buffer of its own on the Java heap. O(buffer size + producers).
     *
     * @return a producer, which the caller should close
     * @throws IllegalStateException if this batcher is closed
     */
    public Producer producer() {
        return new Producer(writer, writer.newRing(bufferBytes));
    }

    /**
     * Refuses further updates, waits until those accepted are committed, and ends the thread. An interrupt does not end
     * the wait, and the flag is kept. Closing twice is harmless.
     *
     * @throws StoreException if updates failed and their producer has not yet been told; the batcher is closed
     * @throws IllegalStateException if updates are queued and this thread has a transaction open; it is not closed
     */
    @Override
    public void close() {
        if (writer.queuedUpdates() > 0) {
            writer.requireCallerMayWait("Closing a Batcher");
        }
        writer.stop();
        if (!writer.isBlockedByCaller()) {
            awaitEnd();
        } else if (writer.queuedUpdates() > 0) {
            // An update slipped in. The thread will see to it, and closing the store reports any failure.
            return;
        }
        if (owner.forget(this)) {
            reportLosses(List.of(this));
        }
    }

    void awaitEnd() {
        boolean interrupted = false;
        while (writer.thread.isAlive()) {
            try {
                writer.thread.join();
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
    }

    /** Throws if stopped batchers still hold updates. */
    static void reportLosses(List<Batcher> stopped) {
        long lost = 0;
        Throwable cause = null;
        for (Batcher batcher : stopped) {
            for (UpdateRing ring : batcher.writer.rings) {
                lost += ring.uncommitted();
                cause = cause == null ? ring.failure() : cause;
            }
        }
        if (lost > 0) {
            throw loss(stopped.get(0).writer.engine, "its producers", lost, cause);
        }
    }

    /** Without a cause, the store closed before the updates could be tried. */
    static StoreException loss(Engine engine, String whose, long updates, @Nullable Throwable cause) {
        String reason = cause == null
                ? "The store was closed by a thread whose open view kept the batch waiting. Close views first."
                : cause instanceof StoreException ? cause.getMessage() : cause.toString();
        String message = String.format(
                Locale.ROOT,
                "A batch of %s failed, and the last %,d update(s) of %s were not committed. %s",
                engine,
                updates,
                whose,
                reason);
        return cause instanceof StoreFullException
                ? new StoreFullException(message, cause)
                : new StoreException(message, cause);
    }
}
