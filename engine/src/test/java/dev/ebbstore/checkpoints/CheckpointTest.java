package dev.ebbstore.checkpoints;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.internal.io.AtomicFile;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.LongStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

class CheckpointTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @TempDir
    Path folder;

    private Path file;

    @BeforeEach
    void nameTheFile() {
        file = folder.resolve("store.ebb");
    }

    @Test
    void everyShapeOfMapSurvives() {
        Store store = stores.open();
        SampleMaps maps = SampleMaps.of(store);
        byte[] large = new byte[300_000];
        new Random(1).nextBytes(large);
        store.write(tx -> {
            maps.change(tx, new Random(2), 3000);
            maps.files().put(tx, "k".repeat(4096), large);
        });
        store.checkpoint(file);
        Store restored = restore();
        assertThat(Contents.of(restored)).isEqualTo(Contents.of(store));
        SampleMaps again = SampleMaps.of(restored);
        try (Snapshot before = store.snapshot();
                Snapshot after = restored.snapshot()) {
            assertThat(again.sums().aggregate(after, 5, 1500))
                    .isEqualTo(maps.sums().aggregate(before, 5, 1500));
            assertThat(again.index().matchAny(after, List.of("all", "t3"), 5))
                    .hasSize(5)
                    .isEqualTo(maps.index().matchAny(before, List.of("all", "t3"), 5));
        }
    }

    @Test
    void anEmptyStoreSurvives() {
        stores.open().checkpoint(file);
        assertThat(Contents.of(restore())).isEmpty();
    }

    @Test
    void formatOneStaysReadable() throws Exception {
        Path fixture =
                Path.of(getClass().getResource("/dev/ebbstore/format-1.ebb").toURI());
        Store restored = stores.watch(Store.builder().restore(fixture));
        assertThat(Contents.of(restored)).isEqualTo(Contents.of(SampleMaps.fillSmall(stores.open())));
        try (Snapshot now = restored.snapshot()) {
            assertThat(now.maps().stream()
                            .map(map -> String.join(
                                    " ",
                                    map.name(),
                                    map.kind().name(),
                                    map.keyCodec(),
                                    map.valueCodec(),
                                    map.aggregate().orElse("-"),
                                    Long.toString(map.size()))))
                    .containsExactly(
                            "counts ORDERED_MAP string long max 2",
                            "empty LONG_MAP long long - 0",
                            "files é潮 ORDERED_MAP string bytes - 2",
                            "index INVERTED_INDEX term postings max 3",
                            "latest LONG_MAP long long last 70",
                            "sums LONG_MAP long long sum 2");
        }
    }

    @Test
    void aUsersAggregateIsComputedAtFirstUseEvenForOlderSnapshots() {
        Store store = stores.open();
        Aggregate total = Aggregate.of("total", 0, Long::sum);
        LongMap map = store.longMap("map", total);
        long[] numbers = LongStream.rangeClosed(1, 10_000).toArray();
        store.write(tx -> map.putAll(tx, numbers, numbers, Long::sum));
        store.checkpoint(file);
        restore().checkpoint(file);
        Store restored = restore();
        try (Snapshot older = restored.snapshot()) {
            assertThatIllegalArgumentException().isThrownBy(() -> restored.longMap("map"));
            restored.write(tx -> assertThatIllegalStateException().isThrownBy(() -> restored.longMap("map", total)));
            Aggregate failing = Aggregate.of("total", 0, (sum, value) -> sum + 1 / (value == 9000 ? 0 : 1));
            assertThatThrownBy(() -> restored.longMap("map", failing)).isInstanceOf(ArithmeticException.class);
            restored.verify();
            assertThat(restored.longMap("map", total).aggregate(older, 1, 9000)).isEqualTo(9000 * 9001 / 2);
            assertThatIllegalArgumentException().isThrownBy(() -> restored.longMap("map", failing));
        }
    }

    @Test
    void holdsOneVersionWhileAWriterGoesOn() throws InterruptedException {
        Store store = stores.open();
        CheckpointingChild.Ledger ledger = new CheckpointingChild.Ledger(store);
        AtomicBoolean stop = new AtomicBoolean();
        Thread writer = new Thread(() -> {
            while (!stop.get()) {
                ledger.transfer();
            }
        });
        writer.start();
        try {
            for (int i = 0; i < 10; i++) {
                store.checkpoint(file);
                CheckpointingChild.Ledger.assertBalanced(file);
            }
        } finally {
            stop.set(true);
            writer.join();
        }
    }

    @Test
    void aFailedWriteLeavesThePreviousFileAndNothingElse() throws IOException {
        Files.writeString(file, "previous");
        assertThatIOException()
                .isThrownBy(() -> AtomicFile.replace(file, out -> {
                    out.write(new byte[1000]);
                    throw new IOException("No space left on device");
                }));
        assertThat(file).hasContent("previous");
        assertThat(folder.toFile().list()).containsExactly("store.ebb");
    }

    @Test
    void anInterruptFailsThatCallAloneAndKeepsTheFlag() {
        Store store = stores.open();
        store.checkpoint(file);
        SampleMaps.fillSmall(store);
        for (Runnable call : List.<Runnable>of(() -> store.checkpoint(file), this::restore)) {
            Thread.currentThread().interrupt();
            try {
                assertThatThrownBy(call::run).isInstanceOf(StoreException.class).hasMessageContaining("interrupted");
            } finally {
                assertThat(Thread.interrupted()).isTrue();
            }
        }
        assertThat(Contents.of(restore())).isEmpty();
        assertThat(folder.toFile().list()).containsExactly("store.ebb");
        store.checkpoint(file);
        assertThat(Contents.of(restore())).isEqualTo(Contents.of(store));
    }

    @Test
    void aRestoreThatRunsOutAtAnyAllocationFreesItsStore() {
        SampleMaps.fillSmall(stores.open()).checkpoint(file);
        int failures = 0;
        while (true) {
            Store store = stores.open();
            Internals.heap(store).failAllocation(failures + 1);
            try {
                Internals.of(store).restore(file, null);
                Internals.heap(store).failAllocation(0);
                break;
            } catch (StoreFullException expected) {
                assertThat(Internals.heap(store).reservedBytes()).isZero();
                failures++;
            }
        }
        assertThat(failures).isGreaterThan(15);
    }

    @Test
    void keepsALinkAndThePermissionsAndRemovesLeftovers() throws IOException {
        Files.createFile(file, PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
        Path link = Files.createSymbolicLink(folder.resolve("link"), file);
        Files.createFile(folder.resolve(".ebb-" + ProcessHandle.current().pid() + "-ab.tmp"));
        stores.open().checkpoint(link);
        assertThat(link).isSymbolicLink();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(file)))
                .isEqualTo("rw-------");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("store.ebb", "link");
        assertThat(Contents.of(restore())).isEmpty();
    }

    @Test
    void aWrongPathIsNamed() {
        Store store = stores.open();
        assertThatThrownBy(this::restore).hasMessage("Cannot read checkpoint " + file + ": no such file or folder.");
        assertThatThrownBy(() -> store.checkpoint(file.resolve("below"))).hasMessageContaining("no such file");
        assertThatThrownBy(() -> store.checkpoint(folder)).hasMessageContaining("not a regular file");
        store.close();
        assertThatIllegalStateException().isThrownBy(() -> store.checkpoint(file));
    }

    @Test
    @Tag("stress")
    void theLargestValueSurvives() {
        byte[] value = new byte[1 << 30];
        new Random(3).nextBytes(value);
        int hash = Arrays.hashCode(value);
        try (Store store = Store.builder().open()) {
            OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
            store.write(tx -> map.put(tx, 1L, value));
            store.checkpoint(file);
        }
        Arrays.fill(value, (byte) 0);
        Store restored = restore();
        try (Snapshot now = restored.snapshot()) {
            restored.map("map", Codecs.LONG, Codecs.BYTES).read(now, 1L, value, 0);
        }
        assertThat(Arrays.hashCode(value)).isEqualTo(hash);
    }

    private Store restore() {
        return stores.watch(Store.builder().restore(file));
    }
}
