package dev.ebbstore.tree.node;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Values that are byte strings. A large one is a {@link Blob}, and its string here is empty.
 *
 * <pre>
 * +------------------------------------------------------+--------------------------+
 * | a reference for each entry, if any value is a blob   | small values, as ByteStrings |
 * +------------------------------------------------------+--------------------------+
 * </pre>
 */
public final class ByteValues implements ValueColumn {
    public static final ByteValues COLUMN = new ByteValues();

    /** Above this, copying a value with its leaf costs more than the extra cache miss of a blob. */
    public static final int MAX_INLINE = 512;

    private ByteValues() {}

    private static int table(ByteBuffer buffer, int node) {
        return table(node, Node.header(buffer, node));
    }

    private static int table(int node, long header) {
        return Node.valuesOf(node, header) + Node.refsIn(header) * Long.BYTES;
    }

    /** Where an inline value starts in the buffer. */
    public static int position(ByteBuffer buffer, int node, int index) {
        return ByteStrings.position(buffer, table(buffer, node), Node.count(buffer, node), index);
    }

    @Override
    public boolean holdsRefs() {
        return true;
    }

    @Override
    public int refs(Cells cells, int count) {
        for (int i = 0; i < count; i++) {
            if (cells.words[i] != Ref.NULL) {
                return count;
            }
        }
        return 0;
    }

    @Override
    public int measure(Cells cells, int count) {
        return refs(cells, count) * Long.BYTES + ByteStrings.measure(cells, count, 0);
    }

    @Override
    public void write(Cells cells, ByteBuffer buffer, int node, Trend drift) {
        RefValues.COLUMN.write(cells, buffer, node, drift);
        ByteStrings.write(cells, Node.count(buffer, node), 0, buffer, table(buffer, node));
    }

    @Override
    public void read(ByteBuffer buffer, int node, int index, Cell into) {
        int length = length(buffer, node, index);
        buffer.get(position(buffer, node, index), into.resize(length), 0, length);
        into.word = Node.ref(buffer, node, index);
    }

    @Override
    public void read(ByteBuffer buffer, int node, int from, int to, Cells into) {
        long header = Node.header(buffer, node);
        int table = table(node, header);
        int skipped = ByteStrings.bytesBefore(buffer, table, from);
        int length = ByteStrings.bytesBefore(buffer, table, to) - skipped;
        into.reserve(to - from, length);
        int start = into.starts[into.count];
        buffer.get(ByteStrings.position(buffer, table, Node.countIn(header), from), into.bytes, start, length);
        for (int i = from; i < to; i++) {
            long blob = Node.refsIn(header) == 0 ? Ref.NULL : Tuple.ref(buffer, node, i);
            into.appendReserved(blob, start + ByteStrings.bytesBefore(buffer, table, i + 1) - skipped);
        }
    }

    @Override
    public int length(ByteBuffer buffer, int node, int index) {
        return ByteStrings.length(buffer, table(buffer, node), index);
    }

    @Override
    public int cut(ByteBuffer buffer, int node, long header, int index, int removed, @Nullable Cell added, Cuts cuts) {
        boolean addsBlob = added != null && added.word != Ref.NULL;
        if (Node.refsIn(header) > 0) {
            if (!addsBlob && removed > 0 && isOnlyBlob(buffer, node, index)) {
                return NO_FIT;
            }
            RefValues.COLUMN.cut(buffer, node, header, index, removed, added, cuts);
        } else if (addsBlob) {
            return NO_FIT;
        }
        return ByteStrings.cut(buffer, table(node, header), Node.countIn(header), index, removed, added, 0, cuts);
    }

    @Override
    public void fill(ByteBuffer buffer, int node, long header, int index, int removedLength, @Nullable Cell added) {
        if (Node.refsIn(header) > 0) {
            RefValues.COLUMN.fill(buffer, node, header, index, 0, added);
        }
        ByteStrings.fill(buffer, table(node, header), Node.countIn(header), index, removedLength, added, 0);
    }

    private static boolean isOnlyBlob(ByteBuffer buffer, int node, int index) {
        for (int i = Tuple.refsCount(buffer, node) - 1; i >= 0; i--) {
            if (i != index && Tuple.ref(buffer, node, i) != Ref.NULL) {
                return false;
            }
        }
        return true;
    }
}
