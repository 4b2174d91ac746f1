package dev.ebbstore.internal.codec;

import java.lang.reflect.Array;
import java.nio.ByteBuffer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Arrays of primitives in evolving values: a head, and then the elements at their full width, big-endian. */
final class PackedArrays {
    private static final Map<Class<?>, Integer> WIDTHS = Map.of(
            boolean.class, 1,
            char.class, Character.BYTES,
            short.class, Short.BYTES,
            int.class, Integer.BYTES,
            float.class, Float.BYTES,
            long.class, Long.BYTES,
            double.class, Double.BYTES);

    private PackedArrays() {}

    static void put(Object array, Encoder out) {
        int length = Array.getLength(array);
        Wire.putHead(length, out);
        int at = out.extend(length * width(array.getClass().getComponentType()));
        ByteBuffer bytes = ByteBuffer.wrap(out.array()).position(at);
        if (array instanceof boolean[] flags) {
            for (boolean flag : flags) {
                bytes.put((byte) (flag ? 1 : 0));
            }
        } else if (array instanceof char[] chars) {
            bytes.asCharBuffer().put(chars);
        } else if (array instanceof short[] shorts) {
            bytes.asShortBuffer().put(shorts);
        } else if (array instanceof int[] ints) {
            bytes.asIntBuffer().put(ints);
        } else if (array instanceof long[] longs) {
            bytes.asLongBuffer().put(longs);
        } else if (array instanceof float[] floats) {
            // One by one, so that all NaNs have the same bits, as they do outside arrays.
            for (float each : floats) {
                bytes.putInt(Float.floatToIntBits(each));
            }
        } else {
            for (double each : (double[]) array) {
                bytes.putLong(Double.doubleToLongBits(each));
            }
        }
    }

    static @Nullable Object get(Class<?> element, Decoder in) {
        int length = Wire.getCount(in);
        if (length == Wire.NULL) {
            return null;
        }
        int at = in.advance((int) Math.min(Integer.MAX_VALUE, length * width(element)));
        ByteBuffer bytes = ByteBuffer.wrap(in.array()).position(at);
        Object array = Array.newInstance(element, length);
        if (array instanceof boolean[] flags) {
            for (int i = 0; i < length; i++) {
                flags[i] = bytes.get() != 0;
            }
        } else if (array instanceof char[] chars) {
            bytes.asCharBuffer().get(chars);
        } else if (array instanceof short[] shorts) {
            bytes.asShortBuffer().get(shorts);
        } else if (array instanceof int[] ints) {
            bytes.asIntBuffer().get(ints);
        } else if (array instanceof long[] longs) {
            bytes.asLongBuffer().get(longs);
        } else if (array instanceof float[] floats) {
            bytes.asFloatBuffer().get(floats);
        } else {
            bytes.asDoubleBuffer().get((double[]) array);
        }
        return array;
    }

    private static long width(Class<?> element) {
        return WIDTHS.getOrDefault(element, 0);
    }
}
