package dev.ebbstore.streams;

import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.jspecify.annotations.Nullable;

/** Where in an application one partition of a store is open, and what Kafka Streams does for it there. */
final class Site {
    final StateStoreContext context;
    final String storeName;
    final StateFolder folder;
    final boolean global;
    final boolean exactlyOnce;

    /** Null without a changelog, and in a mock context, which does not tell. */
    final @Nullable String changelogTopic;

    /** The same for the store of a task, which has one partition of it. Null for a global store. */
    final @Nullable TopicPartition changelog;

    /** Whether Kafka tells the store of every commit. Otherwise the next one that it tells of may be days away. */
    final boolean getsCommits;

    Site(StateStoreContext context, String storeName, String layout) {
        this.context = context;
        this.storeName = storeName;
        this.folder = new StateFolder(context.stateDir().toPath(), storeName, layout);
        this.global = context.taskId().partition() < 0;
        this.changelogTopic = KafkaInternals.changelogTopic(context, storeName);
        this.changelog = global || changelogTopic == null
                ? null
                : new TopicPartition(changelogTopic, context.taskId().partition());

        Map<String, Object> settings = context.appConfigs();
        String guarantee = String.valueOf(settings.get(StreamsConfig.PROCESSING_GUARANTEE_CONFIG));
        // Kafka 3.9 has three values that start so.
        this.exactlyOnce = guarantee.startsWith("exactly_once");
        boolean transactional = KafkaVersion.HAS_TRANSACTIONS
                && Boolean.parseBoolean(String.valueOf(settings.get(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG)));
        this.getsCommits = global || transactional || (KafkaVersion.COMMITS_OFFSETS && !exactlyOnce);
    }

    String fullName() {
        return context.applicationId() + "/" + context.taskId() + "/" + storeName;
    }
}
