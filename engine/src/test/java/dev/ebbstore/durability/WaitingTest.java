package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.management.ThreadMXBean;
import dev.ebbstore.Batcher;
import dev.ebbstore.Client;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Producer;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriterMode;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Who waits for the disk, who does not, and for how long. */
class WaitingTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    private final SimulatedDisk disk = new SimulatedDisk();
    private final CompletableFuture<Void> stalled = new CompletableFuture<>();
    private final CompletableFuture<Void> resumed = new CompletableFuture<>();

    @AfterEach
    void resume() {
        resumed.complete(null);
    }

    @ParameterizedTest
    @EnumSource(WriterMode.class)
    void commitsThatArriveTogetherShareAForceAndReadersDoNotWait(WriterMode mode) {
        Store store = stores.watch(Durable.open(disk, Durable.EACH_COMMIT, settings -> settings.writerMode = mode));
        LongMap map = store.longMap("map");
        stallAt("force", "log-0");
        Background first = new Background(() -> store.write(tx -> map.put(tx, -1, 1)));
        stalled.join();
        List<Background> others = IntStream.range(0, 10)
                .mapToObj(key -> new Background(() -> store.write(tx -> map.put(tx, key, 1))))
                .toList();
        Durable.await("all to commit", () -> store.stats().unsyncedCommits() == 11);
        try (Snapshot now = store.snapshot()) {
            assertThat(map.size(now)).isEqualTo(11);
        }
        Background idle = new Background(() -> store.write(tx -> map.remove(tx, 99))).awaitParked();
        Background interrupted =
                new Background(() -> assertThatThrownBy(store::sync).hasMessageContaining("Interrupted"));
        interrupted.awaitParked().thread.interrupt();
        interrupted.finish();
        assertThat(others).allMatch(other -> other.thread.isAlive());

        resume();
        first.finish();
        idle.finish();
        others.forEach(Background::finish);
        assertThat(store.stats().forces()).isEqualTo(3);
        assertThat(entriesAfterCrash()).isEqualTo(11);
    }

    @Test
    void aFlushFollowsTheStoresSetting() {
        Store store = stores.watch(Durable.open(disk));
        try (Batcher batcher = store.batcher()) {
            Producer producer = batcher.producer();
            producer.put(store.longMap("map"), 1, 1);
            producer.flush();
            assertThat(entriesAfterCrash()).isOne();
        }
    }

    @Test
    void manyStoresWithAnIntervalShareAFewThreads() {
        List<SimulatedDisk> disks =
                Stream.generate(SimulatedDisk::new).limit(40).toList();
        Set<Thread> writers = ConcurrentHashMap.newKeySet();
        List<Store> opened = disks.stream()
                .map(each -> stores.watch(Durable.open(each, Log.Options.withInterval(5_000_000))))
                .toList();
        disks.forEach(each -> each.watcher = (call, file) -> writers.add(Thread.currentThread()));
        opened.forEach(store -> store.longMap("map"));
        for (int i = 0; i < disks.size(); i++) {
            Store store = opened.get(i);
            Durable.await("the commit to be written", () -> store.stats().unsyncedCommits() == 0);
            try (Store recovered = Durable.open(disks.get(i).crash())) {
                assertThat(Durable.version(recovered)).isOne();
            }
        }
        assertThat(writers).hasSizeBetween(1, 10).doesNotContain(Thread.currentThread());
    }

    @Test
    void aClientAllocatesNothingWithAnInterval() {
        Store store = stores.watch(Durable.open(disk, Durable.ON_SYNC));
        LongMap map = store.longMap("map");
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        try (Client client = store.client()) {
            for (int round = 0; round < 20 && least > 0; round++) {
                store.sync();
                long before = threads.getCurrentThreadAllocatedBytes();
                for (int i = 0; i < 5000; i++) {
                    try (Transaction tx = client.begin()) {
                        map.put(tx, i % 100, i + round);
                        tx.commit();
                    }
                }
                least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
            }
        }
        assertThat(least).isZero();
    }

    @Test
    void aWriterWaitsForADiskThatHasStalledUntilItIsInterrupted() {
        Store store = stores.watch(Durable.open(disk, Log.Options.withInterval(TimeUnit.MILLISECONDS.toNanos(1))));
        stallAt("force", "log-0");
        LongMap map = store.longMap("map");
        Background writer = new Background(() -> assertThatThrownBy(() -> {
                    for (long value = 0; true; value++) {
                        long next = value;
                        store.write(tx -> map.put(tx, 1, next));
                    }
                })
                .hasMessageContaining("waiting for the disk to catch up"));
        stalled.join();
        Durable.await("the writer to be held back", () -> writer.thread.getState() == Thread.State.TIMED_WAITING);
        writer.thread.interrupt();
        writer.finish();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1000})
    void theFolderStaysWithinItsBoundUnderAWriterThatOutrunsTheDisk(int intervalMillis) {
        long slack = 100_000;
        long data = 40 * 5_000;
        Store store = stores.watch(Durable.open(disk, Durable.withSlack(Duration.ofMillis(intervalMillis), slack)));
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        AtomicLong most = new AtomicLong();
        disk.watcher = (call, file) -> {
            most.accumulateAndGet(folderBytes(), Math::max);
            LockSupport.parkNanos(file.endsWith(".tmp") ? 5_000_000 : 0);
        };
        Random random = new Random(1);
        for (long key = 0; key < 600; key++) {
            byte[] value = new byte[5_000];
            random.nextBytes(value);
            long next = key % 40;
            store.write(tx -> map.put(tx, next, value));
            LockSupport.parkNanos(intervalMillis == 0 ? 0 : 200_000);
        }
        // The zeros ahead of a log do not shrink with the slack.
        assertThat(most.get()).isBetween(2 * data, 3 * data + 4 * slack + 2 * (256 << 10));

        store.write(map::clear);
        store.sync();
        Durable.await(
                "the folder to shrink with the data",
                () -> store.stats().logBytes() < slack
                        && disk.files().entrySet().stream()
                                .allMatch(file -> file.getKey().startsWith("log") || file.getValue().length < 1000));
    }

    @Test
    void aCheckpointUnderWayIsNoViewAndHoldsUpNothing() {
        Store store = stores.watch(Durable.open(disk, Durable.EACH_COMMIT, settings -> {
            settings.reclamation = Reclamation.RCU;
            settings.maxOpenViews = 1;
        }));
        LongMap map = store.longMap("map");
        store.write(tx -> map.put(tx, 1, 1));
        long liveBytes = store.stats().liveBytes();
        stallAt("write", "checkpoint-1.tmp");
        Background checkpoint = new Background(() -> Durable.checkpoint(store));
        stalled.join();
        store.write(tx -> map.put(tx, 1, 2));
        store.verify();
        assertThat(store.stats().openViews()).isZero();
        assertThat(store.stats().liveBytes()).isGreaterThan(liveBytes);
        resume();
        checkpoint.finish();
        assertThat(store.stats().liveBytes()).isEqualTo(liveBytes);
        assertThat(disk.files()).containsOnlyKeys("log-0", "checkpoint-1.ebb", "log-1");
    }

    @Test
    void closingGivesUpOnADiskThatDoesNothing() {
        long patience = TimeUnit.MILLISECONDS.toNanos(50);
        Store store = Durable.open(disk, new Log.Options(Durable.ON_SYNC.intervalNanos(), 1 << 20, patience, 0, 0));
        store.longMap("map");
        stallAt("force", "log-0");
        assertThatThrownBy(store::close).hasMessageContaining("after version 0 may not be on disk");
        resume();
        Durable.await("the memory to go", () -> Internals.heap(store).reservedBytes() == 0);
        assertThat(disk.openHandles()).isZero();
        assertThat(entriesAfterCrash()).isZero();
    }

    @Test
    void aFailureBehindTheWritersBackIsToldAtEachChance() {
        Store store = Durable.open(disk, Log.Options.withInterval(TimeUnit.MILLISECONDS.toNanos(1)));
        IOException cause = new IOException("No space left on device");
        disk.watcher = (call, file) -> {
            if (call.equals("force")) {
                stalled.complete(null);
                resumed.join();
                throw cause;
            }
        };
        LongMap map = store.longMap("map");
        stalled.join();
        resume();
        assertThatThrownBy(store::sync).isInstanceOf(StoreException.class).hasCause(cause);
        assertThatThrownBy(() -> store.write(tx -> map.put(tx, 1, 1))).hasCause(cause);
        assertThat(store.stats().unsyncedCommits()).isOne();
        assertThatThrownBy(store::close).hasCause(cause).hasMessageContaining("after version 0");
        store.close();
        assertThat(reports.take()).singleElement().asString().contains("No space left on device");
        assertThat(Internals.heap(store).reservedBytes()).isZero();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void aCommitThatRacesWithClosingIsWrittenOrFails(int intervalMillis) {
        for (int round = 0; round < 15; round++) {
            SimulatedDisk racing = new SimulatedDisk();
            Store store = Durable.open(racing, Durable.withSlack(Duration.ofMillis(intervalMillis), 500));
            LongMap map = store.longMap("map");
            AtomicLong acknowledged = new AtomicLong();
            Background.runAll(4, thread -> {
                try {
                    for (int i = 0; thread > 0 || i < 30; i++) {
                        store.write(tx -> map.put(tx, map.size(tx), 1));
                        acknowledged.incrementAndGet();
                    }
                    store.close();
                } catch (IllegalStateException | StoreException closed) {
                    assertThat(closed).hasMessageContaining("closed");
                }
            });
            try (Store again = Durable.open(racing.crash())) {
                assertThat(again.stats().entriesByMap().get("map")).isGreaterThanOrEqualTo(acknowledged.get());
            }
            assertThat(Internals.heap(store).reservedBytes()).isZero();
            assertThat(racing.openHandles()).isZero();
        }
    }

    private void stallAt(String itsCall, String itsFile) {
        disk.watcher = (call, file) -> {
            if (call.equals(itsCall) && file.equals(itsFile)) {
                stalled.complete(null);
                resumed.join();
            }
        };
    }

    private long folderBytes() {
        return disk.files().values().stream().mapToLong(bytes -> bytes.length).sum();
    }

    private long entriesAfterCrash() {
        try (Store recovered = Durable.open(disk.crash())) {
            return recovered.stats().entriesByMap().get("map");
        }
    }
}
