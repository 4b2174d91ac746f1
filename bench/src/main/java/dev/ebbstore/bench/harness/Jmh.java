package dev.ebbstore.bench.harness;

import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * Times work with JMH inside this JVM. A fork by JMH would load the data again for every row, so {@link WorkerJvm}
 * forks instead, once for each store.
 */
public final class Jmh {
    private Jmh() {}

    /**
     * What JMH found.
     *
     * @param perSecond operations a second, of all threads together
     * @param heapBytes heap allocated an operation, by the GC profiler, which also counts JMH's own few kilobytes a
     *     round
     */
    public record Rate(Estimate perSecond, double heapBytes) {}

    /** Measures one piece of work at a time. Throws {@link IllegalStateException} if an operation throws. */
    public static synchronized Rate measure(Work work, Timing wanted) {
        Timing timing = fit(work, wanted);
        TimeValue round = TimeValue.milliseconds(timing.roundMillis());
        Options options = new OptionsBuilder()
                .include(OperationBenchmark.class.getName())
                .forks(0)
                .mode(Mode.Throughput)
                .timeUnit(TimeUnit.SECONDS)
                .threads(work.threads())
                .syncIterations(work.threads() > 1)
                .operationsPerInvocation(work.operationsPerCall())
                .warmupIterations(timing.warmups())
                .warmupTime(round)
                .measurementIterations(timing.rounds())
                .measurementTime(round)
                .addProfiler(GCProfiler.class)
                .shouldFailOnError(true)
                .verbosity(VerboseMode.SILENT)
                .build();
        OperationBenchmark.current = work;
        try {
            RunResult result = new Runner(options).runSingle();
            // The profiler leaves this figure out when nothing at all was allocated.
            Result<?> allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
            return new Rate(
                    Estimate.meanOf(result.getPrimaryResult().getStatistics()),
                    allocated == null ? 0 : allocated.getScore());
        } catch (RunnerException e) {
            throw new IllegalStateException("The benchmark failed.", e);
        } finally {
            OperationBenchmark.current = null;
        }
    }

    /** A call that outlasts a round, such as a slow store's full scan, gets fewer rounds and two calls as warm-up. */
    private static Timing fit(Work work, Timing wanted) {
        try (Operation operation = work.opener().apply(0)) {
            long millis = millisOf(operation);
            if (millis > wanted.roundMillis()) {
                millis = millisOf(operation);
            }
            if (millis <= wanted.roundMillis()) {
                return wanted;
            }
            long affordable = (long) wanted.rounds() * wanted.roundMillis() / millis;
            return new Timing(0, (int) Math.max(Timing.MIN_ROUNDS, affordable), wanted.roundMillis());
        }
    }

    private static long millisOf(Operation operation) {
        long start = System.nanoTime();
        operation.run();
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    }
}
