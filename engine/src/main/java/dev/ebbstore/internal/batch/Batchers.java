package dev.ebbstore.internal.batch;

import dev.ebbstore.internal.api.Limits;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.internal.view.Writers;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.agrona.BitUtil;

/** The open batchers of one store. Thread-safe. */
public final class Batchers {
    public static final Duration DEFAULT_LATENCY = Duration.ofMillis(50);
    public static final int DEFAULT_BUFFER_BYTES = 1 << 20;

    private static final Duration LEAST_LATENCY = Duration.ofMillis(1);
    private static final Duration MOST_LATENCY = Duration.ofHours(1);
    private static final int LEAST_BUFFER_BYTES = 1 << 10;
    private static final int MOST_BUFFER_BYTES = 1 << 30;

    /** How long closing waits for a batcher that makes no progress. */
    private static final Duration STALL_LIMIT = Duration.ofSeconds(10);

    private final Catalog catalog;
    private final Versions versions;
    private final Lifetime lifetime;
    private final Views views;
    private final Writers writers;
    private final List<BatchWriter> open = new CopyOnWriteArrayList<>();
    private final AtomicLong batches = new AtomicLong();
    private volatile Duration stallLimit = STALL_LIMIT;
    private boolean closing;

    public Batchers(Catalog catalog, Versions versions, Lifetime lifetime, Views views, Writers writers) {
        this.catalog = catalog;
        this.versions = versions;
        this.lifetime = lifetime;
        this.views = views;
        this.writers = writers;
    }

    public synchronized BatchWriter open(Duration latency, int bufferBytes) {
        if (latency.compareTo(LEAST_LATENCY) < 0 || latency.compareTo(MOST_LATENCY) > 0) {
            throw new IllegalArgumentException("latency must be from 1 ms to 1 hour, and is " + latency + ".");
        }
        Limits.inRange("bufferBytes", bufferBytes, LEAST_BUFFER_BYTES, MOST_BUFFER_BYTES);
        if (closing) {
            throw lifetime.closed();
        }
        BatchWriter writer = new BatchWriter(
                lifetime, versions, views, latency.toNanos(), BitUtil.findNextPositivePowerOfTwo(bufferBytes), batches);
        writer.start();
        open.add(writer);
        return writer;
    }

    public UpdateQueue newQueue(BatchWriter writer) {
        return new UpdateQueue(catalog, lifetime, writers, writer, () -> timeoutFor(List.of(writer)));
    }

    /** How many batches were committed since the store opened. Wait-free. */
    public long batches() {
        return batches.get();
    }

    /** How many updates wait in buffers or are being committed. Wait-free. */
    public long queuedUpdates() {
        long queued = 0;
        for (BatchWriter writer : open) {
            queued += writer.queuedUpdates();
        }
        return queued;
    }

    /** Drains one batcher, and then throws if updates were lost unreported, or are still queued. */
    public void close(BatchWriter writer) {
        if (!open.contains(writer)) {
            return;
        }
        if (writer.queuedUpdates() > 0) {
            writers.requireCallerMayWaitForBatch("Closing a Batcher");
        }
        writer.stop();
        boolean mayWait = !writers.callerBlocksCommits();
        if (mayWait && writer.awaitEnd(timeoutFor(List.of(writer)))) {
            report(List.of(writer));
            return;
        }
        // The thread will see to what is queued, and closing the store reports any failure.
        long queued = writer.queuedUpdates();
        if (queued == 0) {
            report(List.of(writer));
        } else if (mayWait) {
            throw LostUpdates.stillQueued(lifetime, "Batcher", queued);
        }
    }

    /** Drains every batcher that makes progress, closes the store in any case, and throws if updates were lost. */
    public void drainThen(Runnable closeStore) {
        List<BatchWriter> all;
        synchronized (this) {
            closing = true;
            all = List.copyOf(open);
        }
        try {
            all.forEach(BatchWriter::stop);
            if (!all.isEmpty() && !writers.callerBlocksCommits()) {
                // One timeout for all, since a batcher may be waiting for the writer lock that another holds.
                StallTimeout shared = timeoutFor(all);
                all.forEach(writer -> writer.awaitEnd(shared));
            }
        } finally {
            try {
                closeStore.run();
            } finally {
                all.forEach(BatchWriter::end);
            }
        }
        report(all);
    }

    /** For tests, which need a shorter limit. */
    void setStallLimit(Duration limit) {
        stallLimit = limit;
    }

    private StallTimeout timeoutFor(List<BatchWriter> awaited) {
        return new StallTimeout(
                awaited.stream()
                        .filter(writer -> writer.queuedUpdates() > 0)
                        .map(BatchWriter::progress)
                        .toList(),
                stallLimit.toNanos());
    }

    private void report(List<BatchWriter> ended) {
        LostUpdates losses = new LostUpdates();
        for (BatchWriter writer : ended) {
            if (open.remove(writer)) {
                writer.addLossesTo(losses);
            }
        }
        losses.throwIfAny(lifetime, "its producers");
    }
}
