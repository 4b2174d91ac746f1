package dev.ebbstore.cli.checkpoint;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategies;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Progress;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code ebb export}. */
@Command(name = "export", description = "Print a map of a checkpoint as CSV or TSV, with the columns key and value.")
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields.
public final class ExportCommand implements Callable<Integer> {
    static final List<String> HEADER = List.of("key", "value");

    @Spec
    private CommandSpec spec;

    @Mixin
    private MapArgument map;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            converter = Separator.class,
            description = "One character, or tab (default: a comma).")
    private char separator = ',';

    @Option(
            names = "--guard-formulas",
            description = "Put an apostrophe before text that a spreadsheet would run. Import it with --guarded.")
    private boolean guard;

    private long written;

    @Override
    public Integer call() throws IOException {
        // Quoting all keeps a spreadsheet that expects another separator from finding a formula inside a cell.
        CsvWriter out = CsvWriter.builder()
                .fieldSeparator(separator)
                .commentCharacter(Separator.commentCharacterBeside(separator))
                .quoteStrategy(guard ? QuoteStrategies.ALWAYS : new QuoteDoubtful())
                .build(spec.commandLine().getOut());
        try (Store store = map.file.restore();
                Snapshot now = store.snapshot();
                Progress progress =
                        Progress.ofItems("Exporting", map.describe(store).size(), "entries")) {
            TextMap entries = map.open(store);
            out.writeRecord(HEADER);
            MapArgument.explained(() -> entries.scan(now, TextMap.Range.ALL, (key, value) -> {
                out.writeRecord(cell(key, entries.keys(), key), cell(key, entries.values(), value));
                progress.update(++written);
            }));
        }
        out.flush();
        return 0;
    }

    private String cell(String key, TextForm<?> form, String text) {
        if (!form.isFreeText()) {
            return text;
        }
        if (text.indexOf(0) >= 0) {
            throw new CommandException("the entry " + TextForm.quote(key)
                    + " has a NUL character, which a text file cannot hold; export and import with --hex");
        }
        return guard ? FormulaGuard.add(text) : text;
    }

    /** Quotes tell {@link Rows} that a row is an entry, though it looks like a blank row, a header or a total. */
    private static final class QuoteDoubtful implements QuoteStrategy {
        @Override
        public boolean quoteEmpty(int line, int column) {
            return true;
        }

        @Override
        public boolean quoteValue(int line, int column, String cell) {
            return line > 1 && column == 0 && (cell.equals(HEADER.get(0)) || TotalRow.isLabel(cell));
        }
    }
}
