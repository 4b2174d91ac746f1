package dev.ebbstore.streams;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Properties;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.internals.ProcessorStateManager;
import org.apache.kafka.streams.processor.internals.StateManager;
import org.apache.kafka.streams.processor.internals.StreamTask;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowStore;
import org.apache.kafka.streams.state.internals.CachedStateStore;
import org.junit.platform.commons.support.HierarchyTraversalMode;
import org.junit.platform.commons.support.ReflectionSupport;

/**
 * An application in Kafka's test driver that can stop and start again. The driver restores nothing and deletes its
 * folder, so this keeps the changelogs, replays them from where each store asks, and gives each start a copy of the
 * folder. It uses only what every supported Kafka has.
 */
final class DrivenApplication implements AutoCloseable {
    static final Class<?> ROCKSDB = BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class;
    static final Class<?> EBBSTORE = EbbstoreSuppliers.class;

    /** Everything that was sent to each topic. */
    final Map<String, List<String>> output = new TreeMap<>();

    /** How many records the last start replayed. */
    int replayed;

    private final Path folders;
    private final Supplier<Topology> topology;
    private final Properties settings = new Properties();
    private final Map<String, List<ConsumerRecord<byte[], byte[]>>> logs = new HashMap<>();
    private final Map<String, Object> more;
    private int starts;
    private TopologyTestDriver driver;

    DrivenApplication(Path folders, Supplier<Topology> topology, Map<String, Object> more) {
        this.folders = folders;
        this.topology = topology;
        settings.put(StreamsConfig.APPLICATION_ID_CONFIG, "app");
        settings.put(StreamsConfig.BOOTSTRAP_SERVERS_CONFIG, "127.0.0.1:0");
        settings.put(StreamsConfig.DEFAULT_KEY_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
        settings.put(StreamsConfig.DEFAULT_VALUE_SERDE_CLASS_CONFIG, Serdes.StringSerde.class);
        settings.put(StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_OUTER_JOIN_SPURIOUS_RESULTS_FIX, 0L);
        settings.put(StreamsConfig.InternalConfig.EMIT_INTERVAL_MS_KSTREAMS_WINDOWED_AGGREGATION, 0L);
        this.more = more;
    }

    /** The state folder of the present start, or of the next one while the application is stopped. */
    Path folder() {
        return folders.resolve(Integer.toString(starts));
    }

    TopologyTestDriver driver() {
        return driver;
    }

    void start(Class<?> suppliers) throws Exception {
        settings.put(StreamsConfig.STATE_DIR_CONFIG, folder().toString());
        settings.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, suppliers.getName());
        settings.putAll(more);
        driver = new TopologyTestDriver(topology.get(), settings, Instant.EPOCH);
        ProcessorStateManager manager = manager();
        Map<TopicPartition, Long> nextOffsets = field(field(driver, "producer"), "offsets");
        replayed = 0;
        for (Map.Entry<TopicPartition, Long> from : manager.changelogOffsets().entrySet()) {
            List<ConsumerRecord<byte[], byte[]>> log =
                    logs.getOrDefault(from.getKey().topic(), List.of());
            List<ConsumerRecord<byte[], byte[]>> tail = log.stream()
                    .filter(record -> record.offset() >= from.getValue())
                    .toList();
            call(manager, "restore", call(manager, "storeMetadata", from.getKey()), tail, OptionalLong.empty());
            replayed += tail.size();
            nextOffsets.put(from.getKey(), (long)
                    output.getOrDefault(from.getKey().topic(), List.of()).size());
        }
    }

    void send(String topic, String key, String value, long time) {
        var text = Serdes.String().serializer();
        driver.createInputTopic(topic, text, text).pipeInput(key, value, time);
    }

    /** Closes the stores, and keeps their files for the next start. */
    void stop() throws Exception {
        collect();
        manager().close();
        StateManager globals = field(driver, "globalStateManager");
        if (globals != null) {
            globals.close();
            // Or the driver would close them again.
            Field globalTask = TopologyTestDriver.class.getDeclaredField("globalStateTask");
            globalTask.setAccessible(true);
            globalTask.set(driver, null);
        }
        endWith(true);
    }

