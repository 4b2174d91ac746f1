package dev.ebbstore;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.agrona.concurrent.Agent;
import org.agrona.concurrent.AgentRunner;
import org.agrona.concurrent.AgentTerminationException;
import org.agrona.concurrent.SleepingIdleStrategy;

/** The thread of a {@link Batcher}: it drains the rings and commits what it finds. */
final class BatchWriter implements Agent {
    // How the latency bound is spent: a batch is due a quarter of it after the last one began, and the thread looks
    // every eighth. The allowance keeps all that is queued to what can be committed in a half.

    /** Below this, a batch's time is mostly fixed cost, and says little about the cost of an update. */
    static final int LEAST_ALLOWANCE = 256;

    private static final int FIRST_ALLOWANCE = 4096;

    final Engine engine;
    final List<UpdateRing> rings = new CopyOnWriteArrayList<>();
    final Thread thread;

    /** How many updates a producer may have queued before it is held back. */
    volatile int allowance = FIRST_ALLOWANCE;

    private final long latencyNanos;
    private final AtomicLong batches;

    /** A place of its own, so that a batch never fails for want of one. */
    private final Client client;

    private final Batch batch = new Batch();
    private final List<UpdateRing> ready = new ArrayList<>();
    private volatile boolean urgent;
    private volatile boolean stopping;
    private long lastDrainNanos = System.nanoTime();

    BatchWriter(Engine engine, long latencyNanos, AtomicLong batches) {
        this.engine = engine;
        this.latencyNanos = latencyNanos;
        this.batches = batches;
        // This strategy parks, so a producer can end the sleep.
        thread = new Thread(
                new AgentRunner(new SleepingIdleStrategy(latencyNanos / 8), this::onError, null, this), roleName());
        thread.setDaemon(true);
        client = new Client(engine.slots.attach());
    }

    void start() {
        try {
            thread.start();
        } catch (Throwable refusal) {
            client.close();
            throw refusal;
        }
    }

    synchronized UpdateRing newRing(int capacity) {
        if (stopping) {
            throw closed();
        }
        UpdateRing ring = new UpdateRing(capacity);
        rings.add(ring);
        return ring;
    }

    /** Makes the next batch go at once. */
    void hurry() {
        urgent = true;
        LockSupport.unpark(thread);
    }

    /** Refuses further updates. The thread commits those it has, and ends. */
    synchronized void stop() {
        rings.forEach(UpdateRing::seal);
        stopping = true;
        LockSupport.unpark(thread);
    }

    boolean isStopping() {
        return stopping;
    }

    IllegalStateException closed() {
        return new IllegalStateException("This Batcher of " + engine + " is closed.");
    }

    /** Wait-free. */
    long queuedUpdates() {
        long queued = 0;
        for (UpdateRing ring : rings) {
            queued += ring.failure() == null ? ring.uncommitted() : 0;
        }
        return queued;
    }

    /** Whether the calling thread has a view open that a batch would wait for, or would make conflict. */
    boolean isBlockedByCaller() {
        return engine.callerIsWriting() || engine.callerHoldsUpCommits(null);
    }

    void requireCallerMayWait(String reason) {
        if (isBlockedByCaller()) {
            throw new IllegalStateException(reason + " waits for a batch, which cannot get past the transaction"
                    + (engine.reclamation == Reclamation.RCU ? " or, under RCU, the snapshot" : "")
                    + " that this thread has open on " + engine + ". Close that first.");
        }
    }

    @Override
    public String roleName() {
        return "ebbstore-batcher " + engine.name;
    }

    @Override
    public int doWork() {
        if (stopping) {
            throw new AgentTerminationException();
        }
        return urgent || System.nanoTime() - lastDrainNanos >= latencyNanos / 4 ? drain() : 0;
    }

    /** Also runs if something interrupts the thread, which thus closes the batcher in good order. */
    @Override
    public void onClose() {
        try (client) {
            stop();
            Thread.interrupted();
            drain();
        }
    }

    private void onError(Throwable error) {
        if (!(error instanceof AgentTerminationException)) {
            rings.stream().filter(UpdateRing::hasWork).forEach(ring -> ring.fail(error));
        }
    }

    private int drain() {
        // Cleared before the rings are read, so that a later plea is for a later batch.
        urgent = false;
        lastDrainNanos = System.nanoTime();
        ready.clear();
        for (UpdateRing ring : rings) {
            if (ring.hasWork()) {
                ready.add(ring);
            }
        }
        if (!ready.isEmpty()) {
            commitOrBlame(ready, Integer.MAX_VALUE);
        }
        return ready.size();
    }

    /** Halves a batch that fails, until the failure rests with single producers. */
    private void commitOrBlame(List<UpdateRing> sources, int most) {
        long nanos;
        try {
            nanos = commit(sources, most);
        } catch (Throwable failure) {
            if (sources.size() == 1) {
                splitOrBlame(sources.get(0), most, failure);
            } else {
                commitOrBlame(sources.subList(0, sources.size() / 2), most);
                commitOrBlame(sources.subList(sources.size() / 2, sources.size()), most);
            }
            return;
        }
        batches.incrementAndGet();
        long updates = 0;
        for (UpdateRing ring : sources) {
            updates += ring.committed();
        }
        if (updates >= LEAST_ALLOWANCE / 2) {
            double affordable = (double) updates / sources.size() * latencyNanos / 2 / Math.max(1, nanos);
            allowance = (int) Math.max(LEAST_ALLOWANCE, Math.min(affordable, 2.0 * allowance));
        }
    }

    /** A full store has room for only a few removals in one version, and those may make room for what follows. */
    private void splitOrBlame(UpdateRing ring, int most, Throwable failure) {
        int tried = Math.min(most, ring.taken());
        if (!(failure instanceof StoreFullException && batch.hasRemovals() && tried > 1)) {
            ring.fail(failure);
            return;
        }
        commitOrBlame(List.of(ring), tried / 2);
        if (ring.hasWork()) {
            commitOrBlame(List.of(ring), tried - tried / 2);
        }
    }

    /** Returns how long the work took, without any wait for other writers. */
    private long commit(List<UpdateRing> sources, int most) {
        long start = System.nanoTime();
        batch.fill(sources, most);
        long fillNanos = System.nanoTime() - start;
        while (true) {
            try (Transaction tx = client.begin()) {
                start = System.nanoTime();
                if (batch.tryCommit(tx)) {
                    return fillNanos + System.nanoTime() - start;
                }
            }
        }
    }
}
