package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.MemoryBudget;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** After any seeded history, folders open under the limit that they ran with, be they closed or killed. */
class ReopeningTest {
    private static final int[] KEY_BYTES = {8, 8, 40, 700, 4096};
    private static final int[] VALUE_BYTES = {100, 300, 600, 1000, 5000, 40_000};
    private static final long[] INTERVAL_MILLIS = {0, 1, 20, 3_600_000};

    @TempDir
    Path temporary;

    static LongStream manySeeds() {
        return LongStream.range(100, 100 + Long.getLong("seeds", 30));
    }

    @ParameterizedTest
    @ValueSource(longs = {106, 121, 124, 128})
    void underItsOwnLimit(long seed) throws IOException {
        check(seed);
    }

    @ParameterizedTest
    @ValueSource(longs = {126, 162})
    void underASharedBudget(long seed) throws IOException {
        check(seed);
    }

    @Tag("stress")
    @ParameterizedTest
    @MethodSource("manySeeds")
    void afterManyHistories(long seed) throws IOException {
        check(seed);
    }

    private void check(long seed) throws IOException {
        int count = seed % 3 == 0 ? 2 + (int) (seed % 2) : 1;
        long limit = ((2 + seed % 7) * count) << 20;
        Random random = new Random(seed * 0x9E37_79B9L);
        Store.Builder limits = limits(count, limit);
        List<Writer> writers = new ArrayList<>();
        try {
            while (writers.size() < count) {
                writers.add(new Writer(random, limits, temporary.resolve("store-" + writers.size())));
            }
            for (int step = 0; step < 8 * count; step++) {
                writers.get(random.nextInt(count)).act();
            }
            writers.forEach(Writer::fill);
            writers.forEach(Writer::noteContents);
            List<Path> killed = new ArrayList<>();
            for (Writer writer : writers) {
                killed.add(asIfKilled(writer.folder));
            }
            writers.forEach(writer -> Stores.verifyAndClose(writer.store));
            reopen(writers, killed, limits(count, limit), random);
            reopen(writers, writers.stream().map(writer -> writer.folder).toList(), limits(count, limit), random);
        } finally {
            writers.forEach(writer -> writer.store.close());
        }
    }

    private static Store.Builder limits(int stores, long bytes) {
        Store.Builder builder = Store.builder().jmx(false);
        return stores == 1 ? builder.maxBytes(bytes) : builder.budget(new MemoryBudget("shared", bytes));
    }

    /** Copies the data of an open folder, and starts again if a checkpoint has changed its files meanwhile. */
    private Path asIfKilled(Path folder) throws IOException {
        while (true) {
            Path copy = Files.createTempDirectory(temporary, "killed");
            List<Path> files = dataFiles(folder);
            try {
                for (Path file : files) {
                    Files.copy(file, copy.resolve(file.getFileName()));
                }
            } catch (NoSuchFileException deleted) {
                continue;
            }
            if (files.equals(dataFiles(folder))) {
                return copy;
            }
        }
    }

    private static List<Path> dataFiles(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.filter(file -> file.getFileName().toString().matches("(checkpoint|log)-.*"))
                    .sorted()
                    .toList();
        }
    }

    /** Opens the folders in any order. Each store must be whole, and still able to remove an entry. */
    private static void reopen(List<Writer> writers, List<Path> folders, Store.Builder limits, Random random) {
        List<Writer> order = new ArrayList<>(writers);
        Collections.shuffle(order, random);
        List<Store> stores = new ArrayList<>();
        try {
            for (Writer writer : order) {
                Store store = limits.open(folders.get(writers.indexOf(writer)));
                stores.add(store);
                assertThat(digest(store)).isEqualTo(writer.contents);
            }
            for (Store store : stores) {
                OrderedMap<byte[], byte[]> map = mapOf(store, 0);
                store.write(tx -> removeAny(map, tx, random));
            }
        } finally {
            stores.forEach(Stores::verifyAndClose);
        }
    }

    private static OrderedMap<byte[], byte[]> mapOf(Store store, int number) {
        return store.map("map " + number, Codecs.BYTES, Codecs.BYTES);
    }

    private static void removeAny(OrderedMap<byte[], byte[]> map, Transaction tx, Random random) {
        if (map.size(tx) > 0) {
            map.remove(tx, map.select(tx, random.nextLong(map.size(tx))));
        }
    }

    private static long digest(Store store) {
        long hash = 0;
        for (OrderedMap<byte[], byte[]> map : List.of(mapOf(store, 0), mapOf(store, 1))) {
            try (Snapshot now = store.snapshot()) {
                for (Cursor<byte[], byte[]> entry = map.cursor(now); entry.next(); ) {
                    hash = 31 * (31 * hash + Arrays.hashCode(entry.key())) + Arrays.hashCode(entry.value());
                }
            }
        }
        return hash;
    }

    /** A store, and what is done to it. */
    private static final class Writer {
        final Path folder;
        final Store store;
        long contents;

        private final Random random;
        private final List<OrderedMap<byte[], byte[]>> maps;
        private final int keyBytes;
        private final boolean hasRisingKeys;
        private OrderedMap<byte[], byte[]> map;
        private int valueBytes;
        private long puts;

        Writer(Random random, Store.Builder limits, Path folder) {
            Duration interval = Duration.ofMillis(INTERVAL_MILLIS[random.nextInt(INTERVAL_MILLIS.length)]);
            this.random = random;
            this.folder = folder;
            this.store = limits.syncInterval(interval).open(folder);
            this.maps = List.of(mapOf(store, 0), mapOf(store, 1));
            this.map = maps.get(0);
            this.keyBytes = KEY_BYTES[random.nextInt(KEY_BYTES.length)];
            this.hasRisingKeys = random.nextBoolean();
            this.valueBytes = VALUE_BYTES[random.nextInt(VALUE_BYTES.length)];
        }

        void act() {
            switch (random.nextInt(10)) {
                case 0, 1, 2 -> fill();
                case 3, 4 -> repeat(size() * (1 + random.nextInt(4)) / 5, tx -> removeAny(map, tx, random));
                case 5 -> repeat(size() / 2, tx -> map.put(tx, map.select(tx, random.nextLong(map.size(tx))), value()));
                case 6 -> store.compact();
                case 7 -> {
                    store.write(map::clear);
                    store.trim();
                }
                case 8 -> store.sync();
                default -> {
                    map = maps.get(random.nextInt(maps.size()));
                    valueBytes = VALUE_BYTES[random.nextInt(VALUE_BYTES.length)];
                }
            }
        }

        void fill() {
            repeat(Long.MAX_VALUE, tx -> map.put(tx, key(), value()));
        }

        void noteContents() {
            store.sync();
            contents = digest(store);
        }

        /** Makes the changes in ever smaller transactions, and stops when a single one is refused. */
        private void repeat(long changes, Consumer<Transaction> change) {
            long left = changes;
            for (int batch = 64; batch > 0 && left > 0; ) {
                long now = Math.min(batch, left);
                try {
                    store.write(tx -> LongStream.range(0, now).forEach(i -> change.accept(tx)));
                    left -= now;
                } catch (StoreFullException full) {
                    batch /= 8;
                }
            }
        }

        private long size() {
            return store.read(map::size);
        }

        private byte[] key() {
            return ByteBuffer.allocate(keyBytes)
                    .putLong(hasRisingKeys ? puts++ : random.nextLong())
                    .array();
        }

        private byte[] value() {
            byte[] value = new byte[random.nextInt(valueBytes)];
            Arrays.fill(value, (byte) random.nextInt());
            return value;
        }
    }
}