    /** Stops as Kafka does when a changelog no longer has the offset that a store asked for. */
    void stopAsCorrupted() throws Exception {
        StreamTask task = field(driver, "task");
        task.markChangelogAsCorrupted(task.changelogPartitions());
        task.postCommit(true);
        stop();
    }

    /** Closes the stores as after a failure, which the driver's own close would only run into again. */
    void abandon() {
        manager().close();
    }

    boolean commitRequested() {
        return DrivenApplication.<StreamTask>field(driver, "task").commitRequested();
    }

    /** The offset that was committed for an input topic, or null. */
    OffsetAndMetadata committedInput(String topic) {
        Consumer<?, ?> consumer = field(driver, "consumer");
        TopicPartition input = new TopicPartition(topic, 0);
        return consumer.committed(Set.of(input)).get(input);
    }

    /** The next start finds no files. */
    void stopAndWipe() throws IOException {
        collect();
        endWith(false);
    }

    /** The next start finds the files as they are while the stores are open. */
    void crash() throws IOException {
        collect();
        endWith(true);
    }

    /** Leaves the last record of each key in the changelogs, unless it is a tombstone. */
    void compact() {
        logs.values().forEach(log -> {
            Map<String, Long> last = new HashMap<>();
            log.forEach(record -> last.put(text(record.key()), record.offset()));
            log.removeIf(record -> record.value() == null || last.get(text(record.key())) != record.offset());
        });
    }

    /** The entries of all stores. */
    List<String> contents() {
        List<String> contents = new ArrayList<>();
        driver.getAllStateStores().forEach((name, store) -> {
            if (store instanceof CachedStateStore<?, ?> cached) {
                // The driver has flushed it, and it may still show windows that have expired in the store.
                cached.clearCache();
            }
            KeyValueIterator<?, ?> all = store instanceof KeyValueStore<?, ?> values
                    ? values.all()
                    : store instanceof WindowStore<?, ?> windows
                            ? windows.all()
                            : store instanceof SessionStore<?, ?> sessions ? sessions.fetch(null, null) : null;
            if (all != null) {
                try (all) {
                    all.forEachRemaining(entry -> contents.add(name + ": " + entry.key + "=" + entry.value));
                }
            }
        });
        return contents;
    }

    @Override
    public void close() {
        if (driver != null) {
            driver.close();
        }
    }

    static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                Path copy = to.resolve(from.relativize(file).toString());
                Files.createDirectories(copy.getParent());
                Files.copy(file, copy);
            }
        }
    }

    private void endWith(boolean files) throws IOException {
        Path old = folder();
        starts++;
        if (files) {
            copy(old, folder());
        }
        driver.close();
        driver = null;
    }

    private void collect() {
        var raw = Serdes.ByteArray().deserializer();
        for (String topic : driver.producedTopicNames()) {
            List<String> sent = output.computeIfAbsent(topic, name -> new ArrayList<>());
            for (var record : driver.createOutputTopic(topic, raw, raw).readRecordsToList()) {
                logs.computeIfAbsent(topic, name -> new ArrayList<>())
                        .add(new ConsumerRecord<>(
                                topic,
                                0,
                                sent.size(),
                                Objects.requireNonNullElse(record.timestamp(), 0L),
                                TimestampType.CREATE_TIME,
                                0,
                                0,
                                record.key(),
                                record.value(),
                                record.headers(),
                                Optional.empty()));
                sent.add(text(record.key()) + "=" + text(record.value()) + "@" + record.timestamp());
            }
        }
    }

    private ProcessorStateManager manager() {
        return field(field(driver, "task"), "stateMgr");
    }

    private static String text(byte[] bytes) {
        return bytes == null ? null : new String(bytes, ISO_8859_1);
    }

    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    private static <T> T field(Object owner, String name) {
        var field = ReflectionSupport.findFields(
                        owner.getClass(),
                        candidate -> candidate.getName().equals(name),
                        HierarchyTraversalMode.BOTTOM_UP)
                .get(0);
        return (T) ReflectionSupport.tryToReadFieldValue(field, owner).getOrThrow(IllegalStateException::new);
    }

    private static Object call(Object owner, String name, Object... arguments) {
        Method method = Stream.of(owner.getClass().getDeclaredMethods())
                .filter(candidate -> candidate.getName().equals(name))
                .findAny()
                .orElseThrow();
        return ReflectionSupport.invokeMethod(method, owner, arguments);
    }
}
