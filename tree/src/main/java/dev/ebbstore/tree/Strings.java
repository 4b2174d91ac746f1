package dev.ebbstore.tree;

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
final class Strings {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private Strings() {}

    /** Faster than a bulk copy for short strings. It spills into the array's {@link Cell#SLACK}. */
    static void copyByWords(ByteBuffer buffer, int from, byte[] bytes, int at, int length) {
        for (int i = 0; i < length; i += Long.BYTES) {
            WORD.set(bytes, at + i, buffer.getLong(from + i));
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
        for (int i = 0; i < count; i++) {
            buffer.put(data + cells.starts[i] - i * skip, cells.bytes, cells.starts[i] + skip, cells.length(i) - skip);
        }
    }

    /** Where a string starts in the buffer. With {@code index == count}, where the array ends. */
    static int position(ByteBuffer buffer, int table, int count, int index) {
        return table + count * Character.BYTES + bytesBefore(buffer, table, index);
    }

    static int length(ByteBuffer buffer, int table, int index) {
        return bytesBefore(buffer, table, index + 1) - bytesBefore(buffer, table, index);
    }

    static int measureSplice(
            ByteBuffer buffer, int table, int count, int index, int removed, @Nullable Cell added, int skip) {
        return position(buffer, table, count, count)
                - table
                - (removed == 0 ? 0 : Character.BYTES + length(buffer, table, index))
                + (added == null ? 0 : Character.BYTES + added.length - skip);
    }

    static void splice(
            ByteBuffer buffer,
            int table,
            int count,
            int index,
            int removed,
            @Nullable Cell added,
            int skip,
            ByteBuffer to,
            int toTable) {
        int gap = added == null ? 0 : 1;
        int data = table + count * Character.BYTES;
        int toData = toTable + (count - removed + gap) * Character.BYTES;
        int before = bytesBefore(buffer, table, index);
        int rest = bytesBefore(buffer, table, index + removed);
        int toRest = before;
        if (added != null && removed == 1 && added.length - skip == rest - before) {
            to.put(toTable, buffer, table, position(buffer, table, count, count) - table);
            to.put(toData + before, added.bytes, skip, rest - before);
            return;
        }
        to.put(toTable, buffer, table, index * Character.BYTES);
        to.put(toData, buffer, data, before);
        if (added != null) {
            toRest += added.length - skip;
            to.putChar(toTable + index * Character.BYTES, (char) toRest);
            to.put(toData + before, added.bytes, skip, added.length - skip);
        }
        for (int i = index + removed; i < count; i++) {
            int end = bytesBefore(buffer, table, i + 1) - rest + toRest;
            to.putChar(toTable + (i - removed + gap) * Character.BYTES, (char) end);
        }
        to.put(toData + toRest, buffer, data + rest, bytesBefore(buffer, table, count) - rest);
    }

    private static int bytesBefore(ByteBuffer buffer, int table, int index) {
        return index == 0 ? 0 : buffer.getChar(table + (index - 1) * Character.BYTES);
    }
}
