package dev.ebbstore.streams;

import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.KeyRange;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.streams.query.Position;
import org.jspecify.annotations.Nullable;

/** Stores a {@link CommitMetadata}, and the layout of the entries, as named numbers. Thread-safe. */
final class ProgressMap {
    private static final String LAYOUT = "layout/";
    private static final String OFFSET = "offset/";
    private static final String POSITION = "position/";
    private static final String STANDING = "standing";
    private static final String STREAM_TIME = "stream time";
    private static final String SEQUENCE = "sequence";

    /** The number of the format that docs/contributing/file-format.md describes. It is the value of the layout's entry. */
    private static final long FORMAT = 1;

    /** A standing is stored as its place in this list. */
    private static final List<CommitMetadata.Standing> STANDINGS =
            List.of(CommitMetadata.Standing.UNLOGGED, CommitMetadata.Standing.LOGGED, CommitMetadata.Standing.SPILLED);

    private final OrderedMap<String, Long> map;
    private final String layoutToWrite;

    ProgressMap(Store store, String layout) {
        this.layoutToWrite = layout;
        this.map = store.map("progress", Codecs.STRING, Codecs.LONG);
    }

    /** Null before the first commit. */
    @Nullable
    String layout(ReadView view) {
        Cursor<String, Long> entry = map.cursor(view, KeyRange.prefix(LAYOUT));
        if (!entry.next()) {
            return null;
        }
        String layout = entry.key().substring(LAYOUT.length());
        return entry.value() == FORMAT ? layout : layout + ", in format " + entry.value();
    }

    long streamTime(ReadView view) {
        return number(view, STREAM_TIME, CommitMetadata.NO_TIME);
    }

    Position position(ReadView view) {
        Position position = Position.emptyPosition();
        partitions(view, POSITION).forEach((at, offset) -> position.withComponent(at.topic(), at.partition(), offset));
        return position;
    }

    CommitMetadata read(ReadView view) {
        CommitMetadata progress = new CommitMetadata();
        progress.offsets.putAll(partitions(view, OFFSET));
        progress.position = position(view);
        progress.standing = STANDINGS.get((int) number(view, STANDING, 0));
        progress.streamTime = streamTime(view);
        progress.sequence = (int) number(view, SEQUENCE, 0);
        return progress;
    }

    void write(Transaction tx, CommitMetadata progress) {
        map.clear(tx);
        map.put(tx, LAYOUT + layoutToWrite, FORMAT);
        progress.offsets.forEach((at, offset) -> map.put(tx, OFFSET + at.topic() + "/" + at.partition(), offset));
        for (String topic : progress.position.getTopics()) {
            progress.position
                    .getPartitionPositions(topic)
                    .forEach((partition, offset) -> map.put(tx, POSITION + topic + "/" + partition, offset));
        }
        map.put(tx, STANDING, (long) STANDINGS.indexOf(progress.standing));
        map.put(tx, STREAM_TIME, progress.streamTime);
        map.put(tx, SEQUENCE, (long) progress.sequence);
    }

    private long number(ReadView view, String name, long absent) {
        return Objects.requireNonNullElse(map.get(view, name), absent);
    }

    private Map<TopicPartition, Long> partitions(ReadView view, String prefix) {
        Map<TopicPartition, Long> found = new HashMap<>();
        for (Cursor<String, Long> entry = map.cursor(view, KeyRange.prefix(prefix)); entry.next(); ) {
            String name = entry.key();
            int slash = name.lastIndexOf('/');
            int partition = Integer.parseInt(name, slash + 1, name.length(), 10);
            found.put(new TopicPartition(name.substring(prefix.length(), slash), partition), entry.value());
        }
        return found;
    }
}
