package dev.ebbstore.bench.harness;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** The compactions and checkpoints that a store goes on with after it was loaded. */
public final class BackgroundWork {
    /** Long enough that a compaction which waits for the disk does not pass for one that has ended. */
    private static final Duration SAMPLE = Duration.ofSeconds(1);

    private static final int IDLE_DIVISOR = 10;

    private BackgroundWork() {}

    /**
     * Waits until this process uses hardly any processor time, or the limit has passed, and returns how much it used
     * meanwhile. It waits for the least time in any case, since a store may start its work only after a pause.
     */
    public static Duration awaitEnd(Duration least, Duration limit) {
        Duration start = processorTime();
        Duration latest = start;
        for (long samples = 1; samples <= limit.dividedBy(SAMPLE); samples++) {
            Duration before = latest;
            LockSupport.parkNanos(SAMPLE.toNanos());
            latest = processorTime();
            if (samples > least.dividedBy(SAMPLE)
                    && latest.minus(before).compareTo(SAMPLE.dividedBy(IDLE_DIVISOR)) <= 0) {
                break;
            }
        }
        return latest.minus(start);
    }

    private static Duration processorTime() {
        return ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
    }
}
