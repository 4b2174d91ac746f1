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

    /** The length, and then the bytes. */
    public final void putBytes(byte[] bytes, int offset, int length) throws IOException {
        putUnsigned(length);
        for (int done = 0; done < length; ) {
            int step = Math.min(length - done, room(1));
            System.arraycopy(bytes, offset + done, block, position, step);
            position += step;
            done += step;
        }
    }

    /** As {@link #putBytes}, without the whole value on the Java heap. */
    public final void putBlob(Heap heap, long blob) throws IOException {
        int length = Blob.length(heap, blob);
        putUnsigned(length);
        for (int done = 0; done < length; ) {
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
