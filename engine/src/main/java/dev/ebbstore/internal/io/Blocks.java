package dev.ebbstore.internal.io;

import dev.ebbstore.internal.format.Records;
import java.util.zip.CRC32C;

/**
 * The frame around the {@link Records} of a checkpoint or a stream. Numbers are big-endian. See docs/contributing/file-format.md.
 *
 * <pre>
 * header   | magic: 8 | format: 4 | checksum: 4 |
 * block    | length: 2 | its complement: 2 | so many bytes of records | checksum: 4 |      the last has length 0
 * </pre>
 *
 * A block's checksum also covers the checksum before it, so a block cannot be moved, dropped or taken from another
 * file. In memory a block therefore stands behind that checksum.
 */
public final class Blocks {
    static final long MAGIC = 0x89_45_42_42_0D_0A_1A_0AL;

    /** Replication writes this one, so that followers of every release can read it. */
    public static final int FIRST_FORMAT = 1;

    public static final int NEWEST_FORMAT = 3;

    /** From this format on, the records begin with a label, which ties a checkpoint to a store's folder. */
    static final int FIRST_LABELLED_FORMAT = 3;

    static final int MAX_LABEL_BYTES = 1024;

    static final int FORMAT_AT = Long.BYTES;
    static final int HEADER_CHECKSUM_AT = FORMAT_AT + Integer.BYTES;
    static final int CHECKSUM_BYTES = Integer.BYTES;
    static final int HEADER_BYTES = HEADER_CHECKSUM_AT + CHECKSUM_BYTES;

    static final int LENGTH_AT = CHECKSUM_BYTES;
    static final int RECORDS_AT = LENGTH_AT + Integer.BYTES;
    static final int MAX_LENGTH = RecordOutput.MAX_LENGTH;

    private Blocks() {}

    /** The end of a sentence about a file or a stream. */
    public static String unknownFormat(int format) {
        return "has format " + Integer.toUnsignedString(format) + ", and this release reads formats up to "
                + NEWEST_FORMAT + ". Use a newer Ebbstore.";
    }

    /** The length of a block together with its complement. */
    static int lengthWord(int length) {
        return (length << Short.SIZE) | (length ^ MAX_LENGTH);
    }

    static int length(int lengthWord) {
        return lengthWord >>> Short.SIZE;
    }

    static int checksum(byte[] bytes, int length) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, 0, length);
        return (int) crc.getValue();
    }

    static int getInt(byte[] bytes, int at) {
        return (int) BigEndian.INT.get(bytes, at);
    }

    static void putInt(byte[] bytes, int at, int value) {
        BigEndian.INT.set(bytes, at, value);
    }
}
