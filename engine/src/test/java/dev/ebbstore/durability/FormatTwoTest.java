package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Aggregate;
import dev.ebbstore.LongMap;
import dev.ebbstore.Store;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.ByteArrayInputStream;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The kept folder of format 2, which has every kind of record and piece. It must never be written again. */
class FormatTwoTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    @Test
    void theFolderStaysReadable() {
        SimulatedDisk disk = SimulatedDisk.of(
                Map.of("checkpoint-1.ebb", LogFuzzer.fixture("checkpoint-1.ebb"), "log-1", LogFuzzer.fixture("log-1")));
        Store store = stores.watch(Durable.open(disk));
        assertThat(Contents.of(store)).isEqualTo(Contents.of(writeLog(writeCheckpoint(stores.open()))));
        assertThat(Durable.version(store)).isEqualTo(14);
        assertThat(store.stats().entriesByMap())
                .isEqualTo(Map.of(
                        "counts",
                        3L,
                        "files é潮",
                        3L,
                        "high",
                        100L,
                        "index",
                        5L,
                        "latest",
                        70L,
                        "renamed",
                        303L,
                        "sums",
                        103L));
    }

    @Test
    void itGoesOnInTheNewestFormatWheneverThePowerFails() {
        SimulatedDisk disk = SimulatedDisk.of(
                Map.of("checkpoint-1.ebb", LogFuzzer.fixture("checkpoint-1.ebb"), "log-1", LogFuzzer.fixture("log-1")));
        Crashes.Life life = new Crashes.Life(Map.of(14L, Contents.of(writeLog(writeCheckpoint(stores.open())))), 14);
        new Crashes(1, 0, () -> false).liveAgain(life, new Crashes.Moment(disk, 14), disk);
        assertThat(disk.files()).containsOnlyKeys("checkpoint-1.ebb", "log-1", "log-2");

        Store store = stores.watch(Durable.open(disk));
        reports.take();
        store.verify();
        store.compact();
        assertThat(disk.files()).containsOnlyKeys("checkpoint-3.ebb", "log-3", "checkpoint-4.ebb", "log-4");
        assertThat(Contents.of(stores.watch(Durable.open(disk.crash())))).isEqualTo(Contents.of(store));
        assertThat(reports.take()).isEmpty();
    }

    @Test
    void itsCheckpointStaysReadableAlone() {
        Store store =
                stores.watch(Store.builder().restore(new ByteArrayInputStream(LogFuzzer.fixture("checkpoint-1.ebb"))));
        assertThat(Contents.of(store)).isEqualTo(Contents.of(writeCheckpoint(stores.open())));
    }

    /** What the checkpoint holds. */
    static Store writeCheckpoint(Store store) {
        LongMap sums = SampleMaps.of(SampleMaps.fillSmall(store)).sums();
        long[] numbers = LongStream.range(0, 300).toArray();
        store.write(tx -> {
            sums.putAll(tx, numbers, numbers, Long::sum);
            sums.copy(tx, "copy").put(tx, 1000, 1);
        });
        return store;
    }

    /** What the log adds. */
    static Store writeLog(Store store) {
        SampleMaps maps = SampleMaps.of(store);
        store.write(tx -> {
            maps.counts().put(tx, "ebb tide", -1L);
            maps.files().put(tx, "later", new byte[] {1, 2, 3});
            maps.index().put(tx, 8, new TreeMap<>(Map.of("ebb", 1L, "flow", 3L)));
        });
        store.write(tx -> maps.sums().split(tx, 201, "high"));
        store.write(tx -> maps.sums().removeRange(tx, 1, 99));
        store.write(tx -> tx.dropMap("empty"));
        LongMap copy = store.longMap("copy", Aggregate.SUM);
        store.write(tx -> RecoveryTest.rename(tx, copy, "renamed"));
        store.write(tx -> maps.sums().put(tx, 150, 0));
        return store;
    }
}
