package dev.ebbstore.cli.table;

import de.siegmar.fastcsv.writer.CsvWriter;
import de.siegmar.fastcsv.writer.QuoteStrategy;
import dev.ebbstore.cli.form.TableColumn;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes a table as import expects it. An export is known by its header. In it, quotes mark what import would otherwise
 * doubt: an entry that looks like a blank row, a header or a total, and a NUL character. If it has columns for
 * components, all text is quoted and has a {@link FormulaGuard}, and a cell without text and quotes is null.
 */
public final class ExportFormat {
    /** The start of any export. */
    public static final Pattern START = Pattern.compile("\"?key(\\.|\"?[^\"\r\n]\"?value(\\.|\"?[\r\n]))");

    static final String KEY = "key";
    static final String VALUE = "value";
    static final List<String> HEADER = List.of(KEY, VALUE);

    private final List<TableColumn> columns;
    private final boolean hasComponents;
    private final boolean quotesAll;
    private final CsvWriter out;
    private long longestOfSeveralLines;

    /** Writes the header. */
    public ExportFormat(Writer target, char separator, boolean guard, List<TableColumn> key, List<TableColumn> value) {
        List<String> header = header(new Side(KEY, key), new Side(VALUE, value));
        this.columns = Stream.concat(key.stream(), value.stream()).toList();
        this.hasComponents = !header.equals(HEADER);
        // Quoting all keeps a spreadsheet that expects another separator from finding a formula inside a cell.
        this.quotesAll = guard;
        this.out = CsvWriter.builder()
                .fieldSeparator(separator)
                .commentCharacter(Separator.commentCharacterBeside(separator))
                .quoteStrategy(new Quotes())
                .build(target);
        out.writeRecord(header);
    }

    static List<String> header(Side key, Side value) {
        return Stream.concat(key.names().stream(), value.names().stream()).toList();
    }

    public void write(List<@Nullable String> key, List<@Nullable String> value) {
        List<@Nullable String> row = new ArrayList<>(columns.size());
        key.forEach(text -> row.add(cell(columns.get(row.size()), text)));
        value.forEach(text -> row.add(cell(columns.get(row.size()), text)));
        out.writeRecord(row);
    }

    /** Returns the {@code --max-cell} that import needs for the table, or 0 if the default will do. */
    public long finish() throws IOException {
        out.flush();
        return longestOfSeveralLines > RowParser.DEFAULT_MAX_CELL ? longestOfSeveralLines : 0;
    }

    private @Nullable String cell(TableColumn column, @Nullable String text) {
        if (text == null) {
            return null;
        }
        boolean isGuarded = hasComponents ? column.isText() || text.equals("-Infinity") : quotesAll && column.isText();
        String cell = isGuarded ? FormulaGuard.add(text) : text;
        if (RowParser.spansLines(cell)) {
            long doubledQuotes = cell.chars().filter(c -> c == '"').count();
            longestOfSeveralLines = Math.max(longestOfSeveralLines, cell.length() + doubledQuotes);
        }
        return cell;
    }

    private final class Quotes implements QuoteStrategy {
        @Override
        public boolean quoteEmpty(int line, int column) {
            return true;
        }

        @Override
        public boolean quoteValue(int line, int column, String cell) {
            if (quotesAll || line == 1) {
                return quotesAll;
            }
            return hasComponents
                    ? columns.get(column).isText()
                    : cell.indexOf(0) >= 0 || (column == 0 && (cell.equals(KEY) || TotalRow.isLabel(cell)));
        }
    }
}
