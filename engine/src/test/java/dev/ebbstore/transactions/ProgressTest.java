package dev.ebbstore.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.LongMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Every writer gets through, however busy the others are. Progress is counted in commits and tries, not in time. */
class ProgressTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void aWriterCannotOvertakeOneThatHasWaitedLong() throws InterruptedException {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        AtomicInteger begun = new AtomicInteger();
        AtomicInteger begunWhenServed = new AtomicInteger();
        for (int round = 0; round < 5; round++) {
            begun.set(0);
            Transaction first = store.begin();
            Background other = new Background(() -> store.write(tx -> begunWhenServed.set(begun.get()))).awaitParked();
            Thread.sleep(3); // Overtaking ends 2 ms after the other began to wait. A longer sleep changes nothing.
            first.commit();
            for (int i = 0; i < 3; i++) {
                store.write(tx -> map.put(tx, 1, begun.incrementAndGet()));
            }
            other.finish();
            assertThat(begunWhenServed).hasValue(0);
        }
    }

    @ParameterizedTest
    @EnumSource
    void aWriteThatKeepsLosingCommitsWithinABoundedNumberOfTries(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode));
        LongMap map = store.longMap("map");
        List<Background> rivals = new ArrayList<>();
        store.write(tx -> {
            // A try beyond the fifth takes a stall of a second, and the eleventh a stall of half a minute.
            assertThat(rivals).hasSizeLessThan(10);
            map.put(tx, 1, map.getOrDefault(tx, 0, 0));
            Background rival = new Background(() -> store.write(other -> map.merge(other, 0, 1, Long::sum)));
            rivals.add(rival);
            rival.parksBeforeEnding();
        });
        rivals.forEach(Background::finish);
        assertThat(map.asConcurrentMap())
                .containsEntry(0L, (long) rivals.size())
                .containsEntry(1L, rivals.size() - 1L);
    }

    @Test
    void aBurstOfWritersQueuesAndIsNeverRefused() throws InterruptedException {
        Store store =
                stores.open(builder -> builder.writerMode(WriterMode.CONCURRENT).maxOpenViews(4));
        LongMap map = store.longMap("map");
        Semaphore inside = new Semaphore(0);
        CompletableFuture<Void> go = new CompletableFuture<>();
        Runnable write = () -> store.write(tx -> {
            inside.release();
            go.join();
            map.merge(tx, 0, 1, Long::sum);
        });
        List<Background> burst = new ArrayList<>();
        try {
            IntStream.range(0, 3).forEach(i -> burst.add(new Background(write)));
            inside.acquire(3);
            assertThat(store.tryBegin(Duration.ofMillis(1)))
                    .as("a writer in the readers' quarter")
                    .isEmpty();
            assertThat(map.asConcurrentMap()).isEmpty();

            // The open transactions might be waiting for these, so one of them gets the last view after a second.
            IntStream.range(0, 5).forEach(i -> burst.add(new Background(write).awaitParked()));
            inside.acquire();
        } finally {
            go.complete(null);
        }
        burst.forEach(Background::finish);
        assertThat(map.asConcurrentMap()).containsEntry(0L, 8L);
    }

    @Test
    void anInterruptEndsTheTries() {
        Store store = stores.open(builder -> builder.writerMode(WriterMode.OPTIMISTIC));
        LongMap map = store.longMap("map");
        AtomicInteger tries = new AtomicInteger();
        assertThatThrownBy(() -> store.write(tx -> {
                    map.put(tx, 1, 1);
                    new Background(() -> store.write(rival -> map.put(rival, 2, tries.incrementAndGet()))).finish();
                    Thread.currentThread().interrupt();
                }))
                .isInstanceOf(StoreException.class)
                .hasMessageContaining("Interrupted");
        assertThat(Thread.interrupted()).isTrue();
        assertThat(tries).hasValue(1);
    }

    @Test
    void aFavouredBodyThatWaitsForAnotherCommitIsNoDeadlock() {
        Store store = stores.open(builder -> builder.writerMode(WriterMode.OPTIMISTIC));
        LongMap map = store.longMap("map");
        AtomicInteger tries = new AtomicInteger();
        store.write(tx -> {
            map.put(tx, 1, 1);
            if (tries.incrementAndGet() <= 5) {
                new Background(() -> store.write(rival -> map.put(rival, 2, tries.get()))).finish();
            }
        });
        assertThat(tries).hasValue(6);
    }
}
