package dev.ebbstore.cli.table;

import de.siegmar.fastcsv.reader.AbstractBaseCsvCallbackHandler;
import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import dev.ebbstore.cli.Formats;
import java.io.FilterReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.CharBuffer;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Splits CSV into rows of any length. Text that is not CSV is an {@link IllegalArgumentException} that names the line.
 *
 * <p>A quote that is never closed makes one cell of the rest of the file, so a cell that spans lines has a limit. A cell
 * on one line has none, since a value of 1 GiB has twice as many hex digits.
 */
final class RowParser {
    static final int DEFAULT_MAX_CELL = 1 << 24;

    private static final int MAX_ARRAY = Integer.MAX_VALUE - 16;
    private static final int MAX_CELLS = 1 << 14;
    private static final Pattern LINE_BREAK = Pattern.compile("\r\n?|\n");

    private final long linesBefore;
    private final int maxCell;
    private final CellMeter meter;
    private final Iterator<TableRow> rows;
    private TableRow row = new TableRow(1, List.of(), new BitSet());

    /** If the text {@code isCut}, it is only the start of a file, and may end inside quotes. */
    RowParser(Reader text, char separator, long linesBefore, int maxCell, boolean isCut) {
        this.linesBefore = linesBefore;
        this.maxCell = maxCell;
        this.meter = new CellMeter(text);
        this.rows = CsvReader.builder()
                .fieldSeparator(separator)
                .commentCharacter(Separator.commentCharacterBeside(separator))
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE)
                .allowUnclosedQuote(isCut)
                .trimWhitespacesAroundQuotes(separator > ' ')
                .maxBufferSize(MAX_ARRAY)
                .build(new Collector(), meter)
                .iterator();
    }

    static boolean spansLines(CharSequence cell) {
        for (int i = 0; i < cell.length(); i++) {
            if (cell.charAt(i) == '\n' || cell.charAt(i) == '\r') {
                return true;
            }
        }
        return false;
    }

    /** Returns the next row that is not an empty line, or null at the end. */
    @Nullable
    TableRow next() {
        try {
            return rows.hasNext() ? rows.next() : null;
        } catch (CsvParseException e) {
            // FastCSV wraps whatever is thrown while it parses.
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            throw new IllegalArgumentException("line " + lineOfOpenCell() + ": " + explain(cause), cause);
        }
    }

    private String explain(Throwable cause) {
        if (cause instanceof OutOfMemoryError) {
            return meter.spansLines
                    ? "a quote is still open after " + Formats.count(meter.length, "character")
                            + "; close it, or for so long a cell raise the Java heap, as in JAVA_OPTS=-Xmx4g"
                    : "the row does not fit in the Java heap; raise it, as in JAVA_OPTS=-Xmx4g";
        }
        if (cause instanceof CsvParseException) {
            return meter.ended
                    ? "a quote opens here and is never closed"
                    : "a quote opens here, and the next one does not end the cell; close the cell, or double each"
                            + " quote inside it";
        }
        return String.valueOf(cause.getMessage());
    }

    private long lineOfOpenCell() {
        return row.line()
                + row.cells().stream()
                        .mapToLong(cell -> LINE_BREAK.matcher(cell).results().count())
                        .sum();
    }

    private IllegalArgumentException tooLong() {
        return new IllegalArgumentException("a quote opens here and is not closed within "
                + Formats.count(maxCell, "character") + ", the limit for a cell of several lines; close it, or raise"
                + " --max-cell");
    }

    /** FastCSV's own records do not say which cells had quotes. */
    private final class Collector extends AbstractBaseCsvCallbackHandler<TableRow> {
        @Override
        protected void handleBegin(long line) {
            row = new TableRow(linesBefore + line, new ArrayList<>(), new BitSet());
            meter.restart();
        }

        @Override
        protected void handleField(int index, char[] buffer, int offset, int length, boolean quoted) {
            if (index == MAX_CELLS) {
                throw new IllegalArgumentException("a row may have at most " + Formats.count(MAX_CELLS, "cell"));
            }
            if (length > maxCell && spansLines(CharBuffer.wrap(buffer, offset, length))) {
                throw tooLong();
            }
            row.cells().add(new String(buffer, offset, length));
            row.quoted().set(index, quoted);
            meter.restart();
        }

        @Override
        protected TableRow buildRecord() {
            return row;
        }
    }

    /** Measures the open cell from below: a piece of text lay wholly in it if the parser asks for more and no cell ended. */
    private final class CellMeter extends FilterReader {
        private static final int PIECE = 1 << 13;

        private long length;
        private boolean spansLines;
        private boolean ended;
        private int pieceLength;
        private boolean pieceSpansLines;

        CellMeter(Reader text) {
            super(text);
        }

        void restart() {
            length = 0;
            spansLines = false;
            pieceLength = 0;
            pieceSpansLines = false;
        }

        @Override
        public int read(char[] target, int offset, int wanted) throws IOException {
            length += pieceLength;
            spansLines |= pieceSpansLines;
            if (spansLines && length > maxCell + 2L) { // Its own quotes do not count.
                throw tooLong();
            }
            int read = super.read(target, offset, Math.min(wanted, PIECE));
            ended = read < 0;
            pieceLength = Math.max(read, 0);
            pieceSpansLines = spansLines(CharBuffer.wrap(target, offset, pieceLength));
            return read;
        }
    }
}
