package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Where a {@link Codec} reads one key or value. Numbers are big-endian. It is valid only during the call that
 * received it, on that thread. Reading past the end throws {@link IllegalArgumentException}.
 *
 * <p>Each method takes time in proportion to the bytes that it copies.
 */
public final class ByteSource {
    /** A built-in codec's working space, kept from call to call. */
    @Nullable
    Object attachment;

    private @Nullable Cell cell;

    /** The id of the thread in the call, or zero. This object is reused, so one that was kept may be serving another. */
    private long caller;

    private int position;

    ByteSource() {}

    /** {@return how many bytes are still unread} */
    public int remaining() {
        return source().length() - position;
    }

    /** {@return the next byte} */
    public byte getByte() {
        return array()[advance(1)];
    }

    /** {@return the next four bytes} */
    public int getInt() {
        return (int) ByteSink.INT.get(array(), advance(Integer.BYTES));
    }

    /** {@return the next eight bytes} */
    public long getLong() {
        return (long) ByteSink.LONG.get(array(), advance(Long.BYTES));
    }

    /**
     * Copies the next bytes into an array.
     *
     * @param into the array
     * @param offset where the first byte goes
     * @param length how many to copy
     */
    public void getBytes(byte[] into, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, into.length);
        System.arraycopy(array(), advance(length), into, offset, length);
    }

    <T> T decode(Codec<T> codec, Cell bytes) {
        start(bytes);
        try {
            return Objects.requireNonNull(codec.decode(this), "a codec decoded null");
        } finally {
            caller = 0;
        }
    }

    /** Returns how many bytes there were. */
    <T> int decodeInto(Codec<T> codec, Cell bytes, T target) {
        start(bytes);
        try {
            codec.decodeInto(this, target);
            return bytes.length();
        } finally {
            caller = 0;
        }
    }

    /** Consumes bytes of {@link #array}, and returns where they start. */
    int advance(int bytes) {
        if (bytes > remaining()) {
            throw new IllegalArgumentException(
                    "A codec asked for " + bytes + " bytes where " + remaining() + " remain. Did another write them?");
        }
        position += bytes;
        return position - bytes;
    }

    byte[] array() {
        return source().bytes();
    }

    private void start(Cell bytes) {
        cell = bytes;
        position = 0;
        caller = Thread.currentThread().getId();
    }

    private Cell source() {
        if (caller != Thread.currentThread().getId() || cell == null) {
            throw new IllegalStateException(
                    "A ByteSource is valid only during the call to Codec.decode, on its thread.");
        }
        return cell;
    }
}
