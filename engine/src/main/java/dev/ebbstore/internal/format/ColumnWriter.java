package dev.ebbstore.internal.format;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.internal.io.ShortBytes;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.io.IOException;

/**
 * Writes a run of entries as columns: all keys, and then all values. That takes no branch for each byte, as numbers of
 * varying length do. A run is {@code [from, to)}, of at most {@link Pieces#MAX_RUN}. See {@link ColumnReader}.
 */
final class ColumnWriter {
    private final RecordOutput out;
    private final Heap heap;
    private final Work work;
    private final long[] numbers = new long[Pieces.MAX_RUN];
    private final long[] lengths = new long[Pieces.MAX_RUN];
    private final Cell suffixes = new Cell();

    ColumnWriter(RecordOutput out, Heap heap, Work work) {
        this.out = out;
        this.heap = heap;
        this.work = work;
    }

    void putNumberKeys(long[] keys, int from, int to) throws IOException {
        for (int i = from + 1; i < to; i++) {
            numbers[i - from - 1] = keys[i] - keys[i - 1];
        }
        out.putSigned(keys[from]);
        out.putNumbers(numbers, 0, to - from - 1);
    }

    void putByteKeys(Cells keys, int from, int to) throws IOException {
        byte[] bytes = keys.bytes;
        int[] starts = keys.starts;
        byte[] rests = suffixes.resize(starts[to] - starts[from]);
        int end = 0;
        for (int i = from; i < to; i++) {
            int same = i == from ? 0 : ShortBytes.mismatch(bytes, starts[i - 1], starts[i]);
            int rest = keys.length(i) - same;
            ShortBytes.copy(bytes, starts[i] + same, rests, end, rest);
            end += rest;
            numbers[i - from] = same;
            lengths[i - from] = rest;
        }
        out.putNumbers(numbers, 0, to - from);
        out.putNumbers(lengths, 0, to - from);
        out.putRaw(rests, 0, end);
        work.addBytes(starts[to] - starts[from]);
    }

    void putByteValues(Cells values, int from, int to) throws IOException {
        for (int i = from; i < to; i++) {
            long blob = values.words[i];
            lengths[i - from] = blob == Ref.NULL ? values.length(i) : Blob.length(heap, blob);
            work.addBytes(lengths[i - from]);
        }
        out.putNumbers(lengths, 0, to - from);
        int written = values.starts[from];
        for (int i = from; i < to; i++) {
            if (values.words[i] != Ref.NULL) {
                out.putRaw(values.bytes, written, values.starts[i] - written);
                written = values.starts[i];
                out.putRaw(heap, values.words[i]);
            }
        }
        out.putRaw(values.bytes, written, values.starts[to] - written);
    }
}
