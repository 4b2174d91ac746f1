package dev.ebbstore.tree.node;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Keys that are byte strings, in unsigned order. The prefix that all keys of a node share is stored once.
 *
 * <pre>
 * 0               2
 * +---------------+--------+-----------------------+----------------------+
 * | prefix length | prefix | heads, 4 bytes each   | suffixes, as ByteStrings |
 * +---------------+--------+-----------------------+----------------------+
 * </pre>
 *
 * A head is the start of a suffix as a number that sorts the same way, so most steps of a search compare one int.
 */
public final class ByteKeys implements KeyColumn {
    public static final ByteKeys COLUMN = new ByteKeys();

    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
    private static final int PREFIX = Node.KEYS + Character.BYTES;

    private ByteKeys() {}

    /** The first eight bytes of a string, padded with zeros, as a number in the strings' order. */
    public static long sortWord(byte[] bytes, int at, int length) {
        long word = (long) WORD.get(bytes, at);
        return (length >= Long.BYTES ? word : word & ~(-1L >>> (length * Byte.SIZE))) + Long.MIN_VALUE;
    }

    private static int head(byte[] bytes, int at, int length) {
        return (int) (sortWord(bytes, at, length) >> Integer.SIZE);
    }

    /** Compares the first {@code length} bytes of two strings. It may load, and ignores, seven more. */
    private static int compare(ByteBuffer buffer, int at, byte[] bytes, int offset, int length) {
        for (int i = 0; i < length; i += Long.BYTES) {
            long stored = Long.reverseBytes(buffer.getLong(at + i));
            long sought = (long) WORD.get(bytes, offset + i);
            if (stored != sought) {
                boolean within = i + Long.numberOfLeadingZeros(stored ^ sought) / Byte.SIZE < length;
                return within ? Long.compareUnsigned(stored, sought) : 0;
            }
        }
        return 0;
    }

    private static int prefixLength(ByteBuffer buffer, int node) {
        return buffer.getChar(node + Node.KEYS);
    }

    private static int heads(ByteBuffer buffer, int node) {
        return node + PREFIX + prefixLength(buffer, node);
    }

    private static int suffixes(ByteBuffer buffer, int node) {
        return heads(buffer, node) + Node.count(buffer, node) * Integer.BYTES;
    }

    private static int sharedPrefix(Cells cells, int count) {
        int mismatch = Arrays.mismatch(
                cells.bytes, 0, cells.starts[1], cells.bytes, cells.starts[count - 1], cells.starts[count]);
        return mismatch < 0 ? cells.length(0) : mismatch;
    }

    /** Zero if the key starts with the node's prefix; otherwise how the node's keys compare with it. */
    private static int comparePrefix(ByteBuffer buffer, int node, int prefix, Cell key) {
        int order = compare(buffer, node + PREFIX, key.bytes, 0, Math.min(prefix, key.length));
        return order == 0 && key.length < prefix ? 1 : order;
    }

    /** The search is branch-free, so nothing is mispredicted. */
    private static int firstAtLeast(ByteBuffer buffer, int heads, int count, int head) {
        int low = 0;
        for (int rest = count, half = rest >>> 1; half > 0; rest -= half, half = rest >>> 1) {
            low += half & isBelow(buffer.getInt(heads + (low + half) * Integer.BYTES), head);
        }
        return low - isBelow(buffer.getInt(heads + low * Integer.BYTES), head);
    }

    /** Returns a mask: all ones if {@code a < b}, and otherwise zero. */
    private static int isBelow(int a, int b) {
        return (int) (((long) a - b) >> (Long.SIZE - 1));
    }

    @Override
    public int search(ByteBuffer buffer, int node, Cell key) {
        int count = Node.count(buffer, node);
        int prefix = prefixLength(buffer, node);
        int outside = comparePrefix(buffer, node, prefix, key);
        if (outside != 0) {
            return ~(outside > 0 ? 0 : count);
        }
        int heads = node + PREFIX + prefix;
        int table = heads + count * Integer.BYTES;
        int length = key.length - prefix;
        int head = head(key.bytes, prefix, length);
        int low = firstAtLeast(buffer, heads, count, head);
        // Mostly no more than one key has the head.
        boolean several = low + 1 < count && buffer.getInt(heads + (low + 1) * Integer.BYTES) == head;
        int high = several ? count - 1 : Math.min(low, count - 1);
        while (low <= high) {
            int middle = (low + high) >>> 1;
            int order = Integer.compare(buffer.getInt(heads + middle * Integer.BYTES), head);
            if (order == 0) {
                int stored = ByteStrings.length(buffer, table, middle);
                int at = ByteStrings.position(buffer, table, count, middle);
                order = compare(buffer, at, key.bytes, prefix, Math.min(stored, length));
                order = order != 0 ? order : stored - length;
                if (order == 0) {
                    return middle;
                }
            }
            if (order < 0) {
                low = middle + 1;
            } else {
                high = middle - 1;
            }
        }
        return ~low;
    }

