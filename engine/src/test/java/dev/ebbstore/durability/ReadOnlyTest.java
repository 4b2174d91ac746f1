package dev.ebbstore.durability;

import static dev.ebbstore.testing.Failing.assertFails;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Client;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongDiff;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.FolderFiles;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A read-only store beside an owner in the same process. */
class ReadOnlyTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final Stores stores = new Stores();
    private Path scratch;
    private Path folder;
    private Store owner;

    @BeforeEach
    void openTheOwner(@TempDir Path temporary) {
        scratch = temporary;
        folder = scratch.resolve("store");
        owner = stores.watch(Store.builder().open(folder));
    }

    @AfterEach
    void closeBeforeTheFolderGoes() {
        stores.afterEach(null);
    }

    @ParameterizedTest
    @EnumSource(WriterMode.class)
    void itFollowsEveryKindOfChangeAcrossCheckpointsAndRestarts(WriterMode mode) {
        Store reader = stores.watch(Store.builder().writerMode(mode).openReadOnly(folder));
        assertThat(reader.catchUp()).isZero();
        Random random = new Random(mode.ordinal());
        for (int round = 0; round < 30; round++) {
            SampleMaps maps = SampleMaps.of(owner);
            String copy = "copy " + random.nextInt(3);
            String renamed = "copy " + random.nextInt(3);
            owner.write(tx -> maps.change(tx, random, 20));
            owner.write(tx -> {
                if (!tx.dropMap(copy)) {
                    LongMap made = maps.sums().copy(tx, copy);
                    made.put(tx, random.nextLong(), 1);
                }
            });
            if (!copy.equals(renamed) && owner.stats().entriesByMap().containsKey(copy)) {
                owner.write(tx -> {
                    tx.dropMap(renamed);
                    tx.renameMap(copy, renamed);
                });
            }
            for (int checkpoints = random.nextInt(12) - 7; checkpoints > 0; checkpoints--) {
                owner.write(tx -> maps.change(tx, random, 1));
                Durable.checkpoint(owner);
            }
            if (round % 10 == 5) {
                owner.close();
                owner = stores.watch(Store.builder().open(folder));
            }
            if (random.nextInt(4) > 0) {
                assertCatchesUp(reader);
            }
        }
        assertCatchesUp(reader);
        long last = owner.read(SampleMaps.of(owner).latest()::aggregate);
        assertThat(reader.<Long>read(SampleMaps.of(reader).latest()::aggregate)).isEqualTo(last);
    }

    @Test
    void catchingUpTakesWorkInProportionToTheChange() {
        LongMap written = owner.longMap("map");
        long[] keys = LongStream.range(0, 100_000).toArray();
        owner.write(tx -> written.putAll(tx, keys, keys, Long::sum));
        Store reader = openReader();
        LongMap map = reader.longMap("map");
        try (Snapshot before = reader.snapshot()) {
            long liveBytes = reader.stats().liveBytes();
            owner.write(tx -> written.put(tx, 5, -1));
            Durable.checkpoint(owner);
            owner.write(tx -> written.remove(tx, 70_000));
            assertThat(reader.catchUp()).isEqualTo(before.version() + 2);
            assertThat(reader.stats().liveBytes()).isLessThan(liveBytes + liveBytes / 10);

            List<Long> changed = new ArrayList<>();
            try (Snapshot after = reader.snapshot()) {
                for (LongDiff diff = map.diff(before, after); diff.next(); ) {
                    changed.add(diff.key());
                }
            }
            assertThat(changed).containsExactly(5L, 70_000L);
            assertThat(map.getOrDefault(before, 5, 0)).isEqualTo(5);
        }
    }

    @Test
    void itRefusesEveryWayToWrite() throws IOException {
        SampleMaps.fillSmall(owner);
        Map<String, String> files = FolderFiles.of(folder);
        Store reader = openReader();
        OrderedMap<String, Long> counts = SampleMaps.of(reader).counts();
        try (Client client = reader.client()) {
            for (ThrowingCallable write : List.<ThrowingCallable>of(
                    reader::begin,
                    client::begin,
                    reader::batcher,
                    reader::compact,
                    () -> reader.tryBegin(Duration.ZERO),
                    () -> reader.write(tx -> {}),
                    () -> reader.longMap("new"),
                    () -> counts.asConcurrentMap().put("a", 1L))) {
                assertThatIllegalStateException().isThrownBy(write).withMessageContaining("openReadOnly");
            }
        }
        assertThatIllegalStateException().isThrownBy(owner::catchUp).withMessageContaining("openReadOnly");
        reader.sync();
        reader.trim();
        assertCatchesUp(reader);
        reader.close();
        assertThatIllegalStateException().isThrownBy(reader::catchUp).withMessageContaining("closed");
        assertThat(FolderFiles.of(folder)).isEqualTo(files);
    }

    @Test
    void itNeitherTakesTheOwnersLockNorKeepsAnOwnerOut() {
        Store reader = openReader();
        openReader().close();
        assertFails(Kind.LOCKED, "in use", () -> Store.builder().open(folder));
        owner.close();
        owner = stores.watch(Store.builder().open(folder));
        owner.longMap("map");
        assertCatchesUp(reader);
    }

    @Test
    void aFullReaderStaysAsItWasAndGoesOnWithMoreRoom() {
        OrderedMap<Long, byte[]> values = owner.map("values", Codecs.LONG, Codecs.BYTES);
        Store reader = stores.watch(Store.builder().maxBytes(2 << 20).openReadOnly(folder));
        for (long key : List.of(1L, 2L, 3L)) {
            owner.write(tx -> values.put(tx, key, new byte[1 << 20]));
        }
        assertThatThrownBy(reader::catchUp)
                .isInstanceOf(StoreFullException.class)
                .hasMessageContaining("maxBytes");
        assertThat(Durable.version(reader)).isEqualTo(1);
        reader.maxBytes(16 << 20);
        assertThat(reader.catchUp()).isEqualTo(4);
        assertThat(reader.stats().entriesByMap()).isEqualTo(Map.of("values", 3L));
    }

    @Test
    void anyFailedAllocationLeavesItAbleToCatchUp() {
        SampleMaps maps = SampleMaps.of(owner);
        Store reader = openReader();
        Random random = new Random(1);
        int failures = 0;
        for (int allocation = 1; allocation < 40; allocation++) {
            owner.write(tx -> maps.change(tx, random, 2));
            owner.write(tx -> maps.change(tx, random, 2));
            Internals.heap(reader).failAllocation(allocation);
            try {
                reader.catchUp();
            } catch (StoreFullException planted) {
                failures++;
            }
            Internals.heap(reader).failAllocation(0);
            assertCatchesUp(reader);
        }
        assertThat(failures).isGreaterThan(5);
    }

    @Test
    void catchingUpWakesThoseWhoAwaitAVersion() {
        Store reader = openReader();
        CompletableFuture<Boolean> waiter =
                CompletableFuture.supplyAsync(() -> reader.awaitVersion(1, Duration.ofMinutes(1)));
        owner.longMap("map");
        reader.catchUp();
        assertThat(waiter.join()).isTrue();
    }

    @Test
    void itDoesNotFollowAFolderThatIsGoneReplacedOrPutBack() throws IOException {
        LongMap map = owner.longMap("map");
        Path copy = FolderFiles.copy(folder, scratch.resolve("copy"));
        owner.write(tx -> map.put(tx, 1, 1));
        Store reader = openReader();
        owner.close();

        Path moved = Files.move(folder, scratch.resolve("moved"));
        assertFails(Kind.NOT_FOUND, "no such folder", reader::catchUp);

        Files.move(copy, folder);
        assertFails(Kind.OTHER, "gone back from version 2 to 1", reader::catchUp);

        Files.move(folder, copy);
        try (Store other = Store.builder().open(folder)) {
            SampleMaps.fillSmall(other);
        }
        assertFails(Kind.OTHER, "another store", reader::catchUp);

        Files.move(folder, scratch.resolve("other"));
        Files.move(moved, folder);
        owner = stores.watch(Store.builder().open(folder));
        owner.longMap("later");
        assertCatchesUp(reader);
    }

    @Test
    void itReadsAroundADamagedCheckpointWhichVerifyReports() throws IOException {
        SampleMaps.fillSmall(owner);
        Durable.checkpoint(owner);
        owner.longMap("later");
        Path copy = FolderFiles.copy(folder, scratch.resolve("copy"));
        FolderFiles.flipBit(copy.resolve("checkpoint-1.ebb"), 200);
        try (Store reader = Store.builder().openReadOnly(copy)) {
            assertThat(Contents.of(reader)).isEqualTo(Contents.of(owner));
            assertThat(reports.take()).singleElement().asString().contains("checkpoint-1.ebb", "nothing is lost");
            assertFails(Kind.DAMAGED, "checkpoint-1.ebb", reader::verify);
        }
    }

    @Test
    void damageInTheLogChangesNothing() throws IOException {
        LongMap map = owner.longMap("map");
        Store reader = openReader();
        owner.write(tx -> map.put(tx, 1, 1));
        long damaged = owner.stats().logBytes() + 12;
        owner.write(tx -> map.put(tx, 2, 2));
        owner.write(tx -> map.put(tx, 3, 3));
        FolderFiles.flipBit(folder.resolve("log-0"), damaged);
        assertFails(Kind.DAMAGED, "log-0", reader::catchUp);
        assertThat(Durable.version(reader)).isEqualTo(1);

        Durable.checkpoint(owner);
        assertCatchesUp(reader);
        reader.close();
        owner.close();
    }

    private Store openReader() {
        return stores.watch(Store.builder().openReadOnly(folder));
    }

    private void assertCatchesUp(Store reader) {
        assertThat(reader.catchUp()).isEqualTo(Durable.version(owner)).isEqualTo(Durable.version(reader));
        assertThat(Contents.of(reader)).isEqualTo(Contents.of(owner));
    }
}
