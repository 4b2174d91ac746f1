package dev.ebbstore.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Batcher;
import dev.ebbstore.Client;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryBudget;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.StoreMXBean;
import dev.ebbstore.Transaction;
import dev.ebbstore.ViewTracking;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Jmx;
import dev.ebbstore.testing.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import javax.management.MBeanAttributeInfo;
import javax.management.ObjectName;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class StoreBeanTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void everyAttributeIsOfAnOpenTypeAndEqualsItsFigureInStats() throws Exception {
        Store store = stores.open(builder -> builder.maxBytes(2 << 20));
        LongMap map = store.longMap("map");
        OrderedMap<Long, byte[]> blobs = store.map("blobs", Codecs.LONG, Codecs.BYTES);
        store.write(tx -> map.put(tx, 1, 1));
        store.begin().close();
        assertThatThrownBy(() -> store.write(tx -> blobs.put(tx, 1L, new byte[3 << 20])))
                .isInstanceOf(StoreFullException.class);
        try (Batcher batcher = store.batcher()) {
            batcher.producer().put(map, 2, 2);
        }

        ObjectName name = Jmx.find(store.name());
        StoreMXBean bean = Jmx.of(store);
        MemoryStats stats = store.stats();
        for (MBeanAttributeInfo info : Jmx.SERVER.getMBeanInfo(name).getAttributes()) {
            String attribute = info.getName();
            assertThat(Jmx.SERVER.getAttribute(name, attribute).getClass().getName())
                    .matches("java\\.lang\\.\\w+|javax\\.management\\.openmbean\\.Tabular\\w+");
            if (!attribute.equals("Name")) {
                String method = Character.toLowerCase(attribute.charAt(0)) + attribute.substring(1);
                assertThat(StoreMXBean.class.getMethod("get" + attribute).invoke(bean))
                        .as(attribute)
                        .isEqualTo(MemoryStats.class.getMethod(method).invoke(stats));
            }
        }
        assertThat(stats.entriesByMap()).isEqualTo(Map.of("map", 2L, "blobs", 0L));
        assertThat(List.of(stats.commits(), stats.rollbacks(), stats.refusals(), stats.batches()))
                .containsExactly(4L, 2L, 1L, 1L);
        assertThat(stats.liveBytes() + stats.freeBytes() + stats.overheadBytes())
                .isEqualTo(stats.reservedBytes());
        assertThat(stats.allocatedBytes() - stats.reclaimedBytes()).isEqualTo(stats.liveBytes());
        assertThat(stats.allocatedTuples() - stats.reclaimedTuples()).isEqualTo(stats.liveTuples());
        assertThat(stats.sizeClasses().values().stream()
                        .mapToLong(c -> c.usedSlots() * c.slotBytes())
                        .sum())
                .isEqualTo(stats.liveBytes());
    }

    @Test
    void aStoreThatRefusesViewsSaysSoUntilOneCloses() {
        Store store = stores.open(builder -> builder.maxOpenViews(2));
        try (Client client = store.client();
                Snapshot snapshot = store.snapshot()) {
            assertThat(store.stats().spareViews()).isZero();
            assertThat(store.stats().refusingWrites())
                    .as("while none was refused")
                    .isFalse();
            assertThatThrownBy(() -> store.write(tx -> {})).hasMessageContaining("maxOpenViews");
            assertThat(Jmx.of(store).getRefusingWrites()).isTrue();
        }
        MemoryStats stats = store.stats();
        assertThat(stats.refusingWrites()).isFalse();
        assertThat(stats.viewRefusals()).isOne();
        assertThat(List.of(stats.spareViews(), stats.maxOpenViews())).containsOnly(2);
    }

    @Test
    void aBudgetIsNamedEvenWhileItDoesNotBind() {
        MemoryBudget budget = new MemoryBudget("shop.memory", 16 << 20);
        MemoryStats member =
                stores.open(builder -> builder.budget(budget).maxBytes(2 << 20)).stats();
        assertThat(member.budgetName()).isEqualTo("shop.memory");
        assertThat(member.budgetBytes()).isEqualTo(16 << 20);
        assertThat(stores.open().stats().budgetBytes()).isZero();
    }

    @Test
    void viewsAreListedOldestFirstEvenWhenAllPlacesAreTaken() {
        Store store = stores.open(builder -> builder.maxOpenViews(2).viewTracking(ViewTracking.STACKS));
        LongMap map = store.longMap("map");
        StoreMXBean bean = Jmx.of(store);
        try (Snapshot old = store.snapshot()) {
            store.write(tx -> map.put(tx, 1, 1));
            try (Transaction tx = store.begin()) {
                map.put(tx, 2, 2);
                assertThatThrownBy(store::snapshot).hasMessageContaining("has 2 views");
                assertThat(bean.getEntriesByMap()).isEqualTo(Map.of("map", 1L));
                List<MemoryStats.View> views = List.copyOf(bean.getViews().values());
                assertThat(views).extracting(MemoryStats.View::kind).containsExactly("snapshot", "transaction");
                assertThat(views).extracting(MemoryStats.View::commitsBehind).containsExactly(1L, 0L);
                assertThat(views.get(0).version()).isEqualTo(old.version());
                assertThat(views.get(0).thread())
                        .isEqualTo(Thread.currentThread().getName());
                assertThat(views.get(0).stack()).contains("viewsAreListedOldestFirst");
                assertThat(bean.getOldestViewAgeMillis())
                        .isGreaterThanOrEqualTo(views.get(0).ageMillis());
            }
        }
        assertThat(bean.getOpenViews()).isZero();
        assertThat(stores.open(builder -> builder.maxOpenViews(65_536)).stats().views())
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"a,type=Other", "a:b", "*", "wh?t", "\"quoted\"", "back\\slash", "two\nlines", " é "})
    void anyNameWorksOnceAtATime(String name) {
        Store store = stores.open(builder -> builder.name(name));
        assertThat(Jmx.of(store).getName()).isEqualTo(name);
        assertThatIllegalStateException()
                .isThrownBy(Store.builder().name(name)::open)
                .withMessageContainingAll(name, "already open");
        assertThat(Jmx.find(name)).isNotNull();
        store.close();
        assertThat(Jmx.find(name)).isNull();
    }

    @Test
    void anUnnamedStoreSkipsNamesThatAreTaken() {
        long last = Long.parseLong(stores.open().name().substring("store-".length()));
        stores.open(builder -> builder.name("store-" + (last + 1)));
        assertThat(stores.open().name()).isEqualTo("store-" + (last + 2));
    }

    @Test
    void closingLeavesTheBeanOfAnotherStore() throws Exception {
        Store first = stores.open(builder -> builder.name("twin"));
        Jmx.SERVER.unregisterMBean(Jmx.find("twin"));
        stores.open(builder -> builder.name("twin"));
        first.close();
        stores.open(builder -> builder.name("twin").jmx(false)).close();
        assertThat(Jmx.find("twin")).isNotNull();
    }

    @Test
    void anOperationFailsWithAnExceptionOfTheJdk() {
        Store store = stores.open();
        Internals.heap(store).retain(versionOf(store));
        assertThatIllegalStateException()
                .isThrownBy(Jmx.of(store)::verify)
                .withMessageContaining("damaged")
                .withNoCause();
        store.close();
    }

    private static long versionOf(Store store) {
        try (Snapshot now = store.snapshot()) {
            return Internals.base(now);
        }
    }

    @ParameterizedTest
    @EnumSource(Reclamation.class)
    void readingRacesWritersWalksAndTheClose(Reclamation reclamation) {
        for (int round = 0; round < 2; round++) {
            Store store = stores.open(builder -> builder.reclamation(reclamation));
            LongMap left = store.longMap("left");
            LongMap right = store.longMap("right");
            // Many maps make a reading long, so that walks and commits land inside one.
            store.write(tx -> IntStream.range(0, 200).forEach(i -> left.copy(tx, "idle " + i)));
            StoreMXBean bean = Internals.of(store).bean.live();
            AtomicInteger readings = new AtomicInteger();
            AtomicBoolean done = new AtomicBoolean();
            List<CompletableFuture<Void>> monitors = new ArrayList<>();
            for (int i = 0; i < 2; i++) {
                monitors.add(Background.inThread(() -> {
                    while (!done.get()) {
                        Map<String, Long> entries = bean.getEntriesByMap();
                        assertThat(entries.get("left")).isEqualTo(entries.get("right"));
                        assertThat(bean.getViews()).hasSizeLessThan(2);
                        assertThat(bean.getLiveBytes()).isNotNegative();
                        readings.incrementAndGet();
                        Thread.yield();
                    }
                }));
            }
            try {
                while (readings.get() < 2 && monitors.stream().noneMatch(CompletableFuture::isDone)) {
                    Thread.yield();
                }
                for (int i = 0; i < 100; i++) {
                    long key = i;
                    store.write(tx -> {
                        left.put(tx, key, key);
                        right.put(tx, key, key);
                    });
                    if (i % 25 == 24) {
                        store.verify();
                    }
                }
                store.close();
                assertThat(bean.getEntriesByMap()).isEmpty();
            } finally {
                done.set(true);
            }
            monitors.forEach(CompletableFuture::join);
        }
    }
}
