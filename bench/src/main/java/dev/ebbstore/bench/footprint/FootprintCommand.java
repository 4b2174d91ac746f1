package dev.ebbstore.bench.footprint;

import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.CountConverter;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code ebb footprint}: runs each store through the phases, and reports. */
@Command(
        name = "footprint",
        sortOptions = false,
        description = "Measures each store's memory after loading, under churn and with a snapshot held. Prints a"
                + " table, and writes footprint.json, footprint.html and held-snapshot.svg.")
public final class FootprintCommand implements Callable<Integer> {
    private static final int MAX_PASSES = 1000;

    /** A heap that follows what is alive, so that resident memory shows the store and not the collector's slack. */
    private static final List<String> TIGHT_HEAP =
            List.of("-Xms16m", "-XX:MinHeapFreeRatio=10", "-XX:MaxHeapFreeRatio=20", "-XX:MarkSweepDeadRatio=0");

    @Option(
            names = "--peers",
            paramLabel = "STORE",
            split = ",",
            description = "Stores to run, of: ${COMPLETION-CANDIDATES}. Default: all.")
    List<PeerKind> peers = new ArrayList<>();

    @Option(
            names = "--entries",
            paramLabel = "N",
            converter = CountConverter.class,
            description = "Entries in the store. Default: 2M, or 100k with --quick.")
    @Nullable
    Integer entries;

    @Option(
            names = "--passes",
            paramLabel = "N",
            description = "Overwrites of every entry while the snapshot is held. Default: 10, or 3 with --quick.")
    @Nullable
    Integer passes;

    @Option(names = "--dense", description = "Dense keys and values below 2^31, not random 64-bit ones.")
    boolean dense;

    @Mixin
    RunOptions options = new RunOptions();

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public Integer call() throws IOException, InterruptedException {
        CommandLine command = spec.commandLine();
        int overwrites = Objects.requireNonNullElse(passes, options.quick() ? 3 : 10);
        if (overwrites < 1 || overwrites > MAX_PASSES) {
            throw new ParameterException(command, "--passes is " + overwrites + ". Give 1 to " + MAX_PASSES + ".");
        }
        LongData data = new LongData(
                Objects.requireNonNullElse(entries, options.quick() ? 100_000 : 2_000_000),
                dense ? LongData.Shape.DENSE : LongData.Shape.RANDOM);
        List<PeerKind> chosen = Stream.of(PeerKind.values())
                .filter(peer -> peers.isEmpty() || peers.contains(peer))
                .toList();
        WorkerJvm workers = options.prepare(command);
        List<Sample> samples = new ArrayList<>();
        for (int i = 0; i < chosen.size(); i++) {
            PeerKind peer = chosen.get(i);
            List<String> flags = new ArrayList<>(TIGHT_HEAP);
            flags.add("-Xmx" + (WorkerJvm.heapBytes(data.size(), peer.onHeap()) >> 20) + "m");
            samples.addAll(workers.run((i + 1) + "/" + chosen.size(), new FootprintJob(peer, data, overwrites), flags));
        }
        FootprintRun run = new FootprintRun(
                "ebb " + String.join(" ", command.getParseResult().originalArgs()),
                workers.environment(),
                data,
                overwrites,
                samples,
                workers.failures());
        print(run, command.getOut());
        options.save(command, "footprint.json", Json.indented(run));
        options.save(command, "footprint.html", run.html());
        options.save(command, "held-snapshot.svg", run.heldSnapshotChart().toSvg());
        return run.problems().isEmpty() ? 0 : 1;
    }

    private static void print(FootprintRun run, PrintWriter out) {
        out.println();
        out.println(run.table().toText());
        out.println(run.describeMethod());
        out.println(run.environment().describe());
        run.problems().forEach(out::println);
        out.flush();
    }
}
