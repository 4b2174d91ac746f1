package dev.ebbstore.streams;

import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.errors.StreamsException;
import org.apache.kafka.streams.errors.TaskCorruptedException;
import org.apache.kafka.streams.processor.StateStore;
import org.jspecify.annotations.Nullable;

/**
 * A store from Kafka's {@code init} to its {@code close}. Thread-safe.
 *
 * <p>A task's saved store is loaded at its first use. Kafka opens it once at start-up only to read its offset, and
 * again on a stream thread, whose other tasks may have a transaction open. A note beside the store answers both. The
 * first use is then a restore or a commit on Kafka's state updater, which holds up no running task.
 */
final class Opening {
    private final Site site;
    private final Member member;
    private final @Nullable OffsetBridge bridge;
    private @Nullable StoreMeters meters;
    private volatile @Nullable Partition partition;
    private boolean closed;

    /** The offset that Kafka was given from the note, until the store is loaded. */
    private @Nullable Long promised;

    /** Before 4.3, Kafka flushes a store that it has found corrupted, and then leaves out its commit callback. */
    private volatile boolean awaitsCallback;

    Opening(Site site) {
        this.site = site;
        String topic = site.changelogTopic;
        this.bridge = KafkaVersion.COMMITS_OFFSETS || topic == null ? null : new OffsetBridge(site, topic);
        this.member = Member.join(site.fullName(), site.context.appConfigs().get(EbbstoreSuppliers.MAX_BYTES_CONFIG));
    }

    /** If this throws, the caller closes. */
    void start(StateStore root, Backing.Restorer restorer, String metricsScope) {
        String topic = site.changelogTopic;
        TopicPartition changelog = site.changelog;
        if (topic == null) {
            site.folder.warnOfRocksDb();
        } else if (site.folder.takeOverFromRocksDb(topic) && changelog != null) {
            // Under exactly-once, no offset at all makes Kafka wipe the task, and its stores without a changelog.
            partition().startOver(changelog);
        }
        if (!site.folder.exists() || !KafkaInternals.isTask(site.context)) {
            partition();
        }
        if (bridge != null && site.global) {
            bridge.resumeFrom(partition().committedOffsets());
        }
        site.context.register(
                root,
                KafkaInternals.restoring(records -> partition().restore(records, restorer.apply(records))),
                this::afterFlush);
        if (bridge != null && changelog != null) {
            Long offset = committedOffset(changelog);
            bridge.resumeFrom(offset == null ? Map.of() : Map.of(changelog, offset));
        }
        meters = new StoreMeters(site, metricsScope, this::loaded);
    }

    Partition partition() {
        Partition loaded = partition;
        return loaded != null ? loaded : load();
    }

    @Nullable
    Partition loaded() {
        return partition;
    }

    boolean bridgesOffsets() {
        return bridge != null;
    }

    synchronized @Nullable Long committedOffset(TopicPartition changelog) {
        if (partition == null && changelog.equals(site.changelog)) {
            promised = site.folder.notedOffset(changelog.topic());
            if (promised != null) {
                return promised;
            }
        }
        return partition().committedOffsets().get(changelog);
    }

    void commit(Map<TopicPartition, Long> offsets) {
        // At start-up Kafka only hands back the offset that it was given.
        if (partition != null || !KafkaInternals.isStartUp(site.context)) {
            partition().commit(offsets);
        }
    }

    /** Before 4.3 this is how Kafka commits. But a processor may call it too, in the middle of a transaction. */
    void flush() {
        if (KafkaVersion.COMMITS_OFFSETS) {
            return;
        }
        if (bridge == null) {
            commit(Map.of());
        } else if (site.global) {
            commit(bridge.offsets());
        } else {
            awaitsCallback = true;
        }
    }

    /** Discards what has not been committed. */
    synchronized void close() {
        try (member;
                StoreMeters shown = meters) {
            try {
                commitLastOffsets();
            } finally {
                closed = true;
                closePartition();
            }
            if (bridge != null && site.changelog != null) {
                Long offset = site.folder.notedOffset(site.changelog.topic());
                if (offset != null) {
                    bridge.advertise(offset);
                }
            }
        }
    }

    private void afterFlush() {
        if (bridge != null && !site.global) {
            awaitsCallback = false;
            commit(bridge.offsets());
        }
    }

    private void commitLastOffsets() {
        Partition loaded = partition;
        if (awaitsCallback) {
            commit(Map.of());
        } else if (bridge != null && site.global && loaded != null && loaded.isClean()) {
            // Kafka moves a global store's offsets only after it has flushed it.
            commit(bridge.offsets());
        }
    }

    private void closePartition() {
        Partition loaded = partition;
        partition = null;
        if (loaded != null) {
            loaded.close();
        }
    }

    private synchronized Partition load() {
        Partition loaded = partition;
        if (loaded != null) {
            return loaded;
        }
        if (closed) {
            throw Backing.closed(site.storeName);
        }
        try {
            loaded = Partition.open(site, member.name);
        } catch (StreamsException e) {
            throw KafkaInternals.pastHandler(site.context, e);
        }
        Long told = promised;
        if (told != null && !told.equals(loaded.committedOffsets().get(site.changelog))) {
            loaded.close();
            throw new TaskCorruptedException(Set.of(site.context.taskId()));
        }
        partition = loaded;
        return loaded;
    }
}
