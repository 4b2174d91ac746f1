package dev.ebbstore.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Client;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriteConflictException;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.EntryShape;
import dev.ebbstore.testing.Stores;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A store keeps nothing for a thread, so threads may be many, brief, virtual or interrupted. */
class ThreadsTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void shortLivedThreadsLeaveNothingBehind() {
        readOnceEach(200);
    }

    @Tag("stress")
    @Test
    void aHundredThousandThreadsLeaveNothingBehind() {
        readOnceEach(100_000);
    }

    @ParameterizedTest
    @EnumSource
    @EnabledForJreRange(min = JRE.JAVA_21)
    void virtualThreadsSleepInsideTransactions(WriterMode mode) throws Exception {
        sleepInside(mode, 300);
    }

    @Tag("stress")
    @ParameterizedTest
    @EnumSource
    @EnabledForJreRange(min = JRE.JAVA_21)
    void tenThousandVirtualThreadsSleepInsideTransactions(WriterMode mode) throws Exception {
        sleepInside(mode, 10_000);
    }

    @Test
    void callsThatNeverWaitIgnoreAnInterruptAndKeepTheFlag() {
        Store store = stores.open();
        LongMap map = store.longMap("map", Aggregate.SUM);
        long[] keys = LongStream.range(0, 20_000).map(EntryShape::scatter).toArray();
        new Background(() -> {
                    Thread.currentThread().interrupt();
                    store.write(tx -> map.putAll(tx, keys, keys, Long::sum));
                    try (Snapshot now = store.snapshot()) {
                        store.write(map::clear);
                        assertThat(map.aggregate(now))
                                .isEqualTo(LongStream.of(keys).sum());
                    }
                    store.trim();
                    assertThat(Thread.interrupted()).isTrue();
                })
                .finish();
    }

    @Test
    void anInterruptFailsOneWaitingWriterAndNoOther() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        Background patient;
        try (Client client = store.client();
                Transaction first = store.begin()) {
            patient = new Background(() -> store.write(tx -> map.put(tx, 2, 2))).awaitParked();
            interruptWhileWaiting(() -> store.write(tx -> map.put(tx, 3, 3)));
            interruptWhileWaiting(client::begin);
            client.snapshot().close();
            map.put(first, 1, 1);
            first.commit();
        }
        patient.finish();
        store.write(tx -> assertThat(map.size(tx)).isEqualTo(2));
    }

    @ParameterizedTest
    @EnumSource
    void anInterruptedVerifyLetsWritersGoOn(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        LongMap map = store.longMap("map");
        try (Transaction open = store.begin()) {
            interruptWhileWaiting(store::verify);
            map.put(open, 1, 1);
            open.commit();
        }
        new Background(() -> store.write(tx -> assertThat(map.remove(tx, 1)).isTrue())).finish();
    }

    /** The walk waits for the first transaction, which waits for the second, which must not wait for the walk. */
    @Test
    void aWaitingVerifyDoesNotDeadlockWithOverlappingTransactions() {
        Store store = stores.open(builder -> builder.writerMode(WriterMode.OPTIMISTIC));
        LongMap map = store.longMap("map");
        Background verifier;
        try (Transaction first = store.begin()) {
            verifier = new Background(store::verify).awaitParked();
            new Background(() -> store.write(second -> map.put(second, 1, 1))).finish();
            assertThat(map.size(first)).isZero();
        }
        verifier.finish();
    }

    @Test
    void closingTheStoreDismissesWaitingWriters() {
        Store store = stores.open();
        try (Transaction open = store.begin()) {
            Background waiting = new Background(
                            () -> assertThatThrownBy(store::begin).hasMessageEndingWith("is closed."))
                    .awaitParked();
            store.close();
            waiting.finish();
            assertThatThrownBy(open::commit).isInstanceOf(IllegalStateException.class);
        }
    }

    private static void interruptWhileWaiting(Runnable call) {
        Background waiting = new Background(() -> {
            assertThatThrownBy(call::run)
                    .isInstanceOf(StoreException.class)
                    .hasCauseInstanceOf(InterruptedException.class);
            assertThat(Thread.interrupted()).isTrue();
        });
        waiting.awaitParked().thread.interrupt();
        waiting.finish();
    }

    /** The smallest store, so that anything stranded with a thread would soon fill it. */
    private void readOnceEach(int threads) {
        int atOnce = 8;
        Store store = stores.open(builder -> builder.maxOpenViews(atOnce).maxBytes(2 << 20));
        LongMap map = store.longMap("map");
        store.write(tx -> map.put(tx, 0, tx.version() + 1));
        long liveBytes = store.stats().liveBytes();
        for (int started = 0; started < threads; started += atOnce) {
            Background.runAll(atOnce, number -> {
                if (number == atOnce / 2) {
                    store.write(tx -> map.put(tx, 0, tx.version() + 1));
                }
                try (Snapshot now = store.snapshot()) {
                    assertThat(map.getOrDefault(now, 0, -1)).isEqualTo(now.version());
                }
            });
        }
        assertThat(store.stats().liveBytes()).isEqualTo(liveBytes);
    }

    /** In optimistic mode all are inside at once, and one wins. In exclusive mode they take turns, in one slot. */
    private void sleepInside(WriterMode mode, int threads) throws Exception {
        boolean overlap = mode != WriterMode.EXCLUSIVE;
        Store store = stores.open(builder -> builder.writerMode(mode).maxOpenViews(overlap ? threads : 1));
        LongMap map = store.longMap("map");
        CountDownLatch inside = new CountDownLatch(overlap ? threads : 1);
        LongAdder commits = new LongAdder();
        ExecutorService virtual = (ExecutorService)
                Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
        List<Future<?>> tasks = new ArrayList<>();
        for (int i = 0; i < threads; i++) {
            tasks.add(virtual.submit(() -> {
                try (Transaction tx = store.begin()) {
                    long count = map.getOrDefault(tx, 0, 0);
                    map.put(tx, 0, -1);
                    inside.countDown();
                    assertThat(inside.await(2, TimeUnit.MINUTES)).isTrue();
                    Thread.sleep(1);
                    map.put(tx, 0, count + 1);
                    tx.commit();
                    commits.increment();
                } catch (WriteConflictException conflict) {
                    assertThat(overlap).isTrue();
                }
                return null;
            }));
        }
        virtual.shutdown();
        for (Future<?> task : tasks) {
            task.get(2, TimeUnit.MINUTES);
        }
        assertThat(commits.sum()).isEqualTo(overlap ? 1 : threads);
        store.write(tx -> assertThat(map.getOrDefault(tx, 0, 0)).isEqualTo(commits.sum()));
    }
}
