package dev.ebbstore.cli.table;

import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.form.TableColumn;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file whose start has been read, so that its separator and its columns can be found. */
public final class TableFile {
    private static final List<Character> USUAL_SEPARATORS = List.of(',', '\t', ';', '|');

    /** Spreadsheets take the separator from such a first line. */
    private static final Pattern DECLARED_SEPARATOR = Pattern.compile("sep=([^\"\r\n])[\r\n]");

    private final String fileName;
    private final BufferedReader text;
    private final TableOptions options;
    private final String start;

    TableFile(String fileName, BufferedReader text, TableOptions options) throws IOException {
        this.fileName = fileName;
        this.text = text;
        this.options = options;
        this.start = peek(text);
    }

    /** Whether the table has a column for the whole keys, and one for the whole values. */
    public boolean hasWholeColumns() {
        List<TableColumn> whole = List.of(TableColumn.whole(true));
        NamedColumns named = options.named(whole, whole);
        return options.noHeader || named.occurIn(samples(named));
    }

    /** Finds the columns. The notes tell of what was assumed on the way. */
    public TableEntries entries(List<TableColumn> key, List<TableColumn> value, Consumer<String> notes) {
        TableLayout layout;
        try {
            layout = layout(options.named(key, value), note -> notes.accept(fileName + ": " + note));
        } catch (IllegalArgumentException e) {
            throw new CommandException(fileName + ": " + e.getMessage(), e);
        }
        RowParser parser = new RowParser(text, layout.separator(), options.skipLines, options.maxCell, false);
        return new TableEntries(fileName, parser, layout, options.totalRow, options.guarded);
    }

    private TableLayout layout(NamedColumns named, Consumer<String> notes) {
        if (!options.noHeader) {
            return named.find(samples(named), notes);
        }
        long lineBefore = options.skipLines + (DECLARED_SEPARATOR.matcher(start).lookingAt() ? 1 : 0);
        return options.numbered().find(samples(named), lineBefore, notes);
    }

    private List<Sample> samples(NamedColumns named) {
        Matcher declared = DECLARED_SEPARATOR.matcher(start);
        Matcher exported = named.asExported().matcher(start);
        List<Character> separators = USUAL_SEPARATORS;
        if (options.separator != null) {
            separators = List.of(options.separator);
        } else if (!named.byUser() && exported.lookingAt()) {
            separators = List.of(exported.group(1).charAt(0));
        } else if (options.noHeader && declared.lookingAt()) {
            separators = List.of(declared.group(1).charAt(0));
        }
        return separators.stream()
                .map(candidate -> Sample.of(start, candidate, options.skipLines))
                .toList();
    }

    private static String peek(BufferedReader text) throws IOException {
        char[] start = new char[Sample.CHARACTERS];
        int length = 0;
        // One more than is read, since meeting the end of the file at the limit would drop the mark.
        text.mark(start.length + 1);
        for (int read = 0; read >= 0 && length < start.length; length += Math.max(read, 0)) {
            read = text.read(start, length, start.length - length);
        }
        text.reset();
        return new String(start, 0, length);
    }
}
