package dev.ebbstore.tree.node;

import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Values that are other trees: the tuple's references, one for each entry. A branch's children are the same. */
public final class RefValues implements ValueColumn {
    public static final RefValues COLUMN = new RefValues();

    private RefValues() {}

    @Override
    public boolean holdsRefs() {
        return true;
    }

    @Override
    public int refs(Cells cells, int count) {
        return count;
    }

    @Override
    public int measure(Cells cells, int count) {
        return count * Long.BYTES;
    }

    @Override
    public void write(Cells cells, ByteBuffer buffer, int node, Trend drift) {
        for (int i = Tuple.refsCount(buffer, node) - 1; i >= 0; i--) {
            Tuple.setRef(buffer, node, i, cells.words[i]);
        }
    }

    @Override
    public void read(ByteBuffer buffer, int node, int index, Cell into) {
        into.setWord(Tuple.ref(buffer, node, index));
    }

    @Override
    public void read(ByteBuffer buffer, int node, int from, int to, Cells into) {
        int first = into.appendWords(to - from);
        for (int i = from; i < to; i++) {
            into.words[first + i - from] = Tuple.ref(buffer, node, i);
        }
    }

    @Override
    public int length(ByteBuffer buffer, int node, int index) {
        return 0;
    }

    @Override
    public int cut(ByteBuffer buffer, int node, long header, int index, int removed, @Nullable Cell added, Cuts cuts) {
        int column = Node.valuesOf(node, header);
        cuts.addItems(column, Long.BYTES, index, removed, added == null ? 0 : 1);
        return column + Node.countIn(header) * Long.BYTES;
    }

    @Override
    public void fill(ByteBuffer buffer, int node, long header, int index, int removedLength, @Nullable Cell added) {
        if (added != null) {
            buffer.putLong(Node.valuesOf(node, header) + index * Long.BYTES, added.word);
        }
    }
}
