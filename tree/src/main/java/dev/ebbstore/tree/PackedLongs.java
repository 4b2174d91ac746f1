package dev.ebbstore.tree;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * A column of numbers, each an unsigned offset from a base, in the fewest whole bytes that span them all.
 *
 * <pre>
 * 0       1      9
 * +-------+------+----------+----------+- ...
 * | width | base | offset 0 | offset 1 |
 * +-------+------+----------+----------+- ...
 * </pre>
 *
 * The offsets are a {@link Narrow} array.
 */
abstract class PackedLongs implements Column {
    private static final int BASE = 1;
    private static final int OFFSETS = 9;

    abstract int start(ByteBuffer buffer, int node);

    static int width(ByteBuffer buffer, int column) {
        return buffer.get(column);
    }

    static long base(ByteBuffer buffer, int column) {
        return buffer.getLong(column + BASE);
    }

    /** Where the word that ends with an offset begins. */
    static int window(int column, int width, int index) {
        return Narrow.window(column + OFFSETS, width, index);
    }

    static long get(ByteBuffer buffer, int column, int index) {
        return base(buffer, column) + Narrow.get(buffer, column + OFFSETS, width(buffer, column), index);
    }

    static boolean fits(ByteBuffer buffer, int column, long value) {
        long base = base(buffer, column);
        return value >= base && Long.numberOfLeadingZeros(value - base) >= Narrow.shift(width(buffer, column));
    }

    static void set(ByteBuffer buffer, int column, int index, long value) {
        Narrow.set(buffer, column + OFFSETS, width(buffer, column), index, value - base(buffer, column));
    }

    long least(long[] words, int count) {
        long least = words[0];
        for (int i = 1; i < count; i++) {
            least = Math.min(least, words[i]);
        }
        return least;
    }

    long greatest(long[] words, int count) {
        long greatest = words[0];
        for (int i = 1; i < count; i++) {
            greatest = Math.max(greatest, words[i]);
        }
        return greatest;
    }

    @Override
    public final int measure(Cells cells, int count) {
        return OFFSETS + count * Narrow.widthOf(greatest(cells.words, count) - least(cells.words, count));
    }

    @Override
    public final void write(Cells cells, ByteBuffer buffer, int node) {
        int count = Node.count(buffer, node);
        int column = start(buffer, node);
        long least = least(cells.words, count);
        long span = greatest(cells.words, count) - least;
        int width = Narrow.widthOf(span);
        int shift = Narrow.shift(width);
        // The unused range is shared between both ends, so that later numbers on either side still fit.
        long margin = ((-1L >>> shift) - span) >>> 1;
        long base = width == Long.BYTES || least < Long.MIN_VALUE + margin ? Long.MIN_VALUE : least - margin;
        // Last to first, since each store also covers the bytes before its offset.
        for (int i = count - 1; i >= 0; i--) {
            buffer.putLong(window(column, width, i), (cells.words[i] - base) << shift);
        }
        buffer.putLong(column + BASE, base);
        buffer.put(column, (byte) width);
    }

    @Override
    public final void read(ByteBuffer buffer, int node, int index, Cell into) {
        into.setWord(get(buffer, start(buffer, node), index));
    }

    @Override
    public final void read(ByteBuffer buffer, int node, int from, int to, Cells into) {
        int column = start(buffer, node);
        int width = width(buffer, column);
        int shift = Narrow.shift(width);
        long base = base(buffer, column);
        int first = into.appendWords(to - from);
        long[] words = into.words;
        int at = window(column, width, from);
        for (int i = first; i < into.count; i++, at += width) {
            words[i] = base + (buffer.getLong(at) >>> shift);
        }
    }

    @Override
    public final int length(ByteBuffer buffer, int node, int index) {
        return 0;
    }

    @Override
    public final int measureSplice(ByteBuffer buffer, int node, int index, int removed, @Nullable Cell added) {
        int column = start(buffer, node);
        if (added != null && !fits(buffer, column, added.word)) {
            return NO_FIT;
        }
        return OFFSETS + (Node.count(buffer, node) - removed + (added == null ? 0 : 1)) * width(buffer, column);
    }

    @Override
    public final void splice(
            ByteBuffer buffer, int node, int index, int removed, @Nullable Cell added, ByteBuffer to, int toNode) {
        int column = start(buffer, node);
        int target = start(to, toNode);
        int width = width(buffer, column);
        int count = Node.count(buffer, node);
        to.put(target, (byte) width);
        to.putLong(target + BASE, base(buffer, column));
        int gap = added == null ? 0 : 1;
        Column.copyAround(buffer, column + OFFSETS, count, width, index, removed, gap, to, target + OFFSETS);
        if (added != null) {
            set(to, target, index, added.word);
        }
    }
}
