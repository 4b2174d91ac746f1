package dev.ebbstore.cli.table;

import dev.ebbstore.cli.form.TextForm;
import java.util.regex.Pattern;

/** What to do with a last row that is labelled as a total. Only the user knows whether it is an entry. */
enum TotalRow {
    REFUSE,
    SKIP,
    KEEP;

    private static final Pattern LABEL = Pattern.compile(
            "(grand |sub-?)?totals?|sum|summe|gesamt(summe|ergebnis)?|total g[eé]n[eé]ral|totale|totaal",
            Pattern.CASE_INSENSITIVE | Pattern.UNICODE_CASE);

    /** No label is longer, so most cells need not be looked at. */
    private static final int LONGEST_CELL = 32;

    static boolean isLabel(String cell) {
        if (cell.length() > LONGEST_CELL) {
            return false;
        }
        return LABEL.matcher(TextForm.trim(cell.replace(':', ' '))).matches();
    }
}
