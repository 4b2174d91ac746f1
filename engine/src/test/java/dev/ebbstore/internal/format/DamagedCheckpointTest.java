package dev.ebbstore.internal.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.ebbstore.Codecs;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.testing.Messages;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DamagedCheckpointTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @TempDir
    Path folder;

    @Test
    void damageAtEveryOffsetIsRefusedWithItsCause() throws IOException {
        byte[] whole = Messages.snapshotOf(SampleMaps.fillSmall(stores.open()));
        Random random = new Random(1);
        for (int at = 0; at < whole.length; at++) {
            byte[] altered = whole.clone();
            altered[at] ^= (byte) (1 + random.nextInt(255));
            assertRefused(altered, at < 8 ? "magic number" : "is damaged in the block at byte");
            assertRefused(Arrays.copyOf(whole, at), at == 0 ? "is empty" : "is truncated");
        }
        assertRefused(Arrays.copyOf(whole, whole.length + 1), "other bytes follow");
    }

    @Test
    void aNewerFormatIsNamed() throws IOException {
        assertRefused(Messages.frame(4, new byte[] {1, 0, 0}), "has format 4, and this release reads formats up to 3");
    }

    @Test
    void blocksCannotChangePlaces() throws IOException {
        Store store = stores.open();
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        byte[] value = new byte[300_000];
        new Random(2).nextBytes(value);
        store.write(tx -> map.put(tx, 1L, value));
        byte[] whole = Messages.snapshotOf(store);
        byte[] swapped = whole.clone();
        int block = 0xFFFF + 8;
        System.arraycopy(whole, 16 + block, swapped, 16 + 2 * block, block);
        System.arraycopy(whole, 16 + 2 * block, swapped, 16 + block, block);
        assertRefused(swapped, "block at byte 65,559: the checksum does not match");
    }

    /** Map "m" (016d) of codecs "b" (0162) or "long" (046c6f6e67). */
    @ParameterizedTest
    @CsvSource({
        "0100 01016d 03 0162 0162 00 01 0161 8080808004, ends in the middle",
        "0100 01016d 03 0162 0162 00 01 0161 8180808004, the length of a value is 1073741825",
        "0100 01016d 03 0162 0162 00 01 8120, the length of a key is 4097",
        "0100 01016d 03 0162 0162 00 ffffffffffffffff7f, ends in the middle",
        "0100 01016d 03 0162 0162 00 ffffffffffffffffff02, more than 64 bits",
        "0100 01016d 03 0162 0162 00 02 0161 00 0161 00 00, keys of map \"m\" are out of order",
        "0100 01016d 01 046c6f6e67 046c6f6e67 00 02 02 00 ffffffffffffffff7f 00 00, are out of order",
        "0100 01016d 03 0162 0162 00 00 01016d, the maps are out of order",
        "0100 01016d 03 0162 0162 0162, do not fit its shape",
        "0100 01016d 03 0162 046c6f6e67 00, do not fit its shape",
        "0100 01016d 04 0162 0162 036d6178, do not fit its shape",
        "0100 0101ff, not UTF-8",
        "0100 01ffffffff07, the length of a name",
        "0100 00 00, records follow the last",
        "020100 00, a snapshot must come first"
    })
    void rightChecksumsDoNotExcuseWrongRecords(String records, String cause) throws IOException {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long before = threads.getCurrentThreadAllocatedBytes();
        assertRefused(Messages.frame(1, HexFormat.of().parseHex(records.replace(" ", ""))), cause);
        assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(32 << 20);
    }

    @Test
    void aForgedByteAtEveryOffsetIsRefusedOrLoadsWithoutALeak() throws IOException {
        byte[] records = Messages.records(Messages.snapshotOf(SampleMaps.fillSmall(stores.open())));
        Store store = stores.open();
        Random random = new Random(3);
        int refused = 0;
        for (int at = 0; at < records.length; at++) {
            byte[] forged = records.clone();
            forged[at] ^= (byte) (1 + random.nextInt(255));
            refused += Messages.isAccepted(store, Messages.frame(1, forged), -1) ? 0 : 1;
        }
        assertThat(refused).isBetween(100, records.length - 100);
    }

    private void assertRefused(byte[] contents, String cause) throws IOException {
        Path file = Files.write(folder.resolve("damaged.ebb"), contents);
        assertThatThrownBy(() -> Store.builder().maxOpenViews(1).restore(file))
                .isExactlyInstanceOf(StoreException.class)
                .hasMessageStartingWith("Checkpoint " + file)
                .hasMessageContaining(cause);
    }
}
