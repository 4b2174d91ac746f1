package dev.ebbstore.streams;

import static dev.ebbstore.streams.DrivenApplication.EBBSTORE;
import static dev.ebbstore.streams.DrivenApplication.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.errors.LogAndContinueProcessingExceptionHandler;
import org.apache.kafka.streams.errors.TaskCorruptedException;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.ValueAndTimestamp;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an application sees at the edges. {@code .ci/kafka-versions} runs this on other versions of Kafka too. */
class ApplicationTest {
    private static final Duration MINUTE = Duration.ofMinutes(1);

    /** Otherwise the driver commits, and so loads, each store as it starts. */
    private static final Map<String, Object> EXACTLY_ONCE = Map.of("processing.guarantee", "exactly_once_v2");

    @TempDir
    Path folder;

    private final Map<String, Object> settings = new HashMap<>();
    private DrivenApplication app;

    @AfterEach
    void close() {
        if (app != null) {
            app.close();
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void neitherAHandlerNorACatchSkipsARecordThatFoundNoRoom(boolean catches) throws Exception {
        settings.put(EbbstoreSuppliers.MAX_BYTES_CONFIG, "4m");
        settings.put("processing.exception.handler", LogAndContinueProcessingExceptionHandler.class);
        startProcessor(store -> {
            try {
                store.put("key", "x".repeat(5 << 20));
            } catch (RuntimeException e) {
                if (!catches) {
                    throw e;
                }
            }
        });
        assertThatThrownBy(() -> app.send("in", "a", "b", 0))
                .hasStackTraceContaining(EbbstoreSuppliers.MAX_BYTES_CONFIG)
                .hasStackTraceContaining(catches ? "prepareCommit" : "handleException");
        assertThat(app.committedInput("in")).isNull();
        app.abandon();
    }

    @Test
    void aCommitIsRequestedWhenRoomIsShort() throws Exception {
        assumeTrue(KafkaVersion.COMMITS_OFFSETS, "Before 4.3, the store saves on its own.");
        settings.put(EbbstoreSuppliers.MAX_BYTES_CONFIG, "8m");
        List<Boolean> requested = new ArrayList<>();
        startProcessor(store -> IntStream.range(0, 600).forEach(i -> {
            store.put("key" + i, "x".repeat(10_000));
            requested.add(app.commitRequested());
        }));
        app.send("in", "a", "b", 0);
        assertThat(requested.subList(0, 100)).containsOnly(false);
        assertThat(requested).endsWith(true);
    }

    @Test
    void aKeyThatWasDeletedOnTheOtherStoreStaysDeleted() throws Exception {
        start(builder -> builder.<String, String>stream("in").toTable(Materialized.as("table")));
        app.send("in", "kept", "1", 0);
        for (Class<?> first : List.of(EBBSTORE, ROCKSDB)) {
            restart(first);
            app.send("in", "gone", "2", 0);
            restart(first == EBBSTORE ? ROCKSDB : EBBSTORE);
            app.send("in", "gone", null, 0);
            app.stop();
            app.compact();
            app.start(first);
            assertThat(table().get("gone")).isNull();
            assertThat(table().get("kept")).isEqualTo("1");
        }
    }

    @Test
    void aStoreWithoutAChangelogKeepsBothKindsOfFiles() throws Exception {
        start(builder -> builder.<String, String>stream("in")
                .toTable(Materialized.<String, String, KeyValueStore<Bytes, byte[]>>as("table")
                        .withLoggingDisabled()));
        app.send("in", "key", "in Ebbstore", 0);
        restart(ROCKSDB);
        app.send("in", "key", "in RocksDB", 0);
        restart(EBBSTORE);
        assertThat(table().get("key")).isEqualTo("in Ebbstore");
        restart(ROCKSDB);
        assertThat(table().get("key")).isEqualTo("in RocksDB");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void withoutANoteTheFilesThatWereWrittenLastCount(boolean rocksDbIsLater) throws Exception {
        start(builder -> builder.<String, String>stream("in").toTable(Materialized.as("table")));
        app.send("in", "key", "1", 0);
        app.stop();
        Files.delete(task().resolve("ebbstore/table~offset"));
        Path foreign = Files.createDirectories(task().resolve("rocksdb/table")).resolve("CURRENT");
        long time = System.currentTimeMillis() + (rocksDbIsLater ? 60_000 : -60_000);
        Files.setLastModifiedTime(Files.createFile(foreign), FileTime.fromMillis(time));
        app.start(EBBSTORE);
        assertThat(app.replayed).isEqualTo(rocksDbIsLater ? 1 : 0);
        assertThat(foreign).doesNotExist();
        assertThat(task().resolve("ebbstore/table~rocksdb/CURRENT")).exists();
    }

    @Test
    void aSavedStoreIsLoadedAtItsFirstUseAndShowsItsMemoryInKafkasMetrics() throws Exception {
        settings.putAll(EXACTLY_ONCE);
        startProcessor(store -> store.put("key", "x".repeat(100_000)));
        app.send("in", "a", "b", 0);
        settings.put(EbbstoreSuppliers.MAX_BYTES_CONFIG, "64m");
        restart(EBBSTORE);
        assertThat(app.replayed).isZero();
        assertThat(metric("ebbstore-reserved-bytes")).isZero();
        assertThat(table().get("key")).hasSize(100_000);
        assertThat(metric("ebbstore-live-bytes")).isBetween(100_000L, metric("ebbstore-reserved-bytes"));
        assertThat(metric("ebbstore-total-reserved-bytes"))
                .isBetween(metric("ebbstore-reserved-bytes"), metric("ebbstore-limit-bytes"));
        assertThat(metric("ebbstore-limit-bytes")).isEqualTo(64 << 20);
    }

    @Test
    void aNoteThatTheStoreBeliesMakesKafkaRebuildTheTask() throws Exception {
        settings.putAll(EXACTLY_ONCE);
        startProcessor(store -> store.put("key", "1"));
        app.send("in", "a", "b", 0);
        app.stop();
        Path note = task().resolve("ebbstore/table~offset");
        Files.writeString(note, "7" + Files.readString(note));
        app.start(EBBSTORE);
        assertThatThrownBy(() -> table().get("key")).isInstanceOf(TaskCorruptedException.class);
        assertThat(note).content().startsWith("0 ");
        app.abandon();
    }

    @Test
    void aStoreThatKafkaFoundCorruptedIsRestoredFromTheBeginning() throws Exception {
        startProcessor(store -> store.put("key", "1"));
        app.send("in", "a", "b", 0);
        app.stopAsCorrupted();
        app.start(EBBSTORE);
        assertThat(app.replayed).isEqualTo(1);
    }

    @Test
    void aRestartForgetsARecordFromTheFuture() throws Exception {
        List<Long> counts = new ArrayList<>();
        start(builder -> builder.stream("in")
                .groupByKey()
                .windowedBy(TimeWindows.ofSizeWithNoGrace(MINUTE))
                .count()
                .toStream()
                .foreach((window, count) -> counts.add(count)));
        long now = 1_800_000_000_000L;
        app.send("in", "early", "v", now + Duration.ofDays(1000).toMillis());
        restart(EBBSTORE);
        IntStream.range(0, 3).forEach(i -> app.send("in", "key", "v", now + i));
        assertThat(counts).containsExactly(1L, 1L, 2L, 3L);
        assertThat(app.contents()).hasSize(2);
    }

    @Test
    void aPlainStoreAnswersARangeQuery() throws Exception {
        assumeTrue(KafkaVersion.HAS_TRANSACTIONS, "Before 4.4, Kafka's adapter accepts only RocksDB's iterator.");
        var plain = new EbbstoreSuppliers().keyValueStore(plainParams());
        start(builder -> builder.table("in", Materialized.<String, String>as(plain)));
        app.send("in", "a", "1", 0);
        try (var rows = app.driver()
                .getAllStateStores()
                .get("table")
                .query(RangeQuery.<String, String>withNoBounds(), PositionBound.unbounded(), new QueryConfig(false))
                .getResult()) {
            assertThat(rows.next()).isEqualTo(KeyValue.pair("a", "1"));
        }
    }

    @Test
    void behindTheCacheAFewWindowsOfManyComeInTheOrderOfAScan() throws Exception {
        start(builder -> builder.<String, String>stream("in")
                .groupByKey()
                .windowedBy(TimeWindows.ofSizeWithNoGrace(MINUTE))
                .emitStrategy(EmitStrategy.onWindowClose())
                .count(Materialized.<String, Long, WindowStore<Bytes, byte[]>>as("w")
                        .withRetention(Duration.ofDays(2))));
        WindowStore<String, ValueAndTimestamp<Long>> store = app.driver().getTimestampedWindowStore("w");
        for (long start = 0; start < 40 * 60_000; start += 60_000) {
            for (String key : AwkwardKeys.ALL) {
                store.put(key, ValueAndTimestamp.make(start, start), start);
            }
        }
        app.send("in", "a", "flushes the cache", 0);
        store.put("ab", ValueAndTimestamp.make(-1L, 0), 120_000);
        List<Object> scanned = new ArrayList<>();
        List<Object> fetched = new ArrayList<>();
        try (var all = store.all();
                var few = store.fetchAll(60_000, 120_000)) {
            all.forEachRemaining(entry -> {
                if (Stream.of(60_000L, 120_000L)
                        .anyMatch(start -> start == entry.key.window().start())) {
                    scanned.add(entry);
                }
            });
            few.forEachRemaining(fetched::add);
        }
        assertThat(fetched).hasSize(2 * AwkwardKeys.ALL.size()).isEqualTo(scanned);
    }

    private void start(Consumer<StreamsBuilder> wiring) throws Exception {
        app = new DrivenApplication(
                folder,
                () -> {
                    StreamsBuilder builder = new StreamsBuilder();
                    wiring.accept(builder);
                    return builder.build();
                },
                settings);
        app.start(EBBSTORE);
    }

    private void startProcessor(Consumer<KeyValueStore<String, String>> onRecord) throws Exception {
        start(builder -> builder
                .addStateStore(Stores.keyValueStoreBuilder(
                        new EbbstoreSuppliers().keyValueStore(plainParams()), Serdes.String(), Serdes.String()))
                .stream("in")
                .process(
                        () -> new ContextualProcessor<Object, Object, Void, Void>() {
                            @Override
                            public void process(Record<Object, Object> record) {
                                onRecord.accept(context().getStateStore("table"));
                            }
                        },
                        "table"));
    }

    @SuppressWarnings("deprecation") // Kafka 3.9 has no other constructor.
    private static DslKeyValueParams plainParams() {
        return new DslKeyValueParams("table", false);
    }

    private void restart(Class<?> suppliers) throws Exception {
        app.stop();
        app.start(suppliers);
    }

    private KeyValueStore<String, String> table() {
        return app.driver().getKeyValueStore("table");
    }

    private Path task() {
        return app.folder().resolve("app/0_0");
    }

    private long metric(String name) {
        return app.driver().metrics().entrySet().stream()
                .filter(metric -> metric.getKey().name().equals(name))
                .filter(metric -> "table".equals(metric.getKey().tags().get("ebbstore-state-id")))
                .mapToLong(metric -> (Long) metric.getValue().metricValue())
                .findAny()
                .orElseThrow();
    }
}
