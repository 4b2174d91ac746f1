package dev.ebbstore.vm;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * An array of shared 64-bit words, zero at first, that shares no cache line with any other object.
 *
 * <p>All mutable state of the algorithms lives in such arrays, so a test or a simulation can schedule every access by
 * overriding these methods. A store loads no subclass, and the JIT inlines each to a bare array access.
 */
public class Words {
    /** Makes the arrays of one instance. The name says what an array is for. */
    public interface Memory {
        /** Plain arrays on the Java heap. */
        Memory HEAP = (name, length, spacing) -> new Words(length, spacing);

        /** Makes an array whose words lie {@code spacing} words apart. */
        Words allocate(String name, int length, int spacing);

        /** Words that different threads write, each with cache lines of its own. */
        default Words padded(String name, int length) {
            return allocate(name, length, PADDING);
        }

        /** Words that lie side by side. */
        default Words dense(String name, int length) {
            return allocate(name, length, 1);
        }
    }

    /** 128 bytes, since processors fetch 64-byte lines in pairs. */
    private static final int PADDING = 16;

    private static final VarHandle WORD = MethodHandles.arrayElementVarHandle(long[].class);

    /** An array begins with this many words, which is all that a store with a few readers ever writes. */
    private static final int HEAD_WORDS = 16;

    private final long[] head;
    private final int headLength;
    private final int length;
    private final int spacing;

    /** The other words, from the first write to any of them. Until then they are zero. */
    private final AtomicReference<long @Nullable []> tail = new AtomicReference<>();

    /** A subclass that keeps the words elsewhere gives a spacing of 0. */
    protected Words(int length, int spacing) {
        this.headLength = spacing > 0 ? Math.min(length, HEAD_WORDS) : length;
        this.length = length;
        this.spacing = spacing;
        this.head = allocate(headLength);
    }

    final int length() {
        return length;
    }

    /** Makes sure that a later write of this word needs no memory. */
    final void prepare(int index) {
        arrayOf(index);
    }

    /** A volatile read. */
    protected long get(int index) {
        long[] words = index < headLength ? head : tail.get();
        int offset = offset(index);
        return words == null ? 0 : (long) WORD.getVolatile(words, offset);
    }

    /** A volatile write: no later volatile read overtakes it. */
    protected void set(int index, long value) {
        WORD.setVolatile(arrayOf(index), offset(index), value);
    }

    /** A write that follows all earlier accesses, but that later reads may overtake. It needs no fence on x86. */
    protected void setRelease(int index, long value) {
        WORD.setRelease(arrayOf(index), offset(index), value);
    }

    /** An atomic, volatile compare-and-set. */
    protected boolean compareAndSet(int index, long expected, long value) {
        return WORD.compareAndSet(arrayOf(index), offset(index), expected, value);
    }

    /** An atomic, volatile addition, which returns the old value. */
    protected long getAndAdd(int index, long delta) {
        return (long) WORD.getAndAdd(arrayOf(index), offset(index), delta);
    }

    private long[] arrayOf(int index) {
        if (index < headLength) {
            return head;
        }
        if (tail.get() == null) {
            tail.compareAndSet(null, allocate(length));
        }
        return Objects.requireNonNull(tail.get());
    }

    private long[] allocate(int count) {
        return new long[PADDING + count * spacing + PADDING];
    }

    private int offset(int index) {
        return PADDING + Objects.checkIndex(index, length) * spacing;
    }
}
