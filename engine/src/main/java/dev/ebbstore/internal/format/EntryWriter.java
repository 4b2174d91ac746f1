package dev.ebbstore.internal.format;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.BlockWriter;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.TreeDiff;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.read.TreeCursor;
import java.io.IOException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes the entries of trees of one type, or the changes between two. It borrows them. See {@link EntryReader}. */
final class EntryWriter {
    private final BlockWriter out;
    private final Heap heap;
    private final MapType type;
    private final Tree tree;
    private final @Nullable EntryWriter nested;
    private final TreeCursor cursor;
    private final TreeDiff diff;
    private final Cells keys = new Cells();
    private final Cells values = new Cells();
    private final Cell cell = new Cell();
    private boolean isFirstKey;
    private long lastKey;

    EntryWriter(BlockWriter out, Catalog catalog, MapType type) {
        this.out = out;
        this.heap = catalog.heap;
        this.type = type;
        this.tree = catalog.treeOf(type);
        this.nested = type.values() == Tree.Values.TREE ? new EntryWriter(out, catalog, type.nested()) : null;
        this.cursor = new TreeCursor(tree);
        this.diff = new TreeDiff(tree, Ref.NULL, Ref.NULL);
    }

    void putEntries(long root) throws IOException {
        out.putUnsigned(tree.size(root));
        isFirstKey = true;
        for (boolean more = cursor.on(tree, root).first(); more; more = cursor.nextLeaf(true)) {
            cursor.readRestOfLeaf(keys, values);
            putLeaf();
        }
    }

    void putChanges(long before, long after) throws IOException {
        out.putUnsigned(tree.size(before));
        isFirstKey = true;
        for (diff.reset(before, after); diff.next(); ) {
            boolean inBoth = diff.inBefore() && diff.inAfter();
            out.putUnsigned(inBoth ? Records.EDIT : diff.inAfter() ? Records.PUT : Records.REMOVE);
            putKey(diff.key());
            if (inBoth && nested != null) {
                nested.putChanges(diff.before().word(), diff.after().word());
            } else if (diff.inAfter()) {
                putValue(diff.after());
            }
        }
        out.putUnsigned(Records.END);
    }

    private void putLeaf() throws IOException {
        boolean numbers = type.keys() == Tree.Keys.LONG;
        for (int i = 0; i < keys.count(); i++) {
            putKey(numbers ? cell.setWord(keys.words()[i]) : keys.get(i, cell));
            putValue(numbers ? cell.setWord(values.words()[i]) : values.get(i, cell));
        }
    }

    private void putKey(Cell key) throws IOException {
        if (type.keys() == Tree.Keys.BYTES) {
            out.putBytes(key.bytes(), 0, key.length());
        } else if (isFirstKey) {
            out.putSigned(key.word());
        } else {
            out.putUnsigned(key.word() - lastKey);
        }
        isFirstKey = false;
        lastKey = key.word();
    }

    private void putValue(Cell value) throws IOException {
        if (type.values() == Tree.Values.LONG) {
            out.putSigned(value.word());
        } else if (type.values() == Tree.Values.TREE) {
            Objects.requireNonNull(nested).putEntries(value.word());
        } else if (value.word() == Ref.NULL) {
            out.putBytes(value.bytes(), 0, value.length());
        } else {
            out.putBlob(heap, value.word());
        }
    }
}
