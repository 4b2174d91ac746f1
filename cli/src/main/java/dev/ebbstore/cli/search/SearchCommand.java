package dev.ebbstore.cli.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Flags;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.Notes;
import dev.ebbstore.cli.Progress;
import dev.ebbstore.cli.text.EncodingOption;
import dev.ebbstore.cli.text.TextInput;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code ebb search}. */
@Command(
        name = "search",
        description = {
            "Index text files or folders, and list the best documents for each query.",
            "A document scores 1 for each time it has a word of the query. Without --query or --queries, each line of"
                    + " standard input is a query."
        })
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields.
public final class SearchCommand implements Callable<Integer> {
    private static final Path STANDARD_INPUT = Path.of("-");

    @Spec
    private CommandSpec spec;

    @Parameters(
            paramLabel = "PATH",
            arity = "1..*",
            description = "A text file, plain or gzip, or a folder of them; - is standard input.")
    private List<Path> paths = new ArrayList<>();

    @Option(
            names = {"-q", "--query"},
            paramLabel = "WORDS",
            description = "Words that must all occur, or words joined by OR. May be repeated.")
    private List<String> queryTexts = new ArrayList<>();

    @Option(names = "--queries", paramLabel = "FILE", description = "A file with a query on each line.")
    private @Nullable Path queryFile;

    @Option(names = "--any", description = "Match any word of a query, unless it says AND.")
    private boolean any;

    @Option(names = "--top", paramLabel = "N", description = "Documents to list (default: ${DEFAULT-VALUE}).")
    private int top = 10;

    @Option(names = "--by", paramLabel = "UNIT", description = "A document is a file (default), paragraph or line.")
    private DocumentReader.Unit unit = DocumentReader.Unit.FILE;

    @Option(names = "--separator", paramLabel = "TEXT", description = "A line of just this text ends a document.")
    private @Nullable String separator;

    @Option(names = "--list-skipped", description = "Name every file of a folder that cannot be read as text.")
    private boolean listSkipped;

    @Mixin
    private EncodingOption encoding;

    @Override
    public Integer call() throws IOException {
        boolean interactive = queryTexts.isEmpty() && queryFile == null;
        Flags.requireAtLeast(spec, "--top", top, 1);
        if (paths.contains(STANDARD_INPUT) && (interactive || STANDARD_INPUT.equals(queryFile))) {
            throw new ParameterException(
                    spec.commandLine(), "standard input cannot hold both the text and the queries; use --query");
        }
        List<Query> queries = givenQueries();
        Sources sources = new Sources(paths);
        try (Store store = Store.builder().name("search").open()) {
            DocumentIndex index = new DocumentIndex(store);
            int files = addFiles(sources, index);
            sources.reportSkipped(spec, listSkipped);
            err().println("Indexed " + Formats.count(index.size(), "document") + " from " + Formats.count(files, "file")
                    + ".");
            for (Query query : queries) {
                index.answer(query, top, spec.commandLine().getOut());
            }
            return interactive ? answerStandardInput(index) : 0;
        }
    }

    private List<Query> givenQueries() throws IOException {
        List<String> texts = new ArrayList<>(queryTexts);
        if (queryFile != null) {
            try (BufferedReader lines = new BufferedReader(encoding.open(queryFile))) {
                lines.lines().filter(line -> !line.isBlank()).forEach(texts::add);
            } finally {
                encoding.reportGuesses();
            }
            if (texts.isEmpty()) {
                throw new CommandException(queryFile + " has no query; put one on each line");
            }
        }
        return texts.stream().map(text -> Query.parse(text, any)).toList();
    }

    /** Returns how many files could be read. */
    private int addFiles(Sources sources, DocumentIndex index) throws IOException {
        int files = 0;
        long bytes = 0;
        try (Progress progress = Progress.ofBytes("Indexing", TextInput.totalSize(sources.files()))) {
            for (Path file : sources.files()) {
                long before = bytes;
                try (TextInput text = encoding.open(file)) {
                    DocumentReader documents =
                            new DocumentReader(text, unit, separator == null ? null : separator.strip());
                    index.add(file.toString(), documents, () -> progress.update(before + text.bytesRead()));
                    bytes += text.bytesRead();
                    files++;
                } catch (IOException e) {
                    sources.skip(file, e);
                }
            }
        } finally {
            encoding.reportGuesses();
        }
        return files;
    }

    /** Answers each line as it comes, which TextInput cannot: it reads ahead to find the encoding. */
    private int answerStandardInput(DocumentIndex index) throws IOException {
        err().println("Reading queries from standard input, one per line.");
        BufferedReader lines = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        int status = 0;
        for (String line = lines.readLine(); line != null; line = lines.readLine()) {
            if (line.contains("\uFFFD") || line.contains("\0")) {
                throw new CommandException("a query on standard input is not UTF-8; give its file to --queries");
            }
            try {
                if (!line.isBlank()) {
                    index.answer(Query.parse(line, any), top, spec.commandLine().getOut());
                }
            } catch (CommandException mistyped) {
                // The index took time to build, so the next query still gets its answer.
                Notes.print(spec, String.valueOf(mistyped.getMessage()));
                status = 1;
            }
        }
        return status;
    }

    private PrintWriter err() {
        return spec.commandLine().getErr();
    }
}
