package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.CountConverter;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb experiments}: runs the paper's experiments, and reports them beside its figures. */
@Command(
        name = "experiments",
        sortOptions = false,
        description = "Reruns the paper's experiments. Prints tables, and writes experiments.csv and experiments.html.")
public final class ExperimentsCommand implements Callable<Integer> {
    /** The index experiment opens four views for each thread, and a store has 1,024 by default. */
    private static final int MOST_THREADS = 256;

    private static final int MOST_ROUNDS = 1000;
    private static final int LONGEST_ROUND_MILLIS = 60_000;

    /** Each thread draws up to 2^21 requests of 9 bytes, for two workloads at a time. */
    private static final long REQUEST_BYTES_PER_THREAD = 40L << 20;

    @Parameters(paramLabel = "EXPERIMENT", description = "Any of: ${COMPLETION-CANDIDATES}. Default: all.")
    List<Experiment> chosen = new ArrayList<>();

    @Option(
            names = "--entries",
            paramLabel = "N",
            converter = CountConverter.class,
            description = "Entries under the range sums. Default: 10M, or 100k with --quick.")
    @Nullable
    Integer entries;

    @Option(
            names = "--ycsb-entries",
            paramLabel = "N",
            converter = CountConverter.class,
            description = "Entries under YCSB. Default: 1M, or 20k with --quick.")
    @Nullable
    Integer ycsbEntries;

    @Option(
            names = "--documents",
            paramLabel = "N",
            converter = CountConverter.class,
            description = "Documents in the inverted index. Default: 50k, or 2k with --quick.")
    @Nullable
    Integer documents;

    @Option(
            names = "--inserted",
            paramLabel = "N",
            converter = CountConverter.class,
            description = "Entries in the multi-insert. Default: 1M, or 100k with --quick.")
    @Nullable
    Integer inserted;

    @Option(
            names = "--threads",
            paramLabel = "N",
            description = "Threads at once, the writer included. Default: one for each core, and at least 2.")
    int threads = Math.min(MOST_THREADS, Math.max(2, Runtime.getRuntime().availableProcessors()));

    @Option(names = "--rounds", paramLabel = "N", description = "Rounds that count. Default: 10, or 3 with --quick.")
    @Nullable
    Integer rounds;

    @Option(
            names = "--round-millis",
            paramLabel = "MS",
            description = "The length of a round. Default: 500, or 40 with --quick.")
    @Nullable
    Integer roundMillis;

    @Option(
            names = "--peers",
            paramLabel = "STORE",
            split = ",",
            description = "Stores to run YCSB on, of: ${COMPLETION-CANDIDATES}. Default: all.")
    List<PeerKind> peers = new ArrayList<>();

    @Mixin
    RunOptions options = new RunOptions();

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public Integer call() throws IOException, InterruptedException {
        CommandLine command = spec.commandLine();
        Plan plan = new Plan(
                orDefault(entries, 10_000_000, 100_000),
                orDefault(ycsbEntries, 1_000_000, 20_000),
                orDefault(documents, 50_000, 2_000),
                orDefault(inserted, 1_000_000, 100_000),
                inRange("--threads", threads, 2, MOST_THREADS),
                inRange("--rounds", orDefault(rounds, 10, Timing.MIN_ROUNDS), Timing.MIN_ROUNDS, MOST_ROUNDS),
                inRange("--round-millis", orDefault(roundMillis, 500, 40), 1, LONGEST_ROUND_MILLIS));
        WorkerJvm workers = options.prepare(command);
        Map<Job<Reading>, Long> jobs = jobsAndHeaps(plan);
        List<Reading> all = new ArrayList<>();
        int step = 0;
        for (Map.Entry<Job<Reading>, Long> job : jobs.entrySet()) {
            step++;
            all.addAll(workers.run(step + "/" + jobs.size(), job.getKey(), WorkerJvm.fixedHeap(job.getValue())));
        }
        List<String> notes = new ArrayList<>();
        notes.add("ebb " + String.join(" ", command.getParseResult().originalArgs()));
        notes.add(workers.environment().describe());
        if (options.quick()) {
            notes.add("This was a quick run: a check that the experiments work, and not a measurement.");
        }
        notes.addAll(workers.failures());
        Readings readings = new Readings(all);
        options.save(command, "experiments.csv", readings.toCsv());
        ExperimentsReport report = new ExperimentsReport(readings, plan, notes);
        options.save(command, "experiments.html", report.toHtml());
        command.getOut().println(report.toText());
        command.getOut().flush();
        return workers.failures().isEmpty() ? 0 : 1;
    }

    private Map<Job<Reading>, Long> jobsAndHeaps(Plan plan) {
        Map<Job<Reading>, Long> jobs = new LinkedHashMap<>();
        if (runs(Experiment.VERSIONS)) {
            jobs.put(new VersionsJob(plan), WorkerJvm.heapBytes(plan.entries(), false));
        }
        for (PeerKind peer : PeerKind.values()) {
            if (runs(Experiment.YCSB) && (peers.isEmpty() || peers.contains(peer))) {
                long heap = WorkerJvm.heapBytes(plan.ycsbEntries(), peer.onHeap());
                jobs.put(new YcsbJob(peer, plan), heap + plan.threads() * REQUEST_BYTES_PER_THREAD);
            }
        }
        if (runs(Experiment.INDEX)) {
            jobs.put(new IndexJob(plan), WorkerJvm.heapBytes(plan.documents(), false));
        }
        if (runs(Experiment.INSERT)) {
            jobs.put(new InsertJob(plan), WorkerJvm.heapBytes(plan.inserted(), true));
        }
        return jobs;
    }

    private boolean runs(Experiment experiment) {
        return chosen.isEmpty() || chosen.contains(experiment);
    }

    private int orDefault(@Nullable Integer given, int full, int quick) {
        if (given != null) {
            return given;
        }
        return options.quick() ? quick : full;
    }

    private int inRange(String flag, int value, int least, int most) {
        if (value < least || value > most) {
            throw new ParameterException(
                    spec.commandLine(), flag + " is " + value + ". Give " + least + " to " + most + ".");
        }
        return value;
    }
}
