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
    private final Iterator<CsvRecord> records;
    private List<String> cells = List.of();
    private long line;
    private boolean keyIsQuoted;

    Rows(String fileName, Reader text, @Nullable Character separator, String keyName, String valueName)
            throws IOException {
        this.fileName = fileName;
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

    /** Moves to the next row that is not blank. */
    boolean next() {
        while (advance()) {
            int filled = Header.withoutBlankEnd(cells).size();
            // Export quotes an empty key, so that its entry differs from a spreadsheet's blank row.
            boolean isBlank =
                    filled == 0 && !(isExport && (keyIsQuoted || !cells.get(0).isEmpty()) && cells.size() == 2);
            if (line > header.line() && !isBlank) {
                requireShape(filled);
                return true;
            }
        }
        return false;
    }

    long line() {
        return line;
    }

    String key() {
        return cells.get(header.key());
    }

    String value() {
        return cells.get(header.value());
    }

    String describe(String fault) {
        return fileName + ": line " + line + ": " + fault;
    }

    private void requireShape(int filled) {
        int columns = header.names().size();
        if (cells.size() < columns || filled > columns) {
            throw new CommandException(describe("the row has " + Formats.count(cells.size(), "cell")
                    + " and the header " + columns
                    + (filled > columns ? "; put quotes around a cell that holds the separator" : "")));
        }
        if (key().isEmpty() && !keyIsQuoted) {
            throw new CommandException(describe("the key is missing; write \"\" for a key that is empty"));
        }
        if (!isExport && cells.subList(0, columns).equals(header.names())) {
            throw new CommandException(describe("the header stands here again; remove it, or import each table alone"));
        }
    }

    private boolean advance() {
        try {
            if (!records.hasNext()) {
                return false;
            }
            CsvRecord record = records.next();
            cells = record.getFields();
            line = record.getStartingLineNumber();
            return true;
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
                keyIsQuoted = quoted;
            }
            return cell;
        }
    }
}
