package dev.ebbstore.internal.io;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.tree.node.Cell;
import java.io.UncheckedIOException;
import java.util.Locale;

/**
 * Reads what a {@link RecordOutput} wrote, from blocks that a subclass fetches and checks. It uses memory only for
 * bytes that have arrived. Bad input is a {@link StoreException}, and a failure to read an
 * {@link UncheckedIOException}.
 */
public abstract class RecordInput {
    /** The unread records of the present block lie from {@link #position} to {@link #limit}. */
    protected byte[] block;

    protected int position;
    protected int limit;

    /** Where the present block begins in the input. */
    protected long blockStart;

    private final String subject;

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
        long value = getUnsigned();
        if (value < 0 || value > most) {
            throw damaged(what + " is " + Long.toUnsignedString(value) + ", and may be at most " + most);
        }
        return value;
    }

    /** A length, and then so many bytes. */
    public final Cell getBytes(int most, String what, Cell into) {
        return appendBytes(0, most, what, into);
    }

    /** As {@link #getBytes}, behind the first bytes of the cell, which count towards the limit. */
    public final Cell appendBytes(int kept, int most, String what, Cell into) {
        int length = kept + (int) getAtMost(most - kept, what);
        into.resize(kept);
        for (int done = kept; done < length; ) {
            if (position == limit) {
                refill();
            }
            int step = Math.min(length - done, limit - position);
            System.arraycopy(block, position, into.resize(done + step), done, step);
            position += step;
            done += step;
        }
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

    public final StoreException refusal(String predicate) {
        return Failures.of(subject + " " + predicate, null);
    }

    private void refill() {
        if (!nextBlock()) {
            throw damaged("it ends in the middle of its records");
        }
    }
}
