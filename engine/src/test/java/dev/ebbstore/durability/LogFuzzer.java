package dev.ebbstore.durability;

import dev.ebbstore.Internals;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.internal.Settings;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.zip.CRC32C;

/**
 * Jazzer's target for the reader of logs, run by the profile "fuzz". An input stands for the log of the kept folder. It
 * may be refused, and must otherwise give a sound store. It follows docs/contributing/file-format.md, and not the
 * engine's writer.
 */
public final class LogFuzzer {
    private static final int FILE_HEADER = 32;
    private static final int FRAME_HEADER = 11;
    private static final Logger LOGGER = Logger.getLogger("dev.ebbstore");
    private static final byte[] CHECKPOINT = fixture("checkpoint-1.ebb");
    private static final byte[] LOG = fixture("log-1");

    private LogFuzzer() {}

    public static void fuzzerInitialize() {
        LOGGER.setLevel(Level.OFF);
    }

    public static void fuzzerTestOneInput(byte[] input) {
        isAccepted(input);
        // Hardly any mutation keeps its checksums.
        isAccepted(resealed(input));
    }

    static byte[] seed() {
        return LOG.clone();
    }

    /** A log with the seed's header, and whatever frames the input has under right checksums. */
    static byte[] resealed(byte[] input) {
        ByteBuffer log = ByteBuffer.wrap(input.clone());
        log.put(0, LOG, 0, Math.min(FILE_HEADER, input.length));
        for (int at = FILE_HEADER, end; at + FRAME_HEADER <= input.length; at = end) {
            end = at + FRAME_HEADER + log.getChar(at + 9);
            if (end <= input.length) {
                CRC32C crc = new CRC32C();
                crc.update(ByteBuffer.allocate(16)
                        .putLong(log.getLong(20))
                        .putLong(at)
                        .flip());
                crc.update(log.array(), at + 4, end - at - 4);
                log.putInt(at, (int) crc.getValue());
            }
        }
        return log.array();
    }

    static boolean isAccepted(byte[] log) {
        Map<String, byte[]> files = Map.of("checkpoint-1.ebb", CHECKPOINT, "log-1", log);
        SimulatedDisk disk = SimulatedDisk.of(files);
        Store store;
        try {
            store = Durable.open(disk);
        } catch (StoreException refusal) {
            // Salvage keeps the store that a refusal closes, and so shows whether the reader leaked.
            Settings settings = new Settings();
            settings.jmx = false;
            Stores.verifyAndClose(
                    Internals.open(settings, engine -> engine.salvage(disk, new SimulatedDisk(), Durable.EACH_COMMIT)));
            return false;
        }
        List<String> contents = Contents.of(store);
        Stores.verifyAndClose(store);
        try (Store again = Durable.open(disk)) {
            if (!Contents.of(again).equals(contents)) {
                throw new AssertionError("A second recovery differs from the first");
            }
        }
        return true;
    }

    static byte[] fixture(String name) {
        return fixture(2, name);
    }

    static byte[] fixture(int format, String name) {
        try (InputStream in = LogFuzzer.class.getResourceAsStream("/dev/ebbstore/format-" + format + "/" + name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
