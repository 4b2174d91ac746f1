package dev.ebbstore.internal.io;

import dev.ebbstore.tree.node.Cell;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Locale;

/** Reads records from {@link Blocks}. It hands out nothing unchecked, and takes no byte beyond the last block. */
public final class BlockReader extends RecordInput {
    private final InputStream in;
    private final int format;
    private final byte[] label;
    private long bytesRead;

    /**
     * Reads the header and the label.
     *
     * @param subject what messages call the input, such as "The stream"
     */
    public BlockReader(InputStream in, String subject) {
        super(subject, Blocks.HEADER_BYTES);
        this.in = in;
        for (int at = 0; at < Long.BYTES; at++) {
            read(at, 1);
            if (block[at] != (byte) (Blocks.MAGIC >>> (Byte.SIZE * (Long.BYTES - 1 - at)))) {
                throw refusal("was not written by Ebbstore, or its start is damaged: the magic number is wrong.");
            }
        }
        read(Blocks.FORMAT_AT, Blocks.HEADER_BYTES - Blocks.FORMAT_AT);
        limit = Blocks.HEADER_CHECKSUM_AT;
        position = limit;
        requireChecksum();
        format = Blocks.getInt(block, Blocks.FORMAT_AT);
        if (format < Blocks.FIRST_FORMAT || format > Blocks.NEWEST_FORMAT) {
            throw refusal(Blocks.unknownFormat(format));
        }
        Cell cell = new Cell();
        if (format >= Blocks.FIRST_LABELLED_FORMAT) {
            getBytes(Blocks.MAX_LABEL_BYTES, "the length of the label", cell);
        }
        label = Arrays.copyOf(cell.bytes(), cell.length());
    }

    /** Empty unless this is the checkpoint of a store's folder. */
    public byte[] label() {
        return label.clone();
    }

    public int format() {
        return format;
    }

    public long bytesRead() {
        return bytesRead;
    }

    /** After the last block: nothing may follow it. */
    public void requireEndOfStream() throws IOException {
        if (in.read() >= 0) {
            throw damaged("other bytes follow this last block");
        }
    }

    @Override
    protected boolean nextBlock() {
        blockStart = bytesRead;
        Blocks.putInt(block, 0, Blocks.getInt(block, limit));
        read(Blocks.LENGTH_AT, Integer.BYTES);
        int word = Blocks.getInt(block, Blocks.LENGTH_AT);
        int length = Blocks.length(word);
        if (word != Blocks.lengthWord(length)) {
            throw damaged("its length was altered");
        }
        position = Blocks.RECORDS_AT;
        limit = position + length;
        if (block.length < limit + Blocks.CHECKSUM_BYTES) {
            block = Arrays.copyOf(block, limit + Blocks.CHECKSUM_BYTES);
        }
        read(position, length + Blocks.CHECKSUM_BYTES);
        requireChecksum();
        return length > 0;
    }

    private void requireChecksum() {
        if (Blocks.getInt(block, limit) != Blocks.checksum(block, limit)) {
            throw damaged("the checksum does not match");
        }
    }

    private void read(int at, int count) {
        int arrived;
        try {
            arrived = in.readNBytes(block, at, count);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        bytesRead += arrived;
        if (arrived < count) {
            throw refusal(
                    bytesRead == 0
                            ? "is empty."
                            : String.format(Locale.ROOT, "is truncated: it ends after %,d bytes.", bytesRead));
        }
    }
}
