package dev.ebbstore.tree.node;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import java.nio.ByteBuffer;

/**
 * A large value, out of line: one page, or an index of smaller blobs. Pages come from the same slabs as nodes, so a
 * value of any size needs no contiguous room.
 *
 * <pre>
 *        0              4        8       16
 *        +--------------+--------+-------+-------------- ...
 * page   | tuple header | length | bytes
 *        +--------------+--------+-------+-------------- ...
 * index  | tuple header | length |       | parts, all of one length but the last
 *        +--------------+--------+-------+-------------- ...
 * </pre>
 */
public final class Blob {
    private static final int LENGTH = Tuple.HEADER_BYTES;
    private static final int DATA = 8;
    private static final int PAGE = Tuple.MAX_BYTES - DATA;
    private static final int INDEX_OF_PAGES = (Tuple.MAX_BYTES - Tuple.MIN_REFS_OFFSET) / Long.BYTES * PAGE;

    private static final Source<byte[]> FROM_ARRAY =
            (array, index, page, at, count) -> page.put(at, array, index, count);
    private static final Target<byte[]> TO_ARRAY = (array, index, page, at, count) -> page.get(at, array, index, count);

    /** Copies from one kind of buffer. */
    public interface Source<T> {
        /** Fills all that part of the page, or throws. It must not keep the page, nor move its position. */
        void toPage(T buffer, int index, ByteBuffer page, int position, int count);
    }

    /** Copies to one kind of buffer. */
    public interface Target<T> {
        /** It must not keep the page, nor move its position. */
        void fromPage(T buffer, int index, ByteBuffer page, int position, int count);
    }

    private Blob() {}

    /** The value's length. */
    public static int length(Heap heap, long blob) {
        return heap.buffer(blob).getInt(Ref.offset(blob) + LENGTH);
    }

    /** Copies {@code count} bytes of the value, starting with byte {@code from}. The range must lie within it. */
    public static void read(Heap heap, long blob, int from, byte[] into, int offset, int count) {
        read(heap, blob, length(heap, blob), from, TO_ARRAY, into, offset, count);
    }

    /** Copies the whole value to the start of a buffer. */
    public static <T> void read(Heap heap, long blob, Target<T> target, T into) {
        int length = length(heap, blob);
        read(heap, blob, length, 0, target, into, 0, length);
    }

    /** A part's length follows from its place, so a copy does not first wait for the part's header. */
    private static <T> void read(
            Heap heap, long blob, int length, int from, Target<T> target, T into, int offset, int count) {
        ByteBuffer buffer = heap.buffer(blob);
        if (length <= PAGE) {
            target.fromPage(into, offset, buffer, Ref.offset(blob) + DATA + from, count);
            return;
        }
        int partLength = partLength(length);
        int index = from / partLength;
        int within = from % partLength;
        for (int done = 0; done < count; index++, within = 0) {
            int step = Math.min(count - done, partLength - within);
            long part = Tuple.ref(buffer, Ref.offset(blob), index);
            read(
                    heap,
                    part,
                    Math.min(partLength, length - index * partLength),
                    within,
                    target,
                    into,
                    offset + done,
                    step);
            done += step;
        }
    }

    /** If a byte value is a reference to a blob, replaces it with the blob's bytes. */
    public static Cell load(Heap heap, Cell value) {
        long blob = value.word;
        if (blob != Ref.NULL) {
            int length = length(heap, blob);
            read(heap, blob, 0, value.resize(length), 0, length);
        }
        return value;
    }

    /** Returns an owned blob. A failure leaves nothing allocated. */
    public static long store(Heap heap, Allocator allocator, byte[] bytes, int offset, int length) {
        return store(heap, allocator, FROM_ARRAY, bytes, offset, length);
    }

    /** Returns an owned blob of part of a buffer. A failure leaves nothing allocated. */
    public static <T> long store(Heap heap, Allocator allocator, Source<T> source, T bytes, int offset, int length) {
        if (length <= PAGE) {
            long page = allocator.allocate(DATA + length, 0, 0);
            try {
                heap.buffer(page).putInt(Ref.offset(page) + LENGTH, length);
                source.toPage(bytes, offset, heap.buffer(page), Ref.offset(page) + DATA, length);
            } catch (Throwable failure) {
                allocator.release(page);
                throw failure;
            }
            return page;
        }
        int partLength = partLength(length);
        int parts = (length - 1) / partLength + 1;
        long index = allocator.allocate(Tuple.MIN_REFS_OFFSET + parts * Long.BYTES, parts, Tuple.MIN_REFS_OFFSET);
        ByteBuffer buffer = heap.buffer(index);
        buffer.putInt(Ref.offset(index) + LENGTH, length);
        for (int i = 0; i < parts; i++) {
            Tuple.setRef(buffer, Ref.offset(index), i, Ref.NULL);
        }
        try {
            for (int i = 0; i < parts; i++) {
                int start = i * partLength;
                long part = store(heap, allocator, source, bytes, offset + start, Math.min(partLength, length - start));
                Tuple.setRef(buffer, Ref.offset(index), i, part);
            }
        } catch (Throwable failure) {
            allocator.release(index);
            throw failure;
        }
        return index;
    }

    private static int partLength(int length) {
        return length <= INDEX_OF_PAGES ? PAGE : INDEX_OF_PAGES;
    }
}
