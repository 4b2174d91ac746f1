package dev.ebbstore.tree.node;

import java.util.Arrays;

/** A reusable sequence of keys or values on the Java heap, each in the form of a {@link Cell}. */
public final class Cells {
    private static final int MAX_ARRAY = Integer.MAX_VALUE - 16;
    private static final long[] NO_WORDS = {};
    private static final int[] NO_STARTS = {0};

    public long[] words;

    /** Cell i has the bytes from {@code starts[i]} to {@code starts[i + 1]}. */
    public int[] starts;

    public byte[] bytes = Cell.NO_BYTES;
    public int count;

    // What PackedLongs found when it last measured these, so that writing them needs no second pass.
    long least;
    long span;
    int scale;

    /** An empty sequence with room for the entries of a node. */
    public Cells() {
        this(Weight.MAX_ENTRIES);
    }

    /** An empty sequence with room for so many cells. */
    public Cells(int capacity) {
        words = capacity == 0 ? NO_WORDS : new long[capacity];
        starts = capacity == 0 ? NO_STARTS : new int[capacity + 1];
    }

    /** A copy of some numbers. */
    public static Cells ofWords(long[] numbers) {
        Cells cells = new Cells();
        cells.words = numbers.clone();
        cells.starts = new int[numbers.length + 1];
        cells.count = numbers.length;
        return cells;
    }

    /** How many cells there are. */
    public int count() {
        return count;
    }

    /** The words of all cells. Adding cells may replace the array. */
    public long[] words() {
        return words;
    }

    /** Copies one cell out. */
    public Cell get(int index, Cell into) {
        into.setBytes(bytes, starts[index], length(index)).word = words[index];
        return into;
    }

    /** Appends a copy of a cell. */
    public void add(Cell cell) {
        int at = append(cell.word, cell.length);
        if (cell.length > 0) {
            System.arraycopy(cell.bytes, 0, bytes, at, cell.length);
        }
    }

    /** Removes the last cell. */
    public void removeLast() {
        count--;
    }

    /** Removes all cells. */
    public void clear() {
        count = 0;
    }

    /** The bytes of all cells. Adding cells may replace the array. */
    public byte[] bytes() {
        return bytes;
    }

    /** Where a cell begins in {@link #bytes}. */
    public int start(int index) {
        return starts[index];
    }

    /** How many bytes a cell has. */
    public int length(int index) {
        return starts[index + 1] - starts[index];
    }

    /** Makes room for so many more cells, which have so many bytes among them. */
    public void reserve(int added, int addedBytes) {
        reserve(added);
        long needed = (long) starts[count] + addedBytes + Cell.SLACK;
        if (needed > bytes.length) {
            bytes = Arrays.copyOf(bytes, grown(bytes.length, needed));
        }
    }

    /** Appends a cell, and returns where in {@link #bytes} the caller is to put its contents. */
    public int append(long word, int length) {
        int at = starts[count];
        reserve(1, length);
        appendReserved(word, at + length);
        return at;
    }

    /** Appends a cell for which there is room, and whose bytes end at the given index. */
    public void appendReserved(long word, int end) {
        words[count++] = word;
        starts[count] = end;
    }

    /** Appends cells without bytes, and returns where in {@link #words} the caller is to put them. */
    public int appendWords(int added) {
        reserve(added);
        int first = count;
        count += added;
        // In a sequence that has never had bytes, all starts are zero already.
        if (bytes != Cell.NO_BYTES) {
            Arrays.fill(starts, first + 1, count + 1, starts[first]);
        }
        return first;
    }

    /** Appends copies of all the cells of another sequence. */
    public void addAll(Cells other) {
        int at = starts[count];
        reserve(other.count, other.starts[other.count]);
        System.arraycopy(other.bytes, 0, bytes, at, other.starts[other.count]);
        System.arraycopy(other.words, 0, words, count, other.count);
        for (int i = 1; i <= other.count; i++) {
            starts[count + i] = at + other.starts[i];
        }
        count += other.count;
    }

    public void removeFirst(int removed) {
        int shift = starts[removed];
        System.arraycopy(bytes, shift, bytes, 0, starts[count] - shift);
        count -= removed;
        System.arraycopy(words, removed, words, 0, count);
        for (int i = 1; i <= count; i++) {
            starts[i] = starts[i + removed] - shift;
        }
    }

    private void reserve(int added) {
        if (count + added > words.length) {
            int capacity = grown(words.length, (long) count + added);
            starts = Arrays.copyOf(starts, capacity + 1);
            words = Arrays.copyOf(words, capacity);
        }
    }

    private static int grown(int capacity, long needed) {
        if (needed > MAX_ARRAY) {
            throw new IllegalArgumentException("One batch holds at most 2 GiB of keys, and as much of values");
        }
        return (int) Math.max(needed, Math.min(MAX_ARRAY, 2L * capacity));
    }
}
