package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Count;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.PeerOption;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.harness.RoundOptions;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Chart;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ebb experiments}: runs the paper's experiments, and reports them beside its figures. */
@Command(
        name = "experiments",
        sortOptions = false,
        description = "Reruns the paper's experiments, and simulates them at its scale. Prints tables, and writes"
                + " experiments.csv, experiments.html and the simulation's charts.")
public final class ExperimentsCommand implements Callable<Integer> {
    /** The index experiment opens four views for each thread, and a store has 1,024 by default. */
    private static final int MOST_THREADS = 256;

    /** Far more than a thousand rounds of every experiment come to. */
    private static final long MOST_CSV_BYTES = 256L << 20;

    @Parameters(paramLabel = "EXPERIMENT", description = "Any of: ${COMPLETION-CANDIDATES}. Default: all.")
    List<Experiment> chosen = new ArrayList<>();

    @Option(
            names = "--entries",
            paramLabel = "N",
            description = "Entries under the range sums. Default: ${DEFAULT-VALUE}.")
    Count entries = new Count(10_000_000, 100_000);

    @Option(names = "--ycsb-entries", paramLabel = "N", description = "Entries under YCSB. Default: ${DEFAULT-VALUE}.")
    Count ycsbEntries = new Count(1_000_000, 20_000);

    @Option(
            names = "--documents",
            paramLabel = "N",
            description = "Documents in the inverted index. Default: ${DEFAULT-VALUE}.")
    Count documents = new Count(50_000, 2_000);

    @Option(
            names = "--inserted",
            paramLabel = "N",
            description = "Entries in the multi-insert. Default: ${DEFAULT-VALUE}.")
    Count inserted = new Count(1_000_000, 100_000);

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads at once, the writer included. Default: one for each core, and at least 2.")
    int threads = Math.min(MOST_THREADS, Math.max(2, Runtime.getRuntime().availableProcessors()));

    @Option(names = "--seed", paramLabel = "N", description = "The simulation's seed. Default: ${DEFAULT-VALUE}.")
    long seed = 1;

    @Option(
            names = "--measured",
            paramLabel = "FILE",
            description = "An earlier experiments.csv, whose range sums are taken instead of running them again.")
    @Nullable
    Path measured;

    @Mixin
    RoundOptions rounds = new RoundOptions(new Count(10, Timing.MIN_ROUNDS), new Count(500, 40));

    @Mixin
    PeerOption peers = new PeerOption();

    @Mixin
    RunOptions options = new RunOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Plan plan = new Plan(
                options.choose(entries),
                options.choose(ycsbEntries),
                options.choose(documents),
                options.choose(inserted),
                options.inRange("--threads", threads, 2, MOST_THREADS),
                rounds.rounds(options),
                rounds.millis(options));
        List<Measurement> all = new ArrayList<>(measured == null ? List.of() : rangeSumsIn(measured));
        WorkerJvm workers = options.prepare();
        List<Job> jobs = jobs(plan);
        if (jobs.isEmpty() && !runs(Experiment.SIMULATION)) {
            throw options.refusal("--measured leaves nothing to run. Name another experiment, such as simulation.");
        }
        all.addAll(workers.run(jobs));
        if (runs(Experiment.SIMULATION)) {
            SimulationJob job = new SimulationJob(seed, options.quick(), Measured.in(new Results(all)));
            all.addAll(workers.run(List.of(job)));
        }
        List<String> notes = new ArrayList<>();
        notes.add(options.typed());
        notes.add(workers.environment().describe());
        if (!jobs.isEmpty()) {
            notes.add("Each measurement had " + plan.rounds() + " rounds of " + plan.roundMillis() + " ms.");
        }
        if (measured != null) {
            notes.add("The range sums are those of an earlier run, from " + measured + ".");
        }
        if (options.quick()) {
            notes.add("This was a quick run: a check that the experiments work, and not a measurement.");
        }
        notes.addAll(workers.failures());
        Results results = new Results(all);
        options.save("experiments.csv", ExperimentsCsv.write(results));
        ExperimentsReport report = new ExperimentsReport(results, plan, notes);
        options.publish("experiments", report.report());
        for (Map.Entry<String, Chart> chart : report.simulation().files().entrySet()) {
            options.save(chart.getKey(), chart.getValue().toSvg());
        }

        return workers.failures().isEmpty() ? 0 : 1;
    }

    private List<Measurement> rangeSumsIn(Path file) throws IOException {
        String remedy = ". Give --measured an experiments.csv as 'ebb experiments versions' wrote it.";
        if (!Files.isRegularFile(file) || Files.size(file) > MOST_CSV_BYTES) {
            throw options.refusal(file + " is not a file of at most " + (MOST_CSV_BYTES >> 20) + " MiB" + remedy);
        }
        Results earlier;
        try {
            earlier = ExperimentsCsv.read(new String(Files.readAllBytes(file), StandardCharsets.UTF_8));
        } catch (IllegalArgumentException e) {
            throw options.refusal("Cannot use " + file + ": " + e.getMessage() + remedy);
        }
        if (Measured.in(earlier) == null) {
            throw options.refusal(file + " lacks some of the range sums' sizes, rates or times of freeing" + remedy);
        }
        return earlier.of(Experiment.VERSIONS).all();
    }

    private List<Job> jobs(Plan plan) {
        List<Job> jobs = new ArrayList<>();
        if (runs(Experiment.VERSIONS) && measured == null) {
            jobs.add(new VersionsJob(plan));
        }
        for (PeerKind peer : peers.chosen()) {
            if (runs(Experiment.YCSB)) {
                jobs.add(new YcsbJob(peer, plan));
            }
        }
        if (runs(Experiment.INDEX)) {
            jobs.add(new IndexJob(plan));
        }
        if (runs(Experiment.INSERT)) {
            jobs.add(new InsertJob(plan));
        }
        return jobs;
    }

    private boolean runs(Experiment experiment) {
        return chosen.isEmpty() || chosen.contains(experiment);
    }
}
