package dev.ebbstore.cli.table;

import dev.ebbstore.cli.form.TableColumn;
import dev.ebbstore.cli.form.TableColumn.Need;
import dev.ebbstore.cli.form.TextForm;
import java.text.Normalizer;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the header of a table: the first row that has the wanted names under any separator. That passes over titles
 * and a spreadsheet's {@code sep=} line. Data can hold the names too, so the row is then checked against its neighbours.
 *
 * @param key the keys' columns
 * @param value the values' columns
 * @param byUser whether the command line names a column
 */
record NamedColumns(Side key, Side value, boolean byUser) {
    private static final int MAX_ROWS = 100;
    private static final int SHOWN_NAMES = 12;
    private static final String BY_NUMBER =
            "to choose columns by number, give --no-header, and also --skip-lines 1 if the first line is a header";

    boolean occurIn(List<Sample> samples) {
        return samples.stream()
                .flatMap(sample -> sample.rows().stream().limit(MAX_ROWS))
                .anyMatch(this::isHeader);
    }

    /** Matches the header that export writes, whatever its separator, which is the group. */
    Pattern asExported() {
        List<String> names = ExportFormat.header(key, value);
        return Pattern.compile("\"?" + Pattern.quote(names.get(0)) + "\"?([^\"\r\n])\"?" + Pattern.quote(names.get(1))
                + "\"?" + (names.size() > 2 ? "\\1" : "[\r\n]"));
    }

    /** Throws {@link IllegalArgumentException} with what it found instead. */
    TableLayout find(List<Sample> samples, Consumer<String> notes) {
        Sample chosen = null;
        TableRow header = null;
        for (Sample sample : samples) {
            TableRow row = sample.rows().stream()
                    .limit(MAX_ROWS)
                    .filter(this::isHeader)
                    .findFirst()
                    .orElse(null);
            if (row != null && (header == null || row.line() < header.line())) {
                chosen = sample;
                header = row;
            }
        }
        if (chosen == null || header == null) {
            throw new IllegalArgumentException(notFound(samples));
        }
        TableLayout layout = new TableLayout(
                chosen.separator(), header.line(), header.filled(), indexes(header, key), indexes(header, value));
        checkNumericNames(chosen, header, layout, notes);
        RowsAbove.check(chosen, layout, byUser && !namesAreNumbers(), notes);
        checkComponents(layout, notes);
        return layout;
    }

    private boolean isHeader(TableRow row) {
        return isIn(row, key) && isIn(row, value);
    }

    private static boolean isIn(TableRow row, Side side) {
        List<TableColumn> found = side.columns().stream()
                .filter(column -> !indexesOf(row, nameIn(row, side, column)).isEmpty())
                .toList();
        return !found.isEmpty()
                && side.columns().stream().allMatch(column -> column.need() != Need.REQUIRED || found.contains(column));
    }

    /** A component's column is named as export names it, or else all of that side are named for the components alone. */
    private static String nameIn(TableRow row, Side side, TableColumn column) {
        return column.isWhole() || row.cells().stream().anyMatch(cell -> isComponentOf(side, cell))
                ? column.name(side.name())
                : column.component();
    }

    private static boolean isComponentOf(Side side, String name) {
        return !side.isWhole()
                && TextForm.trim(name)
                        .regionMatches(
                                true, 0, side.name() + ".", 0, side.name().length() + 1);
    }

    /** A column that is left out beside a component that gets nothing is most likely a misspelling, or a rename. */
    private void checkComponents(TableLayout layout, Consumer<String> notes) {
        List<String> unused = IntStream.range(0, layout.names().size())
                .filter(i -> !layout.key().containsValue(i) && !layout.value().containsValue(i))
                .mapToObj(layout.names()::get)
                .filter(name -> !name.isBlank() && !name.endsWith(TableColumn.SHAPE))
                .toList();
        List<String> lacking = Stream.concat(lacking(key, layout.key()), lacking(value, layout.value()))
                .toList();
        String header = "line " + layout.lineBefore() + ": ";
        if (!lacking.isEmpty() && !unused.isEmpty()) {
            throw new IllegalArgumentException(
                    header + "no column has " + listed(lacking) + ", and no component is named " + listed(unused)
                            + "; rename a column, or add the one or remove the other");
        }
        List<String> lost = unused.stream()
                .filter(name -> isComponentOf(key, name) || isComponentOf(value, name))
                .toList();
        if (!lost.isEmpty()) {
            throw new IllegalArgumentException(header + "the map's records have no " + listed(lost)
                    + "; remove that column, or import into a map that has the component");
        }
        if (!lacking.isEmpty()) {
            notes.accept(header + "no column has " + listed(lacking)
                    + ", so each entry gets empty, null, zero or false there");
        }
    }

