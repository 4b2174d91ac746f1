package dev.ebbstore.internal.batch;

import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.view.Views;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;

/** One batcher: its producers' rings, and the thread that commits them in rounds. Thread-safe. */
public final class BatchWriter {
    private final Lifetime lifetime;
    private final int bufferBytes;
    private final LatencyControl pace;
    private final BatchProgress progress = new BatchProgress();
    private final BatchCommitter committer;
    private final Thread thread;

    /** An array, so that the thread allocates nothing while it idles, and outlives a full Java heap. */
    private volatile UpdateRing[] rings = new UpdateRing[0];

    /** The lost updates of producers that were closed or dropped before the loss could be reported to them. */
    private final LostUpdates unreported = new LostUpdates();

    private volatile boolean urgent;
    private volatile boolean stopping;
    private volatile boolean ended;

    BatchWriter(
            Lifetime lifetime, Versions versions, Views views, long latencyNanos, int bufferBytes, AtomicLong batches) {
        this.lifetime = lifetime;
        this.bufferBytes = bufferBytes;
        pace = new LatencyControl(latencyNanos);
        thread = new Thread(this::run, "ebbstore-batcher " + lifetime.name);
        thread.setDaemon(true);
        committer = new BatchCommitter(lifetime, versions, views, pace, progress, batches);
    }

    void start() {
        try {
            thread.start();
        } catch (Throwable refusal) {
            committer.close();
            throw refusal;
        }
    }

    /** The ring is forgotten once the producer is unreachable and all that it queued is committed. */
    synchronized UpdateRing newRing(Object producer) {
        if (stopping) {
            throw closed();
        }
        UpdateRing ring = new UpdateRing(producer, bufferBytes, LatencyControl.FIRST_ALLOWANCE);
        UpdateRing[] more = Arrays.copyOf(rings, rings.length + 1);
        more[rings.length] = ring;
        rings = more;
        return ring;
    }

    /** Lets go of the rings of producers that are closed or dropped. */
    synchronized void forgetFinishedRings() {
        for (UpdateRing ring : rings) {
            if (ring.isFinished()) {
                rings = Arrays.stream(rings).filter(other -> other != ring).toArray(UpdateRing[]::new);
                unreported.add(ring);
            }
        }
    }

    /** Makes the next round begin at once. */
    void hurry() {
        urgent = true;
        LockSupport.unpark(thread);
    }

    /** Refuses further updates. The thread commits those it has, and ends. */
    synchronized void stop() {
        for (UpdateRing ring : rings) {
            ring.seal();
        }
        stopping = true;
        LockSupport.unpark(thread);
    }

    /** Tells the producers that nothing more will be committed, though the thread may still be stuck somewhere. */
    void end() {
        ended = true;
        for (UpdateRing ring : rings) {
            ring.wake();
        }
    }

    boolean hasEnded() {
        return ended;
    }

    BatchProgress progress() {
        return progress;
    }

    IllegalStateException closed() {
        return new IllegalStateException("This Batcher of " + lifetime + " is closed.");
    }

    /** Wait-free. */
    long queuedUpdates() {
        long queued = 0;
        for (UpdateRing ring : rings) {
            queued += ring.failure() == null ? ring.uncommitted() : 0;
        }
        return queued;
    }

    /** Returns whether the thread ended in time. An interrupt is kept for later. */
    boolean awaitEnd(StallTimeout timeout) {
        boolean interrupted = false;
        while (thread.isAlive() && timeout.hasTimeLeft()) {
            try {
                thread.join(StallTimeout.POLL_MILLIS);
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return !thread.isAlive();
    }

    /** Once nothing more will be committed: adds up what was not. */
    synchronized void addLossesTo(LostUpdates losses) {
        losses.add(unreported);
        for (UpdateRing ring : rings) {
            losses.add(ring);
        }
    }

    private void run() {
        try (committer) {
            while (!stopping && !thread.isInterrupted()) {
                if (urgent || pace.sleepNanos() <= 0) {
                    // Cleared before the rings are read, so that a later hurry() starts another round.
                    urgent = false;
                    committer.round(rings);
                } else {
                    LockSupport.parkNanos(this, pace.sleepNanos());
                }
                tidy();
            }
            stop();
            Thread.interrupted();
            committer.round(rings);
        } finally {
            stop();
            end();
        }
    }

    private void tidy() {
        try {
            forgetFinishedRings();
        } catch (OutOfMemoryError ignored) {
            // Nothing is lost: the next round reads the same rings.
        }
    }
}
