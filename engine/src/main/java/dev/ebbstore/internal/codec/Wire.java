package dev.ebbstore.internal.codec;

import dev.ebbstore.internal.io.BigEndian;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * The numbers and byte strings of evolving values. Values need no order, so these bytes are short where those of
 * {@link Scalars} sort. They are stored, and never change. {@link Scalar} finds the methods for primitives by name.
 *
 * <p>An unsigned number has 7 bits in each byte, the lowest first, and the top bit set if more follow. A ninth byte has
 * 8 bits. Anything that may be null begins with an unsigned <em>head</em>: 0 for null, and otherwise one more than its
 * length, its number of elements or the index of its constant or case, or just 1 if it has none of these.
 */
final class Wire {
    /** What {@link #getHead} returns for null, and {@link #putHead} takes for it. */
    static final int NULL = -1;

    private static final int MAX_BYTES = 9;
    private static final int BITS = 7;

    /** The top bit of each byte of a word. */
    private static final long MORE = 0x8080_8080_8080_8080L;

    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Wire() {}

    /** Like {@link #getUnsigned} it has no loop, since the processor would mispredict where one ends. */
    static void putUnsigned(long number, Encoder out) {
        if (number >>> BITS == 0) {
            putByte((byte) number, out);
            return;
        }
        int size = Math.min(MAX_BYTES, (Long.SIZE + BITS - 1 - Long.numberOfLeadingZeros(number)) / BITS);
        int at = out.extend(size);
        // A cell's array reaches a word past its end.
        byte[] bytes = out.array();
        WORD.set(bytes, at, spread(number) | (MORE >>> ((MAX_BYTES - size) * Byte.SIZE)));
        bytes[at + Long.BYTES] = (byte) (number >>> (Long.BYTES * BITS));
    }

    static long getUnsigned(Decoder in) {
        byte[] bytes = in.array();
        int at = in.position();
        if (at > bytes.length - MAX_BYTES) {
            bytes = Arrays.copyOfRange(bytes, at, at + MAX_BYTES);
            at = 0;
        }
        long word = (long) WORD.get(bytes, at);
        long ends = ~word & MORE;
        in.advance(Long.numberOfTrailingZeros(ends) / Byte.SIZE + 1);
        long number = gather(word & (ends ^ (ends - 1)));
        return ends == 0 ? number | ((long) bytes[at + Long.BYTES] << (Long.BYTES * BITS)) : number;
    }

    static void putHead(int number, Encoder out) {
        putUnsigned(number + 1L, out);
    }

    /** Returns {@link #NULL}, or a number below the bound. */
    static int getHead(Decoder in, int bound) {
        long head = isOneByte(in) ? getByte(in) : getUnsigned(in);
        if (head < 0 || head > bound) {
            throw damaged("it has the number " + Long.toUnsignedString(head) + " where the most is " + bound);
        }
        return (int) head - 1;
    }

    /** Reads the head of a collection. Each element has a byte at least, so a false count cannot exhaust the heap. */
    static int getCount(Decoder in) {
        return getHead(in, in.remaining());
    }

    static void putFingerprint(int fingerprint, Encoder out) {
        int at = out.extend(Shape.FINGERPRINT_BYTES);
        byte[] bytes = out.array();
        bytes[at] = (byte) (fingerprint >> 16);
        bytes[at + 1] = (byte) (fingerprint >> 8);
        bytes[at + 2] = (byte) fingerprint;
    }

    static int getFingerprint(Decoder in) {
        int at = in.advance(Shape.FINGERPRINT_BYTES);
        byte[] bytes = in.array();
        return (bytes[at] & 0xFF) << 16 | (bytes[at + 1] & 0xFF) << 8 | (bytes[at + 2] & 0xFF);
    }

    static void putBoolean(boolean value, Encoder out) {
        putByte((byte) (value ? 1 : 0), out);
    }

    static boolean getBoolean(Decoder in) {
        return getHead(in, 1) != NULL;
    }

    static void putByte(byte value, Encoder out) {
        int at = out.extend(1);
        out.array()[at] = value;
    }

    static byte getByte(Decoder in) {
        return in.array()[in.advance(1)];
    }

    static void putChar(char value, Encoder out) {
        putUnsigned(value, out);
    }

    static char getChar(Decoder in) {
        return (char) (getHead(in, Character.MAX_VALUE) + 1);
    }

    static void putShort(short value, Encoder out) {
        putLong(value, out);
    }

    static short getShort(Decoder in) {
        return (short) getWithin(Short.MIN_VALUE, Short.MAX_VALUE, in);
    }

    static void putInt(int value, Encoder out) {
        putLong(value, out);
    }

