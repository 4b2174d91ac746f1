package dev.ebbstore.testing;

import dev.ebbstore.Internals;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** All that a store holds, as lines that can be compared. It shares no code with checkpoints or diffs. */
public final class Contents {
    private Contents() {}

    public static List<String> of(Store store) {
        List<String> lines = new ArrayList<>();
        try (Snapshot now = store.snapshot();
                Access access = Internals.of(now).enter()) {
            for (MapRecord map : access.maps()) {
                lines.add(map.name() + " is " + map.type());
                Tree nested = map.type().values() == Tree.Values.TREE
                        ? access.catalog.treeOf(map.type().nested())
                        : null;
                add(lines, access.catalog.treeOf(map.type()), access.root(map.id()), nested);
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
