package dev.ebbstore.internal.io;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.tree.node.Blob;
import java.io.IOException;
import java.util.Arrays;

/** Writes bytes and numbers into one block at a time. A subclass frames each block and sends it on. */
public abstract class RecordOutput {
    /** The most bytes of records in a block. */
    public static final int MAX_LENGTH = 0xFFFF;

    private static final int MAX_NUMBER_BYTES = 10;

    /** Most diffs are small, so the buffer grows to a whole block only when it must. */
    private static final int FIRST_LENGTH = 1000;

    /** The records lie between the room for a header and {@link #position}, and room for a trailer follows. */
    protected byte[] block;

    protected int position;

    private final int headerBytes;
    private final int trailerBytes;
    private int limit;

    protected RecordOutput(int headerBytes, int trailerBytes) {
        this.headerBytes = headerBytes;
        this.trailerBytes = trailerBytes;
        this.position = headerBytes;
        this.limit = headerBytes + FIRST_LENGTH;
        this.block = new byte[limit + trailerBytes];
    }

    /** Sends a block that more will follow, and moves {@link #position} back behind the header. */
    protected abstract void flush() throws IOException;

    /** Seven bits a byte, the lowest first. */
    public final void putUnsigned(long value) throws IOException {
        room(MAX_NUMBER_BYTES);
        byte[] bytes = block;
        int at = position;
        long rest = value;
        for (; (rest & ~0x7FL) != 0; rest >>>= 7) {
            bytes[at++] = (byte) (rest | 0x80);
        }
        bytes[at] = (byte) rest;
        position = at + 1;
    }

    public final void putSigned(long value) throws IOException {
        putUnsigned((value << 1) ^ (value >> 63));
    }

    /**
     * At most a hundred numbers, as the least of them, a width, and each one's distance from the least in so many
     * bytes, the lowest first.
     */
    public final void putNumbers(long[] numbers, int from, int to) throws IOException {
        long least = from == to ? 0 : numbers[from];
        long greatest = least;
        for (int i = from + 1; i < to; i++) {
            least = Math.min(least, numbers[i]);
            greatest = Math.max(greatest, numbers[i]);
        }
        int width = Long.BYTES - Long.numberOfLeadingZeros(greatest - least) / Byte.SIZE;
        putSigned(least);
        putUnsigned(width);
        if (width > 0) {
            // Each store writes a whole word, and the next one overwrites what was too much.
            room((to - from) * width + Long.BYTES);
            byte[] bytes = block;
            int at = position;
            for (int i = from; i < to; i++, at += width) {
                ShortBytes.WORD.set(bytes, at, numbers[i] - least);
            }
            position = at;
        }
    }

    /** The length, and then the bytes. */
    public final void putBytes(byte[] bytes, int offset, int length) throws IOException {
        putUnsigned(length);
        putRaw(bytes, offset, length);
    }

    /** As {@link #putBytes}, without the whole value on the Java heap. */
    public final void putBlob(Heap heap, long blob) throws IOException {
        putUnsigned(Blob.length(heap, blob));
        putRaw(heap, blob);
    }

    /** Bytes without their length. */
    public final void putRaw(byte[] bytes, int offset, int length) throws IOException {
        for (int done = 0; done < length; ) {
            int step = Math.min(length - done, room(1));
            System.arraycopy(bytes, offset + done, block, position, step);
            position += step;
            done += step;
        }
    }

    /** The bytes of a blob, without their length. */
    public final void putRaw(Heap heap, long blob) throws IOException {
        for (int done = 0, length = Blob.length(heap, blob); done < length; ) {
            int step = Math.min(length - done, room(1));
            Blob.read(heap, blob, done, block, position, step);
            position += step;
            done += step;
        }
    }

    /** Makes room for a few bytes, and returns how much there is. */
    private int room(int bytes) throws IOException {
        if (limit - position < bytes) {
            if (limit == headerBytes + FIRST_LENGTH) {
                block = Arrays.copyOf(block, headerBytes + MAX_LENGTH + trailerBytes);
                limit = headerBytes + MAX_LENGTH;
            } else {
                flush();
            }
        }
        return limit - position;
    }
}
