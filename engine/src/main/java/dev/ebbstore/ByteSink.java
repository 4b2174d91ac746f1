package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Tree;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a {@link Codec} writes one key or value. Numbers are big-endian. It is valid only during the call that
 * received it, on that thread. Writing past the limit of a key (4,096 bytes) or a value (1 GiB) throws
 * {@link IllegalArgumentException}.
 *
 * <p>Each method takes time in proportion to the bytes that it copies.
 */
public final class ByteSink {
    static final VarHandle INT = MethodHandles.byteArrayViewVarHandle(int[].class, ByteOrder.BIG_ENDIAN);
    static final VarHandle LONG = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);

    /** A built-in codec's working space, kept from call to call. */
    @Nullable
    Object attachment;

    private @Nullable Cell cell;

    /** The id of the thread in the call, or zero. This object is reused, so one that was kept may be serving another. */
    private long caller;

    private boolean isKey;

    ByteSink() {}

    /**
     * Appends one byte.
     *
     * @param value its low eight bits are written
     */
    public void putByte(int value) {
        int at = extend(1);
        array()[at] = (byte) value;
    }

    /**
     * Appends four bytes.
     *
     * @param value the number
     */
    public void putInt(int value) {
        int at = extend(Integer.BYTES);
        INT.set(array(), at, value);
    }

    /**
     * Appends eight bytes.
     *
     * @param value the number
     */
    public void putLong(long value) {
        int at = extend(Long.BYTES);
        LONG.set(array(), at, value);
    }

    /**
     * Appends part of an array.
     *
     * @param bytes the array
     * @param offset where the part starts
     * @param length how long it is
     */
    public void putBytes(byte[] bytes, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, bytes.length);
        int at = extend(length);
        System.arraycopy(bytes, offset, array(), at, length);
    }

    <T> Cell encode(Codec<T> codec, T value, boolean asKey, Cell into) {
        Objects.requireNonNull(value, asKey ? "key" : "value");
        start(into, asKey);
        try {
            codec.encode(value, this);
        } finally {
            caller = 0;
        }
        return into;
    }

    void encodePrefix(PairCodec<?, ?> codec, Object firstPart, Cell into) {
        start(into, true);
        try {
            codec.encodePrefix(firstPart, this);
        } finally {
            caller = 0;
        }
    }

    private void start(Cell into, boolean asKey) {
        into.resize(0);
        cell = into;
        caller = Thread.currentThread().getId();
        isKey = asKey;
    }

    /** Makes room in {@link #array}, which the caller must fill, and returns where it starts. */
    int extend(long bytes) {
        Cell target = target();
        int at = target.length();
        int limit = isKey ? Tree.MAX_KEY_BYTES : Tree.MAX_VALUE_BYTES;
        if (bytes > limit - at) {
            throw new IllegalArgumentException(String.format(
                    Locale.ROOT,
                    "A %s may have at most %,d bytes, and this one has %,d or more.",
                    isKey ? "key" : "value",
                    limit,
                    at + bytes));
        }
        target.resize(at + (int) bytes);
        return at;
    }

    int length() {
        return target().length();
    }

    byte[] array() {
        return target().bytes();
    }

    private Cell target() {
        if (caller != Thread.currentThread().getId() || cell == null) {
            throw new IllegalStateException("A ByteSink is valid only during the call to Codec.encode, on its thread.");
        }
        return cell;
    }
}
