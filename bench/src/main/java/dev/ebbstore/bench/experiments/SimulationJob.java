package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.simulation.CallKind;
import dev.ebbstore.bench.simulation.Durations;
import dev.ebbstore.bench.simulation.Scenario;
import dev.ebbstore.bench.simulation.Simulation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The range sums simulated for 2 to 1,024 processes, with the paper's durations and with those of a real run.
 *
 * @param seed decides all that is random
 * @param quick whether to simulate only a few commits, and leave out the costly cases
 * @param measured the real run, if there is one
 */
record SimulationJob(long seed, boolean quick, @Nullable Measured measured) implements Job {
    static final int MOST_PROCESSES = 1024;
    static final List<Integer> SIZES = List.of(2, 4, 8, 16, 32, 64, 128, 256, 512, MOST_PROCESSES);

    /** The nq of long read transactions, which keep many versions alive. */
    static final int COARSE = 1000;

    static final String WRITER_CALLING = "share of the writer's time spent in calls";
    static final String QUERY_NANOS = "ns per query (input)";
    static final String INSERT_NANOS = "ns per insertion (input)";
    static final String FREE_NANOS = "ns of freeing per insertion (input)";

    /** A commit costs the simulation about P steps, so it gets this many divided by P, within the limits below. */
    private static final int PROCESS_COMMITS = 8000;

    private static final int FEWEST_COMMITS = 20;
    private static final int MOST_COMMITS = 2000;
    private static final int QUICK_COMMITS = 4;
    private static final int QUICK_PROCESSES = 16;

    /** Whose durations a simulation has. */
    enum Source {
        PAPER("the paper's durations"),
        MEASURED("measured durations");

        final String label;

        Source(String label) {
            this.label = label;
        }

        String setting(int queriesEach, int updatesEach) {
            return VersionsJob.setting(queriesEach, updatesEach) + " with " + label;
        }
    }

    private record Case(Source source, Algorithm algorithm, int queriesEach, int updatesEach, int processes) {}

    static String mostSteps(CallKind operation) {
        return "max steps of " + Json.spell(operation);
    }

    static String meanSteps(CallKind operation) {
        return "mean steps of " + Json.spell(operation);
    }

    static String contention(CallKind operation) {
        return "mean contention of " + Json.spell(operation);
    }

    @Override
    public String title() {
        return "Simulation of up to 1,024 processes";
    }

    @Override
    public List<String> jvmFlags() {
        return List.of("-XX:+UseSerialGC");
    }

    @Override
    public void run(Path folder, Consumer<Measurement> results) {
        // Each case has its own generator, so the figures do not depend on which thread takes it.
        new ArrayList<>(cases()).parallelStream().map(this::simulate).forEachOrdered(found -> found.forEach(results));
    }

    private Set<Case> cases() {
        Set<Case> cases = new LinkedHashSet<>();
        int fine = VersionsJob.FINE;
        for (Algorithm algorithm : Algorithm.published()) {
            for (int queriesEach : VersionsJob.GRAINS) {
                for (int updatesEach : VersionsJob.SWEEP) {
                    cases.add(new Case(Source.PAPER, algorithm, queriesEach, updatesEach, Paper.PROCESSES));
                }
            }
            SIZES.forEach(size -> cases.add(new Case(Source.PAPER, algorithm, COARSE, fine, size)));
        }
        SIZES.forEach(size -> cases.add(new Case(Source.PAPER, Algorithm.PSWF, fine, fine, size)));
        if (measured != null) {
            for (Algorithm algorithm : Algorithm.collecting()) {
                for (int queriesEach : VersionsJob.GRAINS) {
                    for (int updatesEach : VersionsJob.GRAINS) {
                        cases.add(new Case(Source.MEASURED, algorithm, queriesEach, updatesEach, measured.processes()));
                    }
                }
            }
            for (int size : SIZES) {
                cases.add(new Case(Source.MEASURED, Algorithm.PSWF, fine, fine, size));
                cases.add(new Case(Source.MEASURED, Algorithm.PSWF, COARSE, fine, size));
                cases.add(new Case(Source.MEASURED, Algorithm.PSWF_WRITER, fine, fine, size));
            }
        }
        if (quick) {
            cases.removeIf(of -> of.processes > QUICK_PROCESSES
                    && !(of.processes == Paper.PROCESSES && of.queriesEach == of.updatesEach));
        }
        return cases;
    }

    private int commits(Case of) {
        if (quick) {
            return QUICK_COMMITS;
        }
        int commits = Math.max(FEWEST_COMMITS, Math.min(MOST_COMMITS, PROCESS_COMMITS / of.processes));
        // The mean needs whole rounds of collection. One takes about 2P commits under hazard pointers, and under epochs
        // as many as fit into a read.
        return switch (of.algorithm) {
            case HP -> Math.max(commits, 2 * of.processes);
            case EP -> Math.max(commits, 8 * of.queriesEach / of.updatesEach);
            default -> commits;
        };
    }

    private List<Measurement> simulate(Case of) {
        Durations durations = of.source == Source.MEASURED && measured != null
                ? measured.durations(of.algorithm, of.queriesEach, of.updatesEach)
                : Paper.durations(of.queriesEach, of.updatesEach);
        Scenario scenario = new Scenario(
                of.processes,
                of.queriesEach,
                of.updatesEach,
                durations,
                of.algorithm.readersDefer(),
                commits(of),
                seed);
        Simulation.Result result = Simulation.run(scenario, memory -> of.algorithm.open(of.processes, 0, memory));

        Map<String, Number> figures = new LinkedHashMap<>();
        figures.put(QUERY_NANOS, durations.queryNanos());
        figures.put(INSERT_NANOS, durations.insertNanos());
        figures.put(FREE_NANOS, durations.freeNanos());
        figures.put(VersionsJob.QUERIES, result.queriesPerSecond());
        figures.put(VersionsJob.UPDATES, result.updatesPerSecond());
        figures.put(VersionsJob.MOST_VERSIONS, result.mostVersions());
        figures.put(VersionsJob.MEAN_VERSIONS, result.meanVersions());
        figures.put(VersionsJob.READERS_FREEING, result.readersFreeing());
        figures.put(VersionsJob.WRITER_FREEING, result.writerFreeing());
        figures.put(WRITER_CALLING, result.writerCalling());
        result.costs().forEach((operation, cost) -> {
            figures.put(mostSteps(operation), cost.mostSteps());
            figures.put(meanSteps(operation), cost.meanSteps());
            figures.put(contention(operation), cost.meanContention());
        });
        String setting = of.source.setting(of.queriesEach, of.updatesEach);
        return figures.entrySet().stream()
                .map(figure -> Experiment.SIMULATION.point(
                        setting,
                        of.algorithm.label(),
                        figure.getKey(),
                        of.processes,
                        figure.getValue().doubleValue()))
                .toList();
    }
}
