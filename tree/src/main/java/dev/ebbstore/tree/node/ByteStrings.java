package dev.ebbstore.tree.node;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * A packed array of byte strings, the last part of both columns that hold bytes. Each string may be stored without
 * its first {@code skip} bytes.
 *
 * <pre>
 * +-------------------------------+----------+----------+- ...
 * | where each ends, 2 bytes each | string 0 | string 1 |
 * +-------------------------------+----------+----------+- ...
 * </pre>
 */
final class ByteStrings {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    /** A bulk copy is faster for a longer string. */
    private static final int MOST_BY_WORDS = 2 * Long.BYTES;

    private ByteStrings() {}

    /** Faster than a bulk copy for short strings. It spills into the array's {@link Cell#SLACK}. */
    static void copyByWords(ByteBuffer buffer, int from, byte[] bytes, int at, int length) {
        // The first two words come before the loop, which the compiler prepares for many rounds.
        if (length > 0) {
            WORD.set(bytes, at, buffer.getLong(from));
        }
        if (length > Long.BYTES) {
            WORD.set(bytes, at + Long.BYTES, buffer.getLong(from + Long.BYTES));
            for (int i = MOST_BY_WORDS; i < length; i += Long.BYTES) {
                WORD.set(bytes, at + i, buffer.getLong(from + i));
            }
        }
    }

    static int measure(Cells cells, int count, int skip) {
        return count * (Character.BYTES - skip) + cells.starts[count];
    }

    static void write(Cells cells, int count, int skip, ByteBuffer buffer, int table) {
        int data = table + count * Character.BYTES;
        for (int i = 0; i < count; i++) {
            buffer.putChar(table + i * Character.BYTES, (char) (cells.starts[i + 1] - (i + 1) * skip));
        }
        if (skip == 0) {
            buffer.put(data, cells.bytes, 0, cells.starts[count]);
            return;
        }
        byte[] bytes = cells.bytes;
        int end = data + cells.starts[count] - count * skip;
        for (int i = 0, at = data; i < count; i++) {
            int from = cells.starts[i] + skip;
            int length = cells.starts[i + 1] - from;
            if (length <= MOST_BY_WORDS && at + length + Long.BYTES <= end) {
                // The last word spills into the strings that follow, which are written next.
                buffer.putLong(at, (long) WORD.get(bytes, from));
                if (length > Long.BYTES) {
                    buffer.putLong(at + Long.BYTES, (long) WORD.get(bytes, from + Long.BYTES));
                }
            } else {
                buffer.put(at, bytes, from, length);
            }
            at += length;
        }
    }

    /** Where a string starts in the buffer. With {@code index == count}, where the array ends. */
    static int position(ByteBuffer buffer, int table, int count, int index) {
        return table + count * Character.BYTES + bytesBefore(buffer, table, index);
    }

    static int length(ByteBuffer buffer, int table, int index) {
        return bytesBefore(buffer, table, index + 1) - bytesBefore(buffer, table, index);
    }

    /** As {@link Column#cut}. */
    static int cut(
            ByteBuffer buffer,
            int table,
            int count,
            int index,
            int removed,
            @Nullable Cell added,
            int skip,
            Cuts cuts) {
        cuts.addItems(table, Character.BYTES, index, removed, added == null ? 0 : 1);
        int data = table + count * Character.BYTES;
        int before = bytesBefore(buffer, table, index);
        int removedBytes = removed == 0 ? 0 : bytesBefore(buffer, table, index + 1) - before;
        cuts.add(data + before, removedBytes, added == null ? 0 : added.length - skip);
        return data + bytesBefore(buffer, table, count);
    }

    /** As {@link Column#fill}. */
    static void fill(
            ByteBuffer buffer, int table, int count, int index, int removedLength, @Nullable Cell added, int skip) {
        int growth = -Math.max(0, removedLength - skip);
        int next = index;
        if (added != null) {
            int length = added.length - skip;
            int before = bytesBefore(buffer, table, index);
            if (length > 0) {
                buffer.put(table + count * Character.BYTES + before, added.bytes, skip, length);
            }
            buffer.putChar(table + index * Character.BYTES, (char) (before + length));
            growth += length;
            next++;
        }
        for (; growth != 0 && next < count; next++) {
            int end = table + next * Character.BYTES;
            buffer.putChar(end, (char) (buffer.getChar(end) + growth));
        }
    }

    static int bytesBefore(ByteBuffer buffer, int table, int index) {
        return index == 0 ? 0 : buffer.getChar(table + (index - 1) * Character.BYTES);
    }
}
