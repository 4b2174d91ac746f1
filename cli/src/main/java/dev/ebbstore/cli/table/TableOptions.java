package dev.ebbstore.cli.table;

import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Flags;
import dev.ebbstore.cli.form.TableColumn;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The options that say where a table's entries are: a picocli mixin. */
@SuppressWarnings({"NullAway.Init", "FieldCanBeFinal"}) // picocli sets the fields.
public final class TableOptions {
    @Spec(Spec.Target.MIXEE)
    private CommandSpec spec;

    @Option(
            names = "--key",
            paramLabel = "COLUMN",
            description = "The name of the keys' column (default: key), or with --no-header its number (default: 1).")
    private @Nullable String keyColumn;

    @Option(names = "--value", paramLabel = "COLUMN", description = "Likewise for the values (default: value, or 2).")
    private @Nullable String valueColumn;

    @Option(names = "--no-header", description = "Every row is an entry, and columns are chosen by number.")
    boolean noHeader;

    @Option(names = "--skip-lines", paramLabel = "N", description = "Leave out the first N lines of the file.")
    long skipLines;

    @Option(
            names = "--separator",
            paramLabel = "CHAR",
            converter = Separator.class,
            description = "One character, or tab (default: detect a comma, tab, semicolon or bar).")
    @Nullable
    Character separator;

    @Option(
            names = "--total-row",
            paramLabel = "RULE",
            description = "For a last row labelled Total, Sum or the like: refuse (default), skip or keep.")
    TotalRow totalRow = TotalRow.REFUSE;

    @Option(
            names = "--max-cell",
            paramLabel = "N",
            description = "The most characters in a cell of several lines (default: ${DEFAULT-VALUE}).")
    int maxCell = RowParser.DEFAULT_MAX_CELL;

    @Option(names = "--guarded", description = "Take off the apostrophes of export --guard-formulas.")
    boolean guarded;

    public TableFile open(String fileName, Reader input) throws IOException {
        Flags.requireAtLeast(spec, "--skip-lines", skipLines, 0);
        Flags.requireAtLeast(spec, "--max-cell", maxCell, 1);
        BufferedReader text = new BufferedReader(input);
        for (long line = 0; line < skipLines; line++) {
            if (text.readLine() == null) {
                throw new CommandException(fileName + ": --skip-lines is " + skipLines + ", and the file ends sooner");
            }
        }
        return new TableFile(fileName, text, this);
    }

    NamedColumns named(List<TableColumn> key, List<TableColumn> value) {
        return new NamedColumns(
                Side.of(ExportFormat.KEY, key, keyColumn),
                Side.of(ExportFormat.VALUE, value, valueColumn),
                keyColumn != null || valueColumn != null);
    }

    NumberedColumns numbered() {
        return new NumberedColumns(index("--key", keyColumn, 0), index("--value", valueColumn, 1));
    }

    private int index(String option, @Nullable String column, int byDefault) {
        int index = column == null ? byDefault : NumberedColumns.position(column) - 1;
        if (index < 0) {
            throw new ParameterException(
                    spec.commandLine(),
                    option + " is '" + column + "', and with --no-header must be a column's number, from 1");
        }
        return index;
    }
}
