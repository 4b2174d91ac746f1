package dev.ebbstore.tree.node;

import java.util.Arrays;

/**
 * A reusable holder of one key or value on the Java heap. A number, a nested tree or an out-of-line value is in the
 * word, and has no bytes. A byte string has a word of zero.
 */
public final class Cell {
    /** The array is this much longer than its contents, so that comparisons can load whole words. */
    static final int SLACK = Long.BYTES;

    /** The array of every empty cell. Word-sized copies may write to it, but those bytes are never read as contents. */
    static final byte[] NO_BYTES = new byte[SLACK];

    private static final int FIRST_CAPACITY = 64;
    private static final int KEPT_CAPACITY = 1 << 20;

    public long word;
    public byte[] bytes;
    public int length;

    /** An empty cell with room for a usual key. */
    public Cell() {
        bytes = new byte[FIRST_CAPACITY];
    }

    /** An empty cell with room for so many bytes. */
    public Cell(int capacity) {
        bytes = capacity == 0 ? NO_BYTES : new byte[capacity + SLACK];
    }

    /** The number or reference. */
    public long word() {
        return word;
    }

    /** The array whose first {@link #length} bytes are the contents. Growing the cell replaces it. */
    public byte[] bytes() {
        return bytes;
    }

    /** How many bytes the cell holds. */
    public int length() {
        return length;
    }

    /** Holds a number or reference. */
    public Cell setWord(long value) {
        word = value;
        length = 0;
        return this;
    }

    /** Holds a copy of some bytes. */
    public Cell setBytes(byte[] source, int offset, int count) {
        resize(count);
        if (count > 0) {
            System.arraycopy(source, offset, bytes, 0, count);
        }
        return this;
    }

    /** Holds a copy of another cell's contents. */
    public Cell set(Cell other) {
        setBytes(other.bytes, 0, other.length).word = other.word;
        return this;
    }

    /** Makes this a byte string of the given length, keeps what it began with, and returns the array to fill. */
    public byte[] resize(int newLength) {
        if (newLength > bytes.length - SLACK) {
            bytes = Arrays.copyOf(bytes, Math.max(newLength + SLACK, Math.min(bytes.length, 1 << 29) * 2));
        }
        word = 0;
        length = newLength;
        return bytes;
    }

    /** Empties the cell if a large value has grown it, so that the value does not stay on the heap. */
    public void shrink() {
        if (bytes.length > KEPT_CAPACITY) {
            bytes = new byte[FIRST_CAPACITY];
            length = 0;
        }
    }
}
