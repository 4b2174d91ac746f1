package dev.ebbstore.streams;

import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.errors.internals.FailedProcessingException;
import org.apache.kafka.streams.kstream.Window;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.kstream.internals.TimeWindow;
import org.apache.kafka.streams.processor.StateRestoreCallback;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.internals.AbstractProcessorContext;
import org.apache.kafka.streams.processor.internals.ChangelogRecordDeserializationHelper;
import org.apache.kafka.streams.processor.internals.GlobalProcessorContextImpl;
import org.apache.kafka.streams.processor.internals.ProcessorContextImpl;
import org.apache.kafka.streams.processor.internals.ProcessorNode;
import org.apache.kafka.streams.processor.internals.RecordBatchingStateRestoreCallback;
import org.apache.kafka.streams.processor.internals.Task;
import org.apache.kafka.streams.processor.internals.metrics.StreamsMetricsImpl;
import org.apache.kafka.streams.processor.internals.metrics.TaskMetrics;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.internals.CacheFlushListener;
import org.apache.kafka.streams.state.internals.CachedStateStore;
import org.apache.kafka.streams.state.internals.ManagedKeyValueIterator;
import org.apache.kafka.streams.state.internals.OffsetCheckpoint;
import org.apache.kafka.streams.state.internals.WithRetentionPeriod;
import org.apache.kafka.streams.state.internals.WrappedStateStore;
import org.jspecify.annotations.Nullable;

/** With {@link OffsetBridge}, all that this module uses from Kafka's {@code internals} packages. */
final class KafkaInternals {
    private KafkaInternals() {}

    /** Lets a restore skip the expired part of a changelog. */
    interface Retaining extends WithRetentionPeriod {}

    /** Is called before Kafka commits its input, unless the record cache stands in between. */
    interface Flushed extends CachedStateStore<Object, Object> {
        @Override
        default boolean setFlushListener(CacheFlushListener<Object, Object> listener, boolean sendOldValues) {
            return false;
        }

        @Override
        default void clearCache() {}
    }

    /** Kafka's adapters between formats cast a query's result to this. */
    interface Managed<K> extends ManagedKeyValueIterator<K, byte[]> {}

    static @Nullable String changelogTopic(StateStoreContext context, String storeName) {
        return context instanceof AbstractProcessorContext<?, ?> internal ? internal.changelogFor(storeName) : null;
    }

    /** Whether this is a task's own context, and not that of global stores or a mock. */
    static boolean isTask(StateStoreContext context) {
        return context instanceof ProcessorContextImpl || isStartUp(context);
    }

    static boolean isActive(StateStoreContext context) {
        return context instanceof ProcessorContextImpl task && task.taskType() == Task.TaskType.ACTIVE;
    }

    /** Since 4.3, Kafka opens, commits and closes each saved store when it starts. */
    static boolean isStartUp(StateStoreContext context) {
        return context.getClass().getName().endsWith(".StateDirectory$StartupContext");
    }

    /**
     * While a record is processed, wraps a failure so that it passes the application's exception handler. That could
     * skip the record, and Kafka would commit its offset. The task unwraps the failure again.
     */
    static RuntimeException pastHandler(StateStoreContext context, StreamsException failure) {
        ProcessorNode<?, ?, ?, ?> node = currentNode(context);
        // The string is a message in 3.9, and the node's name since 4.0.
        return node == null ? failure : new FailedProcessingException(node.name(), failure);
    }

    /** Asks the task to commit after the record that it is processing. */
    static void requestCommit(StateStoreContext context) {
        if (currentNode(context) != null) {
            ((ProcessingContext) context).commit();
        }
    }

    /** Changes the offsets in the file where Kafka keeps them before 4.3. */
    static void editCheckpoint(Path file, Consumer<Map<TopicPartition, Long>> edit) throws IOException {
        OffsetCheckpoint checkpoint = new OffsetCheckpoint(file.toFile());
        Map<TopicPartition, Long> offsets = new HashMap<>(checkpoint.read());
        edit.accept(offsets);
        checkpoint.write(offsets);
    }

    static @Nullable Metrics registry(StateStoreContext context) {
        return context.metrics() instanceof StreamsMetricsImpl metrics ? metrics.metricsRegistry() : null;
    }

    static Map<String, String> storeTags(StateStoreContext context, String metricsScope, String storeName) {
        return context.metrics() instanceof StreamsMetricsImpl metrics
                ? metrics.storeLevelTagMap(context.taskId().toString(), metricsScope, storeName)
                : Map.of();
    }

    /** Windows are equal only if they are of the same class. */
    static Window timeWindow(long start, long size) {
        return new TimeWindow(start, start + size < 0 ? Long.MAX_VALUE : start + size);
    }

    static Window sessionWindow(long start, long end) {
        return new SessionWindow(start, end);
    }

    /** The public callback lacks the headers, in which a standby learns its position. */
    static StateRestoreCallback restoring(Consumer<Collection<ConsumerRecord<byte[], byte[]>>> batches) {
        return new RecordBatchingStateRestoreCallback() {
            @Override
            public void restoreBatch(Collection<ConsumerRecord<byte[], byte[]>> records) {
                batches.accept(records);
            }
        };
    }

    static boolean changelogsCarryPositions(Map<String, Object> settings) {
        return StreamsConfig.InternalConfig.getBoolean(
                settings, StreamsConfig.InternalConfig.IQ_CONSISTENCY_OFFSET_VECTOR_ENABLED, false);
    }

    static void advance(Position position, ConsumerRecord<byte[], byte[]> restored) {
        ChangelogRecordDeserializationHelper.applyChecksAndUpdatePosition(restored, true, position);
    }

    /** Counts one in the task's {@code dropped-records} metric. */
    static Runnable droppedRecords(StateStoreContext context) {
        if (context.metrics() instanceof StreamsMetricsImpl metrics) {
            return TaskMetrics.droppedRecordsSensor(
                    Thread.currentThread().getName(), context.taskId().toString(), metrics)::record;
        }
        return () -> {};
    }

    /** Empties Kafka's record cache, even of unflushed entries. Null if no such cache wraps this window store. */
    static @Nullable Runnable cacheClearer(StateStore root) {
        for (StateStore store = root; store instanceof WrappedStateStore<?, ?, ?> wrapper; store = wrapper.wrapped()) {
            // The class is not public in every version.
            if (store.getClass().getSimpleName().equals("CachingWindowStore")) {
                return wrapper::clearCache;
            }
        }
        return null;
    }

    private static @Nullable ProcessorNode<?, ?, ?, ?> currentNode(StateStoreContext context) {
        boolean real = context instanceof ProcessorContextImpl || context instanceof GlobalProcessorContextImpl;
        return real ? ((AbstractProcessorContext<?, ?>) context).currentNode() : null;
    }
}
