package dev.ebbstore.batching;

import static dev.ebbstore.batching.BatchingTest.NEVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.ebbstore.Batcher;
import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Producer;
import dev.ebbstore.Reclamation;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.ChildProgram;
import dev.ebbstore.testing.Stores;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What would succeed one update at a time succeeds batched, however short the store or the Java heap is of room. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class BatchingWhenFullTest {
    private static final int MAX_BYTES = 4 << 20;

    @RegisterExtension
    final Stores stores = new Stores();

    private static long scatter(long id) {
        return id * 0x9E3779B97F4A7C15L;
    }

    /** Adds entries until they take so many percent of the limit, and returns how many there are. */
    private static int fill(Store store, LongMap map, int percent) {
        int[] count = {0};
        while (store.stats().liveBytes() * 100 < (long) MAX_BYTES * percent) {
            store.write(tx -> {
                for (int i = 0; i < 200; i++) {
                    long key = count[0]++;
                    map.put(tx, key, scatter(key + 1));
                }
            });
        }
        return count[0];
    }

    @ParameterizedTest
    @EnumSource(Reclamation.class)
    void severalProducersOverwriteAndRemoveBesideAReader(Reclamation reclamation) {
        Store store = stores.open(builder -> builder.maxBytes(MAX_BYTES).reclamation(reclamation));
        LongMap map = store.longMap("map");
        int entries = fill(store, map, 60);
        Batcher batcher = store.batcher(NEVER, 1 << 20);
        List<Producer> producers = List.of(batcher.producer(), batcher.producer(), batcher.producer());
        Map<Long, Long> model = new HashMap<>();
        Random random = new Random(1);
        // The batcher waits for this transaction. It can begin one round meanwhile, and a second takes all the rest.
        try (Transaction obstacle = store.begin()) {
            for (int i = 0; i < 9000; i++) {
                long key = random.nextInt(entries);
                long value = random.nextLong();
                Producer producer = producers.get((int) key % 3);
                if (i % 5 == 0) {
                    producer.group(group -> {
                        group.remove(map, key);
                        group.put(map, key, value);
                    });
                } else {
                    producer.put(map, key, value);
                }
                model.put(key, value);
            }
        }
        long version = Internals.of(store).figures.versions.current();
        Background flush = new Background(() -> producers.forEach(Producer::flush));
        while (Internals.of(store).figures.versions.current() == version && flush.thread.isAlive()) {
            try (Snapshot brief = store.snapshot()) {
                LockSupport.parkNanos(5_000_000);
            }
        }
        flush.finish();
        try (Snapshot now = store.snapshot()) {
            assertThat(map.size(now)).isEqualTo(entries);
            model.forEach(
                    (key, value) -> assertThat(map.getOrDefault(now, key, 0)).isEqualTo(value));
        }
        // With room, each of the two rounds would be one batch. Without batching there would be 9,000.
        assertThat(store.stats().batches()).isBetween(3L, 2000L);
        assertThat(store.stats().refusals()).isZero();
    }

    @ParameterizedTest
    @EnumSource(names = {"HAZARD_POINTERS", "EPOCHS"})
    void anUpdateGetsTheRoomThatAnEarlierBatchLeftToLaterCommits(Reclamation reclamation) {
        Store store = stores.open(builder -> builder.maxBytes(MAX_BYTES).reclamation(reclamation));
        OrderedMap<Long, byte[]> blobs = store.map("blobs", Codecs.LONG, Codecs.BYTES);
        Producer producer = store.batcher(NEVER, 4 << 20).producer();
        byte[] value = new byte[MAX_BYTES / 2];
        store.write(tx -> blobs.put(tx, 1L, value));
        try (Snapshot reader = store.snapshot()) {
            producer.remove(blobs, 0L);
            producer.remove(blobs, 1L);
            producer.flush();
        }
        assertThat(store.stats().liveBytes()).isGreaterThan(value.length);

        producer.put(blobs, 2L, value);
        producer.flush();
        assertThat(store.<Long>read(blobs::firstKey)).isEqualTo(2);
    }

    @Test
    void largeValuesReplaceEachOther() {
        Store store = stores.open(builder -> builder.maxBytes(MAX_BYTES));
        OrderedMap<Long, byte[]> blobs = store.map("blobs", Codecs.LONG, Codecs.BYTES);
        Producer producer = store.batcher(NEVER, 16 << 20).producer();
        byte[] value = new byte[200_000];
        for (long i = 0; i < 36; i++) {
            value[0] = (byte) i;
            producer.put(blobs, i % 12, value);
        }
        producer.flush();
        try (Snapshot now = store.snapshot()) {
            assertThat(blobs.get(now, 11L)).isEqualTo(value);
        }
    }

    @Test
    void aStoreThatFillsUpKeepsAllBeforeTheUpdateThatDoesNotFit() {
        Store store = stores.open(builder -> builder.maxBytes(MAX_BYTES));
        OrderedMap<Long, byte[]> blobs = store.map("blobs", Codecs.LONG, Codecs.BYTES);
        Producer producer = store.batcher(NEVER, 16 << 20).producer();
        for (long key = 0; key < 1000; key++) {
            producer.put(blobs, key, new byte[4000]);
        }
        Throwable refusal = catchThrowable(producer::flush);
        long kept = store.stats().entriesByMap().get("blobs");
        assertThat(refusal).isInstanceOf(StoreFullException.class).hasMessageContaining("last " + (1000 - kept) + " ");
        assertThat(store.stats().refusals()).isOne();
        assertThatThrownBy(() -> store.write(tx -> blobs.put(tx, kept, new byte[4000])))
                .isInstanceOf(StoreFullException.class);
    }

    @Test
    void aBatcherOutlivesAFullJavaHeapAndKeepsLittleOfIt(@TempDir Path folder) throws Exception {
        String classPath = System.getProperty("java.class.path");
        assertThat(ChildProgram.run(folder, List.of("-Xmx44m", "-cp", classPath, SmallHeap.class.getName())))
                .contains("entries: 300002");
    }

    static final class SmallHeap {
        private static Object[] hog;

        public static void main(String[] arguments) {
            try (Store store = Store.builder().open()) {
                LongMap map = store.longMap("map");
                Batcher batcher = store.batcher(Duration.ofMillis(4), 8 << 20);
                for (int dropped = 0; dropped < 5; dropped++) {
                    batcher.producer().remove(map, 0);
                    System.gc();
                    LockSupport.parkNanos(200_000_000);
                }
                Producer producer = batcher.producer();
                producer.put(map, -1, 1);
                producer.flush();
                exhaustHeap();
                producer.put(map, -2, 1);
                long before = usedHeap();
                for (long first = 0; first < 300_000; first += 150_000) {
                    LongStream keys = LongStream.range(first, first + 150_000);
                    producer.group(group -> keys.forEach(key -> group.put(map, key, key)));
                }
                producer.flush();
                long kept = usedHeap() - before;
                System.out.println(
                        kept > 3 << 20
                                ? "kept: " + kept
                                : "entries: " + store.stats().entriesByMap().get("map"));
            }
        }

        private static long usedHeap() {
            System.gc();
            return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
        }

        private static void exhaustHeap() {
            long end = System.nanoTime() + 300_000_000;
            for (int size = 1 << 14; System.nanoTime() < end || size > 1; ) {
                try {
                    Object[] more = new Object[size];
                    more[0] = hog;
                    hog = more;
                } catch (OutOfMemoryError full) {
                    size = Math.max(1, size / 16);
                }
            }
            hog = null;
        }
    }
}
