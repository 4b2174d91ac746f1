package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.internal.Settings;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What a crash cannot explain is refused, and can be salvaged. */
class DamageTest {
    private static final int CLOSING_FRAME = 11;

    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    /** A closed store of version 4. */
    private Map<String, byte[]> files;

    // By version.
    private final List<Integer> recordEnds = new ArrayList<>();
    private final List<List<String>> contents = new ArrayList<>();

    @BeforeEach
    void writeFourVersions() {
        SimulatedDisk disk = new SimulatedDisk();
        try (Store store = Durable.open(disk)) {
            note(store);
            LongMap map = store.longMap("map");
            note(store);
            for (int i = 1; i <= 3; i++) {
                long key = i;
                store.write(tx -> map.put(tx, key, -key));
                note(store);
            }
        }
        files = disk.files();
    }

    @Test
    void aChangedByteIsRefusedEvenInTheLastCommit() {
        byte[] log = files.get("log-0");
        for (int at = 0; at < log.length - CLOSING_FRAME; at++) {
            byte[] altered = log.clone();
            altered[at] ^= (byte) (1 << at % 8);
            int whole = wholeVersions(at);
            SimulatedDisk disk = with("log-0", altered);
            assertRefused(
                    disk,
                    "Log simulated/log-0 is damaged in the block at byte " + (whole < 0 ? 0 : recordEnds.get(whole)));
            // The checkpoint has a copy of the header.
            assertSalvages(disk, whole < 0 ? 4 : whole);
        }
    }

    @Test
    void aTornTailIsCutOffAndReportedOnce() {
        byte[] log = files.get("log-0");
        for (int length = recordEnds.get(3) + 5; length < recordEnds.get(4); length++) {
            SimulatedDisk disk = with("log-0", Arrays.copyOf(log, length));
            try (Store store = Durable.open(disk)) {
                assertThat(Contents.of(store)).isEqualTo(contents.get(3));
                assertThat(reports.take())
                        .singleElement()
                        .asString()
                        .contains("simulated/log-0", "from byte " + recordEnds.get(3), "at version 3");
                store.longMap("later");
            }
            assertThat(stores.watch(Durable.open(disk)).stats().entriesByMap()).containsKey("later");
            assertThat(reports.take()).isEmpty();
        }
    }

    @Test
    void aLogThatIsStoredAsAValueIsNotTakenForLaterCommits() {
        SimulatedDisk disk = new SimulatedDisk();
        Store store = stores.watch(Durable.open(disk));
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        int end = (int) store.stats().logBytes();
        store.write(tx -> map.put(tx, 1L, files.get("log-0")));
        files = disk.files();
        byte[] torn = files.get("log-0").clone();
        torn[end] ^= 1;
        assertThat(Durable.version(stores.watch(Durable.open(with("log-0", torn)))))
                .isOne();
    }

    @Test
    void eachMissingFileIsNamed() {
        assertSalvages(with("checkpoint-0.ebb", null), 4);
        assertRecovers(with("checkpoint-0.ebb", null), "simulated/checkpoint-0.ebb is missing");
        assertRefused(with("log-0", null), "simulated/log-0 is missing");

        useTwoLogs();
        assertRefused(with("log-0", null), "simulated/log-0 is missing");
        assertRefused(with("log-1", null), "simulated/log-1 is missing");
        assertSalvages(with("log-1", null), 4);
    }

    @Test
    void aLogThatBreaksOffBeforeTheNextIsDamaged() {
        useTwoLogs();
        SimulatedDisk disk = with("log-0", Arrays.copyOf(files.get("log-0"), recordEnds.get(2) + 3));
        assertRefused(disk, "log-0 is damaged at byte " + recordEnds.get(2));
        assertSalvages(disk, 2);
        assertRefused(with("log-1", files.get("log-0")), "log-1 was renamed");
    }

    @Test
    void aDamagedCheckpointOfAnEmptyStoreCostsNothing() {
        byte[] cut = Arrays.copyOf(files.get("checkpoint-0.ebb"), 20);
        assertRecovers(with("checkpoint-0.ebb", cut), "Checkpoint simulated/checkpoint-0.ebb is truncated");
    }

