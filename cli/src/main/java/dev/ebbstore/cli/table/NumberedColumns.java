package dev.ebbstore.cli.table;

import dev.ebbstore.cli.form.TableColumn;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Finds the separator of a table that has no header.
 *
 * @param key the index of the keys' column
 * @param value the index of the values' column
 */
record NumberedColumns(int key, int value) {
    /** Reads a column's number, which counts from 1. Returns 0 for any other text. */
    static int position(String text) {
        return text.matches("\\d{1,9}") ? Integer.parseInt(text) : 0;
    }

    /** Throws {@link IllegalArgumentException} if several separators fit. */
    TableLayout find(List<Sample> samples, long lineBefore, Consumer<String> notes) {
        List<Sample> splitting = samples.stream()
                .filter(sample -> sample.below(lineBefore).stream().limit(1).anyMatch(this::isSplit))
                .toList();
        List<Sample> even = splitting.stream()
                .filter(sample ->
                        sample.isCsv() && sample.below(lineBefore).stream().allMatch(this::isSplit))
                .toList();
        List<Sample> fitting = even.isEmpty() ? splitting : even;
        if (fitting.size() > 1) {
            throw new IllegalArgumentException("the cells could be separated by "
                    + fitting.stream()
                            .map(sample -> sample.separator() == '\t' ? "tab" : "'" + sample.separator() + "'")
                            .collect(Collectors.joining(" or by "))
                    + "; choose with --separator");
        }
        Sample chosen = fitting.isEmpty() ? samples.get(0) : fitting.get(0);
        List<TableRow> rows = chosen.below(lineBefore);
        if (startsWithNames(rows)) {
            long line = rows.get(0).line();
            notes.accept("line " + line + ": " + chosen.quote(rows.get(0))
                    + " is taken as data; if it is a header, give --skip-lines " + line);
        }
        TableColumn whole = TableColumn.whole(true);
        return new TableLayout(chosen.separator(), lineBefore, List.of(), Map.of(whole, key), Map.of(whole, value));
    }

    private boolean isSplit(TableRow row) {
        return row.cells().size() > Math.max(1, Math.max(key, value));
    }

    private boolean startsWithNames(List<TableRow> rows) {
        return rows.size() > 1
                && (rows.get(0).filled().equals(ExportFormat.HEADER)
                        || IntStream.of(key, value)
                                .anyMatch(column -> !Sample.isNumber(rows.get(0).cell(column))
                                        && rows.stream().skip(1).allMatch(row -> Sample.isNumber(row.cell(column)))));
    }
}
