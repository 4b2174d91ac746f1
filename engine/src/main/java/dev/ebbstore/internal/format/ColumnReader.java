package dev.ebbstore.internal.format;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.io.ShortBytes;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;

/** Reads the columns that a {@link ColumnWriter} wrote, and does not trust them. Each call fills empty cells. */
final class ColumnReader {
    private final RecordInput in;
    private final Heap heap;
    private final Allocator allocator;
    private final Work work;
    private final long[] numbers = new long[Pieces.MAX_RUN];
    private final long[] lengths = new long[Pieces.MAX_RUN];
    private final Cell suffixes = new Cell();

    ColumnReader(RecordInput in, Heap heap, Allocator allocator, Work work) {
        this.in = in;
        this.heap = heap;
        this.allocator = allocator;
        this.work = work;
    }

    /** Returns whether the keys rise. */
    boolean getNumberKeys(int count, Cells keys) {
        keys.appendWords(count);
        long[] words = keys.words;
        long key = in.getSigned();
        in.getNumbers(numbers, count - 1);
        words[0] = key;
        for (int i = 1; i < count; i++) {
            long next = key + numbers[i - 1];
            if (next <= key) {
                return false;
            }
            words[i] = next;
            key = next;
        }
        return true;
    }

    void getNumberValues(int count, Cells values) {
        values.appendWords(count);
        in.getNumbers(values.words, count);
    }

    /** Returns whether the keys rise, and each shares with the one before exactly as many bytes as it says. */
    boolean getByteKeys(int count, Cells keys) {
        in.getNumbers(numbers, count);
        in.getNumbers(lengths, count);
        int restBytes = 0;
        int keyBytes = 0;
        for (int i = 0, last = 0; i < count; i++) {
            int same = (int) in.atMost(numbers[i], last, "the shared start of a key");
            last = same + (int) in.atMost(lengths[i], Tree.MAX_KEY_BYTES - same, "the length of a key");
            restBytes += last - same;
            keyBytes += last;
        }
        in.getRaw(suffixes.resize(restBytes), 0, restBytes);
        keys.reserve(count, keyBytes);
        work.addBytes(keyBytes);
        return joinKeys(count, keys);
    }

    private boolean joinKeys(int count, Cells keys) {
        byte[] bytes = keys.bytes;
        byte[] rests = suffixes.bytes;
        for (int i = 0, previous = 0, at = 0, taken = 0; i < count; i++) {
            int same = (int) numbers[i];
            int rest = (int) lengths[i];
            boolean rises = rest > 0
                    && (previous + same == at || Byte.compareUnsigned(rests[taken], bytes[previous + same]) > 0);
            if (!rises && i > 0) {
                return false;
            }
            ShortBytes.copy(bytes, previous, bytes, at, same);
            ShortBytes.copy(rests, taken, bytes, at + same, rest);
            taken += rest;
            previous = at;
            at += same + rest;
            keys.appendReserved(0, at);
        }
        return true;
    }

    /** A large value goes straight into a blob. The caller owns those in the cells, even after a failure. */
    void getByteValues(int count, Cells values) {
        in.getNumbers(lengths, count);
        int inlineBytes = 0;
        for (int i = 0; i < count; i++) {
            int length = (int) in.atMost(lengths[i], Tree.MAX_VALUE_BYTES, "the length of a value");
            inlineBytes += length <= Tree.MAX_INLINE_BYTES ? length : 0;
            work.addBytes(length);
        }
        values.reserve(count, inlineBytes);
        int filled = 0;
        int end = 0;
        for (int i = 0; i < count; i++) {
            int length = (int) lengths[i];
            if (length <= Tree.MAX_INLINE_BYTES) {
                end += length;
                values.appendReserved(Ref.NULL, end);
            } else {
                in.getRaw(values.bytes, filled, end - filled);
                filled = end;
                values.appendReserved(in.getBlob(heap, allocator, length), end);
            }
        }
        in.getRaw(values.bytes, filled, end - filled);
    }
}
