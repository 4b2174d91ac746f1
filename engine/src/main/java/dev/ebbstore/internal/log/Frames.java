package dev.ebbstore.internal.log;

import dev.ebbstore.internal.io.BigEndian;
import java.util.zip.CRC32C;

/**
 * The layout of a log file after its {@link LogHeader}. Numbers are big-endian. See docs/contributing/file-format.md.
 *
 * <pre>
 * | checksum: 4 | record's number: 4 | kind: 1 | length: 2 | so many bytes of the record |
 * </pre>
 *
 * A frame's checksum also covers the salt and the frame's place. So nothing passes for a frame that was not written
 * just there in just this file, not even a log that somebody stored as a value. Not thread-safe.
 */
final class Frames {
    static final int HEADER_BYTES = 11;

    // The kinds. A record is any number of MORE and then one LAST, or one empty frame of the other two.
    static final int MORE = 1;
    static final int LAST = 2;
    static final int CLOSED = 3;
    static final int CONTINUED = 4;

    private static final int NUMBER_AT = 4;
    static final int KIND_AT = 8;
    private static final int LENGTH_AT = 9;

    private final CRC32C crc = new CRC32C();
    private final byte[] seed = new byte[2 * Long.BYTES];

    Frames(long salt) {
        BigEndian.LONG.set(seed, 0, salt);
    }

    static int storedChecksum(byte[] bytes, int frame) {
        return (int) BigEndian.INT.get(bytes, frame);
    }

    static int number(byte[] bytes, int frame) {
        return (int) BigEndian.INT.get(bytes, frame + NUMBER_AT);
    }

    static int kind(byte[] bytes, int frame) {
        return bytes[frame + KIND_AT];
    }

    static int length(byte[] bytes, int frame) {
        return Byte.toUnsignedInt(bytes[frame + LENGTH_AT]) << Byte.SIZE
                | Byte.toUnsignedInt(bytes[frame + LENGTH_AT + 1]);
    }

    /** Fills in the header of a frame that begins the array, and will lie at this place in the file. */
    void seal(byte[] bytes, long place, int number, int kind, int length) {
        BigEndian.INT.set(bytes, NUMBER_AT, number);
        bytes[KIND_AT] = (byte) kind;
        bytes[LENGTH_AT] = (byte) (length >>> Byte.SIZE);
        bytes[LENGTH_AT + 1] = (byte) length;
        BigEndian.INT.set(bytes, 0, checksum(bytes, 0, place));
    }

    /** The array must hold as much as the frame says that it has. */
    boolean isSealed(byte[] bytes, int frame, long place) {
        return storedChecksum(bytes, frame) == checksum(bytes, frame, place);
    }

    private int checksum(byte[] bytes, int frame, long place) {
        BigEndian.LONG.set(seed, Long.BYTES, place);
        crc.reset();
        crc.update(seed, 0, seed.length);
        crc.update(bytes, frame + NUMBER_AT, HEADER_BYTES - NUMBER_AT + length(bytes, frame));
        return (int) crc.getValue();
    }
}
