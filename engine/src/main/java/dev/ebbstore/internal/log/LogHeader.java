package dev.ebbstore.internal.log;

import dev.ebbstore.StoreException;
import dev.ebbstore.internal.io.Blocks;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What a generation says of itself. It begins the log, and is the label of the checkpoint. Numbers are big-endian. A
 * header of format 2 has only the first row, and the other fields then read as zero.
 *
 * <pre>
 * | magic: 8 | format: 4 | generation: 8 | salt: 8 | checksum: 4 |
 * | store: 8 | base version: 8 | time: 8 | previous salt: 8 | previous bytes: 8 | continues: 1 | checksum: 4 |
 * </pre>
 *
 * @param format that of the log
 * @param generation as in the names of the files
 * @param salt random, so it also tells this generation from any other of the same number
 * @param store random, and the same in all generations of one store
 * @param baseVersion the version of the checkpoint, from which the first record leads on
 * @param millis when the generation began, by the wall clock
 * @param previousSalt that of the generation before
 * @param previousBytes where the commits in the previous log end; zero if there was no such file
 * @param continues whether the previous log leads to the base version; after a failure it does not
 */
public record LogHeader(
        int format,
        long generation,
        long salt,
        long store,
        long baseVersion,
        long millis,
        long previousSalt,
        long previousBytes,
        boolean continues) {
    /** The first format that had folders. */
    static final int FORMAT_2 = 2;

    static final int FORMAT_2_BYTES = 32;
    static final int BYTES = 77;

    private static final long MAGIC = 0x89_45_42_4C_0D_0A_1A_0AL;

    /** Throws a StoreException if the log is missing, or its header is damaged or of a newer format. */
    public static LogHeader read(Disk disk, long generation) throws IOException {
        try (LogReader log = LogReader.open(disk, generation, false)) {
            return log.header;
        }
    }

    /** Returns null where {@link #read} would throw a StoreException. */
    static @Nullable LogHeader readIfSound(Disk disk, long generation) throws IOException {
        try {
            return read(disk, generation);
        } catch (StoreException | UncheckedIOException unsound) {
            return null;
        }
    }

    /** For a new store. */
    static LogHeader first(long baseVersion) {
        return new LogHeader(
                Blocks.NEWEST_FORMAT, 0, random(), random(), baseVersion, System.currentTimeMillis(), 0, 0, false);
    }

    static LogHeader ofFormat2(long generation, long salt) {
        return new LogHeader(FORMAT_2, generation, salt, 0, 0, 0, 0, 0, true);
    }

    /** The format that the first bytes of a log claim, be they sound or not. */
    static int formatOf(byte[] bytes) {
        return ByteBuffer.wrap(bytes).getInt(Long.BYTES);
    }

    /** Returns null if the bytes were altered. Of a newer format, it reads only what all formats share. */
    static @Nullable LogHeader decode(byte[] bytes) {
        if (bytes.length < FORMAT_2_BYTES) {
            return null;
        }
        ByteBuffer in = ByteBuffer.wrap(Arrays.copyOf(bytes, BYTES)).position(Long.BYTES);
        int format = in.getInt();
        long generation = in.getLong();
        long salt = in.getLong();
        in.position(FORMAT_2_BYTES);
        LogHeader header = format == Blocks.NEWEST_FORMAT
                ? new LogHeader(
                        format,
                        generation,
                        salt,
                        in.getLong(),
                        in.getLong(),
                        in.getLong(),
                        in.getLong(),
                        in.getLong(),
                        in.get() != 0)
                : new LogHeader(format, generation, salt, 0, 0, 0, 0, 0, true);
        int length = header.bytes();
        return bytes.length >= length && Arrays.equals(bytes, 0, length, header.encode(), 0, length) ? header : null;
    }

    /** The header of the next generation. Its time is no earlier than the given one. */
    LogHeader next(long version, long leastMillis, long bytesOfThisLog, boolean isContinued) {
        return new LogHeader(
                Blocks.NEWEST_FORMAT,
                generation + 1,
                random(),
                isFormat2() ? random() : store,
                version,
                Math.max(leastMillis, System.currentTimeMillis()),
                salt,
                bytesOfThisLog,
                isContinued);
    }

    /** Whether this is the first log of a store that began empty, which needs no checkpoint. */
    boolean beginsEmpty() {
        return generation == 0 && baseVersion == 0 && !isFormat2();
    }

    boolean isFormat2() {
        return format == FORMAT_2;
    }

    /** Where the first frame begins. */
    int bytes() {
        return format == Blocks.NEWEST_FORMAT ? BYTES : FORMAT_2_BYTES;
    }

    /** What the generation's checkpoint carries. One of format 2 has no label. */
    byte[] label() {
        return isFormat2() ? new byte[0] : encode();
    }

    byte[] encode() {
        ByteBuffer out = ByteBuffer.allocate(BYTES);
        putChecksum(out.putLong(MAGIC).putInt(format).putLong(generation).putLong(salt));
        out.putLong(store).putLong(baseVersion).putLong(millis);
        putChecksum(out.putLong(previousSalt).putLong(previousBytes).put((byte) (continues ? 1 : 0)));
        return out.array();
    }

    private static void putChecksum(ByteBuffer out) {
        CRC32C crc = new CRC32C();
        crc.update(out.duplicate().flip());
        out.putInt((int) crc.getValue());
    }

    private static long random() {
        return ThreadLocalRandom.current().nextLong();
    }
}
