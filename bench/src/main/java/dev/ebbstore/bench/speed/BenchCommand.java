package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.checkpoint.CheckpointCommand;
import dev.ebbstore.bench.data.WordList;
import dev.ebbstore.bench.harness.CountConverter;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.RunOptions;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Table;
import java.io.IOException;
import java.io.PrintWriter;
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
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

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

    @Option(
            names = "--peers",
            paramLabel = "STORE",
            split = ",",
            description = "Stores to run, of: ${COMPLETION-CANDIDATES}. Default: the usual ones of each row.")
    List<PeerKind> peers = new ArrayList<>();

    @Option(
            names = "--entries",
            paramLabel = "N",
            converter = CountConverter.class,
            description = "Entries in each data set. Default: 10M, or 100k with --quick.")
    @Nullable
    Integer entries;

    @Option(names = "--rounds", paramLabel = "N", description = "Timed rounds a row. Default: 8, or 3 with --quick.")
    @Nullable
    Integer rounds;

    @Option(
            names = "--round-millis",
            paramLabel = "N",
            description = "The length of a round. Default: 400, or 100 with --quick.")
    @Nullable
    Integer roundMillis;

    @Option(
            names = "--words",
            paramLabel = "FILE",
            description = "A UTF-8 word list. Default: that of Debian's wamerican-insane.")
    @Nullable
    Path words;

    @Mixin
    RunOptions options = new RunOptions();

    @Spec
    CommandSpec spec = CommandSpec.create();

    @Override
    public Integer call() throws IOException, InterruptedException {
        CommandLine command = spec.commandLine();
        Set<Row> rows = chosenRows();
        if (list) {
            Table table = new Table(Table.text("Row"), Table.text("Work"));
            rows.forEach(row -> table.row(row.id(), row.description));
            command.getOut().print(table.toText());
            command.getOut().flush();
            return 0;
        }
        List<String> problems = new ArrayList<>();
        checkWords(rows, problems);
        List<SuiteJob> jobs = plan(rows);
        if (jobs.isEmpty()) {
            throw new ParameterException(
                    command, rows.isEmpty() ? problems.get(0) : "The chosen stores do none of the chosen rows.");
        }
        problems.forEach(command.getErr()::println);
        WorkerJvm workers = options.prepare(command);
        String started = Instant.now().truncatedTo(ChronoUnit.SECONDS).toString();
        List<Measurement> measurements = new ArrayList<>();
        for (int i = 0; i < jobs.size(); i++) {
            SuiteJob job = jobs.get(i);
            long heapBytes = WorkerJvm.heapBytes(job.entries(), job.peer().onHeap());
            measurements.addAll(workers.run((i + 1) + "/" + jobs.size(), job, WorkerJvm.fixedHeap(heapBytes)));
        }
        problems.addAll(workers.failures());
        Scorecard card = new Scorecard(measurements, timing().roundMillis());
        BenchRun run = new BenchRun(
                "ebb " + String.join(" ", command.getParseResult().originalArgs()),
                started,
                workers.environment(),
                entries(),
                timing(),
                measurements,
                card.verdicts(),
                card.distances(),
                problems);
        print(run, new BenchTables(card), command.getOut());
        options.save(command, "bench.json", Json.indented(run));
        options.save(command, "bench.html", BenchPage.html(run));
        return workers.failures().isEmpty() ? 0 : 1;
    }

    private static void print(BenchRun run, BenchTables tables, PrintWriter out) {
        out.println();
        out.println(tables.results().toText());
        Table latencies = tables.latencies();
        if (!latencies.isEmpty()) {
            out.println("The latency row in detail, in microseconds:");
            out.println(latencies.toText());
        }
        if (!run.verdicts().isEmpty()) {
            out.println(tables.summary());
        }
        out.println(run.describeMethod());
        out.println(run.environment().describe());
        run.problems().forEach(out::println);
        out.flush();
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
                throw new ParameterException(
                        spec.commandLine(), "No row matches '" + filter + "'. ebb bench --list names them.");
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
                throw new ParameterException(spec.commandLine(), "--words: " + words + " is not a file.");
            }
            WordList.read(words);
        }
    }

    private List<SuiteJob> plan(Set<Row> rows) {
        String wordFile = Objects.requireNonNullElse(words, DEBIAN_WORDS).toString();
        List<SuiteJob> jobs = new ArrayList<>();
        for (Suite suite : Suite.values()) {
            for (PeerKind peer : PeerKind.values()) {
                List<Row> own = rows.stream()
                        .filter(row -> row.suite == suite && row.supports(peer))
                        .filter(row -> peers.isEmpty() ? row.runsByDefault(peer) : peers.contains(peer))
                        .toList();
                if (!own.isEmpty()) {
                    jobs.add(new SuiteJob(suite, peer, own, entries(), wordFile, timing()));
                }
            }
        }
        return jobs;
    }

    private int entries() {
        return Objects.requireNonNullElse(entries, options.quick() ? 100_000 : 10_000_000);
    }

    private Timing timing() {
        int timed = Objects.requireNonNullElse(rounds, options.quick() ? Timing.MIN_ROUNDS : 8);
        int millis = Objects.requireNonNullElse(roundMillis, options.quick() ? 100 : 400);
        if (timed < Timing.MIN_ROUNDS || millis < 1) {
            throw new ParameterException(
                    spec.commandLine(),
                    "Cannot time " + timed + " rounds of " + millis + " ms. An error needs at least "
                            + Timing.MIN_ROUNDS + " rounds of 1 ms.");
        }
        return new Timing((timed + 1) / 2, timed, millis);
    }
}
