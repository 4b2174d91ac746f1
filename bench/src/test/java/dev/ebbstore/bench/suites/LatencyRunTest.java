package dev.ebbstore.bench.suites;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.bench.harness.Latency;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Percentiles;
import dev.ebbstore.bench.harness.Timing;
import java.util.Arrays;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** No speed is asserted: a slow machine only makes the planted stalls longer. */
class LatencyRunTest {
    private static final Operation NOTHING = () -> 0;

    /** 24 rounds of each kind, of 20 reads after a lead-in of 4. */
    private static final Timing COLD = new Timing(0, 3, 4);

    private static final int READS_PER_PAIR = 2 * (4 + 20);

    private final AtomicInteger reads = new AtomicInteger();

    /** One stall in 480 reads would leave p90 alone, if the reads that queued behind it were not charged. */
    @Test
    void aStallCountsAgainstEveryReadThatItDelays() {
        Operation stallsOnce = () -> {
            long end = System.nanoTime() + (reads.incrementAndGet() == 10 ? 30_000_000 : 0);
            while (System.nanoTime() - end < 0) {
                LockSupport.parkNanos(1_000_000);
            }
            return 0;
        };
        Latency latency = LatencyRun.measure(() -> stallsOnce, () -> NOTHING, COLD);
        assertThat(latency.alone().p90()).isGreaterThan(20_000_000);
        assertThat(reads).hasValue(24 * READS_PER_PAIR);
    }

    @Test
    void theWarmUpRunsBothKindsOfRoundAndOneThreadDoesAllTheWriting() {
        Set<Thread> writers = ConcurrentHashMap.newKeySet();
        Operation write = () -> writers.add(Thread.currentThread()) ? 1 : 0;
        LatencyRun.measure(() -> reads::incrementAndGet, () -> write, new Timing(2, 3, 4));
        assertThat(reads.get() % READS_PER_PAIR).isZero();
        assertThat(reads.get() / READS_PER_PAIR - 24).isBetween(4, 10);
        assertThat(writers).hasSize(1).doesNotContain(Thread.currentThread());
    }

    @Test
    void aWriterThatFailsEndsTheRun() {
        Operation fails = () -> {
            throw new IllegalStateException("full");
        };
        assertThatThrownBy(() -> LatencyRun.measure(() -> NOTHING, () -> fails, COLD))
                .hasRootCauseMessage("full");
    }

    @Test
    void onePauseDecidesThePooledTailAndLeavesTheMedianAlone() {
        long[][] rounds = new long[24][2000];
        for (long[] round : rounds) {
            Arrays.fill(round, 1000);
            Arrays.fill(round, 0, 10, 2000);
        }
        Arrays.fill(rounds[5], 0, 100, 5_000_000);
        Percentiles percentiles = Percentiles.of(rounds, 50_000);
        assertThat(percentiles.pooledP999().value()).isGreaterThanOrEqualTo(5_000_000);
        assertThat(percentiles.medianP999().format("")).isEqualTo("2,000 (2,000 to 2,000)");
        assertThat(percentiles.p50()).isEqualTo(1000);
    }
}
