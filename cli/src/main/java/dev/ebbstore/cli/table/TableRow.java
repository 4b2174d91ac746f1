package dev.ebbstore.cli.table;

import dev.ebbstore.cli.form.TextForm;
import java.util.BitSet;
import java.util.List;

/**
 * One row of a table.
 *
 * @param line where it starts, from 1
 * @param cells at least one
 * @param quoted the indexes of the cells that had quotes
 */
record TableRow(long line, List<String> cells, BitSet quoted) {
    /** The cells without the blank ones at the end, with which spreadsheets pad a row. */
    List<String> filled() {
        int end = cells.size();
        while (end > 0 && TextForm.trim(cells.get(end - 1)).isEmpty()) {
            end--;
        }
        return cells.subList(0, end);
    }

    boolean isBlank() {
        return filled().isEmpty();
    }

    /** The cell, or the empty string if the row is shorter. */
    String cell(int index) {
        return index < cells.size() ? cells.get(index) : "";
    }
}
