package dev.ebbstore.bench.data;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.IntFunction;

/**
 * A set of byte keys with values of one length. Index order is random key order. A value starts with its key's index,
 * so a reader can check it, and goes on with a stamp that overwrites change.
 */
public final class ByteData {
    /** The longest key that every store takes: LMDB's limit. */
    public static final int MAX_KEY_BYTES = 511;

    /** The longest value of any data set. */
    public static final int MAX_VALUE_BYTES = 100;

    private static final int RECORD_KEY_BYTES = 24;
    private static final int MAX_PROBES = 1 << 22;
    private static final VarHandle INTS = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    private static final VarHandle LONGS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    private final int size;
    private final int valueBytes;
    private final IntFunction<byte[]> keys;

    private ByteData(int size, int valueBytes, IntFunction<byte[]> keys) {
        this.size = size;
        this.valueBytes = valueBytes;
        this.keys = keys;
    }

    /** Returns random 24-byte keys with 100-byte values. */
    public static ByteData records(int size) {
        return new ByteData(size, MAX_VALUE_BYTES, index -> {
            byte[] key = new byte[RECORD_KEY_BYTES];
            for (int offset = 0; offset < RECORD_KEY_BYTES; offset += Long.BYTES) {
                LONGS.set(key, offset, LongData.scramble((index + 1L) * RECORD_KEY_BYTES + offset));
            }
            return key;
        });
    }

    /** Returns at most {@code limit} of the given distinct words as UTF-8 keys, with 8-byte values. */
    public static ByteData words(List<String> words, int limit) {
        List<String> shuffled = new ArrayList<>(words);
        Collections.shuffle(shuffled, new Random(1));
        return new ByteData(
                Math.min(limit, shuffled.size()),
                Long.BYTES,
                index -> shuffled.get(index).getBytes(StandardCharsets.UTF_8));
    }

    /** Returns the number of entries. */
    public int size() {
        return size;
    }

    /** Returns a new array with the key at an index. */
    public byte[] key(int index) {
        return keys.apply(index);
    }

    /** Returns a new array for {@link #fill} to make values in. */
    public byte[] newValue() {
        byte[] value = new byte[valueBytes];
        new Random(2).nextBytes(value);
        return value;
    }

    /** Makes an array from {@link #newValue} a value for the key at an index, and returns it. */
    public byte[] fill(byte[] value, int index, int stamp) {
        INTS.set(value, 0, index);
        INTS.set(value, Integer.BYTES, stamp);
        return value;
    }

    /** Throws {@link IllegalStateException} unless the answer is a value of the key at this index. */
    public void check(int index, byte[] answer, int length) {
        if (length != valueBytes || (int) INTS.get(answer, 0) != index) {
            throw new IllegalStateException("Wrong answer for the key at index " + index + ": "
                    + (length < 0 ? "not found." : length + " bytes that are not its value."));
        }
    }

    /** Draws keys uniformly, ahead of time. */
    public Probes probes() {
        int[] indexes = new SplittableRandom(3)
                .ints(Math.min(MAX_PROBES, 4L * size), 0, size)
                .toArray();
        byte[][] drawn = new byte[indexes.length][];
        for (int position = 0; position < indexes.length; position++) {
            drawn[position] = key(indexes[position]);
        }
        return new Probes(indexes, drawn);
    }

    /** An endless ring of keys, laid out in the order of use so that fetching one misses no cache. For one thread. */
    public static final class Probes {
        private final int[] indexes;
        private final byte[][] keys;
        private int position;

        private Probes(int[] indexes, byte[][] keys) {
            this.indexes = indexes;
            this.keys = keys;
        }

        /** Moves on and returns the next key. */
        public byte[] nextKey() {
            position = position + 1 == keys.length ? 0 : position + 1;
            return keys[position];
        }

        /** Returns the index of the key last returned. */
        public int index() {
            return indexes[position];
        }
    }
}
