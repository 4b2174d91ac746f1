package dev.ebbstore.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Internals;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.Transaction;
import dev.ebbstore.internal.format.VersionReader;
import dev.ebbstore.internal.format.VersionWriter;
import dev.ebbstore.internal.io.BlockReader;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/** Forges input whose checksums are right, following docs/contributing/file-format.md and not the engine's writer. */
public final class Messages {
    private Messages() {}

    public static byte[] frame(int format, byte[] records) {
        ByteBuffer out = ByteBuffer.allocate(records.length + 32);
        out.put(new byte[] {(byte) 0x89, 'E', 'B', 'B', '\r', '\n', 0x1A, '\n'}).putInt(format);
        seal(out, 0);
        for (byte[] block : new byte[][] {records, {}}) {
            int previousChecksum = out.position() - 4;
            out.putShort((short) block.length).putShort((short) ~block.length).put(block);
            seal(out, previousChecksum);
        }
        return out.array();
    }

    /** The records of a message of one block. */
    public static byte[] records(byte[] message) {
        return Arrays.copyOfRange(message, 20, message.length - 12);
    }

    public static byte[] snapshotOf(Store store) throws IOException {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try (Snapshot now = store.snapshot()) {
            VersionWriter.writeSnapshot(Internals.of(now), out);
        }
        return out.toByteArray();
    }

    /** Applies a message and rolls back. Any failure but a refusal passes on, and nothing may leak. */
    public static boolean isAccepted(Store store, byte[] message, long base) {
        long tuples = store.stats().liveTuples();
        try (Transaction tx = store.begin()) {
            VersionReader.apply(new BlockReader(new ByteArrayInputStream(message), "It"), Internals.of(tx), base);
            return true;
        } catch (StoreException refusal) {
            return false;
        } finally {
            assertThat(store.stats().liveTuples()).isEqualTo(tuples);
        }
    }

    /** Commits a message if it is accepted, and checks the store either way. */
    public static void applyAndVerify(Store store, byte[] message, long base) {
        if (isAccepted(store, message, base)) {
            store.write(tx -> VersionReader.apply(
                    new BlockReader(new ByteArrayInputStream(message), "It"), Internals.of(tx), base));
        }
        store.verify();
    }

    private static void seal(ByteBuffer out, int from) {
        CRC32C crc = new CRC32C();
        crc.update(out.array(), from, out.position() - from);
        out.putInt((int) crc.getValue());
    }
}
