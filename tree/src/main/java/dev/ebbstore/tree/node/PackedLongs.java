package dev.ebbstore.tree.node;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A column of numbers, each {@code base + (offset << scale)}, in the fewest whole bytes that span them all.
 *
 * <pre>
 * 0       1       2      10
 * +-------+-------+------+----------+----------+- ...
 * | width | scale | base | offset 0 | offset 1 |
 * +-------+-------+------+----------+----------+- ...
 * </pre>
 *
 * The offsets are an {@link UnsignedArray}. The scale drops low bits in which all the numbers agree.
 */
public abstract class PackedLongs implements Column {
    private static final int SCALE = 1;
    private static final int BASE = 2;
    private static final int OFFSETS = 10;

    abstract int start(int node, long header);

    private int start(ByteBuffer buffer, int node) {
        return start(node, Node.header(buffer, node));
    }

    /** The width and the scale in one access. */
    public static int form(ByteBuffer buffer, int column) {
        return buffer.getChar(column);
    }

    public static int widthIn(int form) {
        return (byte) form;
    }

    public static int scaleIn(int form) {
        return form >>> (SCALE * Byte.SIZE);
    }

    public static int width(ByteBuffer buffer, int column) {
        return buffer.get(column);
    }

    public static int scale(ByteBuffer buffer, int column) {
        return buffer.get(column + SCALE);
    }

    public static long base(ByteBuffer buffer, int column) {
        return buffer.getLong(column + BASE);
    }

    public static int basePosition(int column) {
        return column + BASE;
    }

    /** Where the word that ends with an offset begins. */
    public static int window(int column, int width, int index) {
        return UnsignedArray.window(column + OFFSETS, width, index);
    }

    static long get(ByteBuffer buffer, int column, int index) {
        return get(buffer, column, form(buffer, column), base(buffer, column), index);
    }

    public static long get(ByteBuffer buffer, int column, int form, long base, int index) {
        return base + (UnsignedArray.get(buffer, column + OFFSETS, widthIn(form), index) << scaleIn(form));
    }

    /** Moves so many numbers from one index to another. */
    public static void move(ByteBuffer buffer, int column, int form, int from, int to, int count) {
        buffer.put(column + bytes(form, to), buffer, column + bytes(form, from), count * widthIn(form));
    }

    /** The number must {@linkplain #fits fit}. */
    public static void set(ByteBuffer buffer, int column, int form, long base, int index, long value) {
        UnsignedArray.set(buffer, column + OFFSETS, widthIn(form), index, (value - base) >>> scaleIn(form));
    }

    /** The size of a column of so many numbers. */
    public static int bytes(int form, int count) {
        return OFFSETS + count * widthIn(form);
    }

    /** Returns a new leaf with the first entries of a leaf of numbers, packed as they are there. */
    public static long copyFirst(Heap heap, Allocator allocator, long leaf, int count) {
        ByteBuffer from = heap.buffer(leaf);
        int node = Ref.offset(leaf);
        int values = Node.values(from, node);
        int keyBytes = bytes(form(from, node + Node.KEYS), count);
        int valueBytes = bytes(form(from, values), count);
        long copy = Node.allocate(allocator, keyBytes, valueBytes, 0);
        ByteBuffer to = heap.buffer(copy);
        Node.copy(from, node, Node.KEYS + keyBytes, to, Ref.offset(copy));
        to.put(Ref.offset(copy) + Node.KEYS + keyBytes, from, values, valueBytes);
        Node.setHeader(to, Ref.offset(copy), keyBytes, 0, count, 0, count * Weight.of(0));
        return copy;
    }

    public static boolean fits(int form, long base, long value) {
        return value >= base
                && Long.numberOfTrailingZeros(value - base) >= scaleIn(form)
                && Long.numberOfLeadingZeros((value - base) >>> scaleIn(form)) >= UnsignedArray.shift(widthIn(form));
    }

