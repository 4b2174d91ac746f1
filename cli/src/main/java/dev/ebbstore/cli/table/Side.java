package dev.ebbstore.cli.table;

import dev.ebbstore.cli.form.TableColumn;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The columns of the keys, or those of the values.
 *
 * @param name {@code key} or {@code value}, or what the user has named a single column
 * @param columns at least one
 */
record Side(String name, List<TableColumn> columns) {
    /** If the user has named a column, it holds the whole key or value. */
    static Side of(String usualName, List<TableColumn> columns, @Nullable String named) {
        return named == null ? new Side(usualName, columns) : new Side(named, List.of(TableColumn.whole(true)));
    }

    boolean isWhole() {
        return columns.get(0).isWhole();
    }

    /** As in an export's header. */
    List<String> names() {
        return columns.stream().map(column -> column.name(name)).toList();
    }
}
