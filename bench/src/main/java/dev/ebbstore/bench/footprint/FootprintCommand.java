package dev.ebbstore.bench.footprint;

import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Count;
import dev.ebbstore.bench.harness.PeerOption;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ebb footprint}: runs each store through the phases, and reports. */
@Command(
        name = "footprint",
        sortOptions = false,
        description = "Measures each store's memory after loading, under churn and with a snapshot held. Prints a"
                + " table, and writes footprint.json, footprint.html, footprint.md and held-snapshot.svg.")
public final class FootprintCommand implements Callable<Integer> {
    private static final int MAX_PASSES = 1000;

    @Mixin
    PeerOption peers = new PeerOption();

    @Option(names = "--entries", paramLabel = "N", description = "Entries in the store. Default: ${DEFAULT-VALUE}.")
    Count entries = new Count(2_000_000, 100_000);

    @Option(
            names = "--passes",
            paramLabel = "N",
            description = "Overwrites of every entry while the snapshot is held. Default: ${DEFAULT-VALUE}.")
    Count passes = new Count(10, 3);

    @Option(names = "--dense", description = "Dense keys and values below 2^31, not random 64-bit ones.")
    boolean dense;

    @Mixin
    RunOptions options = new RunOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        int overwrites = options.inRange("--passes", options.choose(passes), 1, MAX_PASSES);
        LongData data = new LongData(options.choose(entries), dense ? LongData.Shape.DENSE : LongData.Shape.RANDOM);
        List<PeerKind> chosen = peers.chosen();
        WorkerJvm workers = options.prepare();
        Results results = new Results(workers.run(chosen.stream()
                .map(peer -> new FootprintJob(peer, data, overwrites))
                .toList()));
        FootprintReport run = new FootprintReport(
                options.typed(), workers.environment(), data, overwrites, results, workers.failures());
        options.save("footprint.json", run.json());
        options.publish("footprint", run.report());
        options.save("held-snapshot.svg", run.heldSnapshotChart().toSvg());
        return run.problems().isEmpty() ? 0 : 1;
    }
}
