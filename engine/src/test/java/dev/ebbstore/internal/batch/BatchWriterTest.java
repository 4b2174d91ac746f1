package dev.ebbstore.internal.batch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ebbstore.Batcher;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.Producer;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import dev.ebbstore.tree.node.Cell;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.LongBinaryOperator;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The batcher's thread: what holds it up, and what ends it. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BatchWriterTest {
    private static final Duration NEVER = Duration.ofHours(1);
    private static final Duration STALL_LIMIT = Duration.ofMillis(200);

    @RegisterExtension
    final Stores stores = new Stores();

    private Store store = stores.open();
    private LongMap map = store.longMap("map");

    private void reopen(UnaryOperator<Store.Builder> settings) {
        store = stores.open(settings);
        map = store.longMap("map");
    }

    private Batcher impatientBatcher() {
        Internals.of(store).batchers.setStallLimit(STALL_LIMIT);
        return store.batcher(NEVER, 1 << 20);
    }

    private Thread writerThread() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("ebbstore-batcher " + Internals.of(store).lifetime.name))
                .findAny()
                .orElseThrow();
    }

    private long get(long key) {
        try (Snapshot now = store.snapshot()) {
            return map.getOrDefault(now, key, -1);
        }
    }

    private static void await(BooleanSupplier condition) {
        while (!condition.getAsBoolean()) {
            LockSupport.parkNanos(1_000_000);
        }
    }

    private static <T> T onAnotherThread(Supplier<T> action) {
        return CompletableFuture.supplyAsync(action, task -> new Thread(task).start())
                .join();
    }

    @Test
    void aSlowWriterShortensTheQueue() {
        Producer producer = store.batcher(Duration.ofMillis(1), 1 << 20).producer();
        producer.group(group -> {
            for (int i = 0; i < LatencyControl.LEAST_ALLOWANCE; i++) {
                group.merge(map, 0, 1, (old, one) -> {
                    LockSupport.parkNanos(10_000);
                    return old + one;
                });
            }
        });
        producer.flush();
        producer.put(map, 0, 0);
        producer.flush();
        Transaction obstacle = store.begin();
        Background filling = new Background(() -> {
                    for (int key = 0; key < 1000; key++) {
                        producer.put(map, key, key);
                    }
                    producer.close();
                })
                .awaitParked();
        long queued = store.stats().queuedUpdates();
        obstacle.close();
        filling.finish();
        assertThat(queued).isEqualTo(LatencyControl.LEAST_ALLOWANCE);
        assertThat(get(999)).isEqualTo(999);
    }

    @Test
    void busyProducersShareTheAllowanceThoughTheyTakeTurns() {
        LatencyControl pace = new LatencyControl(30_000_000);
        UpdateRing[] rings = new UpdateRing[10];
        Arrays.setAll(rings, i -> new UpdateRing(this, 1 << 16, LatencyControl.FIRST_ALLOWANCE));
        for (int round = 0; round < 40; round++) {
            UpdateRing busy = rings[round % 2];
            for (int i = 0; i < 1000; i++) {
                busy.append(Internals.of(map), new Cell(), null, null);
                busy.publish();
            }
            pace.beginRound();
            busy.beginRound();
            pace.committed(busy.take(1000), 1_000_000);
            busy.committed();
            pace.endRound(rings);
        }
        // A third of the bound is worth 10,000 updates.
        assertThat(rings[0].allowance()).isBetween(5000, 6000);
    }

    @Test
    void interruptingAnIdleWriterDrainsAndCloses() throws InterruptedException {
        Producer producer = store.batcher(NEVER, 1 << 10).producer();
        producer.put(map, 1, 1);
        Thread writer = writerThread();
        writer.interrupt();
        writer.join();
        assertThat(get(1)).isEqualTo(1);
        assertThatIllegalStateException().isThrownBy(() -> producer.put(map, 2, 2));
    }

    /** A function during which another thread tries to commit, and does unless it is made to wait. */
    private LongBinaryOperator overtaken(AtomicInteger tries, List<Background> rivals) {
        return (old, value) -> {
            long key = 100 + tries.incrementAndGet();
            Background rival = new Background(() -> store.write(tx -> map.put(tx, key, 0)));
            rivals.add(rival);
            await(() -> !rival.thread.isAlive() || rival.thread.getState() == Thread.State.TIMED_WAITING);
            return old + value;
        };
    }

    @Test
    void anOptimisticBatchCommitsWithinAFewTries() {
        reopen(builder -> builder.writerMode(WriterMode.OPTIMISTIC));
        AtomicInteger tries = new AtomicInteger();
        List<Background> rivals = new CopyOnWriteArrayList<>();
        Producer producer = store.batcher(NEVER, 1 << 10).producer();
        producer.put(map, 1, 1);
        producer.merge(map, 1, 1, overtaken(tries, rivals));
        producer.flush();
        rivals.forEach(Background::finish);
        assertThat(tries.get()).isBetween(2, 8);
        assertThat(get(1)).isEqualTo(2);
    }

    @Test
    void anInterruptEndsTheTriesAndTheBatcher() throws InterruptedException {
        reopen(builder -> builder.writerMode(WriterMode.OPTIMISTIC));
        AtomicInteger tries = new AtomicInteger();
        LongBinaryOperator loses = overtaken(tries, new ArrayList<>());
        Producer producer = store.batcher(NEVER, 1 << 10).producer();
        Thread writer = writerThread();
        producer.put(map, 1, 1);
        producer.merge(map, 1, 1, (old, value) -> {
            long sum = loses.applyAsLong(old, value);
            writer.interrupt();
            return sum;
        });
        assertThatThrownBy(producer::flush).hasMessageContainingAll("last 2 update", "Interrupted");
        writer.join();
        assertThat(tries).hasValue(1);
        assertThatIllegalStateException().isThrownBy(() -> producer.put(map, 2, 2));
    }

    @Test
    void closingTheStoreGivesUpOnAWriterThatKeepsTheTurn() {
        Producer producer = impatientBatcher().producer();
        impatientBatcher().producer().put(map, 3, 3);
        try (Transaction stuck = onAnotherThread(store::begin)) {
            producer.put(map, 1, 1);
            producer.put(map, 2, 2);
            assertThatThrownBy(store::close).hasMessageContaining("last 3 update(s) of its producers were not");
            assertThatThrownBy(producer::flush).hasMessageContaining("last 2 update");
        }
        await(() -> Internals.heap(store).reservedBytes() == 0);
    }

    @Test
    void closingTheStoreGivesUpOnAFunctionThatBlocksAndFreesAFlush() {
        Semaphore gate = new Semaphore(0);
        Producer producer = impatientBatcher().producer();
        producer.put(map, 1, 1);
        producer.merge(map, 1, 1, (old, value) -> {
            gate.acquireUninterruptibly();
            return old;
        });
        Background flush = new Background(
                        () -> assertThatThrownBy(producer::flush).hasMessageContaining("last 2 update"))
                .awaitParked();
        assertThatThrownBy(store::close).hasMessageContaining("last 2 update");
        flush.finish();
        long version = Internals.of(store).figures.versions.current();
        gate.release();
        await(() -> Internals.heap(store).reservedBytes() == 0);
        assertThat(Internals.of(store).figures.versions.current()).isEqualTo(version);
    }

    @Test
    void closingTheStoreTellsACommitThatWaitsForAReaderFromALoss() {
        reopen(builder -> builder.reclamation(Reclamation.RCU));
        Producer producer = impatientBatcher().producer();
        long version = Internals.of(store).figures.versions.current();
        try (Snapshot stuck = onAnotherThread(store::snapshot)) {
            producer.put(map, 1, 1);
            Thread.currentThread().interrupt();
            assertThatThrownBy(producer::flush).hasMessageContaining("Interrupted");
            assertThat(Thread.interrupted()).isTrue();
            await(() -> Internals.of(store).figures.versions.current() > version);
            producer.put(map, 2, 2);
            producer.put(map, 3, 3);
            assertThatThrownBy(store::close).hasMessageContainingAll("last 2 update", "The 1 before them");
        }
        await(() -> Internals.heap(store).reservedBytes() == 0);
    }

    @Test
    void closingTheStoreWaitsForABatchThatIsSlowButMoves() {
        Internals.of(store).batchers.setStallLimit(Duration.ofMillis(500));
        Producer producer = store.batcher(NEVER, 1 << 10).producer();
        AtomicInteger merged = new AtomicInteger();
        for (int i = 0; i <= 30; i++) {
            producer.merge(map, 1, 1, (old, value) -> {
                LockSupport.parkNanos(30_000_000);
                return merged.incrementAndGet();
            });
        }
        store.close();
        assertThat(merged).hasValue(30);
    }

    @Test
    void aProducerAndABatcherStopWaitingAndLoseNothing() {
        Batcher batcher = impatientBatcher();
        Producer producer = batcher.producer();
        try (Transaction stuck = onAnotherThread(store::begin)) {
            producer.put(map, 1, 7);
            assertThatThrownBy(producer::close).hasMessageContainingAll("Producer", "last 1 update", "stay queued");
            assertThatThrownBy(batcher::close).hasMessageContainingAll("Batcher", "last 1 update", "stay queued");
        }
        await(() -> get(1) == 7);
        batcher.close();
        producer.close();
    }

    @Test
    void aDroppedProducerIsCommittedOrReportedAndThenForgotten() {
        LongMap dropped = store.longMap("dropped");
        store.write(tx -> tx.dropMap("dropped"));
        Batchers batchers = Internals.of(store).batchers;
        BatchWriter writer = batchers.open(Duration.ofMillis(1), 1 << 10);
        UpdateRing ring = writer.newRing(new Object());
        WeakReference<UpdateRing> forgotten = new WeakReference<>(ring);
        ring = null;
        batchers.newQueue(writer).put(Internals.of(map), 1, 7);
        batchers.newQueue(writer).put(Internals.of(dropped), 1, 7);
        await(() -> {
            System.gc();
            return forgotten.refersTo(null);
        });
        assertThat(catchThrowable(() -> batchers.close(writer))).hasMessageContainingAll("last 1 update", "dropped");
        assertThat(get(1)).isEqualTo(7);
    }
}
