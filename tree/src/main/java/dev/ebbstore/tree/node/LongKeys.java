package dev.ebbstore.tree.node;

import java.nio.ByteBuffer;

/** Keys that are numbers, in signed order. */
public final class LongKeys extends PackedLongs implements KeyColumn {
    public static final LongKeys COLUMN = new LongKeys();

    /** A gap that is 16 times as wide as all the keys on one side of it is rare among random keys. */
    private static final int GAP_BITS = 4;

    private LongKeys() {}

    /** The last index whose key is at most the given one, or zero if there is none. */
    public static int floor(ByteBuffer buffer, int node, long key) {
        int column = node + Node.KEYS;
        int count = Node.count(buffer, node);
        int form = form(buffer, column);
        int width = widthIn(form);
        int shift = UnsignedArray.shift(width);
        long base = base(buffer, column);
        long offset = (key - base) >>> scaleIn(form);
        if (key < base || Long.numberOfLeadingZeros(offset) < shift) {
            return key < base ? 0 : count - 1;
        }
        // With its low bits set, the target compares with whole words, whatever precedes each offset.
        long target = ~(~offset << shift) + Long.MIN_VALUE;
        int first = window(column, width, 0);
        // No branch depends on a key, so the JIT uses conditional moves and nothing is mispredicted. Each step waits
        // for the last, so it follows a position and not an index, which would have to be multiplied first.
        int at = first;
        for (int half = count >>> 1; half > 0; half = count >>> 1) {
            int middle = at + half * width;
            at = buffer.getLong(middle) + Long.MIN_VALUE <= target ? middle : at;
            count -= half;
        }
        return UnsignedArray.numbersIn(at - first, width);
    }

    public static long key(ByteBuffer buffer, int node, int index) {
        return get(buffer, node + Node.KEYS, index);
    }

    /** Whether the first keys of a node need all the bytes that each has. */
    public static boolean isTight(ByteBuffer buffer, int node, int count) {
        int form = form(buffer, node + Node.KEYS);
        long span = key(buffer, node, count - 1) - key(buffer, node, 0);
        return UnsignedArray.widthOf(span >>> scaleIn(form)) == widthIn(form);
    }

    @Override
    public int search(ByteBuffer buffer, int node, Cell key) {
        int index = floor(buffer, node, key.word);
        long found = key(buffer, node, index);
        if (found == key.word) {
            return index;
        }
        return ~(found < key.word ? index + 1 : index);
    }

    @Override
    public int route(ByteBuffer buffer, int node, Cell key) {
        return floor(buffer, node, key.word);
    }

    /** One leaf may hold the end of a series and the start of the next. A gap far wider than a series shows that. */
    @Override
    public Trend trend(ByteBuffer buffer, int node, Cell key, int below, int above) {
        int last = Node.count(buffer, node) - 1;
        if (below < 0 || above > last) {
            return KeyColumn.super.trend(buffer, node, key, below, above);
        }
        if (dwarfs(key(buffer, node, above) - key.word, key.word - key(buffer, node, 0))) {
            return Trend.RISING;
        }
        return dwarfs(key.word - key(buffer, node, below), key(buffer, node, last) - key.word)
                ? Trend.FALLING
                : Trend.NONE;
    }

    /** Compares two distances, which are unsigned. */
    private static boolean dwarfs(long gap, long run) {
        return Long.compareUnsigned(gap >>> GAP_BITS, run) > 0;
    }

    @Override
    public void shorten(Cell bound, Cell below) {
        bound.word &= -Long.highestOneBit(bound.word ^ below.word);
    }

    @Override
    public void shortenFirst(Cells bounds, int count) {
        long bits = 0;
        for (int i = 1; i < count; i++) {
            bits |= bounds.words[i];
        }
        bounds.words[0] &= bits == 0 ? -1 : -Long.lowestOneBit(bits);
    }

    @Override
    public boolean maySecond(ByteBuffer buffer, int node, Cell bound) {
        return bound.word > base(buffer, node + Node.KEYS);
    }

    @Override
    public void lowerFirst(ByteBuffer buffer, int node) {
        set(buffer, node + Node.KEYS, form(buffer, node + Node.KEYS), 0, 0, 0);
    }

    @Override
    int start(int node, long header) {
        return node + Node.KEYS;
    }

    @Override
    void findRange(Cells cells, int count) {
        cells.least = cells.words[0];
        cells.span = cells.words[count - 1] - cells.least;
    }
}
