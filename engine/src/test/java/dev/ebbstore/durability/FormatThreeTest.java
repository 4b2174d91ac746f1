package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Store;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.internal.log.LogChain;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The kept folder of format 3, which has two generations. It must never be written again. */
class FormatThreeTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void theFolderStaysReadableFromEitherCheckpoint(boolean lacksNewest) {
        Map<String, byte[]> files = files();
        if (lacksNewest) {
            files.remove("checkpoint-2.ebb");
        }
        Store store = stores.watch(Durable.open(SimulatedDisk.of(files)));
        Store expected = writeLastLog(FormatTwoTest.writeLog(FormatTwoTest.writeCheckpoint(stores.open())));
        assertThat(Contents.of(store)).isEqualTo(Contents.of(expected));
        assertThat(Durable.version(store)).isEqualTo(15);
        store.verify();
        assertThat(reports.take()).isEmpty();
    }

    @Test
    void itsLogsKeepTheTimesOfVersions() throws IOException {
        List<Long> times = new ArrayList<>();
        try (LogChain chain = new LogChain(SimulatedDisk.of(files()), 1, false)) {
            while (chain.next()) {
                times.add(chain.millis());
                chain.apply(RecordInput::skipToEnd);
            }
        }
        assertThat(times).hasSize(7).isSorted().allMatch(millis -> millis / 100_000 == 17981612);
    }

    static Store writeLastLog(Store store) {
        SampleMaps maps = SampleMaps.of(store);
        store.write(tx -> {
            maps.sums().put(tx, 120, 7);
            maps.sums().remove(tx, 121);
            maps.files().remove(tx, "later");
        });
        return store;
    }

    private static Map<String, byte[]> files() {
        Map<String, byte[]> files = new TreeMap<>();
        for (String name : List.of("checkpoint-1.ebb", "log-1", "checkpoint-2.ebb", "log-2")) {
            files.put(name, LogFuzzer.fixture(3, name));
        }
        return files;
    }
}
