package dev.ebbstore.internal.format;

import dev.ebbstore.StoreException;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.Rebuilder;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.read.StoredValue;
import dev.ebbstore.tree.read.TreeCursor;
import java.io.UncheckedIOException;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Builds trees of one type from what a {@link PieceWriter} wrote. It trusts nothing: keys must rise, and pieces must
 * lie within their source. Each tree that it returns is owned, and a failure leaks nothing.
 */
final class PieceReader {
    private final RecordInput in;
    private final Heap heap;
    private final MapType type;
    private final Tree tree;
    private final Editor editor;
    private final Work work;
    private final Rebuilder out;
    private final ColumnReader columns;
    private final TreeCursor cursor;
    private final @Nullable PieceReader nested;
    private final Cell key = new Cell();
    private final Cell value = new Cell();
    private final Cells keys = new Cells();
    private final Cells values = new Cells();

    private String mapName = "";

    /** Borrowed until the first patch, which makes it a tree of this reader's own. */
    private long source;

    private boolean ownsSource;
    private long sourceSize;
    private long unpatchedSize;
    private long position;

    PieceReader(RecordInput in, Catalog catalog, MapType type, Editor editor, Work work) {
        this.in = in;
        this.heap = catalog.heap;
        this.type = type;
        this.tree = catalog.treeOf(type);
        this.editor = editor;
        this.work = work;
        this.out = new Rebuilder(tree, editor);
        this.columns = new ColumnReader(in, heap, editor.allocator(), work);
        this.cursor = new TreeCursor(tree);
        this.nested = type.values() == Tree.Values.TREE
                ? new PieceReader(in, catalog, type.nested(), editor.nested(), work)
                : null;
    }

    /**
     * Reads a tree.
     *
     * @param before borrowed: the first source
     * @param sources borrows the root of another source, by its name
     */
    long getTree(String name, long before, LongUnaryOperator sources) {
        return getTree(name, before, sources, damage -> false);
    }

    /** If the reading fails in a way that the predicate accepts, the tree has the entries that came before. */
    long getTree(String name, long before, LongUnaryOperator sources, Predicate<RuntimeException> keepsPart) {
        mapName = name;
        try (Rebuilder tree = out.begin()) {
            turnTo(before);
            try {
                for (long piece = in.getUnsigned(); piece != Pieces.END; piece = in.getUnsigned()) {
                    if (!apply(Pieces.tag(piece), Pieces.argument(piece), sources)) {
                        throw in.damaged("the keys of map \"" + name + "\" are out of order");
                    }
                }
            } catch (StoreException | UncheckedIOException damage) {
                if (!keepsPart.test(damage)) {
                    throw damage;
                }
            }
            return tree.finish();
        } finally {
            releaseSource();
        }
    }

    /** Returns whether the keys still rise. */
    private boolean apply(int tag, long argument, LongUnaryOperator sources) {
        switch (tag) {
            case Pieces.PUT -> {
                return putEntries(argument);
            }
            case Pieces.SHARE -> {
                work.addTaken(tag);
                return out.share(source, pass(argument), argument);
            }
            case Pieces.COPY -> {
                work.addTaken(tag);
                return out.copy(source, pass(argument), argument);
            }
            case Pieces.EDIT -> {
                work.addTaken(tag);
                return edit(argument);
            }
            case Pieces.END_NODE -> {
                work.addNode(argument);
                out.endNode(argument);
            }
            case Pieces.SEEK -> pass(argument);
            case Pieces.SOURCE -> turnTo(sources.applyAsLong(argument));
            default -> {
                if (nested != null || argument > Pieces.PATCH) {
                    throw in.damaged("a piece of map \"" + mapName + "\" has no meaning");
                }
                return argument == Pieces.COLUMNS ? putColumns() : patch();
            }
        }
        return true;
    }

    private void turnTo(long root) {
        out.leaveSource();
        releaseSource();
        source = root;
        sourceSize = tree.size(root);
        unpatchedSize = sourceSize;
        position = 0;
    }

