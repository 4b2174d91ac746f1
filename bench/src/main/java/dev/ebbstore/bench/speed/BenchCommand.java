package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.checkpoint.CheckpointCommand;
import dev.ebbstore.bench.data.WordList;
import dev.ebbstore.bench.harness.Count;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.PeerOption;
import dev.ebbstore.bench.harness.RoundOptions;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code ebb bench}: chooses rows and stores, runs them, and reports. */
@Command(
        name = "bench",
        subcommands = CheckpointCommand.class,
        sortOptions = false,
        description = "Measures Ebbstore beside other stores. Prints a table, and writes bench.json and bench.html.")
public final class BenchCommand implements Callable<Integer> {
    private static final Path DEBIAN_WORDS = Path.of("/usr/share/dict/american-english-insane");

    @Parameters(
            paramLabel = "ROW",
            split = ",",
            description = "Rows to run, by name or with * as a wildcard: get 'put-*'. Default: all.")
    List<String> filters = new ArrayList<>();

    @Option(names = "--list", description = "List the rows and run nothing.")
    boolean list;

    @Mixin
    PeerOption peers = new PeerOption();

    @Option(names = "--entries", paramLabel = "N", description = "Entries in each data set. Default: ${DEFAULT-VALUE}.")
    Count entries = new Count(10_000_000, 100_000);

    @Mixin
    RoundOptions rounds = new RoundOptions(new Count(8, Timing.MIN_ROUNDS), new Count(400, 100));

    @Option(
            names = "--words",
            paramLabel = "FILE",
            description = "A UTF-8 word list. Default: that of Debian's wamerican-insane.")
    @Nullable
    Path words;

    @Mixin
    RunOptions options = new RunOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Set<Row> rows = chosenRows();
        if (list) {
            Table table = new Table(Table.text("Row"), Table.text("Work"));
            rows.forEach(row -> table.row(row.id(), row.description));
            options.print(table.toText().lines().toList());
            return 0;
        }
        int timed = rounds.rounds(options);
        Timing timing = new Timing((timed + 1) / 2, timed, rounds.millis(options));
        List<String> problems = new ArrayList<>();
        checkWords(rows, problems);
        List<SuiteJob> jobs = plan(rows, timing);
        if (jobs.isEmpty()) {
            throw options.refusal(rows.isEmpty() ? problems.get(0) : "The chosen stores do none of the chosen rows.");
        }
        options.remark(problems);
        WorkerJvm workers = options.prepare();
        String started = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        List<Measurement> measurements = new ArrayList<>();
        for (int i = 0; i < jobs.size(); i++) {
            SuiteJob job = jobs.get(i);
            long heapBytes = WorkerJvm.heapBytes(job.entries(), job.peer().onHeap());
            measurements.addAll(workers.run((i + 1) + "/" + jobs.size(), job, WorkerJvm.fixedHeap(heapBytes)));
        }
        problems.addAll(workers.failures());
        Scorecard card = new Scorecard(measurements, timing.roundMillis());
        BenchRun run = new BenchRun(
                options.typed(),
                started,
                workers.environment(),
                options.choose(entries),
                timing,
                measurements,
                card.verdicts(),
                card.distances(),
                problems);
        options.print(describe(run, new BenchTables(card)));
        options.save("bench.json", Json.indented(run));
        options.save("bench.html", BenchPage.html(run));
        return workers.failures().isEmpty() ? 0 : 1;
    }

    private static List<String> describe(BenchRun run, BenchTables tables) {
        List<String> lines = new ArrayList<>(List.of("", tables.results().toText()));
        tables.describeLatency()
                .ifPresent(method -> lines.addAll(List.of(
                        method,
                        "",
                        tables.tails().toText(),
                        tables.latencyDetails().toText())));
        if (!run.verdicts().isEmpty()) {
            lines.add(tables.summary());
        }
        lines.add(run.describeMethod());
        lines.add(run.environment().describe());
        lines.addAll(run.problems());
        return lines;
    }

    private Set<Row> chosenRows() {
        Set<Row> rows = filters.isEmpty() ? EnumSet.allOf(Row.class) : EnumSet.noneOf(Row.class);
        for (String filter : filters) {
            String quoted = Pattern.quote(filter.toLowerCase(Locale.ROOT));
            Pattern pattern = Pattern.compile(quoted.replaceAll("\\*+", "\\\\E.*\\\\Q"));
            List<Row> matching = Arrays.stream(Row.values())
                    .filter(row -> pattern.matcher(row.id()).matches())
                    .toList();
            if (matching.isEmpty()) {
                throw options.refusal("No row matches '" + filter + "'. ebb bench --list names them.");
            }
            rows.addAll(matching);
        }
        return rows;
    }

    /** Refuses a bad word list now, not minutes into the run. Without the default list its rows are left out. */
    private void checkWords(Set<Row> rows, List<String> problems) throws IOException {
        if (rows.stream().noneMatch(row -> row.suite == Suite.WORDS)) {
            return;
        }
        if (words == null && !Files.exists(DEBIAN_WORDS)) {
            rows.removeIf(row -> row.suite == Suite.WORDS);
            problems.add("The word rows need " + DEBIAN_WORDS + ". Install wamerican-insane, or give --words.");
        } else if (words != null) {
            if (!Files.isRegularFile(words)) {
                throw options.refusal("--words: " + words + " is not a file.");
            }
            WordList.read(words);
        }
    }

    private List<SuiteJob> plan(Set<Row> rows, Timing timing) {
        String wordFile = Objects.requireNonNullElse(words, DEBIAN_WORDS).toString();
        List<SuiteJob> jobs = new ArrayList<>();
        for (Suite suite : Suite.values()) {
            for (PeerKind peer : peers.chosen()) {
                List<Row> own = rows.stream()
                        .filter(row -> row.suite == suite && row.supports(peer))
                        .filter(row -> peers.isGiven() || row.runsByDefault(peer))
                        .toList();
                if (!own.isEmpty()) {
                    jobs.add(new SuiteJob(suite, peer, own, options.choose(entries), wordFile, timing));
                }
            }
        }
        return jobs;
    }
}
