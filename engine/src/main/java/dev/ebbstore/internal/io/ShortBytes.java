package dev.ebbstore.internal.io;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Copies and compares strings of bytes by whole words, which for keys of usual length is faster than the JDK's bulk
 * calls. So each call may read, and a copy may overwrite, up to seven bytes behind a string. A cell has room for that.
 */
public final class ShortBytes {
    /** Eight bytes of an array, the lowest first. */
    static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private ShortBytes() {}

    /** As {@link System#arraycopy}. Within one array, the source must end before the target begins. */
    public static void copy(byte[] from, int start, byte[] to, int at, int length) {
        for (int i = 0; i < length; i += Long.BYTES) {
            WORD.set(to, at + i, (long) WORD.get(from, start + i));
        }
    }

    /** How many bytes the string from {@code first} to {@code second} shares with the greater one that follows it. */
    public static int mismatch(byte[] bytes, int first, int second) {
        int length = second - first;
        for (int i = 0; i < length; i += Long.BYTES) {
            long difference = (long) WORD.get(bytes, first + i) ^ (long) WORD.get(bytes, second + i);
            if (difference != 0) {
                return Math.min(length, i + Long.numberOfTrailingZeros(difference) / Byte.SIZE);
            }
        }
        return length;
    }
}
