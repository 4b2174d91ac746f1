package dev.ebbstore.internal.io;

import java.io.IOException;
import java.io.OutputStream;

/** Writes records as {@link Blocks}. */
public final class BlockWriter extends RecordOutput {
    private final OutputStream out;

    /** Writes the header, and an empty label if the format has one. */
    public BlockWriter(OutputStream out, int format) throws IOException {
        this(out, format, new byte[0]);
    }

    /** Writes the header and a label, in the newest format. */
    public BlockWriter(OutputStream out, byte[] label) throws IOException {
        this(out, Blocks.NEWEST_FORMAT, label);
    }

    private BlockWriter(OutputStream out, int format, byte[] label) throws IOException {
        super(Blocks.RECORDS_AT, Blocks.CHECKSUM_BYTES);
        this.out = out;
        BigEndian.LONG.set(block, 0, Blocks.MAGIC);
        Blocks.putInt(block, Blocks.FORMAT_AT, format);
        seal(0, Blocks.HEADER_CHECKSUM_AT);
        if (format >= Blocks.FIRST_LABELLED_FORMAT) {
            putBytes(label, 0, label.length);
        }
    }

    /** Writes what is left, and the empty block that marks the end. */
    public void finish() throws IOException {
        if (position > Blocks.RECORDS_AT) {
            flush();
        }
        flush();
    }

    @Override
    protected void flush() throws IOException {
        Blocks.putInt(block, Blocks.LENGTH_AT, Blocks.lengthWord(position - Blocks.RECORDS_AT));
        seal(Blocks.LENGTH_AT, position);
        position = Blocks.RECORDS_AT;
    }

    /** Writes part of the buffer and the checksum of all up to its end, which then starts the next block. */
    private void seal(int from, int to) throws IOException {
        int checksum = Blocks.checksum(block, to);
        Blocks.putInt(block, to, checksum);
        out.write(block, from, to + Blocks.CHECKSUM_BYTES - from);
        Blocks.putInt(block, 0, checksum);
    }
}