    @Test
    void aReadErrorIsNotTakenForTheEnd() {
        SimulatedDisk disk = SimulatedDisk.of(files);
        disk.watcher = (call, file) -> {
            if (call.equals("read") && file.equals("log-0")) {
                throw new IOException("Input/output error");
            }
        };
        assertRefused(disk, "Cannot read simulated/log-0 at byte 0: Input/output error");
    }

    @Test
    void salvageOverwritesNoStore() {
        SimulatedDisk taken = SimulatedDisk.of(files);
        assertThatThrownBy(() -> salvage(SimulatedDisk.of(files), taken)).hasMessageContaining("holds a store already");
        assertThat(taken.hasUnforced()).isFalse();
    }

    @Test
    void forgedRecordsAreRefusedOrLoadSoundly() {
        forge(100);
    }

    @Test
    @Tag("stress")
    void manyForgedRecordsToo() {
        forge(20_000);
    }

    private void forge(int rounds) {
        Random random = new Random(1);
        int refused = 0;
        for (int round = 0; round < rounds; round++) {
            byte[] forged = LogFuzzer.seed();
            for (int changes = 1 + random.nextInt(2); changes > 0; changes--) {
                forged[random.nextInt(forged.length)] ^= (byte) (1 << random.nextInt(8));
            }
            refused += LogFuzzer.isAccepted(LogFuzzer.resealed(forged)) ? 0 : 1;
        }
        assertThat(refused).isBetween(rounds / 10, rounds * 9 / 10);
    }

    private void note(Store store) {
        recordEnds.add((int) store.stats().logBytes());
        contents.add(Contents.of(store));
    }

    /** The last version whose record ends before this byte, or -1 in the header. */
    private int wholeVersions(int at) {
        return (int) recordEnds.stream().filter(end -> end <= at).count() - 1;
    }

    /** As a crash leaves the folder while a checkpoint is being written, with one more commit in the new log. */
    private void useTwoLogs() {
        SimulatedDisk disk = SimulatedDisk.of(files);
        try (Store store = Durable.open(disk)) {
            disk.watcher = (call, file) -> {
                if (call.equals("create") && file.endsWith(".tmp")) {
                    store.longMap("in the second log");
                    files = disk.files();
                }
            };
            Durable.checkpoint(store);
        }
        assertThat(files).containsOnlyKeys("checkpoint-0.ebb", "log-0", "log-1");
    }

    private SimulatedDisk with(String name, byte[] bytes) {
        Map<String, byte[]> changed = new TreeMap<>(files);
        changed.compute(name, (any, old) -> bytes);
        return SimulatedDisk.of(changed);
    }

    private static void assertRefused(SimulatedDisk disk, String message) {
        String before = disk.fingerprint();
        assertThatThrownBy(() -> Durable.open(disk))
                .isExactlyInstanceOf(StoreException.class)
                .hasMessageContaining(message);
        assertThat(disk.fingerprint()).isEqualTo(before);
        assertThat(disk.openHandles()).isZero();
    }

    /** Opening gives the last version with a warning, and leaves a folder that needs none. */
    private void assertRecovers(SimulatedDisk disk, String warning) {
        reports.take();
        List<String> last = contents.get(contents.size() - 1);
        try (Store store = Durable.open(disk)) {
            assertThat(Contents.of(store)).isEqualTo(last);
            assertThat(reports.take()).singleElement().asString().contains(warning, "nothing is lost");
        }
        try (Store store = Durable.open(disk.crash())) {
            store.verify();
            assertThat(Contents.of(store)).isEqualTo(last);
            assertThat(reports.take()).isEmpty();
        }
    }

    private void assertSalvages(SimulatedDisk damaged, int version) {
        String before = damaged.fingerprint();
        SimulatedDisk fresh = new SimulatedDisk();
        try (Store salvaged = salvage(damaged, fresh);
                Store reopened = Durable.open(fresh.crash())) {
            assertThat(Durable.version(salvaged)).isEqualTo(version).isEqualTo(Durable.version(reopened));
            assertThat(Contents.of(reopened)).isEqualTo(contents.get(version));
        }
        assertThat(damaged.fingerprint()).isEqualTo(before);
    }

    private static Store salvage(SimulatedDisk damaged, SimulatedDisk fresh) {
        Settings settings = new Settings();
        settings.jmx = false;
        return Internals.open(settings, engine -> engine.salvage(damaged, fresh, Durable.EACH_COMMIT));
    }
}
