package dev.ebbstore.internal.format;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.Rebuilder;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Builds trees of one type from what a {@link PieceWriter} wrote. It trusts nothing: keys must rise, and pieces must
 * lie within their source. Each tree that it returns is owned, and a failure leaks nothing.
 */
final class PieceReader {
    private final RecordInput in;
    private final MapType type;
    private final Tree tree;
    private final Editor editor;
    private final Rebuilder out;
    private final TreeCursor cursor;
    private final @Nullable PieceReader nested;
    private final Cell key = new Cell();
    private final Cell value = new Cell();

    private String mapName = "";
    private long source;
    private long sourceSize;
    private long position;
    private long leaves;

    PieceReader(RecordInput in, Catalog catalog, MapType type, Editor editor) {
        this.in = in;
        this.type = type;
        this.tree = catalog.treeOf(type);
        this.editor = editor;
        this.out = new Rebuilder(tree, editor);
        this.cursor = new TreeCursor(tree);
        this.nested =
                type.values() == Tree.Values.TREE ? new PieceReader(in, catalog, type.nested(), editor.nested()) : null;
    }

    /** How many leaves the last tree took. */
    long leaves() {
        return leaves;
    }

    /**
     * Reads a tree.
     *
     * @param before borrowed: the first source
     * @param sources borrows the root of another source, by its name
     */
    long getTree(String name, long before, LongUnaryOperator sources) {
        mapName = name;
        leaves = 0;
        turnTo(before);
        try (Rebuilder tree = out.begin()) {
            for (long piece = in.getUnsigned(); piece != Pieces.END; piece = in.getUnsigned()) {
                if (!apply(Pieces.tag(piece), Pieces.argument(piece), sources)) {
                    throw in.damaged("the keys of map \"" + name + "\" are out of order");
                }
            }
            return tree.finish();
        } finally {
            value.shrink();
        }
    }

    /** Returns whether the keys still rise. */
    private boolean apply(int tag, long argument, LongUnaryOperator sources) {
        switch (tag) {
            case Pieces.PUT -> {
                return putEntries(argument);
            }
            case Pieces.SHARE -> {
                return out.share(source, pass(argument), argument);
            }
            case Pieces.COPY -> {
                return out.copy(source, pass(argument), argument);
            }
            case Pieces.EDIT -> {
                return edit(argument);
            }
            case Pieces.END_NODE -> {
                leaves += argument == 0 ? 1 : 0;
                out.endNode(argument);
            }
            case Pieces.SEEK -> pass(argument);
            case Pieces.SOURCE -> turnTo(sources.applyAsLong(argument));
            default -> throw in.damaged("a piece of map \"" + mapName + "\" has no meaning");
        }
        return true;
    }

    private void turnTo(long root) {
        source = root;
        sourceSize = tree.size(root);
        position = 0;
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
            if (type.keys() == Tree.Keys.LONG) {
                key.setWord(i == 0 ? in.getSigned() : key.word() + in.getUnsigned());
            } else {
                int same = (int) in.getAtMost(key.length(), "the shared start of a key");
                in.appendBytes(same, Tree.MAX_KEY_BYTES, "the length of a key", key);
            }
            if (!(nested == null ? out.add(key, getValue()) : addNested(nested, Ref.NULL))) {
                return false;
            }
        }
        return true;
    }

    private Cell getValue() {
        return type.values() == Tree.Values.LONG
                ? value.setWord(in.getSigned())
                : in.getBytes(Tree.MAX_VALUE_BYTES, "the length of a value", value);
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
        leaves += reader.leaves;
        try {
            return out.add(key, value.setWord(root));
        } finally {
            editor.allocator().release(root);
        }
    }
}
