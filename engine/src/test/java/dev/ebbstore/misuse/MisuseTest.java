package dev.ebbstore.misuse;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Client;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.EntryShape;
import dev.ebbstore.testing.Stores;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.LongAdder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Transactions and clients serve one thread at a time. Used by several, they refuse, and damage nothing. */
class MisuseTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @Test
    void aTransactionInUseRefusesASecondThreadAndOutlivesItsClose() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        store.write(tx -> map.put(tx, 1, 1));
        Semaphore proceed = new Semaphore(0);
        Transaction tx = store.begin();
        Background inside = new Background(() -> assertThat(map.filter(tx, (key, value) -> {
                            proceed.acquireUninterruptibly();
                            return false;
                        }))
                        .isOne())
                .awaitParked();
        assertThatThrownBy(() -> map.put(tx, 2, 2)).hasMessageContaining("one thread at a time");
        assertThatThrownBy(tx::commit).hasMessageContaining("one thread at a time");
        tx.close();
        proceed.release();
        inside.finish();
        store.write(next -> assertThat(map.size(next)).isOne());
    }

    @Test
    void aSharedTransactionCommitsExactlyThePutsThatReturned() {
        Store store = stores.open();
        LongMap map = store.longMap("map");
        Set<Long> accepted = ConcurrentHashMap.newKeySet();
        LongAdder refused = new LongAdder();
        Transaction tx = store.begin();
        Background.runAll(3, thread -> {
            for (long i = 0; i < 5_000 || refused.sum() == 0; i++) {
                long key = EntryShape.scatter(3 * i + thread);
                try {
                    map.put(tx, key, ~key);
                    accepted.add(key);
                } catch (IllegalStateException refusal) {
                    assertThat(refusal.getMessage()).contains("one thread at a time");
                    refused.increment();
                }
            }
        });
        tx.commit();
        try (Snapshot now = store.snapshot()) {
            assertThat(map.size(now)).isEqualTo(accepted.size());
            assertThat(accepted).allMatch(key -> map.getOrDefault(now, key, key) == ~key);
        }
    }

    /** A client's views are the same objects each time, so threads commit and close each other's. */
    @ParameterizedTest
    @EnumSource
    void aSharedClientNeverCommitsHalfAChange(WriterMode mode) {
        Store store = stores.open(builder -> builder.writerMode(mode).maxOpenViews(1));
        LongMap map = store.longMap("map", Aggregate.SUM);
        Client client = store.client();
        Transaction tx = client.begin();
        tx.close();
        Snapshot snapshot = client.snapshot();
        snapshot.close();
        Background.runAll(3, thread -> {
            for (int i = 0; i < 3_000; i++) {
                long key = 1 + ThreadLocalRandom.current().nextInt(1_000);
                try {
                    switch (ThreadLocalRandom.current().nextInt(8)) {
                        case 0 -> client.begin();
                        case 1 -> client.snapshot();
                        case 2 -> tx.commit();
                        case 3 -> (key % 4 == 0 ? tx : snapshot).close();
                        case 4 -> assertThat(map.aggregate(snapshot)).isZero();
                        case 5 -> tx.savepoint().rollback();
                        default -> map.putAll(tx, new long[] {key, -key}, new long[] {i, -i}, Long::sum);
                    }
                } catch (IllegalStateException refusal) {
                    assertThat(refusal.getMessage())
                            .containsPattern("is closed|one thread at a time|already has a view|already inside");
                }
            }
        });
        client.close();
        store.write(last -> {
            assertThat(map.size(last)).isPositive();
            assertThat(map.aggregate(last)).isZero();
        });
    }
}
