package dev.ebbstore.monitoring;

import static dev.ebbstore.testing.Background.inThread;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreMXBean;
import dev.ebbstore.WriterMode;
import dev.ebbstore.alloc.Footprint;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.testing.Jmx;
import dev.ebbstore.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RetentionTest {
    @RegisterExtension
    final Stores stores = new Stores();

    private static long idOf(Snapshot snapshot) {
        return OpenViews.read(Internals.of(snapshot)).id();
    }

    private static void churn(Store store, Random random) {
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        store.write(tx -> {
            for (int i = random.nextInt(100); i >= 0; i--) {
                map.put(tx, random.nextLong(1000), new byte[random.nextInt(10) == 0 ? 20_000 : random.nextInt(99)]);
                map.remove(tx, random.nextLong(1000));
            }
            if (random.nextInt(4) == 0) {
                tx.dropMap("copy");
                map.copy(tx, "copy");
            }
        });
    }

    @ParameterizedTest
    @EnumSource(names = {"PSWF", "PSLF"})
    void whatASnapshotRetainsIsTheFallInLiveBytesWhenItCloses(Reclamation reclamation) {
        Store store = stores.open(builder -> builder.reclamation(reclamation));
        StoreMXBean bean = Jmx.of(store);
        Random random = new Random(reclamation.name().hashCode());
        List<Snapshot> snapshots = new ArrayList<>();
        for (int round = 0; round < 40; round++) {
            churn(store, random);
            IntStream.range(0, 1 + random.nextInt(2)).forEach(i -> snapshots.add(store.snapshot()));
        }
        Collections.shuffle(snapshots, random);
        int freeing = 0;
        for (Snapshot snapshot : snapshots) {
            long id = idOf(snapshot);
            assertThat(bean.getViews()).containsKey(id);
            long retained = bean.retainedBytes(id);
            long before = bean.getLiveBytes();
            snapshot.close();
            assertThat(before - bean.getLiveBytes()).isEqualTo(retained);
            freeing += retained > 0 ? 1 : 0;
            try (Snapshot inTheSameSlot = store.snapshot()) {
                assertThatIllegalArgumentException().isThrownBy(() -> bean.retainedBytes(id));
            }
        }
        assertThat(freeing).isEqualTo(39);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void whatOldVersionsKeepTogetherFallsAwayAsTheSnapshotsAndThenTheLogLetGo(boolean durable, @TempDir Path folder) {
        Store.Builder builder = Store.builder();
        try (Store store = durable ? builder.syncInterval(Duration.ofHours(1)).open(folder) : builder.open()) {
            StoreMXBean bean = Jmx.of(store);
            Random random = new Random(7);
            IntStream.range(0, 5).forEach(round -> churn(store, random));
            store.sync();
            List<Snapshot> snapshots = new ArrayList<>();
            for (int round = 0; round < 5; round++) {
                snapshots.add(store.snapshot());
                churn(store, random);
            }
            assertThat(bean.getOldVersionBytes()).isEqualTo(-1);

            long together = bean.measureOldVersions();
            MemoryStats measured = store.stats();
            long oneByOne = snapshots.stream()
                    .mapToLong(snapshot -> bean.retainedBytes(idOf(snapshot)))
                    .sum();
            assertThat(measured.oldVersionBytes()).isEqualTo(together).isGreaterThan(oneByOne);
            assertThat(measured.logHeldBytes() > 0).isEqualTo(durable);

            snapshots.forEach(Snapshot::close);
            assertThat(measured.liveBytes() - bean.getLiveBytes()).isEqualTo(together - measured.logHeldBytes());
            assertThat(bean.getOldVersionBytes()).isEqualTo(measured.logHeldBytes());
            store.sync();
            assertThat(measured.liveBytes() - bean.getLiveBytes()).isEqualTo(together);
            assertThat(bean.measureOldVersions()).isZero();
        }
    }

    @Test
    void underRcuAskingAboutASnapshotThatACommitAwaitsIsRefused() {
        Store store = stores.open(builder -> builder.reclamation(Reclamation.RCU));
        LongMap map = store.longMap("map");
        StoreMXBean bean = Jmx.of(store);
        CompletableFuture<Void> writer;
        try (Snapshot old = store.snapshot()) {
            writer = inThread(() -> store.write(tx -> map.put(tx, 1, 1)));
            while (bean.getCommits() == old.version()) {
                Thread.yield();
            }
            assertThat(bean.getEntriesByMap()).containsEntry("map", 1L);
            assertThatIllegalStateException().isThrownBy(() -> bean.retainedBytes(idOf(old)));
            assertThatIllegalStateException().isThrownBy(bean::measureOldVersions);
        }
        writer.join();
    }

    @Test
    void aMapsBytesAreWhatClearingItFreesAndACopyCountsThemToo() {
        Store store = stores.open();
        StoreMXBean bean = Jmx.of(store);
        OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
        long empty = bean.getLiveBytes();
        store.write(tx -> IntStream.range(0, 300).forEach(i -> map.put(tx, (long) i, new byte[i * 100])));
        long bytes = bean.getLiveBytes() - empty;
        assertThat(bean.bytesByMap()).isEqualTo(Map.of("map", bytes));
        try (Snapshot old = store.snapshot()) {
            store.write(tx -> map.copy(tx, "copy"));
            assertThat(bean.bytesByMap()).isEqualTo(Map.of("map", bytes, "copy", bytes));
        }
    }

    @ParameterizedTest
    @EnumSource(WriterMode.class)
    void afterThreadsAllocateFreeAndExitTheCountersEqualAWalk(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        IntStream.range(0, 6)
                .mapToObj(seed -> inThread(() -> {
                    Random random = new Random(seed);
                    for (int round = 0; round < 10; round++) {
                        try (Snapshot held = store.snapshot()) {
                            churn(store, random);
                        }
                    }
                }))
                .toList()
                .forEach(CompletableFuture::join);
        try (Snapshot now = store.snapshot()) {
            MemoryStats stats = store.stats();
            assertThat(stats.liveBytes())
                    .isEqualTo(Footprint.reachableBytes(Internals.heap(store), Internals.base(now)));
            assertThat(stats.liveBytes() + stats.freeBytes() + stats.overheadBytes())
                    .isEqualTo(stats.reservedBytes());
        }
    }
}
