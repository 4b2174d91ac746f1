package dev.ebbstore.tree.node;

import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;

/**
 * What follows the keys of a branch. A child and an aggregate take eight bytes each. A size takes as many bytes as the
 * branch is high, up to eight, since no node has 256 entries.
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
public final class Branch {
    private Branch() {}

    public static int bytes(int height, int children, boolean aggregated) {
        return children * (Long.BYTES * (aggregated ? 2 : 1) + sizeWidth(height));
    }

    /** The child to follow, given the result of a search among the branch's keys. */
    public static int route(int searchResult) {
        return searchResult >= 0 ? searchResult : Math.max(0, ~searchResult - 1);
    }

    public static long child(ByteBuffer buffer, int node, int index) {
        return Tuple.ref(buffer, node, index);
    }

    public static void setChild(ByteBuffer buffer, int node, int index, long child) {
        Tuple.setRef(buffer, node, index, child);
    }

    public static long size(ByteBuffer buffer, int node, int index) {
        return UnsignedArray.get(buffer, sizes(buffer, node), sizeWidth(Node.height(buffer, node)), index);
    }

    public static void setSize(ByteBuffer buffer, int node, int index, long size) {
        UnsignedArray.set(buffer, sizes(buffer, node), sizeWidth(Node.height(buffer, node)), index, size);
    }

    /** Where the word that ends with a child's size begins. */
    public static int sizeWord(ByteBuffer buffer, int node, int height, int index) {
        return UnsignedArray.window(sizes(buffer, node), sizeWidth(height), index);
    }

    /** The size must not fall below zero. It is the top of its word, so the addition touches nothing else. */
    public static void addToSize(ByteBuffer buffer, int sizeWord, int height, long growth) {
        buffer.putLong(sizeWord, buffer.getLong(sizeWord) + (growth << UnsignedArray.shift(sizeWidth(height))));
    }

    /** As {@link Column#cut}, for all that follows the keys. */
    public static int cut(
            ByteBuffer buffer, int node, int index, int removed, int added, boolean aggregated, Cuts cuts) {
        int height = Node.height(buffer, node);
        cuts.addItems(Node.values(buffer, node), Long.BYTES, index, removed, added);
        cuts.addItems(sizes(buffer, node), sizeWidth(height), index, removed, added);
        if (aggregated) {
            cuts.addItems(aggregates(buffer, node), Long.BYTES, index, removed, added);
        }
        return Node.values(buffer, node) + bytes(height, Node.count(buffer, node), aggregated);
    }

    /** The entries below the first {@code children} children. */
    public static long sizeBefore(ByteBuffer buffer, int node, int children) {
        int sizes = sizes(buffer, node);
        int width = sizeWidth(Node.height(buffer, node));
        long total = 0;
        for (int i = 0; i < children; i++) {
            total += UnsignedArray.get(buffer, sizes, width, i);
        }
        return total;
    }

    public static long aggregate(ByteBuffer buffer, int node, int index) {
        return buffer.getLong(aggregates(buffer, node) + index * Long.BYTES);
    }

    public static void setAggregate(ByteBuffer buffer, int node, int index, long aggregate) {
        buffer.putLong(aggregates(buffer, node) + index * Long.BYTES, aggregate);
    }

    public static int sizeWidth(int height) {
        return Math.min(height, Long.BYTES);
    }

    /** Where the sizes start, as a {@link UnsignedArray} array. A loop should ask once. */
    public static int sizes(ByteBuffer buffer, int node) {
        long header = Node.header(buffer, node);
        return Node.valuesOf(node, header) + Node.countIn(header) * Long.BYTES;
    }

    public static int aggregates(ByteBuffer buffer, int node) {
        return sizes(buffer, node) + Node.count(buffer, node) * sizeWidth(Node.height(buffer, node));
    }
}
