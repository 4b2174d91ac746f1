package dev.ebbstore.tree.read;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Node;
import java.nio.ByteBuffer;

/**
 * Where a byte value lies, in its leaf or out of line, so that it can be read in place. Reusable, and for one thread
 * at a time. It borrows the tree, which must neither change in place nor be released meanwhile.
 */
public final class StoredValue {
    private long leaf;
    private int position;
    private long blob;
    private int length;

    /** Points at nothing, until {@link #find} succeeds. */
    public StoredValue() {}

    /** The length of a byte value as a query left it, which may be a reference. */
    public static int length(Tree tree, Cell value) {
        return value.word == Ref.NULL ? value.length : Blob.length(tree.heap, value.word);
    }

    /** Copies such a value to an array with room for it. A large one does not pass through the cell. */
    public static void copy(Tree tree, Cell value, byte[] into, int offset) {
        if (value.word == Ref.NULL) {
            System.arraycopy(value.bytes, 0, into, offset, value.length);
        } else {
            Blob.read(tree.heap, value.word, 0, into, offset, length(tree, value));
        }
    }

    /** Whether two such values are large, and have the same bytes in different places. */
    public static boolean sameBytes(Tree tree, Cell a, Cell b) {
        if (tree.values != ByteValues.COLUMN
                || (a.word == Ref.NULL && b.word == Ref.NULL)
                || length(tree, a) != length(tree, b)) {
            return false;
        }
        return Tree.compare(load(tree, a, new Cell()), load(tree, b, new Cell())) == 0;
    }

    /** Gives another cell all the bytes of such a value. No reference is followed through that cell. */
    public static Cell load(Tree tree, Cell value, Cell into) {
        copy(tree, value, into.resize(length(tree, value)), 0);
        return into;
    }

    /** Points at a key's value in the cursor's tree of byte values, which has this root. Returns false if absent. */
    public boolean find(TreeCursor cursor, long root, Cell key) {
        if (root == Ref.NULL || !cursor.locate(key)) {
            return false;
        }
        Heap heap = cursor.tree.heap;
        leaf = cursor.nodes[0];
        ByteBuffer buffer = heap.buffer(leaf);
        int node = Ref.offset(leaf);
        int index = cursor.indexes[0];
        blob = Node.ref(buffer, node, index);
        position = ByteValues.position(buffer, node, index);
        length = blob == Ref.NULL ? ByteValues.COLUMN.length(buffer, node, index) : Blob.length(heap, blob);
        return true;
    }

    /** The value's length. */
    public int length() {
        return length;
    }

    /** Copies {@code count} bytes of the value, starting with byte {@code from}. The range must lie within it. */
    public void read(Heap heap, int from, byte[] into, int offset, int count) {
        if (blob == Ref.NULL) {
            heap.buffer(leaf).get(position + from, into, offset, count);
        } else {
            Blob.read(heap, blob, from, into, offset, count);
        }
    }
}