    @Override
    public void shorten(Cell bound, Cell below) {
        bound.length = Arrays.mismatch(bound.bytes, 0, bound.length, below.bytes, 0, below.length) + 1;
    }

    @Override
    public int measure(Cells cells, int count) {
        int prefix = sharedPrefix(cells, count);
        return Character.BYTES + prefix + count * Integer.BYTES + ByteStrings.measure(cells, count, prefix);
    }

    @Override
    public void write(Cells cells, ByteBuffer buffer, int node, Trend drift) {
        int count = Node.count(buffer, node);
        int prefix = sharedPrefix(cells, count);
        buffer.putChar(node + Node.KEYS, (char) prefix);
        buffer.put(node + PREFIX, cells.bytes, 0, prefix);
        int heads = heads(buffer, node);
        for (int i = 0; i < count; i++) {
            int head = head(cells.bytes, cells.starts[i] + prefix, cells.length(i) - prefix);
            buffer.putInt(heads + i * Integer.BYTES, head);
        }
        ByteStrings.write(cells, count, prefix, buffer, suffixes(buffer, node));
    }

    @Override
    public void read(ByteBuffer buffer, int node, int index, Cell into) {
        int length = length(buffer, node, index);
        copy(buffer, node, index, length, into.resize(length), 0);
    }

    @Override
    public void read(ByteBuffer buffer, int node, int from, int to, Cells into) {
        int prefix = prefixLength(buffer, node);
        int table = suffixes(buffer, node);
        int count = Node.count(buffer, node);
        int suffix = ByteStrings.position(buffer, table, count, from);
        into.reserve(to - from, (to - from) * prefix + ByteStrings.position(buffer, table, count, to) - suffix);
        byte[] bytes = into.bytes;
        int at = into.starts[into.count];
        int data = ByteStrings.position(buffer, table, count, 0);
        for (int i = from; i < to; i++) {
            int length = data + ByteStrings.bytesBefore(buffer, table, i + 1) - suffix;
            ByteStrings.copyByWords(buffer, node + PREFIX, bytes, at, prefix);
            ByteStrings.copyByWords(buffer, suffix, bytes, at + prefix, length);
            suffix += length;
            at += prefix + length;
            into.appendReserved(0, at);
        }
    }

    private static void copy(ByteBuffer buffer, int node, int index, int length, byte[] bytes, int at) {
        int prefix = prefixLength(buffer, node);
        int suffix = ByteStrings.position(buffer, suffixes(buffer, node), Node.count(buffer, node), index);
        ByteStrings.copyByWords(buffer, node + PREFIX, bytes, at, prefix);
        ByteStrings.copyByWords(buffer, suffix, bytes, at + prefix, length - prefix);
    }

    @Override
    public int length(ByteBuffer buffer, int node, int index) {
        return prefixLength(buffer, node) + ByteStrings.length(buffer, suffixes(buffer, node), index);
    }

    @Override
    public int cut(ByteBuffer buffer, int node, long header, int index, int removed, @Nullable Cell added, Cuts cuts) {
        int prefix = prefixLength(buffer, node);
        if (added != null && comparePrefix(buffer, node, prefix, added) != 0) {
            return NO_FIT;
        }
        int count = Node.countIn(header);
        int heads = node + PREFIX + prefix;
        cuts.addItems(heads, Integer.BYTES, index, removed, added == null ? 0 : 1);
        return ByteStrings.cut(buffer, heads + count * Integer.BYTES, count, index, removed, added, prefix, cuts);
    }

    @Override
    public void fill(ByteBuffer buffer, int node, long header, int index, int removedLength, @Nullable Cell added) {
        int prefix = prefixLength(buffer, node);
        int count = Node.countIn(header);
        int heads = node + PREFIX + prefix;
        if (added != null) {
            buffer.putInt(heads + index * Integer.BYTES, head(added.bytes, prefix, added.length - prefix));
        }
        ByteStrings.fill(buffer, heads + count * Integer.BYTES, count, index, removedLength, added, prefix);
    }
}
