package dev.ebbstore.memory;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codecs;
import dev.ebbstore.Collector;
import dev.ebbstore.Internals;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreMXBean;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Stores;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Under {@link Collector#WRITER} a reader frees nothing, and the figures say what waits. */
class CollectorTest {
    @RegisterExtension
    final Stores stores = new Stores();

    private final Store store =
            stores.open(builder -> builder.collector(Collector.WRITER).maxBytes(8 << 20));
    private final OrderedMap<Integer, byte[]> map = store.map("map", Codecs.INTEGER, Codecs.BYTES);
    private final StoreMXBean bean = Internals.of(store).bean.live();

    @ParameterizedTest
    @ValueSource(strings = {"commit", "trim", "verify"})
    void whatWaitsIsCountedExactlyAndFreedByTheNext(String step) {
        store.write(this::fill);
        Snapshot first = store.snapshot();
        store.write(tx -> map.remove(tx, 0));
        Snapshot second = store.snapshot();
        store.write(map::clear);
        long held = store.stats().liveBytes();
        first.close();
        second.close();
        long waiting = bean.unfreedBytes();
        assertThat(store.stats().liveBytes()).isEqualTo(held);
        assertThat(store.stats().unfreedVersions()).isEqualTo(2);
        assertThat(store.stats().liveVersions()).isEqualTo(3);
        assertThat(waiting).isGreaterThan(4_000_000);
        switch (step) {
            case "commit" -> store.write(tx -> {});
            case "trim" -> store.trim();
            default -> store.verify();
        }
        assertThat(store.stats().liveBytes()).isEqualTo(held - waiting);
        assertThat(bean.getUnfreedVersions()).isZero();
        assertThat(store.stats().liveVersions()).isEqualTo(1);
    }

    @Test
    void aLackOfMemoryFreesWhatWasReleasedDuringTheTransaction() {
        store.write(this::fill);
        Snapshot old = store.snapshot();
        store.write(map::clear);
        store.write(tx -> {
            old.close();
            fill(tx);
        });
        assertThat(store.stats().refusals()).isZero();
    }

    @Test
    void readersWritersAndWalksLoseNothing() {
        Background.runAll(6, thread -> {
            for (int i = 0; i < 500; i++) {
                int key = i % 50;
                try (Snapshot now = store.snapshot()) {
                    store.write(tx -> map.put(tx, key, new byte[600]));
                    map.get(now, key);
                }
                if (key == thread) {
                    store.verify();
                    store.trim();
                }
            }
        });
        store.trim();
        assertThat(store.stats().liveVersions()).isEqualTo(1);
    }

    private void fill(Transaction tx) {
        IntStream.range(0, 300).forEach(key -> map.put(tx, key, new byte[16_000]));
    }
}