    /** Finds the least of the first cells, and how far the greatest is above it. */
    void findRange(Cells cells, int count) {
        long[] words = cells.words;
        long least = words[0];
        long greatest = least;
        for (int i = 1; i < count; i++) {
            least = Math.min(least, words[i]);
            greatest = Math.max(greatest, words[i]);
        }
        cells.least = least;
        cells.span = greatest - least;
    }

    /** Zero unless it saves bytes, since a scale keeps out later numbers. */
    private static int scaleOf(long[] words, int count, long span) {
        long differing = 0;
        for (int i = 1; i < count && (differing & 1) == 0; i++) {
            differing |= words[i] ^ words[0];
        }
        int scale = Long.numberOfTrailingZeros(differing);
        return UnsignedArray.widthOf(span >>> scale) < UnsignedArray.widthOf(span) ? scale : 0;
    }

    @Override
    public final int measure(Cells cells, int count) {
        findRange(cells, count);
        cells.scale = scaleOf(cells.words, count, cells.span);
        return OFFSETS + count * UnsignedArray.widthOf(cells.span >>> cells.scale);
    }

    @Override
    public final void write(Cells cells, ByteBuffer buffer, int node, Trend trend) {
        int count = Node.count(buffer, node);
        int column = start(buffer, node);
        long[] words = cells.words;
        long least = cells.least;
        long span = cells.span;
        int scale = cells.scale;
        int width = UnsignedArray.widthOf(span >>> scale);
        int shift = UnsignedArray.shift(width);
        // The unused range is shared between both ends, unless the newest number shows where later ones will be.
        long unused = (-1L >>> shift) - (span >>> scale);
        long newest = words[trend == Trend.RISING ? count - 1 : 0];
        long margin = unused >>> 1;
        if (trend != Trend.NONE && span != 0 && (newest == least || newest == least + span)) {
            margin = newest == least ? unused : 0;
        }
        long room = (least - Long.MIN_VALUE) >>> scale;
        long base = least - ((width == Long.BYTES || Long.compareUnsigned(room, margin) < 0 ? room : margin) << scale);
        // Last to first, since each store also covers the bytes before its offset.
        int at = window(column, width, count - 1);
        for (int i = count - 1; i >= 0; i--, at -= width) {
            buffer.putLong(at, (words[i] - base) >>> scale << shift);
        }
        writeHeader(buffer, column, width, scale, base);
    }

    private static void writeHeader(ByteBuffer buffer, int column, int width, int scale, long base) {
        buffer.put(column, (byte) width);
        buffer.put(column + SCALE, (byte) scale);
        buffer.putLong(column + BASE, base);
    }

    @Override
    public final void read(ByteBuffer buffer, int node, int index, Cell into) {
        into.setWord(get(buffer, start(buffer, node), index));
    }

    @Override
    public final void read(ByteBuffer buffer, int node, int from, int to, Cells into) {
        int column = start(buffer, node);
        int width = width(buffer, column);
        int shift = UnsignedArray.shift(width);
        int scale = scale(buffer, column);
        long base = base(buffer, column);
        int first = into.appendWords(to - from);
        long[] words = into.words;
        int at = window(column, width, from);
        for (int i = first, end = into.count; i < end; i++, at += width) {
            words[i] = base + (buffer.getLong(at) >>> shift << scale);
        }
    }

    @Override
    public final int length(ByteBuffer buffer, int node, int index) {
        return 0;
    }

    @Override
    public final int cut(
            ByteBuffer buffer, int node, long header, int index, int removed, @Nullable Cell added, Cuts cuts) {
        int column = start(node, header);
        int form = form(buffer, column);
        if (added != null && !fits(form, base(buffer, column), added.word)) {
            return NO_FIT;
        }
        cuts.addItems(column + OFFSETS, widthIn(form), index, removed, added == null ? 0 : 1);
        return column + bytes(form, Node.countIn(header));
    }

    @Override
    public final void fill(
            ByteBuffer buffer, int node, long header, int index, int removedLength, @Nullable Cell added) {
        if (added != null) {
            int column = start(node, header);
            set(buffer, column, form(buffer, column), base(buffer, column), index, added.word);
        }
    }
}