    private static Stream<String> lacking(Side side, Map<TableColumn, Integer> found) {
        return side.columns().stream()
                .filter(column -> column.need() == Need.EXPECTED && !found.containsKey(column))
                .map(column -> column.name(side.name()));
    }

    private boolean namesAreNumbers() {
        return Sample.isNumber(key.name()) && Sample.isNumber(value.name());
    }

    /** Years can name columns, but the user who writes 1 and 2 may well mean the first column and the second. */
    private void checkNumericNames(Sample sample, TableRow header, TableLayout layout, Consumer<String> notes) {
        if (!namesAreNumbers()) {
            return;
        }
        int width = header.cells().size();
        boolean couldBePositions = isPosition(key.name(), width) && isPosition(value.name(), width);
        List<TableRow> others = sample.below(0).stream()
                .filter(row -> row.line() != header.line()
                        && row.cells().size() >= layout.names().size())
                .toList();
        boolean standsOut = !others.isEmpty()
                && others.get(0).line() > header.line()
                && Stream.concat(layout.key().values().stream(), layout.value().values().stream())
                        .anyMatch(column -> others.stream()
                                .map(row -> TextForm.trim(row.cell(column)))
                                .allMatch(cell -> !cell.isEmpty() && Character.isLetter(cell.codePointAt(0))));
        String row = "line " + header.line() + ": " + sample.quote(header);
        if (couldBePositions && !standsOut) {
            throw new IllegalArgumentException(row + " could be a header or a row of data; " + BY_NUMBER);
        }
        notes.accept(row + " is taken as the header; if it is data, give --no-header and the columns' numbers");
    }

    private static boolean isPosition(String name, int width) {
        int position = NumberedColumns.position(name);
        return position >= 1 && position <= width;
    }

    private static Map<TableColumn, Integer> indexes(TableRow header, Side side) {
        Map<TableColumn, Integer> found = new LinkedHashMap<>();
        for (TableColumn column : side.columns()) {
            String name = nameIn(header, side, column);
            List<Integer> indexes = indexesOf(header, name);
            if (indexes.size() > 1) {
                throw new IllegalArgumentException("line " + header.line() + ": several columns are named "
                        + TextForm.quote(name) + "; rename one, or " + BY_NUMBER);
            }
            indexes.forEach(index -> found.put(column, index));
        }
        return found;
    }

    /** The columns of exactly that name, or else those that differ only in case and spacing. */
    private static List<Integer> indexesOf(TableRow row, String wanted) {
        List<String> names = row.filled();
        boolean exact = names.contains(wanted);
        return IntStream.range(0, names.size())
                .filter(i -> exact
                        ? names.get(i).equals(wanted)
                        : plain(names.get(i)).equalsIgnoreCase(plain(wanted)))
                .boxed()
                .toList();
    }

    private static String plain(String name) {
        return Normalizer.normalize(TextForm.trim(name).replaceAll("\\s+", " "), Normalizer.Form.NFC);
    }

    private String notFound(List<Sample> samples) {
        List<String> widest = List.of();
        for (Sample sample : samples) {
            for (TableRow row : sample.rows()) {
                widest = row.filled().size() > widest.size() ? row.filled() : widest;
            }
        }
        if (widest.isEmpty()) {
            return "is empty, or starts with a misplaced quote; it needs a row that names its columns";
        }
        return "no row near the start names the columns " + listed(key.names()) + " and " + listed(value.names())
                + "; the likeliest has " + listed(widest)
                + (key.isWhole() && value.isWhole()
                        ? ". Name them with --key and --value, or give --separator; " + BY_NUMBER
                        : ". Name a column for each component, or one for the whole with --key or --value, or give --separator");
    }

    private static String listed(List<String> names) {
        return names.stream().limit(SHOWN_NAMES).map(TextForm::quote).collect(Collectors.joining(", "))
                + (names.size() > SHOWN_NAMES ? " and more" : "");
    }
}
