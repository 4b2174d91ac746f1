package dev.ebbstore.internal.format;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.DeltaSource;
import dev.ebbstore.tree.delta.LeafPatch;
import dev.ebbstore.tree.delta.RelatedTrees;
import dev.ebbstore.tree.delta.TreeDelta;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.io.IOException;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Writes trees of one type as pieces. It borrows them. See {@link PieceReader}. */
final class PieceWriter implements TreeDelta.Sink {
    private static final DeltaSource NO_NESTED_TREE = new DeltaSource(0, Ref.NULL);

    /** Fewer entries than this take less room one by one than as columns. */
    private static final int LEAST_RUN = 4;

    private final RecordOutput out;
    private final Heap heap;
    private final MapType type;
    private final Tree tree;
    private final Work work;
    private final ColumnWriter columns;
    private final TreeDelta delta;
    private final @Nullable PieceWriter nested;
    private Cell key = new Cell();
    private Cell lastKey = new Cell();

    // Where the reader stands, counting the entries of the source as they were before any patch.
    private long source;
    private long position;

    /** How many entries the patches since the last piece that took any have added. */
    private long growth;

    PieceWriter(RecordOutput out, Catalog catalog, MapType type, Work work) {
        this.out = out;
        this.heap = catalog.heap;
        this.type = type;
        this.tree = catalog.treeOf(type);
        this.work = work;
        this.columns = new ColumnWriter(out, heap, work);
        this.nested = type.values() == Tree.Values.TREE ? new PieceWriter(out, catalog, type.nested(), work) : null;
        this.delta = new TreeDelta(tree, this);
    }

    void putTree(long root, DeltaSource before, @Nullable RelatedTrees related) throws IOException {
        source = before.name();
        position = 0;
        delta.describe(root, before, related);
        out.putUnsigned(Pieces.END);
    }

    @Override
    public void share(DeltaSource from, long rank, long count) throws IOException {
        take(Pieces.SHARE, from, rank, count);
    }

    @Override
    public void patch(DeltaSource from, long rank, LeafPatch patch) throws IOException {
        moveTo(from, rank);
        out.putUnsigned(Pieces.piece(Pieces.END, Pieces.PATCH));
        out.putUnsigned(patch.count());
        lastKey.resize(0);
        for (int i = 0; i < patch.count(); i++) {
            out.putUnsigned(patch.removes(i) ? Records.REMOVE : Records.PUT);
            putKey(patch.keys(i), patch.index(i), i == 0);
            if (!patch.removes(i)) {
                putValue(patch.values(), patch.index(i));
            }
        }
        growth += patch.growth();
        work.addPatch(patch.count(), tree.size(from.root()));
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
        if (to - from >= LEAST_RUN && nested == null) {
            putColumns(keys, values, from, to);
            return;
        }
        out.putUnsigned(Pieces.piece(Pieces.PUT, to - from));
        lastKey.resize(0);
        for (int i = from; i < to; i++) {
            putKey(keys, i, i == from);
            putValue(values, i);
        }
    }

    @Override
    public void endNode(int height) throws IOException {
        work.addNode(height);
        out.putUnsigned(Pieces.piece(Pieces.END_NODE, height));
    }

    private void take(int tag, DeltaSource from, long rank, long count) throws IOException {
        moveTo(from, rank);
        out.putUnsigned(Pieces.piece(tag, count + growth));
        position += count;
        growth = 0;
        work.addTaken(tag);
    }

    private void moveTo(DeltaSource from, long rank) throws IOException {
        if (from.name() != source || rank < position) {
            source = from.name();
            position = 0;
            out.putUnsigned(Pieces.piece(Pieces.SOURCE, source));
        }
        if (rank > position) {
            out.putUnsigned(Pieces.piece(Pieces.SEEK, rank - position));
        }
        position = rank;
    }

    private void putColumns(Cells keys, Cells values, int from, int to) throws IOException {
        out.putUnsigned(Pieces.piece(Pieces.END, Pieces.COLUMNS));
        out.putUnsigned(to - from);
        if (type.keys() == Tree.Keys.LONG) {
            columns.putNumberKeys(keys.words, from, to);
        } else {
            columns.putByteKeys(keys, from, to);
        }
        if (type.values() == Tree.Values.LONG) {
            out.putNumbers(values.words, from, to);
        } else {
            columns.putByteValues(values, from, to);
        }
    }

    private void putKey(Cells keys, int index, boolean isFirst) throws IOException {
        Cell next = keys.get(index, key);
        if (type.keys() == Tree.Keys.BYTES) {
            int same = Math.max(0, Arrays.mismatch(next.bytes, 0, next.length, lastKey.bytes, 0, lastKey.length));
            out.putUnsigned(same);
            out.putBytes(next.bytes, same, next.length - same);
        } else if (isFirst) {
            out.putSigned(next.word);
        } else {
            out.putUnsigned(next.word - lastKey.word);
        }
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
            out.putBytes(values.bytes, values.start(index), values.length(index));
            work.addBytes(values.length(index));
        } else {
            out.putBlob(heap, word);
            work.addBytes(Blob.length(heap, word));
        }
    }

    private void putNested(long root, DeltaSource before) throws IOException {
        Objects.requireNonNull(nested).putTree(root, before, null);
    }
}
