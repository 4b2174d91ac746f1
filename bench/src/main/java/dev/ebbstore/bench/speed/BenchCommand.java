package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.checkpoint.CheckpointCommand;
import dev.ebbstore.bench.data.LoadOrder;
import dev.ebbstore.bench.data.WordList;
import dev.ebbstore.bench.harness.Count;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.PeerOption;
import dev.ebbstore.bench.harness.RoundOptions;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Table;
import dev.ebbstore.bench.suites.Row;
import dev.ebbstore.bench.suites.Setup;
import dev.ebbstore.bench.suites.Suite;
import dev.ebbstore.bench.suites.SuiteJob;
import dev.ebbstore.bench.suites.Suites;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import java.util.stream.Stream;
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
        description =
                "Measures Ebbstore beside other stores. Prints a table, and writes bench.json, bench.html and bench.md.")
public final class BenchCommand implements Callable<Integer> {
    private static final Path DEBIAN_WORDS = Path.of("/usr/share/dict/american-english-insane");

    @Parameters(
            paramLabel = "ROW",
            split = ",",
            description = "Rows to run, by name or with * as a wildcard: get 'put-*'. Default: the standard rows.")
    List<String> filters = new ArrayList<>();

    @Option(names = "--list", description = "List the rows and run nothing.")
    boolean list;

    @Mixin
    PeerOption peers = new PeerOption();

    @Option(names = "--entries", paramLabel = "N", description = "Entries in each data set. Default: ${DEFAULT-VALUE}.")
    Count entries = new Count(10_000_000, 100_000);

    @Option(
            names = "--load",
            paramLabel = "ORDER",
            description =
                    "The order in which every store is loaded: ${COMPLETION-CANDIDATES}. Default: ${DEFAULT-VALUE}.")
    LoadOrder load = LoadOrder.SORTED;

    @Mixin
    RoundOptions rounds = new RoundOptions(new Count(8, Timing.MIN_ROUNDS), new Count(400, 100));

    @Option(
            names = "--words",
            paramLabel = "FILE",
            description = "A UTF-8 word list. Default: that of Debian's wamerican-insane.")
    @Nullable
    Path words;

    @Option(
            names = "--disk",
            paramLabel = "FOLDER",
            description = "Where the rows of durable stores keep their files. Default: the folder of the reports.")
    @Nullable
    Path disk;

    @Mixin
    RunOptions options = new RunOptions();

    @Override
    public Integer call() throws IOException, InterruptedException {
        Set<Row> rows = chosenRows();
        if (list) {
            Table table = new Table(Table.text("Row"), Table.text("Standard"), Table.text("Work"));
            rows.forEach(row -> table.row(row.id(), row.standard() ? "yes" : "", row.description()));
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
        WorkerJvm workers = options.prepare(jobs, disk);
        String started = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        List<Measurement> measurements = workers.run(jobs);
        problems.addAll(workers.failures());
        BenchRun run = new BenchRun(
                options.typed(),
                started,
                workers.environment(),
                options.choose(entries),
                load,
                timing,
                measurements,
                problems);

        options.save("bench.json", Json.indented(run));
        options.publish("bench", run.report());
        return workers.failures().isEmpty() ? 0 : 1;
    }

    private Set<Row> chosenRows() {
        Set<Row> rows = new LinkedHashSet<>();
        if (filters.isEmpty()) {
            Suites.rows().stream().filter(row -> list || row.standard()).forEach(rows::add);
        }
        for (String filter : filters) {
            String quoted = Pattern.quote(filter.toLowerCase(Locale.ROOT));
            Pattern pattern = Pattern.compile(quoted.replaceAll("\\*+", "\\\\E.*\\\\Q"));
            List<Row> matching = Suites.rows().stream()
                    .filter(row -> pattern.matcher(row.id()).matches())
                    .toList();
            if (matching.isEmpty()) {
                throw options.refusal("No row matches '" + filter + "'. ebb bench --list names them.");
            }
            rows.addAll(matching);
        }
        List.copyOf(rows).stream()
                .flatMap(row -> Stream.ofNullable(row.peersFrom()))
                .map(Suites::row)
                .forEach(rows::add);
        return rows;
    }

    /** Refuses a bad word list now, not minutes into the run. Without the default list its rows are left out. */
    private void checkWords(Set<Row> rows, List<String> problems) throws IOException {
        if (rows.stream().noneMatch(Suites::needsWords)) {
            return;
        }
        if (words == null && !Files.exists(DEBIAN_WORDS)) {
            rows.removeIf(Suites::needsWords);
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
        for (Suite<?> suite : Suites.ALL) {
            for (PeerKind peer : PeerKind.values()) {
                List<String> own = suite.rows().stream()
                        .filter(row -> rows.contains(row) && row.able().contains(peer))
                        .filter(row -> peers.chosen(row.usual()).contains(peer))
                        .map(Row::id)
                        .toList();
                if (!own.isEmpty()) {
                    jobs.add(new SuiteJob(
                            suite.title(), own, new Setup(peer, options.choose(entries), load, wordFile, timing)));
                }
            }
        }
        return jobs;
    }
}
