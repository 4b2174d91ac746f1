package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Jmh;
import dev.ebbstore.bench.harness.Uncertain;
import org.jspecify.annotations.Nullable;

/**
 * One row's result for one subject.
 *
 * @param subject the store or allocator, as reports name it
 * @param cost nanoseconds an operation (a second over the throughput of all threads), nanoseconds of latency, or bytes
 *     an entry; less is always better
 * @param heapBytes heap allocated an operation, in a timed row
 * @param latency the details, in a latency row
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

    static Measurement ofLatency(Row row, String subject, Latency latency) {
        return new Measurement(row, subject, latency.besideWriter().medianP999().widened(), null, latency);
    }

    /** A latency is shown with its own interval, which is narrower on one side than the cost's. */
    String formatCost() {
        return (latency == null ? cost : latency.besideWriter().medianP999()).format(row.unit());
    }

    /** Returns how many times as much this cost as another measurement of the same row. */
    Uncertain over(Measurement other) {
        if (latency == null || other.latency == null) {
            return cost.over(other.cost);
        }
        return latency.besideWriter()
                .medianP999()
                .over(other.latency.besideWriter().medianP999());
    }
}
