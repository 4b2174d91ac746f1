package dev.ebbstore.cli.table;

import dev.ebbstore.cli.form.TextForm;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** The first rows of a table, as one separator splits them. Unless it {@code isCsv}, a misplaced quote ended them. */
record Sample(char separator, List<TableRow> rows, boolean isCsv) {
    /** How much of a file is sampled. */
    static final int CHARACTERS = 1 << 16;

    private static final int MAX_ROWS = 200;
    private static final Pattern NUMBER = Pattern.compile("[+-]?\\d++([.,]\\d++)?");

    static Sample of(String start, char separator, long linesBefore) {
        RowParser parser = new RowParser(new StringReader(start), separator, linesBefore, CHARACTERS, true);
        List<TableRow> rows = new ArrayList<>();
        try {
            for (TableRow row = parser.next(); row != null && rows.size() < MAX_ROWS; row = parser.next()) {
                rows.add(row);
            }
        } catch (IllegalArgumentException misplacedQuote) {
            // Under a wrong separator the text need not be CSV. Under the right one, the import names the fault.
            return new Sample(separator, rows, false);
        }
        if (start.length() == CHARACTERS && rows.size() > 1) {
            rows.remove(rows.size() - 1); // It may be cut.
        }
        return new Sample(separator, rows, true);
    }

    static boolean isNumber(String cell) {
        return NUMBER.matcher(cell).matches();
    }

    /** The rows that are not blank and start after a line. */
    List<TableRow> below(long line) {
        return rows.stream().filter(row -> row.line() > line && !row.isBlank()).toList();
    }

    /** A row for a message. */
    String quote(TableRow row) {
        return TextForm.quote(String.join(String.valueOf(separator), row.filled()));
    }
}
