package dev.ebbstore.streams;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.StoreMXBean;
import java.lang.management.ManagementFactory;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import javax.management.JMX;
import javax.management.ObjectName;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.processor.CommitCallback;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.internals.ProcessorRecordContext;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreSupplier;
import org.apache.kafka.test.InternalMockProcessorContext;
import org.apache.kafka.test.StreamsTestUtils;

/** Stands for a task of Kafka Streams, in one folder. It closes the stores that it opened. */
final class Task implements AutoCloseable {
    static final TopicPartition CHANGELOG = new TopicPartition("changelog", 0);
    static final Map<String, Object> EXACTLY_ONCE =
            Map.of(StreamsConfig.PROCESSING_GUARANTEE_CONFIG, StreamsConfig.EXACTLY_ONCE_V2);

    final InternalMockProcessorContext<?, ?> context;

    private final List<StateStore> stores = new ArrayList<>();
    private final Map<String, StateRestoreCallback> restorers = new HashMap<>();

    Task(Path folder) {
        this(folder, Map.of());
    }

    Task(Path folder, Map<String, Object> settings) {
        this(folder, settings, null);
    }

    /** Its stores know from the start that they have a changelog. */
    static Task withChangelog(Path folder) {
        return new Task(folder, Map.of(), CHANGELOG.topic());
    }

    private Task(Path folder, Map<String, Object> settings, String changelogTopic) {
        Properties all = StreamsTestUtils.getStreamsConfig("app");
        all.putAll(settings);
        context = new InternalMockProcessorContext<>(folder.toFile(), new StreamsConfig(all)) {
            @Override
            public String changelogFor(String storeName) {
                return changelogTopic;
            }

            @Override
            public void register(StateStore store, StateRestoreCallback restorer, CommitCallback onCommit) {
                restorers.put(store.name(), restorer);
            }
        };
    }

    <S extends StateStore> S open(StoreSupplier<S> supplier) {
        S store = supplier.get();
        store.init(context, store);
        stores.add(store);
        return store;
    }

    KeyValueStore<Bytes, byte[]> keyValues(String name) {
        return open(EbbstoreSuppliers.keyValueStore(name, DslStoreFormat.PLAIN));
    }

    void process(long inputOffset) {
        context.setRecordContext(new ProcessorRecordContext(0, inputOffset, 0, "input", new RecordHeaders()));
    }

    void restore(StateStore store, List<KeyValue<byte[], byte[]>> changes) {
        restoreRecords(
                store,
                changes.stream()
                        .map(change -> logged(change, new RecordHeaders()))
                        .toList());
    }

    void restoreRecords(StateStore store, List<ConsumerRecord<byte[], byte[]>> records) {
        ((RecordBatchingStateRestoreCallback) restorers.get(store.name())).restoreBatch(records);
    }

    static ConsumerRecord<byte[], byte[]> logged(KeyValue<byte[], byte[]> change, RecordHeaders headers) {
        return new ConsumerRecord<>(
                "changelog",
                0,
                0,
                0,
                TimestampType.CREATE_TIME,
                0,
                0,
                change.key,
                change.value,
                headers,
                Optional.empty());
    }

    static StoreMXBean bean(String storeName) throws Exception {
        ObjectName name = new ObjectName("dev.ebbstore:type=Store,name=app/0_0/" + storeName);
        return JMX.newMXBeanProxy(ManagementFactory.getPlatformMBeanServer(), name, StoreMXBean.class);
    }

    static byte[] bytes(String text) {
        return text.getBytes(StandardCharsets.ISO_8859_1);
    }

    static Bytes key(String text) {
        return Bytes.wrap(bytes(text));
    }

    static String text(byte[] bytes) {
        return bytes == null ? null : new String(bytes, StandardCharsets.ISO_8859_1);
    }

    /** Reads an iterator to its end, and closes it. */
    static <K> List<String> drain(KeyValueIterator<K, byte[]> entries) {
        try (entries) {
            List<String> all = new ArrayList<>();
            while (entries.hasNext()) {
                K next = entries.peekNextKey();
                KeyValue<K, byte[]> entry = entries.next();
                assertThat(entry.key).isEqualTo(next);
                all.add(describe(entry.key) + "=" + text(entry.value));
            }
            return all;
        }
    }

    private static String describe(Object key) {
        if (key instanceof Windowed<?> windowed) {
            return describe(windowed.key()) + "@" + windowed.window().start() + "-"
                    + windowed.window().end();
        }
        return key instanceof Bytes bytes ? text(bytes.get()) : key.toString();
    }

    @Override
    public void close() {
        stores.forEach(StateStore::close);
    }
}
