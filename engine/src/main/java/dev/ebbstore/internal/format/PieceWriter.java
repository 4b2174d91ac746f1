package dev.ebbstore.internal.format;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.DeltaSource;
import dev.ebbstore.tree.delta.RelatedTrees;
import dev.ebbstore.tree.delta.TreeDelta;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes trees of one type in format 2. It borrows them. See {@link PieceReader}. */
final class PieceWriter implements TreeDelta.Sink {
    private static final DeltaSource NO_NESTED_TREE = new DeltaSource(0, Ref.NULL);

    private final RecordOutput out;
    private final Heap heap;
    private final MapType type;
    private final TreeDelta delta;
    private final @Nullable PieceWriter nested;
    private final Cell value = new Cell();
    private Cell key = new Cell();
    private Cell lastKey = new Cell();

    // Where the reader stands.
    private long source;
    private long position;

    private long leaves;

    PieceWriter(RecordOutput out, Catalog catalog, MapType type) {
        this.out = out;
        this.heap = catalog.heap;
        this.type = type;
        this.nested = type.values() == Tree.Values.TREE ? new PieceWriter(out, catalog, type.nested()) : null;
        this.delta = new TreeDelta(catalog.treeOf(type), this);
    }

    /** Returns how many leaves the reader will have to build. */
    long putTree(long root, DeltaSource before, @Nullable RelatedTrees lenders) throws IOException {
        source = before.name();
        position = 0;
        leaves = 0;
        delta.describe(root, before, lenders);
        out.putUnsigned(Pieces.END);
        return leaves;
    }

    @Override
    public void share(DeltaSource from, long rank, long count) throws IOException {
        take(Pieces.SHARE, from, rank, count);
    }

    @Override
    public void copy(DeltaSource from, long rank, int count) throws IOException {
        take(Pieces.COPY, from, rank, count);
    }

    @Override
    public void edit(DeltaSource from, long rank, long nestedBefore, long nestedAfter) throws IOException {
        take(Pieces.EDIT, from, rank, 1);
        putNested(nestedAfter, new DeltaSource(0, nestedBefore));
    }

    @Override
    public void put(Cells keys, Cells values, int from, int to) throws IOException {
        out.putUnsigned(Pieces.piece(Pieces.PUT, to - from));
        if (type.keys() == Tree.Keys.LONG) {
            putNumbers(keys.words(), values.words(), from, to);
            return;
        }
        lastKey.resize(0);
        for (int i = from; i < to; i++) {
            putKey(keys, i);
            putValue(values, i);
        }
    }

    @Override
    public void endNode(int height) throws IOException {
        leaves += height == 0 ? 1 : 0;
        out.putUnsigned(Pieces.piece(Pieces.END_NODE, height));
    }

    private void take(int tag, DeltaSource from, long rank, long count) throws IOException {
        if (from.name() != source) {
            source = from.name();
            position = 0;
            out.putUnsigned(Pieces.piece(Pieces.SOURCE, source));
        } else if (rank < position) {
            position = 0;
            out.putUnsigned(Pieces.piece(Pieces.SOURCE, source));
        }
        if (rank > position) {
            out.putUnsigned(Pieces.piece(Pieces.SEEK, rank - position));
        }
        out.putUnsigned(Pieces.piece(tag, count));
        position = rank + count;
    }

    private void putNumbers(long[] keys, long[] values, int from, int to) throws IOException {
        out.putSigned(keys[from]);
        out.putSigned(values[from]);
        for (int i = from + 1; i < to; i++) {
            out.putUnsigned(keys[i] - keys[i - 1]);
            out.putSigned(values[i]);
        }
    }

    private void putKey(Cells keys, int index) throws IOException {
        Cell next = keys.get(index, key);
        int same = Math.max(0, Arrays.mismatch(next.bytes(), 0, next.length(), lastKey.bytes(), 0, lastKey.length()));
        out.putUnsigned(same);
        out.putBytes(next.bytes(), same, next.length() - same);
        key = lastKey;
        lastKey = next;
    }

    private void putValue(Cells values, int index) throws IOException {
        long word = values.words()[index];
        if (type.values() == Tree.Values.LONG) {
            out.putSigned(word);
        } else if (type.values() == Tree.Values.TREE) {
            putNested(word, NO_NESTED_TREE);
        } else if (word == Ref.NULL) {
            values.get(index, value);
            out.putBytes(value.bytes(), 0, value.length());
        } else {
            out.putBlob(heap, word);
        }
    }

    private void putNested(long root, DeltaSource before) throws IOException {
        leaves += Objects.requireNonNull(nested).putTree(root, before, null);
    }
}
