package dev.ebbstore.cli.table;

import dev.ebbstore.cli.Formats;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** What stands above a header is left out. That is right for a title, and wrong if the file was sorted whole. */
final class RowsAbove {
    /** More rows than this, all as wide as the header, are no title. */
    private static final int LONGEST_TITLE = 10;

    private RowsAbove() {}

    /** Throws {@link IllegalArgumentException} if they look like data. It takes more if the user named the columns. */
    static void check(Sample sample, TableLayout layout, boolean areNamed, Consumer<String> notes) {
        long headerLine = layout.lineBefore();
        List<TableRow> wide = sample.rows().stream()
                .filter(row -> row.line() < headerLine && row.filled().size() >= Math.max(2, layout.reach()))
                .toList();
        if (wide.isEmpty()) {
            return;
        }
        TableRow last = wide.get(wide.size() - 1);
        int width = layout.names().size();
        List<TableRow> fitting = wide.stream()
                .filter(row -> row.cells().size() >= width && row.filled().size() <= width)
                .toList();
        if (last.line() == headerLine - 1
                && fitting.contains(last)
                && areLikeData(fitting, sample.below(headerLine))
                && (!areNamed || wereSortedWith(layout.names(), fitting))) {
            throw new IllegalArgumentException("line " + last.line() + ": " + sample.quote(last)
                    + " looks like data, but stands above the header; move the header up, or give --no-header, or"
                    + " give --skip-lines " + last.line() + " to leave out what is above it");
        }
        notes.accept("left out " + Formats.count(wide.size(), "row") + " above the header on line " + headerLine
                + ", starting with " + sample.quote(wide.get(0)));
    }

    /** There are no rows below in an empty table, nor if the first is longer than the sample. */
    private static boolean areLikeData(List<TableRow> above, List<TableRow> below) {
        List<Integer> numbers = numberColumns(above.get(above.size() - 1));
        if (below.isEmpty()) {
            return above.size() > 1 || !numbers.isEmpty();
        }
        return !numbers.isEmpty() && numbers.equals(numberColumns(below.get(0)));
    }

    /** Whether several rows and then the header are in the order of their first cells, or are too many to tell. */
    private static boolean wereSortedWith(List<String> header, List<TableRow> above) {
        Comparator<String> order = String.CASE_INSENSITIVE_ORDER;
        long rises = IntStream.range(0, above.size())
                .filter(i -> order.compare(
                                above.get(i).cell(0),
                                i + 1 < above.size() ? above.get(i + 1).cell(0) : header.get(0))
                        <= 0)
                .count();
        return above.size() > LONGEST_TITLE || (above.size() > 1 && rises == above.size());
    }

    private static List<Integer> numberColumns(TableRow row) {
        return IntStream.range(0, row.cells().size())
                .filter(column -> Sample.isNumber(row.cell(column)))
                .boxed()
                .toList();
    }
}