    static int getInt(Decoder in) {
        return (int) getWithin(Integer.MIN_VALUE, Integer.MAX_VALUE, in);
    }

    /** The sign goes into the lowest bit, so that small negative numbers are short too. */
    static void putLong(long value, Encoder out) {
        putUnsigned(value << 1 ^ value >> (Long.SIZE - 1), out);
    }

    static long getLong(Decoder in) {
        long folded = getUnsigned(in);
        return folded >>> 1 ^ -(folded & 1);
    }

    static void putFloat(float value, Encoder out) {
        int at = out.extend(Float.BYTES);
        BigEndian.INT.set(out.array(), at, Float.floatToIntBits(value));
    }

    static float getFloat(Decoder in) {
        return Float.intBitsToFloat((int) BigEndian.INT.get(in.array(), in.advance(Float.BYTES)));
    }

    static void putDouble(double value, Encoder out) {
        putBits(Double.doubleToLongBits(value), out);
    }

    static double getDouble(Decoder in) {
        return Double.longBitsToDouble(getBits(in));
    }

    static void putBits(long bits, Encoder out) {
        int at = out.extend(Long.BYTES);
        BigEndian.LONG.set(out.array(), at, bits);
    }

    static long getBits(Decoder in) {
        return (long) BigEndian.LONG.get(in.array(), in.advance(Long.BYTES));
    }

    static void putString(String text, Encoder out) {
        long length = StringCodec.encodedLength(text);
        putUnsigned(length + 1, out);
        StringCodec.put(text, length, out);
    }

    static @Nullable String getString(Decoder in) {
        int length = getCount(in);
        return length == NULL ? null : new String(in.array(), in.advance(length), length, StandardCharsets.UTF_8);
    }

    /** Takes an array or a buffer, and leaves the buffer's position alone. */
    static void putBytes(Object value, Encoder out) {
        ByteBuffer buffer = value instanceof byte[] array ? ByteBuffer.wrap(array) : (ByteBuffer) value;
        int length = buffer.remaining();
        putHead(length, out);
        int at = out.extend(length);
        buffer.get(buffer.position(), out.array(), at, length);
    }

    static byte @Nullable [] getBytes(Decoder in) {
        int length = getCount(in);
        if (length == NULL) {
            return null;
        }
        int at = in.advance(length);
        return Arrays.copyOfRange(in.array(), at, at + length);
    }

    /** Its bytes in two's complement, or a null in their place and then a {@code long}. */
    static void putBig(BigInteger number, Encoder out) {
        if (number.bitLength() < Long.SIZE) {
            putHead(NULL, out);
            putLong(number.longValue(), out);
        } else {
            putBytes(number.toByteArray(), out);
        }
    }

    static BigInteger getBig(Decoder in) {
        byte[] bytes = getBytes(in);
        return bytes == null ? BigInteger.valueOf(getLong(in)) : new BigInteger(bytes);
    }

    static void requireEnd(Decoder in) {
        if (in.remaining() > 0) {
            throw damaged(in.remaining() + " bytes follow its last component");
        }
    }

    static IllegalArgumentException damaged(String evidence) {
        return new IllegalArgumentException("A stored record is damaged, or another codec wrote it: " + evidence + ".");
    }

    /** Moves each 7 of the lowest 56 bits into a byte of their own. */
    private static long spread(long number) {
        long halves = (number & 0x0FFF_FFFFL) | (number << 4 & 0x0FFF_FFFF_0000_0000L);
        long quarters = (halves & 0x0000_3FFF_0000_3FFFL) | (halves << 2 & 0x3FFF_0000_3FFF_0000L);
        return (quarters & 0x007F_007F_007F_007FL) | (quarters << 1 & 0x7F00_7F00_7F00_7F00L);
    }

    /** The inverse of {@link #spread}. */
    private static long gather(long word) {
        long quarters = (word & 0x007F_007F_007F_007FL) | (word & 0x7F00_7F00_7F00_7F00L) >>> 1;
        long halves = (quarters & 0x0000_3FFF_0000_3FFFL) | (quarters & 0x3FFF_0000_3FFF_0000L) >>> 2;
        return (halves & 0x0FFF_FFFFL) | (halves & 0x0FFF_FFFF_0000_0000L) >>> 4;
    }

    /** Most heads are, and so this branch is well predicted. */
    private static boolean isOneByte(Decoder in) {
        return in.remaining() > 0 && in.array()[in.position()] >= 0;
    }

    private static long getWithin(long least, long most, Decoder in) {
        long number = getLong(in);
        if (number < least || number > most) {
            throw damaged("the number " + number + " does not fit its type");
        }
        return number;
    }
}
