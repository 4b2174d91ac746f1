package dev.ebbstore.cli.checkpoint;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldModifier;
import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Formats;
import java.io.IOException;
import java.io.PushbackReader;
import java.io.Reader;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys and values of a CSV or TSV file, a row at a time. Each fault names its file and line. */
final class Rows {
    /** How much of a file is searched for its header. */
    private static final int START_CHARACTERS = 1 << 16;

    /** A value of 1 GiB has twice as many hex digits, so only the size of an array limits a cell. */
    private static final int MAX_CHARACTERS = Integer.MAX_VALUE - 16;

    private final String fileName;
    private final Header header;
    private final boolean isExport;
    private final TotalRow totalRow;
    private final Iterator<CsvRecord> records;
    private Row row = new Row(0, List.of(), false);

    /** Read only to learn that a row labelled as a total was not the last. */
    private @Nullable Row ahead;

    private boolean parsedKeyIsQuoted;

    private record Row(long line, List<String> cells, boolean keyIsQuoted) {}

    Rows(
            String fileName,
            Reader text,
            @Nullable Character separator,
            String keyName,
            String valueName,
            TotalRow totalRow)
            throws IOException {
        this.fileName = fileName;
        this.totalRow = totalRow;
        PushbackReader rewindable = new PushbackReader(text, START_CHARACTERS);
        try {
            this.header = Header.find(peek(rewindable), separator, keyName, valueName);
        } catch (IllegalArgumentException e) {
            throw new CommandException(fileName + ": " + e.getMessage(), e);
        }
        this.isExport = header.names().equals(ExportCommand.HEADER);
        CsvRecordHandler handler = CsvRecordHandler.of(settings -> settings.maxRecordSize(MAX_CHARACTERS)
                .maxFieldSize(MAX_CHARACTERS)
                .fieldModifier(new QuoteWatcher()));
        this.records = Header.reader(header.separator())
                .allowUnclosedQuote(false)
                .trimWhitespacesAroundQuotes(header.separator() != '\t' && header.separator() != ' ')
                .maxBufferSize(MAX_CHARACTERS)
                .build(handler, rewindable)
                .iterator();
    }

    /** Moves to the next row that is an entry. */
    boolean next() {
        Row next = ahead == null ? readFilled() : ahead;
        ahead = null;
        if (next == null) {
            return false;
        }
        row = next;
        if (totalRow != TotalRow.KEEP && looksLikeTotal()) {
            ahead = readFilled();
            if (ahead == null) {
                if (totalRow == TotalRow.SKIP) {
                    return false;
                }
                throw new CommandException(
                        describe("the last row looks like a total; choose with --total-row skip or keep"));
            }
        }
        requireShape();
        return true;
    }

    long line() {
        return row.line;
    }

    String key() {
        return row.cells.get(header.key());
    }

    String value() {
        return row.cells.get(header.value());
    }

    String describe(String fault) {
        return fileName + ": line " + row.line + ": " + fault;
    }

    /** Export quotes the key of an entry that would otherwise pass for a blank row, a header or a total. */
    private boolean isMarkedAsEntry(Row candidate) {
        return isExport && candidate.keyIsQuoted;
    }

    private boolean looksLikeTotal() {
        String first =
                row.cells.stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
        boolean hasKey = header.key() < row.cells.size();
        return !isMarkedAsEntry(row) && (TotalRow.isLabel(first) || (hasKey && TotalRow.isLabel(key())));
    }

    /** In an export, a key of spaces is a key. */
    private boolean isBlank(Row candidate) {
        List<String> cells = candidate.cells;
        boolean isEntry = cells.size() == 2
                && (isMarkedAsEntry(candidate) || (isExport && !cells.get(0).isEmpty()));
        return !isEntry && Header.withoutBlankEnd(cells).isEmpty();
    }

    private void requireShape() {
        List<String> cells = row.cells;
        int filled = Header.withoutBlankEnd(cells).size();
        int columns = header.names().size();
        if (cells.size() < columns || filled > columns) {
            throw new CommandException(describe("the row has " + Formats.count(cells.size(), "cell")
                    + " and the header " + columns
                    + (filled > columns ? "; put quotes around a cell that holds the separator" : "")));
        }
        if (key().isEmpty() && !row.keyIsQuoted) {
            throw new CommandException(describe("the key is missing; write \"\" for a key that is empty"));
        }
        if (!isMarkedAsEntry(row) && cells.subList(0, columns).equals(header.names())) {
            throw new CommandException(describe("the header stands here again; remove it, or import each table alone"));
        }
    }

    /** Returns the next row below the header that is not blank, or null at the end. */
    private @Nullable Row readFilled() {
        try {
            while (records.hasNext()) {
                CsvRecord record = records.next();
                Row read = new Row(record.getStartingLineNumber(), record.getFields(), parsedKeyIsQuoted);
                if (read.line > header.line() && !isBlank(read)) {
                    return read;
                }
            }
            return null;
        } catch (CsvParseException e) {
            Throwable cause = Objects.requireNonNullElse(e.getCause(), e);
            if (cause instanceof OutOfMemoryError shortage) {
                throw shortage;
            }
            String where = cause.equals(e) ? "" : e.getMessage() + ": ";
            throw new CommandException(fileName + ": " + where + cause.getMessage(), e);
        }
    }

    private static String peek(PushbackReader text) throws IOException {
        char[] start = new char[START_CHARACTERS];
        int length = 0;
        for (int read = 0; read >= 0 && length < start.length; length += Math.max(read, 0)) {
            read = text.read(start, length, start.length - length);
        }
        text.unread(start, 0, length);
        return new String(start, 0, length);
    }

    /** A record does not say which of its cells had quotes. */
    private final class QuoteWatcher implements FieldModifier {
        @Override
        public String modify(long startingLine, int index, boolean quoted, String cell) {
            if (index == header.key()) {
                parsedKeyIsQuoted = quoted;
            }
            return cell;
        }
    }
}
