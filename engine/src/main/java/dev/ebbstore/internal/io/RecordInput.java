package dev.ebbstore.internal.io;

import dev.ebbstore.StoreException;
import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Cell;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Locale;

/**
 * Reads what a {@link RecordOutput} wrote, from blocks that a subclass fetches and checks. It uses memory only for
 * bytes that have arrived. Bad input is a {@link StoreException}, and a failure to read an
 * {@link UncheckedIOException}.
 */
public abstract class RecordInput {
    private static final Blob.Source<RecordInput> TO_PAGE = (in, index, page, at, count) -> in.fill(page, at, count);

    /** The unread records of the present block lie from {@link #position} to {@link #limit}. */
    protected byte[] block;

    protected int position;
    protected int limit;

    /** Where the present block begins in the input. */
    protected long blockStart;

    private final String subject;
    private final Cell spare = new Cell();

    /** The subject is what messages call the input, such as "The stream". */
    protected RecordInput(String subject, int bufferBytes) {
        this.subject = subject;
        this.block = new byte[bufferBytes];
    }

    /** Moves to the next block with records in it, and returns false if they have ended. */
    protected abstract boolean nextBlock();

    public final String subject() {
        return subject;
    }

    public final long getUnsigned() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            if (position == limit) {
                refill();
            }
            int next = block[position++];
            if (shift == Long.SIZE - 1 && (next & ~1) != 0) {
                throw damaged("a number has more than 64 bits");
            }
            value |= (long) (next & 0x7F) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    public final long getSigned() {
        long folded = getUnsigned();
        return (folded >>> 1) ^ -(folded & 1);
    }

    /** A number from zero to a limit. */
    public final long getAtMost(long most, String what) {
        return atMost(getUnsigned(), most, what);
    }

    /** Returns a number that was read, if it is from zero to a limit. */
    public final long atMost(long value, long most, String what) {
        if (value < 0 || value > most) {
            throw damaged(what + " is " + Long.toUnsignedString(value) + ", and may be at most " + most);
        }
        return value;
    }

    /** Fills the start of an array with what {@link RecordOutput#putNumbers} wrote. */
    public final void getNumbers(long[] into, int count) {
        long least = getSigned();
        int width = (int) getAtMost(Long.BYTES, "the width of a column");
        if (width == 0) {
            Arrays.fill(into, 0, count, least);
            return;
        }
        byte[] bytes = block;
        int at = position;
        if (limit - at >= count * width + Long.BYTES) {
            position += count * width;
        } else {
            // The column, or the last word that is loaded from it, passes the end of the block.
            bytes = spare.resize(count * width + Long.BYTES);
            at = 0;
            getRaw(bytes, 0, count * width);
        }
        long mask = -1L >>> (Long.SIZE - width * Byte.SIZE);
        for (int i = 0; i < count; i++, at += width) {
            into[i] = least + ((long) ShortBytes.WORD.get(bytes, at) & mask);
        }
    }

    /** Reads so many bytes. */
    public final void getRaw(byte[] into, int offset, int length) {
        for (int done = 0; done < length; ) {
            int step = Math.min(length - done, available());
            System.arraycopy(block, position, into, offset + done, step);
            position += step;
            done += step;
        }
    }

    /** Reads so many bytes into a blob, which the caller owns. They are never on the Java heap all at once. */
    public final long getBlob(Heap heap, Allocator allocator, int length) {
        return Blob.store(heap, allocator, TO_PAGE, this, 0, length);
    }

    /** Reads a length and so many bytes as a value of a tree. A large one becomes a blob, which the caller owns. */
    public final Cell getValue(Heap heap, Allocator allocator, Cell into) {
        into.setWord(Ref.NULL);
        int length = (int) getAtMost(Tree.MAX_VALUE_BYTES, "the length of a value");
        if (length > Tree.MAX_INLINE_BYTES) {
            return into.setWord(getBlob(heap, allocator, length));
        }
        getRaw(into.resize(length), 0, length);
        return into;
    }

    /** A length that is known to be small, and then so many bytes. */
    public final Cell getBytes(int most, String what, Cell into) {
        return appendBytes(0, most, what, into);
    }

    /** As {@link #getBytes}, behind the first bytes of the cell, which count towards the limit. */
    public final Cell appendBytes(int kept, int most, String what, Cell into) {
        int length = kept + (int) getAtMost(most - kept, what);
        getRaw(into.resize(length), kept, length - kept);
        return into;
    }

    /** Reads the end of the records, which must come next. */
    public final void finish() {
        if (position < limit || nextBlock()) {
            throw damaged("records follow the last one");
        }
    }

    /** Checks all the blocks that are left, and not what is in them. */
    public final void skipToEnd() {
        do {
            position = limit;
        } while (nextBlock());
    }

    public final StoreException damaged(String cause) {
        return refusal(String.format(Locale.ROOT, "is damaged in the block at byte %,d: %s.", blockStart, cause));
    }

    /** For input that is cut, altered or not Ebbstore's. The predicate ends a sentence about the subject. */
    public final StoreException refusal(String predicate) {
        return refusal(StoreException.Kind.DAMAGED, predicate);
    }

    public final StoreException refusal(StoreException.Kind kind, String predicate) {
        return Failures.of(kind, subject + " " + predicate, null);
    }

    private void fill(ByteBuffer page, int at, int count) {
        for (int done = 0; done < count; ) {
            int step = Math.min(count - done, available());
            page.put(at + done, block, position, step);
            position += step;
            done += step;
        }
    }

    /** How many bytes can be read from the present block: at least one. */
    private int available() {
        if (position == limit) {
            refill();
        }
        return limit - position;
    }

    private void refill() {
        if (!nextBlock()) {
            throw damaged("it ends in the middle of its records");
        }
    }
}
