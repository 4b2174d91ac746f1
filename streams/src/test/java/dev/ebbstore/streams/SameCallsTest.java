package dev.ebbstore.streams;

import static dev.ebbstore.streams.Task.bytes;
import static dev.ebbstore.streams.Task.drain;
import static dev.ebbstore.streams.Task.key;
import static dev.ebbstore.streams.Task.text;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Random calls give the same answers, in the same order, as on Kafka's RocksDB stores. */
class SameCallsTest {
    private static final Duration RETENTION = Duration.ofSeconds(130);
    private static final int STEPS = 1500;

    @TempDir
    Path folder;

    private Random random;
    private long now;
    private int values;

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void keyValues(long seed) {
        random = new Random(seed);
        compare(Stores.persistentKeyValueStore("r"), EbbstoreSuppliers.keyValueStore("e", DslStoreFormat.PLAIN), () -> {
            Bytes key = key(AwkwardKeys.any(random) + (random.nextBoolean() ? "" : random.nextInt(20)));
            Bytes low = keyOrNull();
            Bytes high = keyOrNull();
            byte[] value = valueOrNull();
            List<KeyValue<Bytes, byte[]>> batch = IntStream.range(0, 12)
                    .mapToObj(i -> KeyValue.pair(anyKey(), valueOrNull()))
                    .toList();
            return switch (random.nextInt(12)) {
                case 0 -> store -> text(store.get(key));
                case 1 -> store -> text(store.delete(key));
                case 2 -> store -> text(store.putIfAbsent(key, value));
                case 3 -> store -> drain(store.range(low, high));
                case 4 -> store -> drain(store.reverseRange(low, high));
                case 5 -> store -> startingWith(store, key);
                case 6 -> write(store -> store.putAll(batch));
                case 7 ->
                    store -> {
                        KeyValueIterator<Bytes, byte[]> before = store.all();
                        store.putAll(batch);
                        return drain(before);
                    };
                default -> write(store -> store.put(key, value));
            };
        });
    }

    @ParameterizedTest
    @CsvSource({"1, false", "2, false", "3, true"})
    void windows(long seed, boolean duplicates) {
        random = new Random(seed);
        Duration size = Duration.ofSeconds(1);
        compare(
                Stores.persistentWindowStore("r", RETENTION, size, duplicates),
                EbbstoreSuppliers.windowStore("e", RETENTION, size, duplicates, DslStoreFormat.PLAIN),
                () -> {
                    Bytes key = anyKey();
                    Bytes low = keyOrNull();
                    Bytes high = keyOrNull();
                    long from = time();
                    long to = random.nextBoolean() ? time() : Long.MAX_VALUE;
                    byte[] value = valueOrNull();
                    return switch (random.nextInt(14)) {
                        case 0 -> store -> duplicates ? null : text(store.fetch(key, from));
                        case 1 -> store -> drain(store.fetch(key, from, to));
                        case 2 -> store -> drain(store.backwardFetch(key, from, to));
                        case 3 -> store -> within(store.fetch(low, high, from, to), store, low, high, from, to, true);
                        case 4 ->
                            store ->
                                    within(store.backwardFetch(low, high, from, to), store, low, high, from, to, false);
                        case 5 -> store -> drain(store.fetchAll(from, to));
                        case 6 -> store -> drain(store.backwardAll());
                        default -> write(store -> store.put(key, value, from));
                    };
                });
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void sessions(long seed) {
        random = new Random(seed);
        compare(
                Stores.persistentSessionStore("r", RETENTION),
                EbbstoreSuppliers.sessionStore("e", RETENTION, DslStoreFormat.PLAIN),
                () -> {
                    Bytes key = anyKey();
                    long end = time();
                    long start = Math.max(0, end - 20_000 * random.nextInt(3));
                    long other = time();
                    Windowed<Bytes> session = new Windowed<>(key, new SessionWindow(start, end));
                    byte[] value = valueOrNull();
                    return switch (random.nextInt(12)) {
                        case 0 -> store -> text(store.fetchSession(key, start, end));
                        case 1 -> store -> drain(store.findSessions(key, end, other));
                        case 2 -> store -> drain(store.backwardFindSessions(key, end, other));
                        case 3 -> store -> drain(store.findSessions(null, null, end, other));
                        case 4 -> store -> drain(store.backwardFetch(null, null));
                        case 5 -> write(store -> store.remove(session));
                        default -> write(store -> store.put(session, value));
                    };
                });
    }

    /** RocksDB's own range of keys misses some that are prefixes of its end, so there all keys are read and filtered. */
    private static List<String> within(
            KeyValueIterator<Windowed<Bytes>, byte[]> range,
            WindowStore<Bytes, byte[]> store,
            Bytes low,
            Bytes high,
            long from,
            long to,
            boolean ascending) {
        List<String> found = drain(range);
        if (store instanceof BackedStore) {
            return found;
        }
        return drain(ascending ? store.fetchAll(from, to) : store.backwardFetchAll(from, to)).stream()
                .filter(entry -> {
                    Bytes key = key(entry.substring(0, entry.lastIndexOf('@')));
                    return (low == null || key.compareTo(low) >= 0) && (high == null || key.compareTo(high) <= 0);
                })
                .toList();
    }

    /** RocksDB's own scan goes too far after a prefix that ends in 0xff. */
    private static List<String> startingWith(KeyValueStore<Bytes, byte[]> store, Bytes prefix) {
        return store instanceof BackedStore
                ? drain(store.prefixScan(prefix, Serdes.Bytes().serializer()))
                : drain(store.all()).stream()
                        .filter(entry -> entry.startsWith(text(prefix.get())))
                        .toList();
    }

    private <S extends StateStore> void compare(
            StoreSupplier<S> rocksDb, StoreSupplier<S> ebbstore, Supplier<Function<S, Object>> calls) {
        try (Task task = new Task(folder)) {
            S expected = task.open(rocksDb);
            S actual = task.open(ebbstore);
            for (int step = 0; step < STEPS; step++) {
                now += random.nextInt(600);
                Function<S, Object> call = calls.get();
                assertThat(call.apply(actual)).as("step " + step).isEqualTo(call.apply(expected));
                if (step % 100 == 0) {
                    actual.commit(Map.of(Task.CHANGELOG, (long) step));
                }
                // After a restart, RocksDB's new duplicates may replace its old ones.
                if (step % 500 == 0
                        && !(rocksDb instanceof WindowBytesStoreSupplier windows && windows.retainDuplicates())) {
                    expected.close();
                    expected = task.open(rocksDb);
                    actual.close();
                    actual.init(task.context, actual);
                }
            }
        }
    }

    private static <S> Function<S, Object> write(Consumer<S> change) {
        return store -> {
            change.accept(store);
            return null;
        };
    }

    private Bytes anyKey() {
        return key(AwkwardKeys.any(random));
    }

    private Bytes keyOrNull() {
        return random.nextInt(4) == 0 ? null : anyKey();
    }

    private byte[] valueOrNull() {
        return random.nextInt(5) == 0 ? null : bytes(random.nextInt(30) == 0 ? "" : "v" + values++);
    }

    /** On a coarse grid, so that times repeat and fall on the edges of segments and of the retention. */
    private long time() {
        return Math.max(0, now - random.nextInt(220_000)) / 5000 * 5000;
    }
}
