package dev.ebbstore.bench.suites;

import dev.ebbstore.Batcher;
import dev.ebbstore.LongMap;
import dev.ebbstore.Producer;
import dev.ebbstore.Snapshot;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.data.YcsbWorkload;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.report.Figures;
import java.time.Duration;
import org.HdrHistogram.Histogram;

/** Overwrites through the batcher. Each call is long and ends with a flush, so only what was committed counts. */
final class BatcherWork {
    /** The batcher's defaults, spelt out because the report shows the bound. */
    private static final Duration LATENCY_BOUND = Duration.ofMillis(50);

    private static final int BUFFER_BYTES = 1 << 20;

    private BatcherWork() {}

    static void comparePuts(LoadedLongs longs, Meter meter) {
        try (Batcher batcher = open(longs)) {
            Work batched =
                    new Work(1, YcsbWork.batchedCall(longs.data()), thread -> new Puts(longs, batcher.producer()));
            meter.compare(batched, "a transaction per put", longs.work().putOne(1));
        }
    }

    static void measureYcsb(LoadedLongs longs, int threads, Meter meter) {
        YcsbWork ycsb = new YcsbWork(longs.store(), longs.data(), YcsbWorkload.A, threads);
        try (Batcher batcher = open(longs)) {
            meter.time(ycsb.batched(batcher), ycsb.latencies()::reset, () -> describe(ycsb.latencies()));
        }
    }

    private static Batcher open(LoadedLongs longs) {
        return longs.ebbstore().store().batcher(LATENCY_BOUND, BUFFER_BYTES);
    }

    private static String describe(Histogram nanos) {
        return "An overwrite was visible after " + millis(nanos.getValueAtPercentile(50)) + " at the median, "
                + millis(nanos.getValueAtPercentile(99)) + " at p99 and " + millis(nanos.getMaxValue())
                + " at most. The batcher's bound is " + LATENCY_BOUND.toMillis() + " ms.";
    }

    private static String millis(long nanos) {
        return Figures.number(nanos / 1e6) + " ms";
    }

    private static final class Puts implements Operation {
        private final LoadedLongs longs;
        private final Producer producer;
        private long ticket;

        Puts(LoadedLongs longs, Producer producer) {
            this.longs = longs;
            this.producer = producer;
            ticket = longs.work().newTickets();
        }

        @Override
        public long run() {
            LongData data = longs.data();
            LongMap map = longs.ebbstore().map();
            long key = 0;
            for (int left = YcsbWork.batchedCall(longs.data()); left > 0; left--) {
                key = data.anyKey(++ticket);
                producer.put(map, key, data.value(key, ticket));
            }
            producer.flush();
            try (Snapshot now = longs.ebbstore().store().snapshot()) {
                if (map.getOrDefault(now, key, LongData.ABSENT) != data.value(key, ticket)) {
                    throw new IllegalStateException("The last put is not visible after a flush.");
                }
            }
            return key;
        }

        @Override
        public void close() {
            producer.close();
        }
    }
}
