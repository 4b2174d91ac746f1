package dev.ebbstore.cli.table;

import dev.ebbstore.cli.CommandException;
import dev.ebbstore.cli.Formats;
import dev.ebbstore.cli.form.TableColumn;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The keys and values of a CSV or TSV file, a row at a time. Each fault names its file and line. */
public final class TableEntries {
    private final String fileName;
    private final RowParser parser;
    private final TableLayout layout;
    private final boolean isExport;
    private final boolean isExportOfComponents;
    private final boolean removesGuards;
    private final TotalRow totalRow;
    private TableRow row = new TableRow(0, List.of(), new BitSet());

    /** The header's, or else the first row's. Zero until that is known. */
    private int width;

    /** Read only to learn that a row labelled as a total was not the last. */
    private @Nullable TableRow ahead;

    TableEntries(String fileName, RowParser parser, TableLayout layout, TotalRow totalRow, boolean guarded) {
        this.fileName = fileName;
        this.parser = parser;
        this.layout = layout;
        this.isExport = layout.names().equals(ExportFormat.HEADER);
        this.isExportOfComponents = layout.isExportOfComponents();
        this.removesGuards = guarded || isExportOfComponents;
        this.totalRow = totalRow;
        this.width = layout.names().size();
    }

    /** Moves to the next row that is an entry. */
    public boolean next() {
        TableRow next = ahead == null ? readFilled() : ahead;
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
                throw fault("the last row looks like a total; choose with --total-row skip or keep");
            }
        }
        requireWidth();
        requireEntry();
        return true;
    }

    public long line() {
        return row.line();
    }

    /** The key's cells by component. One that is empty and has no quotes is null. */
    public Map<String, @Nullable String> key() {
        return cells(layout.key());
    }

    public Map<String, @Nullable String> value() {
        return cells(layout.value());
    }

    /** Whether the row is written as {@code export --guard-formulas} writes guarded text, and keeps its guard. */
    public boolean looksGuarded() {
        return isExport
                && !removesGuards
                && row.quoted().cardinality() == 2
                && row.cells().stream().anyMatch(FormulaGuard::isGuarded);
    }

    public String describe(String fault) {
        return fileName + ": line " + row.line() + ": " + fault;
    }

    private Map<String, @Nullable String> cells(Map<TableColumn, Integer> columns) {
        Map<String, @Nullable String> cells = new LinkedHashMap<>();
        columns.forEach((column, index) -> {
            String cell = row.cell(index);
            cells.put(column.component(), isBare(index) ? null : removesGuards ? FormulaGuard.remove(cell) : cell);
        });
        return cells;
    }

    private boolean isBare(int index) {
        return row.cell(index).isEmpty() && !row.quoted().get(index);
    }

    private CommandException fault(String fault) {
        return new CommandException(describe(fault));
    }

    /** See {@link ExportFormat}. */
    private boolean isMarkedAsEntry(TableRow candidate) {
        return isExportOfComponents
                ? !candidate.quoted().isEmpty()
                : isExport && candidate.quoted().get(layout.firstKey());
    }

    private boolean looksLikeTotal() {
        String first =
                row.cells().stream().filter(cell -> !cell.isEmpty()).findFirst().orElse("");
        return !isMarkedAsEntry(row) && (TotalRow.isLabel(first) || TotalRow.isLabel(row.cell(layout.firstKey())));
    }

    /** In an export, a key of spaces is a key, and so is one of optional components that are all empty. */
    private boolean isBlank(TableRow candidate) {
        boolean isEntry = candidate.cells().size() == width
                && (isMarkedAsEntry(candidate)
                        || (isExport && !candidate.cell(0).isEmpty())
                        || (isExportOfComponents
                                && layout.key().keySet().stream().noneMatch(TableEntries::isRequired)));
        return !isEntry && candidate.isBlank();
    }

    private static boolean isRequired(TableColumn column) {
        return column.need() == TableColumn.Need.REQUIRED;
    }

    private void requireWidth() {
        int cells = row.cells().size();
        if (width == 0) {
            int lastWanted = layout.reach();
            if (cells < lastWanted) {
                throw fault("the row has " + Formats.count(cells, "cell") + ", and so no column " + lastWanted
                        + "; give --separator, or --skip-lines to leave out a title");
            }
            width = cells;
        }
        boolean tooWide = row.filled().size() > width;
        if (cells < width || tooWide) {
            throw fault("the row has " + Formats.count(cells, "cell") + " and the "
                    + (layout.names().isEmpty() ? "first row " : "header ") + width
                    + (tooWide ? "; put quotes around a cell that holds the separator" : ""));
        }
    }

    private void requireEntry() {
        layout.key().forEach((column, index) -> {
            if (isRequired(column) && isBare(index)) {
                throw fault(
                        column.isWhole()
                                ? "the key is missing; write \"\" for a key that is empty"
                                : "the key's " + column.component() + " is missing; write \"\" for text that is empty");
            }
        });
        if (!isMarkedAsEntry(row) && row.cells().subList(0, width).equals(layout.names())) {
            throw fault("the header stands here again; remove it, or import each table alone");
        }
    }

    /** Returns the next row below the header that is not blank, or null at the end. */
    private @Nullable TableRow readFilled() {
        try {
            for (TableRow read = parser.next(); read != null; read = parser.next()) {
                requireNoBareNul(read);
                if (read.line() > layout.lineBefore() && !isBlank(read)) {
                    return read;
                }
            }
            return null;
        } catch (IllegalArgumentException e) {
            throw new CommandException(fileName + ": " + e.getMessage(), e);
        }
    }

    /** A crash can leave zeros in a file. Export puts those of a string in quotes. */
    private static void requireNoBareNul(TableRow read) {
        for (int column = 0; column < read.cells().size(); column++) {
            if (!read.quoted().get(column) && read.cell(column).indexOf(0) >= 0) {
                throw new IllegalArgumentException("line " + read.line()
                        + ": a NUL character, so the file seems damaged; if it belongs there, put the cell in quotes");
            }
        }
    }
}
