package dev.ebbstore.streams;

import java.io.IOException;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.processor.internals.AbstractProcessorContext;
import org.apache.kafka.streams.processor.internals.StateManager;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Lets a store with a changelog keep its own offsets on Kafka 3.9 to 4.2, as later versions do.
 *
 * <p>Those versions keep the offsets of a task's persistent stores in one file, and hand them to whichever store comes
 * next. After a switch back, an empty RocksDB would resume from ours. So an open store says that it is not persistent,
 * which keeps it out of that file, and exchanges its offsets with the task's state manager.
 */
final class OffsetBridge {
    private static final Logger LOG = LoggerFactory.getLogger(OffsetBridge.class);

    private final Site site;
    private final String topic;
    private final StateManager manager;

    OffsetBridge(Site site, String topic) {
        this.site = site;
        this.topic = topic;
        try {
            Method getter = AbstractProcessorContext.class.getDeclaredMethod("stateManager");
            getter.setAccessible(true);
            manager = (StateManager) getter.invoke(site.context);
            if (site.global) {
                // This manager has asked whether the store is persistent before it was open.
                Field topics = manager.getClass().getDeclaredField("globalNonPersistentStoresTopics");
                topics.setAccessible(true);
                Set.class.getMethod("add", Object.class).invoke(topics.get(manager), topic);
            }
        } catch (ReflectiveOperationException e) {
            throw KafkaVersion.refusal(e);
        }
    }

    /** Tells Kafka where to resume. A global store must do so before it registers, and a task's store after. */
    void resumeFrom(Map<TopicPartition, Long> saved) {
        Map<TopicPartition, Long> offsets = new HashMap<>();
        if (site.global) {
            offsets().keySet().forEach(at -> offsets.put(at, null));
        }
        saved.forEach((at, offset) -> {
            if (at.topic().equals(topic) && offset != CommitMetadata.UNKNOWN_OFFSET) {
                offsets.put(at, offset);
            }
        });
        manager.updateChangelogOffsets(offsets);
    }

    /** What a later Kafka would pass to {@code commit}. */
    Map<TopicPartition, Long> offsets() {
        Map<TopicPartition, Long> offsets = new HashMap<>(manager.changelogOffsets());
        offsets.keySet().removeIf(at -> !at.topic().equals(topic));
        if (!site.global) {
            offsets.replaceAll((at, next) -> next == 0 ? CommitMetadata.UNKNOWN_OFFSET : next - 1);
        }
        return offsets;
    }

    /**
     * Kafka gives a closed task back to the instance whose file has the highest offsets. So the offset goes there,
     * under a name that no store resumes from.
     */
    void advertise(long offset) {
        TopicPartition alias =
                new TopicPartition(topic + "~ebbstore", site.context.taskId().partition());
        try {
            KafkaInternals.editCheckpoint(site.folder.checkpointOfKafka, offsets -> offsets.put(alias, offset));
        } catch (IOException e) {
            LOG.warn("Cannot write {}, so the task may go to another instance.", site.folder.checkpointOfKafka, e);
        }
    }
}
