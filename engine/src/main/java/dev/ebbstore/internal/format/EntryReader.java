package dev.ebbstore.internal.format;

import dev.ebbstore.StoreException;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.BlockReader;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import org.jspecify.annotations.Nullable;

/**
 * Builds trees of one type from what an {@link EntryWriter} wrote. It trusts nothing: keys must rise, and changes must
 * fit the tree. Each tree that it returns is owned, and a failure leaks nothing.
 */
final class EntryReader {
    private final BlockReader in;
    private final Heap heap;
    private final String mapName;
    private final MapType type;
    private final Tree tree;
    private final Editor editor;
    private final @Nullable EntryReader nested;
    private final Cell key = new Cell();
    private final Cell lastKey = new Cell();
    private final Cell value = new Cell();

    EntryReader(BlockReader in, Catalog catalog, String mapName, MapType type, Editor editor) {
        this.in = in;
        this.heap = catalog.heap;
        this.mapName = mapName;
        this.type = type;
        this.tree = catalog.treeOf(type);
        this.editor = editor;
        this.nested = type.values() == Tree.Values.TREE
                ? new EntryReader(in, catalog, mapName, type.nested(), editor.nested())
                : null;
    }

    static StoreException misfit(BlockReader in, String mapName) {
        return in.refusal(
                StoreException.Kind.OTHER,
                "does not fit map \"" + mapName + "\", which is not as it was where the diff begins."
                        + " Apply a snapshot, and write to a follower in no other way.");
    }

    long getEntries() {
        long count = in.getAtMost(Long.MAX_VALUE, "the number of entries");
        try (Assembler out = editor.assemble(tree)) {
            for (long i = 0; i < count; i++) {
                addEntry(out, i == 0);
            }
            return out.finish();
        }
    }

    /** Applies changes to a borrowed tree. */
    long getChanges(long before) {
        if (in.getUnsigned() != tree.size(before)) {
            throw misfit(in, mapName);
        }
        long root = heap.retain(before);
        try {
            boolean isFirst = true;
            for (int tag = getTag(); tag != Records.END; tag = getTag()) {
                getKey(isFirst);
                isFirst = false;
                if (tree.get(root, key, value) == (tag == Records.PUT)) {
                    throw misfit(in, mapName);
                }
                root = tag == Records.REMOVE ? editor.remove(tree, root, key) : put(root, tag == Records.EDIT);
            }
            return root;
        } catch (Throwable failure) {
            editor.allocator().release(root);
            throw failure;
        }
    }

    private void addEntry(Assembler out, boolean isFirst) {
        getKey(isFirst);
        getValue();
        try {
            out.add(key, value);
        } finally {
            releaseValue();
        }
    }

    /** If the key exists, the cell holds its old value. */
    private long put(long root, boolean exists) {
        if (exists && nested != null) {
            value.setWord(nested.getChanges(value.word()));
        } else {
            getValue();
        }
        try {
            return editor.put(tree, root, key, value);
        } finally {
            releaseValue();
        }
    }

    private int getTag() {
        return (int) in.getAtMost(Records.REMOVE, "the tag of a change");
    }

    private void getKey(boolean isFirst) {
        boolean rises;
        if (type.keys() == Tree.Keys.LONG) {
            long last = key.word();
            rises = key.setWord(isFirst ? in.getSigned() : last + in.getUnsigned())
                            .word()
                    > last;
        } else {
            lastKey.set(key);
            rises = Tree.compare(in.getBytes(Tree.MAX_KEY_BYTES, "the length of a key", key), lastKey) > 0;
        }
        if (!rises && !isFirst) {
            throw in.damaged("the keys of map \"" + mapName + "\" are out of order");
        }
    }

    private void getValue() {
        if (nested != null) {
            value.setWord(nested.getEntries());
        } else if (type.values() == Tree.Values.LONG) {
            value.setWord(in.getSigned());
        } else {
            in.getValue(heap, editor.allocator(), value);
        }
    }

    /** A nested tree or a large value is a reference, which the tree has retained for itself by now. */
    private void releaseValue() {
        if (type.values() != Tree.Values.LONG) {
            editor.allocator().release(value.word());
        }
    }
}
