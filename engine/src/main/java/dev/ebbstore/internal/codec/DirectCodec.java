package dev.ebbstore.internal.codec;

import dev.ebbstore.ByteSink;
import dev.ebbstore.ByteSource;
import dev.ebbstore.tree.node.Blob;
import java.nio.ByteBuffer;
import java.util.Objects;

/** A raw codec whose buffers can exchange bytes with the store's pages, with no array in between. */
public abstract class DirectCodec<T> extends RawCodec<T> implements Blob.Source<T>, Blob.Target<T> {
    public static final DirectCodec<byte[]> ARRAY = new OfArray();
    public static final DirectCodec<ByteBuffer> BUFFER = new OfBuffer();

    /** Whether a buffer may be shown a page. A user's class may not: it could keep the page after it was freed. */
    public boolean trusts(T buffer) {
        return true;
    }

    /** The index of the first byte to store. */
    public int start(T value) {
        return 0;
    }

    /** The index after the last byte to store. */
    public abstract int end(T value);

    /** A buffer that takes over an array. */
    public abstract T wrap(byte[] bytes);

    /** Readies a target to be filled from index 0 with so many bytes, or refuses it and leaves it as it was. */
    public abstract void prepare(T target, int length);

    protected abstract void toArray(T value, int index, byte[] array, int offset, int count);

    protected abstract void fromArray(T target, byte[] array, int offset, int count);

    /** Replaces a target's contents with part of an array, and returns the length. */
    public final int fill(T target, byte[] array, int offset, int length) {
        Objects.checkFromIndexSize(offset, length, array.length);
        prepare(target, length);
        if (length > 0) {
            fromArray(target, array, offset, length);
        }
        return length;
    }

    @Override
    public final void encode(T value, ByteSink out) {
        int start = start(value);
        int length = Math.max(0, end(value) - start);
        Encoder encoder = Encoder.behind(out);
        int at = encoder.extend(length);
        if (length > 0) {
            toArray(value, start, encoder.array(), at, length);
        }
    }

    @Override
    public final T decode(ByteSource in) {
        return wrap(readRest(in));
    }

    @Override
    public final void decodeInto(ByteSource in, T target) {
        Decoder decoder = Decoder.behind(in);
        decoder.advance(fill(target, decoder.array(), decoder.advance(0), decoder.remaining()));
    }

    private static final class OfArray extends DirectCodec<byte[]> {
        @Override
        public int end(byte[] value) {
            return value.length;
        }

        @Override
        public byte[] wrap(byte[] bytes) {
            return bytes;
        }

        @Override
        public void prepare(byte[] target, int length) {
            requireRoom(length, target.length);
        }

        @Override
        protected void toArray(byte[] value, int index, byte[] array, int offset, int count) {
            System.arraycopy(value, index, array, offset, count);
        }

        @Override
        protected void fromArray(byte[] target, byte[] array, int offset, int count) {
            System.arraycopy(array, offset, target, 0, count);
        }

        @Override
        public void toPage(byte[] value, int index, ByteBuffer page, int position, int count) {
            page.put(position, value, index, count);
        }

        @Override
        public void fromPage(byte[] target, int index, ByteBuffer page, int position, int count) {
            page.get(position, target, index, count);
        }
    }

    private static final class OfBuffer extends DirectCodec<ByteBuffer> {
        @Override
        public int start(ByteBuffer value) {
            return value.position();
        }

        @Override
        public int end(ByteBuffer value) {
            return value.limit();
        }

        @Override
        public ByteBuffer wrap(byte[] bytes) {
            return ByteBuffer.wrap(bytes);
        }

        @Override
        public void prepare(ByteBuffer target, int length) {
            if (target.isReadOnly()) {
                throw new IllegalArgumentException("Cannot read into a read-only ByteBuffer.");
            }
            requireRoom(length, target.capacity());
            target.clear().limit(length);
        }

        @Override
        protected void toArray(ByteBuffer value, int index, byte[] array, int offset, int count) {
            value.get(index, array, offset, count);
        }

        @Override
        protected void fromArray(ByteBuffer target, byte[] array, int offset, int count) {
            target.put(0, array, offset, count);
        }

        @Override
        public void toPage(ByteBuffer value, int index, ByteBuffer page, int position, int count) {
            page.put(position, value, index, count);
        }

        @Override
        public void fromPage(ByteBuffer target, int index, ByteBuffer page, int position, int count) {
            target.put(index, page, position, count);
        }
    }
}
