package dev.ebbstore.durability;

import static dev.ebbstore.testing.Failing.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.FolderFiles;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Restoring into a new folder, and going back to an earlier version. */
class RestoreTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final Stores stores = new Stores();
    private Path scratch;
    private Path folder;
    private Path backup;
    private Path target;

    @BeforeEach
    void nameTheFiles(@TempDir Path temporary) {
        scratch = temporary;
        folder = scratch.resolve("store");
        backup = scratch.resolve("backup.ebb");
        target = scratch.resolve("new/restored");
    }

    @AfterEach
    void closeBeforeTheFolderGoes() {
        stores.afterEach(null);
    }

    @Test
    void aBackupOrARunningFolderBecomesAFolderWithTheSameVersion() {
        Store owner = SampleMaps.fillSmall(openOwner());
        stores.watch(Store.builder().openReadOnly(folder)).checkpoint(backup);
        for (Path source : List.of(backup, folder)) {
            Path restored = scratch.resolve("from " + source.getFileName());
            try (Store store = Store.builder().restore(source, restored)) {
                assertThat(Contents.of(store)).isEqualTo(Contents.of(owner));
                store.longMap("added");
            }
            Store again = stores.watch(Store.builder().openExisting(restored));
            assertThat(Durable.version(again)).isEqualTo(Durable.version(owner) + 1);
            assertThat(Contents.of(again)).containsAll(Contents.of(owner));
        }
    }

    @Test
    void soDoFilesOfEarlierFormats() throws Exception {
        Path first = Path.of(Store.class.getResource("format-1.ebb").toURI());
        Store store = stores.watch(Store.builder().restore(first, target));
        assertThat(Contents.of(store)).isEqualTo(Contents.of(SampleMaps.fillSmall(stores.open())));
        assertThat(Durable.version(store)).isEqualTo(7);

        Path second = Path.of(Store.class.getResource("format-2").toURI());
        assertThat(history(second).keySet()).containsExactly(8L, 9L, 10L, 11L, 12L, 13L, 14L);
        assertThat(history(second).values()).containsOnly(Instant.EPOCH);
        assertThat(Contents.of(stores.watch(Store.builder().upTo(8).restore(second, folder))))
                .isEqualTo(Contents.of(FormatTwoTest.writeCheckpoint(stores.open())));
        assertFails(
                Kind.NOT_FOUND,
                "has no times",
                () -> Store.builder().upTo(Instant.now()).openReadOnly(second));
    }

    @Test
    void aReaderGoesOnWhenAFolderOfFormatTwoIsOpenedByThisRelease() throws Exception {
        FolderFiles.copy(Path.of(Store.class.getResource("format-2").toURI()), folder);
        Store reader = stores.watch(Store.builder().openReadOnly(folder));
        Store owner = openOwner();
        owner.longMap("added");
        assertThat(reader.catchUp()).isEqualTo(15);
        assertThat(Contents.of(reader)).isEqualTo(Contents.of(owner));
        assertThat(versionAt(Instant.MAX)).isEqualTo(15);
    }

    @Test
    void nothingIsOverwritten() throws IOException {
        SampleMaps.fillSmall(openOwner()).checkpoint(backup);
        Path closed = scratch.resolve("closed");
        Store.builder().open(closed).close();
        for (Path used : List.of(folder, closed)) {
            Map<String, String> files = FolderFiles.of(used);
            assertFails(
                    Kind.OTHER, "holds a store already", () -> Store.builder().restore(backup, used));
            assertFails(
                    Kind.OTHER, "holds a store already", () -> Store.builder().restore(used, used));
            assertThat(FolderFiles.of(used)).isEqualTo(files);
        }
        assertFails(Kind.OTHER, "did not put there", () -> Store.builder().restore(backup, scratch));
        assertThatThrownBy(() -> Store.builder().restore(folder, backup)).hasMessageContaining("it is a file");
        stores.watch(Store.builder().restore(backup));
    }

    @Test
    void aReadersBackupNeverReplacesAFileOfTheFolder() throws IOException {
        SampleMaps.fillSmall(openOwner());
        Store reader = stores.watch(Store.builder().openReadOnly(folder));
        Map<String, String> files = FolderFiles.of(folder);
        for (String name : List.of("checkpoint-0.ebb", "checkpoint-7.ebb", "log-0", "lock")) {
            assertThatThrownBy(() -> reader.checkpoint(folder.resolve(name))).hasMessageContaining(name);
        }
        assertThat(FolderFiles.of(folder)).isEqualTo(files);
    }

    @Test
    void aDamagedCutOrForeignSourceLeavesNothingBehind() throws IOException {
        SampleMaps.fillSmall(openOwner()).checkpoint(backup);
        byte[] whole = Files.readAllBytes(backup);
        Path bad = scratch.resolve("bad.ebb");
        for (int place = 0; place < whole.length; place += 1 + place / 4) {
            Files.write(bad, Arrays.copyOf(whole, place));
            assertRefused(Kind.DAMAGED, place == 0 ? "is empty" : "is truncated", bad);
            FolderFiles.flipBit(Files.write(bad, whole), place);
            assertRefused(Kind.DAMAGED, "damaged", bad);
        }
        assertRefused(Kind.DAMAGED, "not written by Ebbstore", Files.writeString(bad, "key,value\n1,2\n"));
        assertRefused(Kind.NOT_FOUND, "absent", scratch.resolve("absent"));
        assertRefused(Kind.NOT_FOUND, "holds no store", scratch);

        Path withoutLog = FolderFiles.copy(folder, scratch.resolve("without log"));
        Files.delete(withoutLog.resolve("log-0"));
        assertRefused(Kind.DAMAGED, "log-0 is missing", withoutLog);
        Path rotten = FolderFiles.copy(folder, scratch.resolve("rotten"));
        FolderFiles.flipBit(rotten.resolve("log-0"), 100);
        assertRefused(Kind.DAMAGED, "log-0 is damaged", rotten);
    }

    @Test
    void soDoesOneThatDoesNotFit() {
        Store owner = openOwner();
        OrderedMap<Long, byte[]> values = owner.map("values", Codecs.LONG, Codecs.BYTES);
        owner.write(tx -> values.put(tx, 1L, new byte[3 << 20]));
        assertThatThrownBy(() -> Store.builder().maxBytes(2 << 20).restore(folder, target))
                .isInstanceOf(StoreFullException.class)
                .hasMessageContaining("Raise maxBytes");
        assertThat(target.getParent()).doesNotExist();
    }

    @Test
    void everyVersionOfTheHistoryComesBack() {
        Store owner = openOwner();
        Map<Long, List<String>> contents = new HashMap<>();
        SampleMaps maps = SampleMaps.of(owner);
        Random random = new Random(1);
        for (int commit = 0; commit < 16; commit++) {
            owner.write(tx -> maps.change(tx, random, 10));
            contents.put(Durable.version(owner), Contents.of(owner));
            if (commit % 4 == 1) {
                Durable.checkpoint(owner);
            }
        }
        assertThat(history(folder).keySet()).hasSize(22).containsAll(contents.keySet());
        contents.forEach((version, expected) -> {
            try (Store past = Store.builder().upTo(version).openReadOnly(folder)) {
                assertThat(Durable.version(past)).isEqualTo(version);
                assertThat(Contents.of(past)).isEqualTo(expected);
                assertThat(past.catchUp()).isEqualTo(21);
                assertThat(Contents.of(past)).isEqualTo(contents.get(21L));
            }
        });
        assertThat(Contents.of(stores.watch(Store.builder().upTo(9).restore(folder))))
                .isEqualTo(contents.get(9L));
        Store.builder().upTo(9).restore(folder, target).close();
        assertThat(history(target).keySet()).containsExactly(9L);
        assertThat(Contents.of(stores.watch(Store.builder().open(target)))).isEqualTo(contents.get(9L));
    }

    @Test
    void aTimeChoosesTheLastVersionUpToIt() throws InterruptedException {
        Store owner = openOwner();
        for (int commit = 0; commit < 6; commit++) {
            Thread.sleep(3);
            owner.longMap("map " + commit);
            if (commit % 2 == 0) {
                Durable.checkpoint(owner);
            }
        }
        NavigableMap<Long, Instant> history = history(folder);
        assertThat(List.copyOf(history.values())).isSorted().doesNotHaveDuplicates();
        history.tailMap(1L).forEach((version, time) -> {
            assertThat(versionAt(time)).isEqualTo(version);
            assertThat(versionAt(time.minusNanos(1))).isEqualTo(version - 1);
        });
        assertFails(Kind.NOT_FOUND, "The oldest that it keeps is version 0 (20", () -> versionAt(Instant.MIN));
    }

    @Test
    void aVersionThatIsNotKeptIsRefusedWithTheNearest() {
        Store owner =
                stores.watch(Store.builder().syncInterval(Duration.ofHours(1)).open(folder));
        LongMap map = owner.longMap("map");
        for (int version = 2; version <= 20; version++) {
            long value = version;
            owner.write(tx -> map.put(tx, 0, value));
            if (version % 4 == 0) {
                owner.sync();
            }
            if (version <= 12 && version % 4 == 0) {
                Durable.checkpoint(owner);
            }
        }
        assertThat(history(folder).keySet()).containsExactly(8L, 12L, 16L, 20L);
        assertThat(refusalOf(3))
                .contains("does not keep version 3", "oldest that it keeps is version 8", "keepHistory");
        assertThat(refusalOf(10)).containsPattern("nearest that it keeps are version 8 .* and version 12");
        assertThat(refusalOf(13)).containsPattern("nearest that it keeps are version 12 .* and version 16");
        assertThat(refusalOf(21)).contains("newest that it keeps is version 20");
    }

    @Test
    void damageCostsOnlyTheVersionsBehindItInItsLog() throws IOException {
        Store owner = openOwner();
        owner.longMap("a");
        long damaged = owner.stats().logBytes() + 12;
        owner.longMap("b");
        owner.longMap("c");
        Durable.checkpoint(owner);
        owner.longMap("d");
        Path copy = FolderFiles.copy(folder, scratch.resolve("copy"));
        FolderFiles.flipBit(copy.resolve("log-0"), damaged);

        Map<Long, Instant> listed = new TreeMap<>();
        assertFails(Kind.DAMAGED, "log-0", () -> Store.history(copy, (time, version) -> listed.put(version, time)));
        assertThat(listed.keySet()).containsExactly(0L, 1L, 3L, 4L);
        listed.keySet()
                .forEach(version -> Store.builder().upTo(version).restore(copy).close());
        assertFails(Kind.DAMAGED, "log-0", () -> Store.builder().upTo(2).restore(copy));
    }

    @Test
    void upToIsNeverIgnored() throws IOException {
        SampleMaps.fillSmall(stores.open()).checkpoint(backup);
        Store.Builder builder = Store.builder().upTo(3);
        assertThatIllegalArgumentException().isThrownBy(() -> builder.upTo(-1));
        assertThatIllegalStateException().isThrownBy(builder::open);
        assertThatIllegalStateException().isThrownBy(() -> builder.open(target));
        assertThatIllegalStateException().isThrownBy(() -> builder.openExisting(target));
        assertThatIllegalStateException().isThrownBy(() -> builder.salvage(folder, target));
        byte[] bytes = Files.readAllBytes(backup);
        assertFails(Kind.NOT_FOUND, "only version 7", () -> builder.restore(new ByteArrayInputStream(bytes)));
        assertFails(Kind.NOT_FOUND, "only version 7", () -> builder.restore(backup));
        assertFails(Kind.NOT_FOUND, "only version 7", () -> builder.restore(backup, target));
        assertFails(
                Kind.NOT_FOUND,
                "only version 7",
                () -> builder.upTo(Instant.now()).restore(backup, target));
        assertThat(target.getParent()).doesNotExist();
        assertThat(Durable.version(stores.watch(builder.upTo(7).restore(backup, target))))
                .isEqualTo(7);
    }

    private Store openOwner() {
        return stores.watch(Store.builder().keepHistory(Duration.ofDays(1)).open(folder));
    }

    private void assertRefused(Kind kind, String message, Path source) {
        assertFails(kind, message, () -> Store.builder().restore(source, target));
        assertThat(target.getParent()).doesNotExist();
    }

    private String refusalOf(long version) {
        StoreException refusal = catchThrowableOfType(
                StoreException.class, () -> Store.builder().upTo(version).restore(folder, target));
        assertThat(refusal.kind()).isEqualTo(Kind.NOT_FOUND);
        assertThat(target.getParent()).doesNotExist();
        return refusal.getMessage();
    }

    private long versionAt(Instant time) {
        try (Store past = Store.builder().upTo(time).openReadOnly(folder)) {
            return Durable.version(past);
        }
    }

    private static NavigableMap<Long, Instant> history(Path folder) {
        NavigableMap<Long, Instant> times = new TreeMap<>();
        Store.history(
                folder, (time, version) -> assertThat(times.put(version, time)).isNull());
        return times;
    }
}
