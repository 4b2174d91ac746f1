package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;

/**
 * A reader's latencies in nanoseconds, and what the writer and the garbage collector did beside it.
 *
 * @param heapBytes the most heap in use at the end of a round, garbage included
 */
record Latency(
        int readsPerSecond,
        Percentiles alone,
        Percentiles besideWriter,
        double writesPerSecond,
        long collections,
        long pauseMillis,
        long heapBytes,
        long maxHeapBytes) {
    record Percentiles(long p50, long p90, long p99, Estimate p999, long p9999, long max) {}
}
