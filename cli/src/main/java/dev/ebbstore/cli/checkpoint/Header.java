package dev.ebbstore.cli.checkpoint;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.CsvRecord;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The row that names a table's columns. It is the first that has both wanted names under any separator, which passes
 * over titles and a spreadsheet's {@code sep=} line.
 *
 * @param separator what stands between cells
 * @param line where the row starts
 * @param names its cells, without the blank ones at the end
 * @param key the index of the keys' column
 * @param value the index of the values' column
 */
record Header(char separator, long line, List<String> names, int key, int value) {
    private static final List<Character> SEPARATORS = List.of(',', '\t', ';', '|');
    private static final int MAX_ROWS = 100;
    private static final int SHOWN_NAMES = 12;

    /** Searches the start of a file. Throws {@link IllegalArgumentException} with what it found instead. */
    static Header find(String start, @Nullable Character separator, String keyName, String valueName) {
        Header first = null;
        List<String> widest = List.of();
        for (char candidate : separator == null ? SEPARATORS : List.of(separator)) {
            for (CsvRecord row : rows(start, candidate)) {
                List<String> names = withoutBlankEnd(row.getFields());
                List<Integer> keys = indexesOf(names, keyName);
                List<Integer> values = indexesOf(names, valueName);
                long line = row.getStartingLineNumber();
                if (!keys.isEmpty() && !values.isEmpty() && (first == null || line < first.line)) {
                    first = new Header(candidate, line, names, keys.get(0), values.get(0));
                }
                widest = names.size() > widest.size() ? names : widest;
            }
        }
        if (first == null) {
            throw new IllegalArgumentException(notFound(widest, keyName, valueName));
        }
        for (String name : List.of(keyName, valueName)) {
            if (indexesOf(first.names, name).size() > 1) {
                throw new IllegalArgumentException(
                        "line " + first.line + ": several columns are named " + TextForm.quote(name) + "; rename one");
            }
        }
        return first;
    }

    /** Rows may differ in length here, since titles do. */
    static CsvReader.CsvReaderBuilder reader(char separator) {
        return CsvReader.builder()
                .fieldSeparator(separator)
                .commentCharacter(Separator.commentCharacterBeside(separator))
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE);
    }

    static List<String> withoutBlankEnd(List<String> cells) {
        int end = cells.size();
        while (end > 0 && TextForm.trim(cells.get(end - 1)).isEmpty()) {
            end--;
        }
        return cells.subList(0, end);
    }

    private static List<CsvRecord> rows(String start, char separator) {
        List<CsvRecord> rows = new ArrayList<>();
        try {
            reader(separator).allowUnclosedQuote(true).ofCsvRecord(start).stream()
                    .limit(MAX_ROWS)
                    .forEach(rows::add);
        } catch (CsvParseException expected) {
            // Under a wrong separator the text need not be CSV. Under the right one, the import names the fault.
        }
        return rows;
    }

    /** The columns of exactly that name, or else those that differ only in case and spacing. */
    private static List<Integer> indexesOf(List<String> names, String wanted) {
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

    private static String notFound(List<String> widest, String keyName, String valueName) {
        if (widest.isEmpty()) {
            return "is empty; it needs a row that names its columns";
        }
        return "no row near the start names the columns " + TextForm.quote(keyName) + " and "
                + TextForm.quote(valueName) + "; the likeliest has "
                + widest.stream().limit(SHOWN_NAMES).map(TextForm::quote).collect(Collectors.joining(", "))
                + (widest.size() > SHOWN_NAMES ? " and more" : "")
                + ". Name them with --key and --value, or give --separator";
    }
}