    private void releaseSource() {
        if (ownsSource) {
            ownsSource = false;
            editor.allocator().release(source);
        }
    }

    /** Moves past entries of the source, and returns the rank of the first. */
    private long pass(long count) {
        if (count == 0 || count > sourceSize - position) {
            throw in.damaged("map \"" + mapName + "\" takes " + count + " entries from a source that has "
                    + (sourceSize - position) + " left");
        }
        position += count;
        return position - count;
    }

    private boolean putEntries(long count) {
        key.resize(0);
        for (long i = 0; i < count; i++) {
            getKey(i == 0);
            if (!(nested == null ? addValue() : addNested(nested, Ref.NULL))) {
                return false;
            }
        }
        return true;
    }

    private boolean addValue() {
        getValue();
        try {
            return out.add(key, value);
        } finally {
            releaseValue();
        }
    }

    private boolean putColumns() {
        int count = (int) in.getAtMost(Pieces.MAX_RUN, "the length of a column");
        keys.clear();
        values.clear();
        if (count == 0
                || !(type.keys() == Tree.Keys.LONG
                        ? columns.getNumberKeys(count, keys)
                        : columns.getByteKeys(count, keys))) {
            return false;
        }
        if (type.values() == Tree.Values.LONG) {
            columns.getNumberValues(count, values);
            return out.addAll(keys, values);
        }
        try {
            columns.getByteValues(count, values);
            return out.addAll(keys, values);
        } finally {
            for (int i = 0; i < values.count; i++) {
                if (values.words[i] != Ref.NULL) {
                    editor.allocator().release(values.words[i]);
                }
            }
        }
    }

    /** Changes a copy of the source. The first editor is busy with the tree that is being built. */
    private boolean patch() {
        long count = in.getAtMost(Pieces.MAX_RUN, "the number of changes in a patch");
        work.addPatch(count, unpatchedSize);
        out.leaveSource();
        if (!ownsSource) {
            heap.retain(source);
            ownsSource = true;
        }
        key.resize(0);
        for (int i = 0; i < count; i++) {
            boolean removes = in.getAtMost(Records.REMOVE, "the tag of a change") == Records.REMOVE;
            getKey(i == 0);
            if (removes) {
                source = editor.nested().remove(tree, source, key);
            } else {
                putInSource();
            }
        }
        sourceSize = tree.size(source);
        return true;
    }

    private void putInSource() {
        getValue();
        try {
            source = editor.nested().put(tree, source, key, value);
        } finally {
            releaseValue();
        }
    }

    /** The cell holds the key before, unless this is the first. */
    private void getKey(boolean isFirst) {
        if (type.keys() == Tree.Keys.LONG) {
            key.setWord(isFirst ? in.getSigned() : key.word() + in.getUnsigned());
        } else {
            int same = (int) in.getAtMost(key.length(), "the shared start of a key");
            in.appendBytes(same, Tree.MAX_KEY_BYTES, "the length of a key", key);
        }
    }

    private void getValue() {
        if (type.values() == Tree.Values.LONG) {
            value.setWord(in.getSigned());
        } else {
            work.addBytes(StoredValue.length(tree, in.getValue(heap, editor.allocator(), value)));
        }
    }

    private void releaseValue() {
        if (type.values() == Tree.Values.BYTES) {
            editor.allocator().release(value.word());
        }
    }

    private boolean edit(long count) {
        if (nested == null || count != 1) {
            throw in.damaged("map \"" + mapName + "\" has no such nested map to change");
        }
        cursor.on(tree, source).select(pass(1));
        cursor.key(key);
        return addNested(nested, cursor.value(value).word());
    }

    private boolean addNested(PieceReader reader, long before) {
        long root = reader.getTree(mapName, before, name -> {
            throw in.damaged("a nested map of \"" + mapName + "\" names a source");
        });
        try {
            return out.add(key, value.setWord(root));
        } finally {
            editor.allocator().release(root);
        }
    }
}
