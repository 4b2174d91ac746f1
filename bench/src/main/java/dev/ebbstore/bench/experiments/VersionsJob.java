package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.Turns;
import dev.ebbstore.bench.harness.WorkerJvm;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** Experiment 1: the version maintenance algorithms under range sums and insertions. They take turns in one JVM. */
record VersionsJob(Plan plan) implements Job {
    static final String QUERIES = "queries/s";
    static final String UPDATES = "updates/s";
    static final String MOST_VERSIONS = "max versions before an update";
    static final String MEAN_VERSIONS = "mean versions before an update";
    static final String PEAK_VERSIONS = "max versions after a commit";
    static final String READERS_FREEING = "share of a reader's time spent freeing";
    static final String WRITER_FREEING = "share of the writer's time spent freeing";
    static final String START_BYTES = "live bytes at the start";
    static final String PEAK_BYTES = "peak live bytes";
    static final String LIVE_VERSIONS = "live versions";
    static final String INSERTED = "updates so far";
    static final String STALLED = "reader is stalled";
    static final String STALL = "stalled reader";

    // The sizes are results too, so that a simulation can start from the CSV file alone.
    static final String SIZES = "sizes";
    static final String ENTRIES = "entries";
    static final String PROCESSES = "processes";

    /** The paper's values of nq and nu. */
    static final List<Integer> GRAINS = List.of(10, 1000);

    static final List<Integer> SWEEP = List.of(1, 10, 100, 1000, 10_000);
    static final int FINE = 10;

    /** A round ends early once it has added this much, which is what bounds Base. */
    static final long MOST_ADDED_BYTES = 1L << 30;

    /** Base first touches the memory that it is going to fill, or growing the heap would slow it and flatter the others. */
    private static final int BASE_WARMUP_ROUNDS = 4;

    private static final int SAMPLE_MILLIS = 10;
    private static final int TICKS_PER_PHASE = 10;

    /** Keeps the stall short enough for what epochs pile up in it. */
    private static final int LONGEST_TICK_MILLIS = 50;

    static String setting(int queriesEach, int updatesEach) {
        return "nq=" + queriesEach + " nu=" + updatesEach;
    }

    /** One of the sizes, or 0 if the results lack it. */
    static int size(Results versions, String metric) {
        return (int) versions.setting(SIZES).metric(metric).max();
    }

    @Override
    public String title() {
        return "Range sums beside a writer";
    }

    @Override
    public List<String> jvmFlags() {
        return WorkerJvm.fixedHeap(WorkerJvm.heapBytes(plan.entries(), false));
    }

    @Override
    public void run(Path folder, Consumer<Measurement> results) throws InterruptedException {
        results.accept(Experiment.VERSIONS.point(SIZES, "all", ENTRIES, 1, plan.entries()));
        results.accept(Experiment.VERSIONS.point(SIZES, "all", PROCESSES, 1, plan.threads()));
        try (SumTree tree = new SumTree(plan.entries())) {
            for (int queriesEach : GRAINS) {
                for (int updatesEach : GRAINS) {
                    measure(tree, Algorithm.BASE, queriesEach, updatesEach, BASE_WARMUP_ROUNDS * plan.roundMillis());
                    compare(tree, List.of(Algorithm.values()), queriesEach, updatesEach, plan.timing(1), results);
                }
            }
            for (int updatesEach : SWEEP) {
                if (!GRAINS.contains(updatesEach)) {
                    compare(
                            tree,
                            Algorithm.collecting(),
                            FINE,
                            updatesEach,
                            new Timing(0, Timing.MIN_ROUNDS, plan.roundMillis()),
                            results);
                }
            }
            System.out.println(STALL);
            for (Algorithm algorithm : Algorithm.collecting()) {
                stall(tree, algorithm, results);
            }
        }
    }

    private void compare(
            SumTree tree,
            List<Algorithm> algorithms,
            int queriesEach,
            int updatesEach,
            Timing timing,
            Consumer<Measurement> results)
            throws InterruptedException {
        String setting = setting(queriesEach, updatesEach);
        System.out.println(setting);

        Turns.run(
                        algorithms,
                        timing,
                        algorithm -> measure(tree, algorithm, queriesEach, updatesEach, timing.roundMillis()))
                .forEach((algorithm, rounds) -> Experiment.VERSIONS
                        .rounds(setting, algorithm.label(), rounds)
                        .forEach(results));
    }

    private Map<String, Double> measure(SumTree tree, Algorithm algorithm, int queriesEach, int updatesEach, int millis)
            throws InterruptedException {
        long startBytes = tree.heap.usage().liveBytes();
        long peakBytes = startBytes;
        RangeSumRound round = new RangeSumRound(tree, algorithm, plan.threads(), queriesEach, updatesEach);
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        while (System.nanoTime() - end < 0 && peakBytes - startBytes < MOST_ADDED_BYTES) {
            Thread.sleep(SAMPLE_MILLIS);
            peakBytes = Math.max(peakBytes, tree.heap.usage().liveBytes());
        }
        RangeSumRound.Result result = round.finish();
        return Map.of(
                QUERIES, result.queriesPerSecond(),
                UPDATES, result.updatesPerSecond(),
                MOST_VERSIONS, (double) result.mostBeforeUpdate(),
                MEAN_VERSIONS, result.meanBeforeUpdate(),
                PEAK_VERSIONS, (double) result.mostAfterCommit(),
                READERS_FREEING, result.readersFreeing(),
                WRITER_FREEING, result.writerFreeing(),
                START_BYTES, (double) startBytes,
                PEAK_BYTES, (double) peakBytes);
    }

    /** Three equal phases. In the second, one more reader holds its version and does nothing. */
    private void stall(SumTree tree, Algorithm algorithm, Consumer<Measurement> results) throws InterruptedException {
        List<Measurement> series = new ArrayList<>();
        RangeSumRound round = new RangeSumRound(tree, algorithm, plan.threads(), FINE, FINE);
        long start = System.nanoTime();
        watch(round, algorithm, start, false, series);
        Runnable resume = round.stall();
        watch(round, algorithm, start, true, series);
        resume.run();
        watch(round, algorithm, start, false, series);
        int peak = round.finish().mostAfterCommit();
        series.forEach(results);
        results.accept(Experiment.VERSIONS.point(STALL, algorithm.label(), PEAK_VERSIONS, 1, peak));
    }

    private void watch(RangeSumRound round, Algorithm algorithm, long start, boolean stalled, List<Measurement> series)
            throws InterruptedException {
        for (int tick = 0; tick < TICKS_PER_PHASE; tick++) {
            Thread.sleep(Math.max(2, Math.min(LONGEST_TICK_MILLIS, plan.roundMillis() / TICKS_PER_PHASE)));
            int millis = (int) TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
            String subject = algorithm.label();
            series.add(Experiment.VERSIONS.point(STALL, subject, STALLED, millis, stalled ? 1 : 0));
            // Updates first, so that every commit counted is also among the versions.
            series.add(Experiment.VERSIONS.point(STALL, subject, INSERTED, millis, round.inserted.doubleValue()));
            series.add(Experiment.VERSIONS.point(STALL, subject, LIVE_VERSIONS, millis, round.liveVersions.get()));
        }
    }
}
