package dev.ebbstore.tree;

import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;

/**
 * What follows the keys of a branch: eight bytes a child in each column.
 *
 * <pre>
 * +------------+----------+-------------------------+-----------------------------------------+
 * | key column | children | entries below each one  | aggregates, if the tree has a Monoid    |
 * +------------+----------+-------------------------+-----------------------------------------+
 * </pre>
 *
 * Key i is above every key in child i - 1, and at or below every key in child i. Key 0 bounds nothing, so a new
 * least key changes no branch key, and neither does a removal.
 */
final class Branch {
    private Branch() {}

    static int bytes(int children, boolean aggregated) {
        return children * Long.BYTES * (aggregated ? 3 : 2);
    }

    /** The child to follow, given the result of a search among the branch's keys. */
    static int route(int searchResult) {
        return searchResult >= 0 ? searchResult : Math.max(0, ~searchResult - 1);
    }

    static long child(ByteBuffer buffer, int node, int index) {
        return Tuple.ref(buffer, node, index);
    }

    static void setChild(ByteBuffer buffer, int node, int index, long child) {
        Tuple.setRef(buffer, node, index, child);
    }

    static long size(ByteBuffer buffer, int node, int index) {
        return buffer.getLong(position(buffer, node, 1, index));
    }

    static void setSize(ByteBuffer buffer, int node, int index, long size) {
        buffer.putLong(position(buffer, node, 1, index), size);
    }

    /** The entries below the first {@code children} children. */
    static long sizeBefore(ByteBuffer buffer, int node, int children) {
        int start = position(buffer, node, 1, 0);
        long total = 0;
        for (int i = 0; i < children; i++) {
            total += buffer.getLong(start + i * Long.BYTES);
        }
        return total;
    }

    static long aggregate(ByteBuffer buffer, int node, int index) {
        return buffer.getLong(position(buffer, node, 2, index));
    }

    static void setAggregate(ByteBuffer buffer, int node, int index, long aggregate) {
        buffer.putLong(position(buffer, node, 2, index), aggregate);
    }

    private static int position(ByteBuffer buffer, int node, int column, int index) {
        return Node.values(buffer, node) + (column * Node.count(buffer, node) + index) * Long.BYTES;
    }
}
