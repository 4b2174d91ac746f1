package dev.ebbstore;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.BitUtil;

/** The open batchers of one store. Thread-safe. */
final class Batchers {
    static final Duration DEFAULT_LATENCY = Duration.ofMillis(50);
    static final int DEFAULT_BUFFER_BYTES = 1 << 20;

    private static final Duration LEAST_LATENCY = Duration.ofMillis(1);
    private static final Duration MOST_LATENCY = Duration.ofHours(1);
    private static final int LEAST_BUFFER_BYTES = 1 << 10;
    private static final int MOST_BUFFER_BYTES = 1 << 30;

    private final Engine engine;
    private final List<Batcher> open = new CopyOnWriteArrayList<>();
    private final AtomicLong batches = new AtomicLong();
    private boolean closing;

    Batchers(Engine engine) {
        this.engine = engine;
    }

    synchronized Batcher open(Duration latency, int bufferBytes) {
        if (latency.compareTo(LEAST_LATENCY) < 0 || latency.compareTo(MOST_LATENCY) > 0) {
            throw new IllegalArgumentException("latency must be from 1 ms to 1 hour, and is " + latency + ".");
        }
        Store.Builder.inRange("bufferBytes", bufferBytes, LEAST_BUFFER_BYTES, MOST_BUFFER_BYTES);
        if (closing) {
            throw engine.closed();
        }
        BatchWriter writer = new BatchWriter(engine, latency.toNanos(), batches);
        Batcher batcher = new Batcher(this, writer, BitUtil.findNextPositivePowerOfTwo(bufferBytes));
        writer.start();
        open.add(batcher);
        return batcher;
    }

    /** How many batches were committed since the store opened. Wait-free. */
    long batches() {
        return batches.get();
    }

    /** How many updates wait in buffers or are being committed. Wait-free. */
    long queuedUpdates() {
        long queued = 0;
        for (Batcher batcher : open) {
            queued += batcher.writer.queuedUpdates();
        }
        return queued;
    }

    /** Returns whether this call was the one that removed it. */
    boolean forget(Batcher batcher) {
        return open.remove(batcher);
    }

    /** Drains every batcher, closes the store in any case, and then throws if updates were lost unreported. */
    void drainThen(Runnable closeStore) {
        List<Batcher> all;
        synchronized (this) {
            closing = true;
            all = List.copyOf(open);
        }
        try {
            all.forEach(batcher -> batcher.writer.stop());
            for (Batcher batcher : all) {
                if (!batcher.writer.isBlockedByCaller()) {
                    batcher.awaitEnd();
                }
            }
        } finally {
            closeStore.run();
        }
        Batcher.reportLosses(all.stream().filter(this::forget).toList());
    }
}
