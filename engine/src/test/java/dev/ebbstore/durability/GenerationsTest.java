package dev.ebbstore.durability;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.internal.Settings;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which generations a folder keeps, and what they are good for. */
class GenerationsTest {
    private static final Log.Options WITH_HISTORY =
            Log.Options.of(0, Duration.ofDays(1).toMillis(), 0);
    private static final String SECRET = "account 1234";

    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    private final SimulatedDisk disk = new SimulatedDisk();

    @Test
    void anyBadByteInTheNewestCheckpointCostsNothing() {
        List<String> contents = Contents.of(grow(stores.watch(Durable.open(disk)), 3));
        Map<String, byte[]> files = disk.files();
        assertThat(files).containsOnlyKeys("checkpoint-2.ebb", "log-2", "checkpoint-3.ebb", "log-3");
        for (int at = 0; at < files.get("checkpoint-3.ebb").length; at += 13) {
            SimulatedDisk damaged = SimulatedDisk.of(flipped(files, "checkpoint-3.ebb", at));
            try (Store store = Durable.open(damaged)) {
                assertThat(Contents.of(store)).isEqualTo(contents);
            }
            assertThat(reports.take()).singleElement().asString().contains("checkpoint-3.ebb", "nothing is lost");
            assertThat(damaged.files()).containsOnlyKeys("checkpoint-4.ebb", "log-4", "checkpoint-5.ebb", "log-5");
        }
    }

    @Test
    void aFallbackThatStopsShortIsRefusedAndSalvaged() {
        grow(stores.watch(Durable.open(disk)), 3);
        SimulatedDisk damaged = SimulatedDisk.of(flipped(flipped(disk.files(), "checkpoint-3.ebb", 30), "log-2", 90));
        assertThatThrownBy(() -> Durable.open(damaged))
                .hasMessageContainingAll(
                        "checkpoint-3.ebb is damaged", "log-2 is damaged", "Version 3 can be salvaged");
        assertThat(Durable.version(salvage(damaged))).isEqualTo(3);
    }

    @Test
    void withNoOtherCopySalvageSavesWhatPrecedesTheDamage() {
        Store store = stores.watch(Durable.open(disk));
        long[] keys = new Random(1).longs(10_000).sorted().toArray();
        for (String name : List.of("first", "second", "third")) {
            LongMap map = store.longMap(name);
            store.write(tx -> map.putAll(tx, keys, keys, Long::sum));
        }
        Durable.checkpoint(store);
        Map<String, byte[]> files = disk.files();
        files.remove("log-0");
        int length = files.get("checkpoint-1.ebb").length;
        SimulatedDisk damaged = SimulatedDisk.of(flipped(files, "checkpoint-1.ebb", length * 5 / 8));
        assertThatThrownBy(() -> Durable.open(damaged)).hasMessageContaining("What is intact can be salvaged");

        Store saved = salvage(damaged);
        long kept = saved.stats().entriesByMap().get("second");
        assertThat(saved.stats().entriesByMap())
                .containsOnlyKeys("first", "second")
                .containsEntry("first", 10_000L);
        assertThat(kept).isBetween(3000L, 9999L);
        assertThat(saved.longMap("second").asConcurrentMap().values())
                .containsExactlyElementsOf(
                        LongStream.of(keys).limit(kept).boxed().toList());
        assertThat(reports.take())
                .singleElement()
                .asString()
                .contains("1 map(s) are salvaged whole", " entries of map \"second\"", "are missing");

        assertThatThrownBy(() -> salvage(SimulatedDisk.of(flipped(files, "checkpoint-1.ebb", 0))))
                .hasMessageEndingWith("Nothing can be salvaged.");
    }

    @ParameterizedTest
    @ValueSource(strings = {"checkpoint-2.ebb", "log-2", "checkpoint-3.ebb", "log-3"})
    void verifyReplacesABadFileFromMemory(String name) throws IOException {
        Store store = grow(stores.watch(Durable.open(disk)), 3);
        store.verify();
        assertThat(reports.take()).isEmpty();
        try (SimulatedDisk.File file = disk.open(name, true)) {
            file.write(90, flipped(disk.files(), name, 90).get(name), 90, 1);
        }
        disk.watcher = (call, file) -> {
            if (call.equals("rename")) {
                throw new IOException("Read-only file system");
            }
        };
        assertThatThrownBy(store::verify)
                .hasMessageContainingAll(name, "Read-only file system")
                .isInstanceOfSatisfying(
                        StoreException.class, e -> assertThat(e.kind()).isEqualTo(StoreException.Kind.DAMAGED));

        disk.watcher = (call, file) -> {};
        Durable.await("the bad file to go", () -> !disk.files().containsKey(name));
        store.verify();
        reports.take();
        assertThat(Contents.of(stores.watch(Durable.open(disk.crash())))).isEqualTo(Contents.of(store));
        assertThat(reports.take()).isEmpty();
    }

