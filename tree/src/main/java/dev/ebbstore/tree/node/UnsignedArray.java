package dev.ebbstore.tree.node;

import java.nio.ByteBuffer;
import java.util.stream.IntStream;

/**
 * An array of unsigned numbers of one to eight bytes each. A number is reached through the eight-byte word that ends
 * with it, so the seven bytes before the array must belong to the same node.
 */
public final class UnsignedArray {
    private static final int FRACTION_BITS = 16;

    /** One divided by each width, rounded up. */
    private static final int[] RECIPROCALS = IntStream.rangeClosed(0, Long.BYTES)
            .map(width -> width == 0 ? 0 : ((1 << FRACTION_BITS) + width - 1) / width)
            .toArray();

    private UnsignedArray() {}

    /** How many numbers take so many bytes of a node, without a division. */
    static int numbersIn(int bytes, int width) {
        return (bytes * RECIPROCALS[width]) >>> FRACTION_BITS;
    }

    /** Where the word that ends with a number begins. */
    static int window(int array, int width, int index) {
        return array - Long.BYTES + width + index * width;
    }

    /** How many low bits of such a word belong to what precedes the number. */
    public static int shift(int width) {
        return Long.SIZE - width * Byte.SIZE;
    }

    static int widthOf(long greatest) {
        return Long.BYTES - Long.numberOfLeadingZeros(greatest | 1) / Byte.SIZE;
    }

    public static long get(ByteBuffer buffer, int array, int width, int index) {
        return buffer.getLong(window(array, width, index)) >>> shift(width);
    }

    static void set(ByteBuffer buffer, int array, int width, int index, long number) {
        int at = window(array, width, index);
        long preceding = buffer.getLong(at) & ~(-1L << shift(width));
        buffer.putLong(at, preceding | number << shift(width));
    }
}
