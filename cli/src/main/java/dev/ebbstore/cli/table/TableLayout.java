package dev.ebbstore.cli.table;

import dev.ebbstore.cli.form.TableColumn;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Where the entries of a table are.
 *
 * @param separator what stands between cells
 * @param lineBefore entries start after this line
 * @param names the header's cells; none if the table has no header
 * @param key the indexes of the keys' columns, at least one
 * @param value the indexes of the values' columns, at least one
 */
record TableLayout(
        char separator,
        long lineBefore,
        List<String> names,
        Map<TableColumn, Integer> key,
        Map<TableColumn, Integer> value) {
    /** The index of the keys' first column. */
    int firstKey() {
        return key.values().iterator().next();
    }

    /** Whether a component's column has its side in its name, as export writes it. */
    boolean isExportOfComponents() {
        return Stream.concat(key.entrySet().stream(), value.entrySet().stream())
                .anyMatch(column -> !column.getKey().isWhole()
                        && names.get(column.getValue()).contains("."));
    }

    /** How many cells a row needs to reach every column. */
    int reach() {
        return 1 + Math.max(Collections.max(key.values()), Collections.max(value.values()));
    }
}
