package dev.ebbstore.transactions;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.ebbstore.Client;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class SharedSnapshotTest {
    @RegisterExtension
    final Stores stores = new Stores();

    private final Store store = stores.open();
    private final LongMap map = store.longMap("map");

    @Test
    void aSnapshotThatIsClosedUnderItsReadersIsFreedByTheLastOfThem() {
        int readers = 2 * Runtime.getRuntime().availableProcessors() + 2;
        for (long round = 0; round < 40; round++) {
            long expected = round;
            store.write(tx -> map.put(tx, 1, expected));
            Snapshot shared = store.snapshot();
            store.write(map::clear);
            CountDownLatch reading = new CountDownLatch(readers);
            Background.runAll(readers + 1, thread -> {
                if (thread == readers) {
                    while (reading.getCount() > expected % readers) {
                        Thread.yield();
                    }
                    shared.close();
                    assertThatIllegalStateException().isThrownBy(() -> map.size(shared));
                    return;
                }
                assertThatIllegalStateException()
                        .isThrownBy(() -> {
                            for (int read = 0; ; read++) {
                                map.forEach(shared, (key, value) -> {
                                    Thread.yield();
                                    assertThat(value).isEqualTo(expected);
                                });
                                if (read == 1) {
                                    reading.countDown();
                                }
                            }
                        })
                        .withMessageContaining("closed");
            });
            assertThat(store.stats().liveVersions()).isEqualTo(1);
        }
    }

    @Test
    void aLaneAdmitsToNoLaterViewOfAClient() {
        store.write(tx -> map.put(tx, 1, 1));
        try (Client client = store.client()) {
            Snapshot first = client.snapshot();
            View old = Internals.of(first).pinned();
            first.close();
            try (Snapshot second = client.snapshot()) {
                map.forEach(second, (key, value) -> assertThat(map.size(second)).isEqualTo(1));
                assertThatIllegalStateException().isThrownBy(old::enter);
                old.close();
                assertThat(map.size(second)).isEqualTo(1);
            }
        }
    }
}
