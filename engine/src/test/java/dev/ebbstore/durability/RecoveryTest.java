package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Savepoint;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriterMode;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import dev.ebbstore.tree.edit.Editor;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every kind of operation comes back from the log as it was, and costs there what it costs in memory. */
class RecoveryTest {
    private static final int MAPS = 4;

    @RegisterExtension
    final Stores stores = new Stores();

    private SimulatedDisk disk = new SimulatedDisk();

    @ParameterizedTest
    @CsvSource({"1, EXCLUSIVE, PSWF", "2, OPTIMISTIC, PSLF", "3, EXCLUSIVE, RCU"})
    void randomOperationsComeBack(long seed, WriterMode mode, Reclamation reclamation) {
        Random random = new Random(seed);
        for (int life = 0; life < 3; life++) {
            Store store = Durable.open(disk, Durable.ON_SYNC, settings -> {
                settings.writerMode = mode;
                settings.reclamation = reclamation;
            });
            for (int step = 0; step < 40; step++) {
                change(store, random);
                if (random.nextInt(3) == 0) {
                    store.sync();
                }
            }
            assertComesBack(store);
            ByteArrayOutputStream checkpoint = new ByteArrayOutputStream();
            store.checkpoint(checkpoint);
            assertSame(
                    stores.watch(Store.builder().restore(new ByteArrayInputStream(checkpoint.toByteArray()))), store);
            SimulatedDisk left = disk.crash();
            Stores.verifyAndClose(store);
            disk = left;
        }
    }

    @Test
    @Tag("stress")
    void fromManySeeds() {
        for (long seed = 10; seed < 200; seed++) {
            disk = new SimulatedDisk();
            randomOperationsComeBack(seed, WriterMode.EXCLUSIVE, Reclamation.PSWF);
            stores.afterEach(null);
        }
    }

    @Test
    void operationsOnWholeRangesTakeFewBytes() {
        Store store = stores.watch(Durable.open(disk));
        LongMap map = store.longMap("map", Aggregate.SUM);
        long[] numbers = LongStream.range(0, 100_000).map(n -> n * 0x9E37_79B9L).toArray();
        store.write(tx -> map.putAll(tx, numbers, numbers, Long::sum));
        for (int i = 0; i < 20; i++) {
            store.longMap("bystander " + i, Aggregate.SUM);
        }

        assertLogs(store, 60, tx -> map.put(tx, 5, 5));
        assertLogs(store, 80, tx -> map.copy(tx, "copy"));
        assertLogs(store, 1500, tx -> map.split(tx, numbers[30_000], "high"));
        LongMap high = store.longMap("high", Aggregate.SUM);
        assertLogs(store, 1500, tx -> {
            map.join(tx, high);
            tx.dropMap("high");
        });
        assertLogs(store, 80, tx -> map.removeRange(tx, numbers[10], numbers[90_000]));
        LongMap copy = store.longMap("copy", Aggregate.SUM);
        assertLogs(store, 80, tx -> {
            map.clear(tx);
            map.union(tx, copy, Long::sum);
        });
        assertLogs(store, 3000, tx -> {
            LongMap changed = map.copy(tx, "changed at once");
            changed.put(tx, -1, 1);
            changed.put(tx, numbers[50_000], 1);
        });
        assertLogs(store, 40, map::clear);
        assertLogs(store, 40, tx -> rename(tx, copy, "renamed"));
        assertComesBack(store);
        assertThat(store.stats().entriesByMap()).containsKey("renamed").doesNotContainKey("copy");
    }

    @Test
    void aKeyThatIsWrittenOftenIsLoggedOnce() {
        Store store = stores.watch(Durable.open(disk, Durable.ON_SYNC));
        LongMap map = store.longMap("map");
        for (long i = 0; i < 1000; i++) {
            long value = i;
            store.write(tx -> map.put(tx, 1, value));
        }
        assertThat(store.stats().unsyncedCommits()).isEqualTo(1001);
        assertComesBack(store);
        assertThat(store.stats().unsyncedCommits()).isZero();
        assertThat(store.stats().forces()).isOne();
        assertThat(store.stats().logBytes()).isLessThan(150);
    }

    @Test
    void compactionLogsNoEntryAndStillGivesMemoryBack() {
        Store store = stores.watch(Durable.open(disk, Durable.ON_SYNC));
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        OrderedMap<Long, byte[]> filler = store.map("filler", Codecs.LONG, Codecs.BYTES);
        SampleMaps maps = SampleMaps.of(store);
        store.write(tx -> {
            for (long key = 0; key < 8000; key++) {
                (key % 10 == 0 ? map : filler).put(tx, key, new byte[1000]);
            }
            maps.change(tx, new Random(1), 300);
        });
        store.write(filler::clear);
        store.sync();
        long logged = store.stats().logBytes();
        assertThat(Internals.of(store).compaction.compact()).isGreaterThan(4 << 20);
        assertThat(store.stats().logBytes() - logged).isBetween(1L, 2000L);
        assertComesBack(store);
    }