    @Test
    void verifyWarnsOfAFileThatItHasReplaced() throws IOException {
        Store store = grow(stores.watch(Durable.open(disk)), 3);
        disk.delete("log-2");
        store.verify();
        assertThat(reports.take()).singleElement().asString().contains("log-2 is missing", "nothing is lost");
        assertThat(disk.files()).containsOnlyKeys("checkpoint-4.ebb", "log-4", "checkpoint-5.ebb", "log-5");
    }

    @Test
    void aCheckpointThatWasClearedAwayIsWrittenAgain() throws IOException {
        List<String> contents;
        try (Store store = grow(Durable.open(disk), 3)) {
            contents = Contents.of(store);
            disk.delete("checkpoint-2.ebb");
            disk.delete("checkpoint-3.ebb");
        }
        assertThat(Contents.of(stores.watch(Durable.open(disk.crash())))).isEqualTo(contents);
    }

    @Test
    void compactLeavesRemovedDataInNoFileAndStillTwoCopies() {
        Store store = stores.watch(Durable.open(disk));
        addAndRemoveSecret(store);
        assertThat(holdsSecret()).isTrue();
        store.compact();
        assertThat(holdsSecret()).isFalse();
        assertThat(disk.files().keySet())
                .filteredOn(name -> name.endsWith(".ebb"))
                .hasSize(2);
    }

    @Test
    void aHistoryKeepsRemovedDataForItsPeriod() {
        try (Store store = Durable.open(disk, WITH_HISTORY)) {
            addAndRemoveSecret(store);
            store.compact();
        }
        Durable.open(disk).close();
        assertThat(holdsSecret()).isTrue();
        Store store = stores.watch(Durable.open(disk, Log.Options.of(0, 200, 0)));
        addAndRemoveSecret(store);
        store.compact();
        Durable.await("the idle store to drop its history", () -> !holdsSecret());
    }

    @Test
    void aHistoryKeepsEachLogAndFewCheckpoints() {
        Store store = stores.watch(Durable.open(disk, WITH_HISTORY));
        long[] keys = new Random(1).longs(1000).toArray();
        LongMap large = store.longMap("large");
        store.write(tx -> large.putAll(tx, keys, keys, Long::sum));
        Durable.checkpoint(store);
        store.write(tx -> large.put(tx, 1, 1));
        grow(store, 9);
        assertThat(disk.files().keySet())
                .filteredOn(name -> name.startsWith("log"))
                .hasSize(11);
        assertThat(disk.files().keySet())
                .filteredOn(name -> name.endsWith(".ebb"))
                .contains("checkpoint-0.ebb", "checkpoint-9.ebb", "checkpoint-10.ebb")
                .hasSize(4);
        assertThat(Contents.of(stores.watch(Durable.open(disk.crash())))).isEqualTo(Contents.of(store));
    }

    @Test
    void aCrashWhileAHistoryIsDeletedLeavesNoGapUnlessAForceIsLeftOut() {
        crashWhileDeletingHistory(false);
        assertThatThrownBy(() -> crashWhileDeletingHistory(true)).hasMessageContaining("mixture");
    }

    @Test
    void aCheckpointThatAKilledProcessRenamedIsForcedBeforeOlderFilesGo() {
        crashAfterKillAtRename(false);
        assertThatThrownBy(() -> crashAfterKillAtRename(true)).hasMessageContaining("is missing");
    }

    @Test
    void filesOfAnOlderCopyOrOfAnotherStoreAreRefusedUntouched() {
        Store store = grow(stores.watch(Durable.open(disk)), 2);
        Map<String, byte[]> yesterday = disk.files();
        store.longMap("today");
        SimulatedDisk other = new SimulatedDisk();
        grow(stores.watch(Durable.open(other)), 3);
        for (int days = 0; days < 3; days++) {
            grow(store, 1);
            Map<String, byte[]> today = disk.files();
            assertMixtureIsRefused(today, yesterday);
            if (days == 0) {
                assertMixtureIsRefused(today, Map.of("log-3", other.files().get("log-3")));
                assertMixtureIsRefused(
                        today, Map.of("checkpoint-3.ebb", other.files().get("checkpoint-3.ebb")));
            }
        }
    }

