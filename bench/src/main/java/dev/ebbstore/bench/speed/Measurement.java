package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Jmh;
import org.jspecify.annotations.Nullable;

/**
 * One row's result for one subject.
 *
 * @param subject the store or allocator, as reports name it
 * @param cost nanoseconds an operation (a second over the throughput of all threads), nanoseconds of latency, or bytes
 *     an entry; less is always better
 * @param heapBytes heap allocated an operation, in a timed row
 * @param latency the details, in the latency row
 */
record Measurement(
        Row row,
        String subject,
        Estimate cost,
        @Nullable Double heapBytes,
        @Nullable Latency latency) {
    static Measurement timed(Row row, String subject, Jmh.Rate rate) {
        return new Measurement(row, subject, rate.perSecond().reciprocalInNanos(), rate.heapBytes(), null);
    }
}
