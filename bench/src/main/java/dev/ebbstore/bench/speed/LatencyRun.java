package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.LongSession;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.ToLongFunction;
import org.HdrHistogram.Histogram;

/**
 * A reader at a fixed rate, in rounds that alternate between being alone and beside a writer. A read is timed from
 * when it was due, not from when it began, so a stall counts against every read that it delays: there is no
 * coordinated omission.
 */
final class LatencyRun {
    static final int READS_PER_SECOND = 20_000;

    private static final long INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(1) / READS_PER_SECOND;
    private static final long MAX_NANOS = TimeUnit.HOURS.toNanos(1);
    private static final double TAIL = 99.9;

    /** Not recorded: the writer's thread is starting, and may not have a core of its own yet. */
    private static final int LEAD_IN_MILLIS = 25;

    private final LongPeer peer;
    private final LongData data;
    private final Timing timing;
    private long nextTicket = 1L << 40;
    private volatile boolean writing;
    private long writes;
    private long writingNanos;
    private long collections;
    private long pauseMillis;
    private long heapBytes;

    LatencyRun(LongPeer peer, LongData data, Timing timing) {
        this.peer = peer;
        this.data = data;
        this.timing = timing;
    }

    Latency measure() {
        List<Histogram> alone = new ArrayList<>();
        List<Histogram> besideWriter = new ArrayList<>();
        try (LongSession reader = peer.session()) {
            for (int round = 0; round < timing.warmups(); round++) {
                readBesideWriter(reader, false);
            }
            for (int round = 0; round < timing.rounds(); round++) {
                alone.add(read(reader, timing.roundMillis()));
                besideWriter.add(readBesideWriter(reader, true));
            }
        }
        return new Latency(
                READS_PER_SECOND,
                percentiles(alone),
                percentiles(besideWriter),
                writes * 1e9 / writingNanos,
                collections,
                pauseMillis,
                heapBytes,
                Runtime.getRuntime().maxMemory());
    }

    private Histogram read(LongSession reader, int millis) {
        Histogram latencies = new Histogram(MAX_NANOS, 3);
        long reads = (long) READS_PER_SECOND * millis / 1000;
        long firstTicket = nextTicket;
        nextTicket += reads;
        long due = System.nanoTime();
        for (long read = 0; read < reads; read++) {
            long key = data.anyKey(firstTicket + read);
            due += INTERVAL_NANOS;
            while (System.nanoTime() - due < 0) {
                Thread.onSpinWait();
            }
            data.checked(key, reader.readOne(key));
            latencies.recordValue(System.nanoTime() - due);
        }
        return latencies;
    }

    private Histogram readBesideWriter(LongSession reader, boolean counted) {
        long collectionsBefore = sumOverCollectors(GarbageCollectorMXBean::getCollectionCount);
        long pauseBefore = sumOverCollectors(GarbageCollectorMXBean::getCollectionTime);
        long firstTicket = nextTicket << 20;
        long start = System.nanoTime();
        writing = true;
        CompletableFuture<Long> writer =
                CompletableFuture.supplyAsync(() -> write(firstTicket), task -> new Thread(task, "writer").start());
        Histogram latencies;
        long written;
        try {
            read(reader, LEAD_IN_MILLIS);
            latencies = read(reader, timing.roundMillis());
        } finally {
            writing = false;
            written = writer.join();
        }
        if (counted) {
            writes += written;
            writingNanos += System.nanoTime() - start;
            collections += sumOverCollectors(GarbageCollectorMXBean::getCollectionCount) - collectionsBefore;
            pauseMillis += sumOverCollectors(GarbageCollectorMXBean::getCollectionTime) - pauseBefore;
            Runtime jvm = Runtime.getRuntime();
            heapBytes = Math.max(heapBytes, jvm.totalMemory() - jvm.freeMemory());
        }
        return latencies;
    }

    private long write(long firstTicket) {
        try (LongSession writer = peer.session()) {
            long ticket = firstTicket;
            for (; writing; ticket++) {
                long key = data.anyKey(ticket);
                writer.writeOne(key, data.value(key, ticket));
            }
            return ticket - firstTicket;
        }
    }

    /** ZGC and Shenandoah also report their concurrent "Cycles", which are not pauses. */
    private static long sumOverCollectors(ToLongFunction<GarbageCollectorMXBean> figure) {
        return ManagementFactory.getGarbageCollectorMXBeans().stream()
                .filter(collector -> !collector.getName().contains("Cycles"))
                .mapToLong(figure)
                .sum();
    }

    /** Pools the rounds. The error of the tail is the jackknife's: how far it moves when one round is left out. */
    private static Latency.Percentiles percentiles(List<Histogram> rounds) {
        Histogram all = new Histogram(MAX_NANOS, 3);
        rounds.forEach(all::add);
        double[] withoutOne = new double[rounds.size()];
        for (int round = 0; round < withoutOne.length; round++) {
            Histogram others = all.copy();
            others.subtract(rounds.get(round));
            withoutOne[round] = others.getValueAtPercentile(TAIL);
        }
        double error = (withoutOne.length - 1) * Estimate.meanOf(withoutOne).error();
        return new Latency.Percentiles(
                all.getValueAtPercentile(50),
                all.getValueAtPercentile(90),
                all.getValueAtPercentile(99),
                new Estimate(all.getValueAtPercentile(TAIL), error),
                all.getValueAtPercentile(99.99),
                all.getMaxValue());
    }
}