    @Test
    void anOpenStoreDeletesNoFileOfAnother() throws IOException {
        SimulatedDisk other = new SimulatedDisk();
        grow(stores.watch(Durable.open(other)), 3);
        Store store = grow(stores.watch(Durable.open(disk)), 3);
        for (String name : List.of("checkpoint-2.ebb", "log-2")) {
            try (SimulatedDisk.File file = disk.open(name, true)) {
                file.write(0, other.files().get(name), 0, other.files().get(name).length);
            }
        }
        grow(store, 2);
        assertThat(disk.files()).containsKeys("checkpoint-2.ebb", "log-2").doesNotContainKey("log-3");
    }

    private static void assertMixtureIsRefused(Map<String, byte[]> folder, Map<String, byte[]> copiedOver) {
        Map<String, byte[]> files = new TreeMap<>(folder);
        files.putAll(copiedOver);
        SimulatedDisk mixed = SimulatedDisk.of(files);
        assertThatThrownBy(() -> Durable.open(mixed)).hasMessageContaining("holds a mixture");
        assertThat(mixed.hasUnforced()).isFalse();
        assertThat(mixed.files()).containsOnlyKeys(files.keySet());
    }

    private static void crashWhileDeletingHistory(boolean leavesOutForces) {
        SimulatedDisk disk = new SimulatedDisk();
        grow(Durable.open(disk, WITH_HISTORY), 4).close();
        List<SimulatedDisk> moments = new ArrayList<>();
        try (Store store = Durable.open(disk)) {
            disk.leavesOutForce = () -> leavesOutForces;
            disk.watcher = (call, file) -> {
                if (call.equals("delete") && file.startsWith("log")) {
                    moments.add(disk.kill());
                }
            };
            Durable.checkpoint(store);
        }
        Random random = new Random(1);
        assertThat(moments).hasSize(4);
        for (SimulatedDisk moment : moments) {
            for (int crash = 0; crash < 5; crash++) {
                Durable.open(moment.crash(random, 0.5, 0.5)).close();
            }
        }
    }

    private static void crashAfterKillAtRename(boolean leavesOutForces) {
        SimulatedDisk first = new SimulatedDisk();
        List<SimulatedDisk> moments = new ArrayList<>();
        try (Store store = grow(Durable.open(first), 1)) {
            first.watcher = (call, file) -> {
                if (call.equals("force") && first.files().containsKey("checkpoint-2.ebb")) {
                    moments.add(first.kill());
                }
            };
            Durable.checkpoint(store);
        }
        SimulatedDisk killed = moments.get(0);
        killed.leavesOutForce = () -> leavesOutForces;
        try (Store store = Durable.open(killed)) {
            killed.watcher = (call, file) -> {
                if (call.equals("delete") && file.equals("log-1")) {
                    moments.set(0, killed.kill());
                }
            };
            Durable.checkpoint(store);
        }
        Random random = new Random(1);
        for (int crash = 0; crash < 12; crash++) {
            Durable.open(moments.get(0).crash(random, 0.5, 1)).close();
        }
    }

    /** Adds generations, each with one commit in its log. */
    private static Store grow(Store store, int generations) {
        LongMap map = store.longMap("map");
        store.write(tx -> map.put(tx, map.size(tx), 0));
        for (int i = 0; i < generations; i++) {
            Durable.checkpoint(store);
            store.write(tx -> map.put(tx, map.size(tx), 0));
        }
        return store;
    }

    private static void addAndRemoveSecret(Store store) {
        OrderedMap<Long, String> customers = store.map("customers", Codecs.LONG, Codecs.STRING);
        store.write(tx -> customers.put(tx, 1L, SECRET));
        Durable.checkpoint(store);
        store.write(customers::clear);
    }

    private boolean holdsSecret() {
        return disk.files().values().stream().anyMatch(bytes -> new String(bytes, ISO_8859_1).contains(SECRET));
    }

    private static Map<String, byte[]> flipped(Map<String, byte[]> files, String name, int at) {
        Map<String, byte[]> changed = new TreeMap<>(files);
        byte[] bytes = files.get(name).clone();
        bytes[at] ^= (byte) (1 << at % 8);
        changed.put(name, bytes);
        return changed;
    }

    private Store salvage(SimulatedDisk damaged) {
        Settings settings = new Settings();
        settings.jmx = false;
        return stores.watch(
                Internals.open(settings, engine -> engine.salvage(damaged, new SimulatedDisk(), Durable.EACH_COMMIT)));
    }
}
