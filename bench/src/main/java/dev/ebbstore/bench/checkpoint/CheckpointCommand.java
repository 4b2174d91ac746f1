package dev.ebbstore.bench.checkpoint;

import dev.ebbstore.bench.harness.Count;
import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.report.Figures;
import dev.ebbstore.bench.report.Table;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code ebb bench checkpoint}. */
@Command(
        name = "checkpoint",
        sortOptions = false,
        description = "Measures checkpoint and restore within a 64 MiB heap, in the --scratch folder. Prints a table,"
                + " and writes it to checkpoint.txt.")
public final class CheckpointCommand implements Callable<Integer> {

    /** The first is reported by itself, since a program restores once, before anything is compiled. */
    private static final int ROUNDS = 6;

    @Option(
            names = "--entries",
            paramLabel = "N",
            split = ",",
            description = "Sizes to measure, as in 10M,100M. Default: 10M, or 100k with --quick.")
    List<Count> sizes = new ArrayList<>();

    @Mixin
    RunOptions options = new RunOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        options.refuseParentsArguments();
        List<Count> chosen = sizes.isEmpty() ? List.of(new Count(10_000_000, 100_000)) : sizes;
        WorkerJvm workers = options.prepare();
        Results results = new Results(workers.run(chosen.stream()
                .map(size -> new CheckpointJob(options.choose(size), ROUNDS))
                .toList()));
        Table table = new Table(
                Table.numbers("Entries"),
                Table.numbers("File bytes per entry"),
                Table.text("Step"),
                Table.numbers("First, M entries/s"),
                Table.numbers("Later, M entries/s"));
        for (String entries : results.settings()) {
            Results own = results.setting(entries);
            for (String step : CheckpointJob.STEPS) {
                List<Double> rates = own.metric(step).values();
                table.row(
                        entries,
                        Figures.number(own.metric(CheckpointJob.FILE_BYTES).max()),
                        step,
                        Figures.number(rates.get(0)),
                        Estimate.meanOf(rates.subList(1, rates.size())).format(""));
            }
        }
        String report = table.toText() + "\n" + workers.environment().describe() + "\n";
        options.print(report.lines().toList());
        options.print(workers.failures());
        options.save("checkpoint.txt", report);
        return workers.failures().isEmpty() ? 0 : 1;
    }
}
