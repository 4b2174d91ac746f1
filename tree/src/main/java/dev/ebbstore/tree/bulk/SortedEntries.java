package dev.ebbstore.tree.bulk;

import dev.ebbstore.tree.edit.BatchEditor;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import org.jspecify.annotations.Nullable;

/**
 * Reads the positions {@code [from, to)} of a sorted batch, and combines the values of a repeated key in the order given.
 * Such a key belongs wholly to the range where it first stands.
 */
final class SortedEntries implements BatchEditor.Source {
    private final BatchSort sorted;
    private final @Nullable Cells values;
    private final Combiner combiner;
    private final Editor editor;
    private final int to;
    private @Nullable Cell later;
    private int position;

    /** Without values, the batch only serves as a set of keys. */
    SortedEntries(BatchSort sorted, @Nullable Cells values, Combiner combiner, Editor editor, long from, long to) {
        this.sorted = sorted;
        this.values = values;
        this.combiner = combiner;
        this.editor = editor;
        this.position = sorted.skipRepeats((int) from);
        this.to = (int) to;
    }

    @Override
    public boolean next(Cell key, Cell value) {
        if (position >= to) {
            return false;
        }
        sorted.key(position, key);
        if (values == null) {
            position = sorted.skipRepeats(position + 1);
            return true;
        }
        values.get(sorted.index(position), value);
        while (sorted.repeats(++position)) {
            if (later == null) {
                later = new Cell();
            }
            combiner.combine(editor.nested(), value, values.get(sorted.index(position), later));
        }
        return true;
    }
}
