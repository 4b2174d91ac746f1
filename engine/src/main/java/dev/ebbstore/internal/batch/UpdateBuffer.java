package dev.ebbstore.internal.batch;

import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.io.BigEndian;
import dev.ebbstore.tree.node.Cell;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The layout of queued updates in a circular array. A position counts bytes from the first update ever queued. */
final class UpdateBuffer {
    // A record starts at a multiple of UNIT, so only its bytes can wrap around:
    //
    //   0                    4                        8          16           24
    //   | flags, key length  | value length or REMOVE | key word | value word | key bytes | value bytes | padding |
    //
    // Its map, and its function if it MERGES, are in arrays with an element for each UNIT.

    /** Replaces a closed producer's buffer, so that it can be collected. */
    static final UpdateBuffer NONE = new UpdateBuffer(0);

    private static final int UNIT = 32;
    private static final int VALUE_LENGTH = 4;
    private static final int KEY_WORD = 8;
    private static final int VALUE_WORD = 16;
    private static final int HEADER = 24;
    private static final int REMOVE = -1;

    /** The record must land in one version with the one before it. */
    private static final int CONTINUES = 1 << 31;

    private static final int MERGES = 1 << 30;
    private static final int KEY_LENGTH = MERGES - 1;

    /** Receives updates in order. It may change the cells. */
    interface Reader {
        /** A null value is a removal, and a function makes it a merge. */
        void read(MapHandle map, Cell key, @Nullable Cell value, @Nullable Object function);
    }

    private final byte[] bytes;
    private final @Nullable MapHandle[] maps;

    /** Empty until the first merge. */
    private volatile @Nullable Object[] functions = new Object[0];

    /** The capacity is a power of two. */
    UpdateBuffer(int capacity) {
        bytes = new byte[capacity];
        maps = new MapHandle[capacity / UNIT];
    }

    static long sizeOf(Cell key, @Nullable Cell value) {
        return sizeOf((long) key.length() + (value == null ? 0 : value.length()));
    }

    int capacity() {
        return bytes.length;
    }

    /** There must be room. The arguments are those of a {@link Reader}. */
    void write(
            long position,
            boolean continuesGroup,
            MapHandle map,
            Cell key,
            @Nullable Cell value,
            @Nullable Object function) {
        int at = offset(bytes, position);
        // Storing a reference costs a barrier of the garbage collector, and the last lap mostly left the same one.
        if (maps[at / UNIT] != map) {
            maps[at / UNIT] = map;
        }
        if (function != null) {
            if (functions.length == 0) {
                functions = new Object[maps.length];
            }
            functions[at / UNIT] = function;
        }
        BigEndian.INT.set(bytes, at, key.length() | (continuesGroup ? CONTINUES : 0) | (function == null ? 0 : MERGES));
        BigEndian.INT.set(bytes, at + VALUE_LENGTH, value == null ? REMOVE : value.length());
        BigEndian.LONG.set(bytes, at + KEY_WORD, key.word());
        copyIn(key, position + HEADER);
        if (value != null) {
            BigEndian.LONG.set(bytes, at + VALUE_WORD, value.word());
            copyIn(value, position + HEADER + key.length());
        }
    }

    /** Extends an empty slice by whole groups, up to a position. An update by itself counts as a group. */
    void extend(BufferSlice slice, long limit, int mostGroups) {
        byte[] array = bytes;
        long position = slice.start();
        int updates = 0;
        int groups = 0;
        for (; position < limit; updates++) {
            int at = offset(array, position);
            int first = (int) BigEndian.INT.get(array, at);
            if ((first & CONTINUES) == 0) {
                if (groups == mostGroups) {
                    break;
                }
                groups++;
            }
            position += sizeOf(first, (int) BigEndian.INT.get(array, at + VALUE_LENGTH));
        }
        slice.extendTo(position, updates, groups);
    }

    void read(BufferSlice slice, Cell key, Cell value, Reader reader) {
        // In locals, since this object may share a cache line with fields that the producer is writing.
        byte[] array = bytes;
        @Nullable MapHandle[] targets = maps;
        @Nullable Object[] merges = functions;
        for (long position = slice.start(), end = slice.end(); position < end; ) {
            int at = offset(array, position);
            int first = (int) BigEndian.INT.get(array, at);
            int valueLength = (int) BigEndian.INT.get(array, at + VALUE_LENGTH);
            copyOut(array, at + KEY_WORD, position + HEADER, first & KEY_LENGTH, key);
            if (valueLength != REMOVE) {
                copyOut(array, at + VALUE_WORD, position + HEADER + key.length(), valueLength, value);
            }
            reader.read(
                    Objects.requireNonNull(targets[at / UNIT]),
                    key,
                    valueLength == REMOVE ? null : value,
                    (first & MERGES) == 0 ? null : merges[at / UNIT]);
            position += sizeOf(first, valueLength);
        }
    }

    /** Lets go of the functions of some records, which may refer to anything of the user's. */
    void erase(long from, long to) {
        @Nullable Object[] merges = functions;
        if (merges.length > 0) {
            for (long position = from; position < to; position += UNIT) {
                merges[offset(bytes, position) / UNIT] = null;
            }
        }
    }

    private static long sizeOf(int first, int valueLength) {
        return sizeOf((long) (first & KEY_LENGTH) + Math.max(0, valueLength));
    }

    private static long sizeOf(long keyAndValueBytes) {
        return (HEADER + keyAndValueBytes + UNIT - 1) & -UNIT;
    }

    private static int offset(byte[] array, long position) {
        return (int) position & (array.length - 1);
    }

    private void copyIn(Cell cell, long position) {
        if (cell.length() > 0) {
            int at = offset(bytes, position);
            int first = Math.min(cell.length(), bytes.length - at);
            System.arraycopy(cell.bytes(), 0, bytes, at, first);
            System.arraycopy(cell.bytes(), first, bytes, 0, cell.length() - first);
        }
    }

    private static void copyOut(byte[] array, int wordAt, long position, int length, Cell into) {
        if (length == 0) {
            into.setWord((long) BigEndian.LONG.get(array, wordAt));
            return;
        }
        byte[] target = into.resize(length);
        int at = offset(array, position);
        int first = Math.min(length, array.length - at);
        System.arraycopy(array, at, target, 0, first);
        System.arraycopy(array, 0, target, first, length - first);
    }
}