    @Test
    void aUsersAggregateIsComputedAfterRecovery() {
        Store store = stores.watch(Durable.open(disk));
        SampleMaps maps = SampleMaps.of(store);
        store.write(tx -> maps.change(tx, new Random(1), 500));
        Store recovered = stores.watch(Durable.open(disk.crash()));
        LongMap latest = SampleMaps.of(recovered).latest();
        try (Snapshot before = store.snapshot();
                Snapshot after = recovered.snapshot()) {
            assertThat(latest.aggregate(after, Long.MIN_VALUE, 0))
                    .isNotZero()
                    .isEqualTo(maps.latest().aggregate(before, Long.MIN_VALUE, 0));
        }
    }

    private void assertLogs(Store store, long mostBytes, Consumer<Transaction> operation) {
        long before = store.stats().logBytes();
        store.write(operation);
        assertThat(store.stats().logBytes() - before).isBetween(1L, mostBytes);
    }

    private void assertComesBack(Store store) {
        store.sync();
        Store recovered = stores.watch(Durable.open(disk.crash()));
        assertThat(Durable.version(recovered)).isEqualTo(Durable.version(store));
        assertSame(recovered, store);
    }

    private static void assertSame(Store loaded, Store original) {
        assertThat(Contents.of(loaded)).isEqualTo(Contents.of(original));
        assertThat(loaded.stats().liveBytes()).isLessThan(original.stats().liveBytes() * 103 / 100 + 8000);
    }

    /** Gives a map's record in the catalog another name, and keeps its id. */
    static void rename(Transaction tx, LongMap map, String name) {
        MapHandle handle = Internals.of(map);
        Catalog catalog = handle.catalog;
        try (Access access = Internals.of(tx).enter()) {
            Editor editor = new Editor(catalog.heap, access.changes().allocator());
            long names = catalog.heap.retain(VersionRoot.names(catalog.heap, access.base()));
            names = editor.remove(catalog.namesTree, names, MapRecord.key(handle.name));
            names = editor.put(
                    catalog.namesTree,
                    names,
                    MapRecord.key(name),
                    new MapRecord(name, handle.id, handle.type).encode());
            access.changes().relocate(VersionRoot.roots(catalog.heap, access.base()), names);
            editor.allocator().release(names);
        }
    }

    private static void change(Store store, Random random) {
        SampleMaps samples = SampleMaps.of(store);
        int one = random.nextInt(MAPS);
        String other = String.valueOf((one + 1 + random.nextInt(MAPS - 1)) % MAPS);
        LongMap numbers = store.longMap("numbers " + one, Aggregate.SUM);
        LongMap otherNumbers = store.longMap("numbers " + other, Aggregate.SUM);
        OrderedMap<String, byte[]> files = store.map("files " + one, Codecs.STRING, Codecs.BYTES);
        OrderedMap<String, byte[]> otherFiles = store.map("files " + other, Codecs.STRING, Codecs.BYTES);
        long key = random.nextInt(100_000);
        int kind = random.nextInt(14);
        switch (kind) {
            case 12 -> store.compact();
            case 13 -> Durable.checkpoint(store);
            default ->
                store.write(tx -> {
                    switch (kind) {
                        case 0 -> samples.change(tx, random, 1 + random.nextInt(60));
                        case 1, 2 -> {
                            long[] keys = random.longs(random.nextInt(6000), key, key + 30_000)
                                    .toArray();
                            numbers.putAll(tx, keys, keys, Long::sum);
                            putFiles(tx, files, random, 300);
                        }
                        case 3 -> {
                            random.longs(20, 0, 130_000).forEach(any -> numbers.put(tx, any, random.nextLong()));
                            putFiles(tx, files, random, 3);
                        }
                        case 4 -> {
                            numbers.removeRange(tx, key, key + random.nextInt(20_000));
                            files.remove(tx, "some/folder/" + random.nextInt(1000));
                        }
                        case 5 -> {
                            tx.dropMap(otherNumbers.name());
                            tx.dropMap(otherFiles.name());
                            numbers.copy(tx, otherNumbers.name());
                            files.copy(tx, otherFiles.name());
                        }
                        case 6 -> {
                            tx.dropMap(otherNumbers.name());
                            tx.dropMap(otherFiles.name());
                            numbers.split(tx, key, otherNumbers.name());
                            files.split(tx, "some/folder/" + random.nextInt(1000), otherFiles.name());
                        }
                        case 7 -> {
                            numbers.union(tx, otherNumbers, Long::sum);
                            files.union(tx, otherFiles, (earlier, later) -> later);
                        }
                        case 8 -> numbers.filter(tx, (any, value) -> any % 7 != 0);
                        case 9 -> numbers.difference(tx, otherNumbers);
                        case 10 -> numbers.clear(tx);
                        default -> {
                            numbers.put(tx, key, 1);
                            try (Savepoint before = tx.savepoint()) {
                                files.clear(tx);
                                before.rollback();
                            }
                        }
                    }
                });
        }
    }

    private static void putFiles(Transaction tx, OrderedMap<String, byte[]> files, Random random, int most) {
        for (int i = random.nextInt(most); i >= 0; i--) {
            byte[] file = new byte[random.nextInt(1 << random.nextInt(12))];
            random.nextBytes(file);
            files.put(tx, "some/folder/" + random.nextInt(1000), file);
        }
    }
}
