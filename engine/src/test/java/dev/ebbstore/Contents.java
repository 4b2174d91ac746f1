package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.TreeCursor;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** All that a store holds, as lines that can be compared. It shares no code with checkpoints or diffs. */
final class Contents {
    private Contents() {}

    static List<String> of(Store store) {
        List<String> lines = new ArrayList<>();
        Catalog catalog = store.engine.catalog;
        try (Snapshot now = store.snapshot();
                Access access = now.enter()) {
            for (MapRecord map : catalog.list(access.names())) {
                lines.add(map.name() + " is " + map.type());
                Tree nested = map.type().values() == Tree.Values.TREE
                        ? catalog.treeOf(map.type().nested())
                        : null;
                add(lines, catalog.treeOf(map.type()), access.root(map.id()), nested);
            }
        }
        return lines;
    }

    private static void add(List<String> lines, Tree tree, long root, Tree nested) {
        TreeCursor cursor = new TreeCursor(tree).on(tree, root);
        Cell cell = new Cell();
        for (boolean more = cursor.first(); more; more = cursor.next()) {
            String key = text(cursor.key(cell));
            if (nested == null) {
                lines.add(key + " = " + text(tree.load(cursor.value(cell))));
            } else {
                lines.add(key + " holds");
                add(lines, nested, cursor.value(cell).word(), null);
            }
        }
    }

    private static String text(Cell cell) {
        return cell.word() + "/" + HexFormat.of().formatHex(cell.bytes(), 0, cell.length());
    }
}
