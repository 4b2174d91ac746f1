package dev.ebbstore.internal.io;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * Copies and compares strings of bytes by whole words, which for keys of usual length is faster than the JDK's bulk
 * calls. So each call may read, and a copy may overwrite, up to eight bytes behind a string. A cell has room for that.
 */
public final class ShortBytes {
    /** Eight bytes of an array, the lowest first. */
    static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private ShortBytes() {}

    /** As {@link System#arraycopy}. Within one array, the source must end before the target begins. */
    public static void copy(byte[] from, int start, byte[] to, int at, int length) {
        // No loop, since the compiler prepares each for many rounds.
        if (length > 2 * Long.BYTES) {
            System.arraycopy(from, start, to, at, length);
            return;
        }
        WORD.set(to, at, (long) WORD.get(from, start));
        if (length > Long.BYTES) {
            WORD.set(to, at + Long.BYTES, (long) WORD.get(from, start + Long.BYTES));
        }
    }

    /** How many bytes the string from {@code first} to {@code second} shares with the greater one that follows it. */
    public static int mismatch(byte[] bytes, int first, int second) {
        int length = second - first;
        int same = mismatchOfWords(bytes, first, second);
        if (same == Long.BYTES && length > same) {
            same += mismatchOfWords(bytes, first + same, second + same);
            if (same == 2 * Long.BYTES && length > same) {
                int end = Math.min(bytes.length, second + length);
                int rest = Arrays.mismatch(bytes, first + same, second, bytes, second + same, end);
                return rest < 0 ? length : same + rest;
            }
        }
        return Math.min(length, same);
    }

    private static int mismatchOfWords(byte[] bytes, int first, int second) {
        return Long.numberOfTrailingZeros((long) WORD.get(bytes, first) ^ (long) WORD.get(bytes, second)) / Byte.SIZE;
    }
}
