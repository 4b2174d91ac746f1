package dev.ebbstore.bench.harness;

/**
 * A reader's latencies, and what else happened in the rounds that were recorded.
 *
 * @param rounds the rounds of each kind, alone and beside the writer
 * @param roundsWithCompiling the rounds, of both kinds, in which the JIT compiler's time rose despite the warm-up
 * @param collections garbage collections in the rounds beside the writer
 * @param heapBytes the most heap in use at the end of a round, garbage included
 */
public record Latency(
        int readsPerSecond,
        int rounds,
        int readsPerRound,
        Percentiles alone,
        Percentiles besideWriter,
        int roundsWithCompiling,
        double writesPerSecond,
        long collections,
        long pauseMillis,
        long heapBytes,
        long maxHeapBytes) {}
