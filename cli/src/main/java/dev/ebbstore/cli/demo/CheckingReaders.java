package dev.ebbstore.cli.demo;

import dev.ebbstore.Client;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Reader threads that take snapshot after snapshot, and check in each that the counts add up to the total. */
final class CheckingReaders implements AutoCloseable {
    /** Readers rest between snapshots, so that the writer keeps a core on a small machine. */
    private static final long REST_NANOS = TimeUnit.MICROSECONDS.toNanos(100);

    private static final int SNAPSHOTS_PER_SCAN = 1000;

    /** What readers did: snapshots checked, how many of those by a full scan too, and heap allocated. */
    record Checked(long snapshots, long scans, long heapBytes) {
        Checked plus(Checked other) {
            return new Checked(snapshots + other.snapshots, scans + other.scans, heapBytes + other.heapBytes);
        }
    }

    private final Store store;
    private final WordCounts counts;
    private final List<CompletableFuture<Checked>> readers = new ArrayList<>();
    private volatile boolean stopping;

    CheckingReaders(Store store, WordCounts counts) {
        this.store = store;
        this.counts = counts;
    }

    void startReader() {
        String name = "demo-reader-" + readers.size();
        readers.add(CompletableFuture.supplyAsync(this::read, task -> new Thread(task, name).start()));
    }

    /** Stops the readers, each after at least one check, and throws what any of them threw. */
    Checked finish() {
        close();
        try {
            return readers.stream().map(CompletableFuture::join).reduce(new Checked(0, 0, 0), Checked::plus);
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    @Override
    public void close() {
        stopping = true;
        CompletableFuture.allOf(readers.toArray(CompletableFuture<?>[]::new))
                .exceptionally(thrownByFinish -> null)
                .join();
    }

    /** Ends the demo with a failure unless the two figures are equal. */
    static void check(String what, long actual, long expected) {
        if (actual != expected) {
            throw new CommandException("check failed: " + what + " is " + actual + " and should be " + expected);
        }
    }

    private Checked read() {
        HeapMeter heap = new HeapMeter();
        long snapshots = 0;
        long scans = 0;
        long latestTotal = 0;
        try (Client client = store.client()) {
            do {
                try (Snapshot snapshot = client.snapshot()) {
                    long total = counts.total(snapshot);
                    check("the sum of a snapshot's counts", counts.sumByAggregate(snapshot), total);
                    if (snapshots++ % SNAPSHOTS_PER_SCAN == 0) {
                        check("the scanned sum of a snapshot's counts", counts.sumByScan(snapshot), total);
                        scans++;
                    }
                    latestTotal = Math.max(latestTotal, total);
                    check("the total, which never falls,", total, latestTotal);
                }
                LockSupport.parkNanos(REST_NANOS);
            } while (!stopping);
        }
        return new Checked(snapshots, scans, heap.allocatedBytes());
    }
}
