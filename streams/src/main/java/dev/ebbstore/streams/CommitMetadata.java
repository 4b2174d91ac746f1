package dev.ebbstore.streams;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.query.Position;

/** What is committed together with the entries. The lock of the {@link Draft} guards it. */
final class CommitMetadata {
    /** The offset that Kafka Streams commits for a changelog of which it has seen nothing. */
    static final long UNKNOWN_OFFSET = -4;

    static final long NO_TIME = -1;

    /** How far the entries can be believed after a restart. */
    enum Standing {
        /** No changelog has been heard of, so the entries may be the only copy. */
        UNLOGGED,
        /** The entries are those of the changelog up to the offsets. Without offsets, they are worthless. */
        LOGGED,
        /** The entries include some that Kafka Streams has not committed. */
        SPILLED
    }

    final Map<TopicPartition, Long> offsets = new HashMap<>();
    Position position = Position.emptyPosition();
    Standing standing = Standing.UNLOGGED;

    /** The greatest window start or session end that has been written since the store opened. */
    long streamTime = NO_TIME;

    /** The number of the last duplicate. Kafka's own numbers start again at each restart, and so can collide. */
    int sequence;

    CommitMetadata copy() {
        CommitMetadata copy = new CommitMetadata();
        copy.offsets.putAll(offsets);
        copy.position = position.copy();
        copy.standing = standing;
        copy.streamTime = streamTime;
        copy.sequence = sequence;
        return copy;
    }

    /** Takes the offsets of a commit, and returns whether that changed anything. An empty map erases them all. */
    boolean commit(Map<TopicPartition, Long> committed) {
        Map<TopicPartition, Long> before = Map.copyOf(offsets);
        Standing stood = standing;
        if (committed.isEmpty()) {
            offsets.clear();
        }
        offsets.putAll(committed);
        offsets.values().removeIf(Objects::isNull);
        standing = !committed.isEmpty() ? Standing.LOGGED : stood == Standing.SPILLED ? Standing.UNLOGGED : stood;
        return standing != stood || !offsets.equals(before);
    }

    /** Whether a restore would start from the beginning of a changelog that the entries came from. */
    boolean hasLostItsPlace() {
        return standing == Standing.LOGGED && offsets.values().stream().allMatch(offset -> offset == UNKNOWN_OFFSET);
    }

    /** For a store whose entries have been discarded. */
    void forgetEntries() {
        position = Position.emptyPosition();
        streamTime = NO_TIME;
    }
}
