package dev.ebbstore.internal.codec;

import dev.ebbstore.internal.io.BigEndian;
import java.math.BigInteger;
import java.nio.ByteBuffer;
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
    private static final int MORE = 0x80;

    private Wire() {}

    static void putUnsigned(long number, Encoder out) {
        if (number >>> BITS == 0) {
            putByte((byte) number, out);
            return;
        }
        int size = Math.min(MAX_BYTES, (Long.SIZE + BITS - 1 - Long.numberOfLeadingZeros(number)) / BITS);
        int at = out.extend(size);
        byte[] bytes = out.array();
        long rest = number;
        for (int last = at + size - 1; at != last; rest >>>= BITS) {
            bytes[at++] = (byte) (rest | MORE);
        }
        bytes[at] = (byte) rest;
    }

    static long getUnsigned(Decoder in) {
        byte next = getByte(in);
        if (next >= 0) {
            return next;
        }
        long number = next & (MORE - 1);
        for (int shift = BITS; ; shift += BITS) {
            next = getByte(in);
            if (next >= 0 || shift == BITS * (MAX_BYTES - 1)) {
                return number | (next & 0xFFL) << shift;
            }
            number |= (next & (MORE - 1L)) << shift;
        }
    }

    static void putHead(int number, Encoder out) {
        putUnsigned(number + 1L, out);
    }

    /** Returns {@link #NULL}, or a number below the bound. */
    static int getHead(Decoder in, int bound) {
        long head = getUnsigned(in);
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

    private static long getWithin(long least, long most, Decoder in) {
        long number = getLong(in);
        if (number < least || number > most) {
            throw damaged("the number " + number + " does not fit its type");
        }
        return number;
    }
}
