package dev.ebbstore.streams;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reports iterators that stay open. It goes by their age, because Kafka's metrics refer to every open iterator, so the
 * garbage collector never finds one. Thread-safe.
 */
final class IteratorLeaks {
    static final Duration PATIENCE = Duration.ofMinutes(1);

    private static final Logger LOG = LoggerFactory.getLogger(IteratorLeaks.class);

    private final String storeName;
    private final Set<Watch> open = ConcurrentHashMap.newKeySet();

    /** An iterator that was open at the last look too has been open for at least the patience. */
    private final AtomicLong lastLookNanos = new AtomicLong(System.nanoTime());

    IteratorLeaks(String storeName) {
        this.storeName = storeName;
    }

    Watch watch() {
        if (!open.isEmpty()) {
            look(System.nanoTime());
        }
        Watch watch = new Watch();
        open.add(watch);
        return watch;
    }

    /** Warns, once, of each that has been open too long. It may be slow and not leaked, so it stays open. */
    void look(long nowNanos) {
        long last = lastLookNanos.get();
        if (nowNanos - last < PATIENCE.toNanos() || !lastLookNanos.compareAndSet(last, nowNanos)) {
            return;
        }
        List<Watch> old = open.stream().filter(watch -> ++watch.looks == 2).toList();
        if (!old.isEmpty()) {
            LOG.warn(
                    "Store \"{}\" has {} iterator(s) that have been open for over a minute and may have leaked, opened"
                            + " by {}. Close every iterator: an unfinished one keeps old state in memory.",
                    storeName,
                    old.size(),
                    threadsOf(old));
        }
    }

    void closeAll() {
        List<Watch> leaked = List.copyOf(open);
        if (!leaked.isEmpty()) {
            LOG.warn(
                    "Store \"{}\" is closing with {} leaked iterator(s), opened by {}. Close every iterator.",
                    storeName,
                    leaked.size(),
                    threadsOf(leaked));
        }
        leaked.forEach(Watch::close);
    }

    private static List<String> threadsOf(List<Watch> watches) {
        return watches.stream().map(watch -> watch.thread).distinct().limit(5).toList();
    }

    /** One open iterator, and what it keeps in the store. */
    final class Watch {
        private final String thread = Thread.currentThread().getName();
        private final AtomicReference<Source.@Nullable Kept> kept = new AtomicReference<>();
        private volatile boolean closed;
        private int looks;

        void hold(Source.Kept state) {
            kept.set(state);
            if (closed) {
                release();
            }
        }

        Source.Contents open() {
            Source.Kept state = kept.get();
            if (state == null) {
                throw refusal();
            }
            return state.open();
        }

        boolean isClosed() {
            return closed;
        }

        void requireOpen() {
            if (closed) {
                throw refusal();
            }
        }

        void release() {
            Source.Kept state = kept.get() == null ? null : kept.getAndSet(null);
            if (state != null) {
                state.release();
            }
        }

        void close() {
            closed = true;
            open.remove(this);
            release();
        }

        private InvalidStateStoreException refusal() {
            return new InvalidStateStoreException(
                    "This iterator of store \"" + storeName + "\" is closed, or the store is.");
        }
    }
}
