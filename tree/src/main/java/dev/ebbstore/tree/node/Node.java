package dev.ebbstore.tree.node;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;

/**
 * The header of every leaf and branch.
 *
 * <pre>
 * 0              4       5        6        8              the tuple's refs offset
 * +--------------+-------+--------+--------+--------------+--------------------------------+
 * | tuple header | count | height | weight |  key column  | value column, or see Branch    |
 * +--------------+-------+--------+--------+--------------+--------------------------------+
 * </pre>
 *
 * A leaf has height zero. A node holds either no references, or one for each entry. A {@code Finger} may leave unused
 * bytes between the columns.
 */
public final class Node {
    public static final int KEYS = 8;

    /** Nodes above this height are few enough to stay in the cache, where a prefetch only costs time. */
    public static final int COLD_HEIGHT = 1;

    private static final int COUNT = Tuple.HEADER_BYTES;
    private static final int HEIGHT = 5;
    private static final int WEIGHT = 6;
    private static final int LINE = 64;

    /** A node of more lines than this takes longer to load whole than a second miss does. */
    private static final int LARGE = 24 * LINE;

    private Node() {}

    /** Allocates the smallest slot that fits. The caller fills both columns. */
    public static long allocate(Allocator allocator, int keyBytes, int valueBytes, int refs) {
        return allocator.allocate(KEYS + keyBytes + valueBytes, refs, KEYS + keyBytes);
    }

    /** The whole header. Each access to a buffer is checked, so an edit reads it once and passes it on. */
    public static long header(ByteBuffer buffer, int node) {
        return buffer.getLong(node);
    }

    /** Writes the whole header of a node that only the caller holds, and returns it. */
    public static long setHeader(
            ByteBuffer buffer, int node, int keyBytes, int refs, int count, int height, int weight) {
        long header = Integer.toUnsignedLong(Tuple.header(refs, KEYS + keyBytes))
                | (long) count << (COUNT * Byte.SIZE)
                | (long) height << (HEIGHT * Byte.SIZE)
                | (long) weight << (WEIGHT * Byte.SIZE);
        buffer.putLong(node, header);
        return header;
    }

    /** Copies a whole node. It rounds up to cache lines, which both slots have, since that copy is twice as fast. */
    public static void copy(ByteBuffer buffer, int node, int bytes, ByteBuffer to, int toNode) {
        to.put(toNode, buffer, node, (bytes + LINE - 1) & -LINE);
    }

    public static int countIn(long header) {
        return Byte.toUnsignedInt((byte) (header >>> (COUNT * Byte.SIZE)));
    }

    public static int heightIn(long header) {
        return (byte) (header >>> (HEIGHT * Byte.SIZE));
    }

    public static int weightIn(long header) {
        return (int) (header >>> (WEIGHT * Byte.SIZE));
    }

    public static int refsIn(long header) {
        return Tuple.refsCountIn((int) header);
    }

    public static int keyBytesIn(long header) {
        return Tuple.refsOffsetIn((int) header) - KEYS;
    }

    /** As {@link #values}. */
    public static int valuesOf(int node, long header) {
        return node + Tuple.refsOffsetIn((int) header);
    }

    public static int count(ByteBuffer buffer, int node) {
        return Byte.toUnsignedInt(buffer.get(node + COUNT));
    }

    public static int height(ByteBuffer buffer, int node) {
        return buffer.get(node + HEIGHT);
    }

    public static int weight(ByteBuffer buffer, int node) {
        return buffer.getChar(node + WEIGHT);
    }

    /** Where the key column ends and the values or children begin. */
    public static int values(ByteBuffer buffer, int node) {
        return Tuple.refsStart(buffer, node);
    }

    static int keyBytes(ByteBuffer buffer, int node) {
        return values(buffer, node) - node - KEYS;
    }

    /** Borrows an entry's reference, if it has one. */
    public static long ref(ByteBuffer buffer, int node, int index) {
        return Tuple.refsCount(buffer, node) == 0 ? Ref.NULL : Tuple.ref(buffer, node, index);
    }

    /**
     * Starts loading all of a node's cache lines at once, so that a search waits for memory once and not at each
     * step. Java has no prefetch instruction: these are plain loads, whose result is used so that they stay.
     */
    public static void prefetch(ByteBuffer buffer, long ref) {
        prefetch(buffer, Ref.offset(ref), Ref.offset(ref) + Ref.slotBytes(ref));
    }

    /** As {@link #prefetch}, but of a large node only the start. Its keys lie there, and the rest is read in order. */
    public static void prefetchForSearch(ByteBuffer buffer, long ref) {
        int bytes = Ref.slotBytes(ref);
        prefetch(buffer, Ref.offset(ref), Ref.offset(ref) + (bytes > LARGE ? bytes / 4 : bytes));
    }

    /** Loads only the header and the keys. */
    public static void prefetchKeys(ByteBuffer buffer, int node) {
        prefetch(buffer, node, values(buffer, node));
    }

    private static void prefetch(ByteBuffer buffer, int node, int end) {
        int any = 0;
        for (int line = node; line < end; line += LINE) {
            any |= buffer.get(line + COUNT);
        }
        requireEntries(any);
    }

    /** Loads one line of each node, in a loop so short that all their translations and misses are in flight together. */
    public static void prefetchHeaders(Heap heap, long[] refs, int count) {
        int any = 0;
        for (int i = 0; i < count; i++) {
            any |= count(heap.buffer(refs[i]), Ref.offset(refs[i]));
        }
        requireEntries(any);
    }

    /** Loads children {@code [from, to)} of a branch: first one line of each, as {@link #prefetchHeaders} does. */
    public static void prefetchChildren(Heap heap, long branch, int from, int to) {
        ByteBuffer buffer = heap.buffer(branch);
        int start = values(buffer, Ref.offset(branch));
        int any = 0;
        for (int i = from; i < to; i++) {
            long child = buffer.getLong(start + i * Long.BYTES);
            any |= count(heap.buffer(child), Ref.offset(child));
        }
        requireEntries(any);
        for (int i = from; i < to; i++) {
            long child = buffer.getLong(start + i * Long.BYTES);
            prefetch(heap.buffer(child), child);
        }
    }

    /** Uses the counts that a prefetch has loaded, in a branch that the processor always predicts. */
    private static void requireEntries(int counts) {
        if (counts == 0) {
            throw new IllegalStateException("A node has no entries");
        }
    }
}
