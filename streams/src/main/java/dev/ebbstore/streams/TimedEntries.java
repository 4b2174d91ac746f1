package dev.ebbstore.streams;

import dev.ebbstore.Transaction;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Writes, expires and selects the entries of a window or session store, by the rules of Kafka's RocksDB stores: an
 * entry is hidden once it is a retention period behind the newest, and removed with the rest of its segment.
 */
final class TimedEntries {
    private static final Logger LOG = LoggerFactory.getLogger(TimedEntries.class);
    private static final long LEAST_SEGMENT_MILLIS = 60_000;
    private static final byte[] NOTHING = {};

    final TimedKeys keys;
    final long retentionMillis;

    private final boolean indexed;
    private final boolean duplicates;

    /** How long an entry stays visible. A window that is emitted when it closes needs a millisecond more. */
    private final long visibleMillis;

    private TimedEntries(int tailBytes, long retentionMillis, long visibleMillis, boolean indexed, boolean duplicates) {
        this.keys = new TimedKeys(tailBytes, Math.max(retentionMillis / 2, LEAST_SEGMENT_MILLIS));
        this.retentionMillis = retentionMillis;
        this.visibleMillis = visibleMillis;
        this.indexed = indexed;
        this.duplicates = duplicates;
    }

    static TimedEntries ofWindows(long retentionMillis, boolean emitsOnClose, boolean duplicates) {
        return new TimedEntries(
                Integer.BYTES, retentionMillis, retentionMillis - (emitsOnClose ? 0 : 1), emitsOnClose, duplicates);
    }

    static TimedEntries ofSessions(long retentionMillis, boolean emitsOnClose) {
        return new TimedEntries(Long.BYTES, retentionMillis, retentionMillis - 1, emitsOnClose, false);
    }

    /** What decides how entries are stored. */
    String layout() {
        return "segments of " + keys.segmentMillis() + " ms" + (indexed ? ", indexed" : "")
                + (duplicates ? ", duplicates" : "");
    }

    boolean isIndexed() {
        return indexed;
    }

    boolean keepsDuplicates() {
        return duplicates;
    }

    /** Puts or removes an entry. If its segment has expired, that is only reported. */
    Partition.Change put(byte[] entry, byte @Nullable [] value, Runnable dropped) {
        return (tx, map, progress) -> {
            long time = keys.time(entry);
            advance(tx, map, progress, time);
            if (hasExpired(time, progress)) {
                dropped.run();
                return 0;
            }
            number(entry, progress);
            long indexBytes = indexed ? map.put(tx, keys.indexOf(entry), value == null ? null : NOTHING) : 0;
            return indexBytes + map.put(tx, entry, value);
        };
    }

    static Runnable reportOfDrops(String storeName, StateStoreContext context) {
        Runnable metric = KafkaInternals.droppedRecords(context);
        return () -> {
            metric.run();
            LOG.warn("Store \"{}\" drops a record that is older than its retention period.", storeName);
        };
    }

    Partition.Change restore(Collection<ConsumerRecord<byte[], byte[]>> records) {
        List<KeyValue<byte[], byte @Nullable []>> logged = records.stream()
                .filter(record -> !duplicates || record.value() != null)
                .map(record ->
                        KeyValue.<byte[], byte @Nullable []>pair(keys.entryOfLogged(record.key()), record.value()))
                .toList();
        return (tx, map, progress) -> {
            advance(
                    tx,
                    map,
                    progress,
                    logged.stream()
                            .mapToLong(change -> keys.time(change.key))
                            .max()
                            .orElse(-1));
            List<KeyValue<byte[], byte @Nullable []>> changes = new ArrayList<>(logged.size());
            for (KeyValue<byte[], byte @Nullable []> change : logged) {
                if (!hasExpired(keys.time(change.key), progress)) {
                    number(change.key, progress);
                    changes.add(change);
                    if (indexed) {
                        changes.add(KeyValue.pair(keys.indexOf(change.key), change.value == null ? null : NOTHING));
                    }
                }
            }
            return map.putAll(tx, changes);
        };
    }

    byte @Nullable [] get(Source source, byte[] entry) {
        try (Source.Reading now = source.open()) {
            return keys.time(entry) < firstVisible(now) ? null : now.map().get(now.view(), entry);
        }
    }

    /** The visible entries of some keys between two times, by segment and then by key. */
    <K> Selection<K> byKey(Source.Reading now, Span wanted, long from, long to, Function<byte[], @Nullable K> keyOf) {
        long first = Math.max(from, firstVisible(now));
        List<Span> spans = spans(first, Math.min(to, now.streamTime()), (a, b) -> keys.entries(wanted, a, b));
        Function<byte[], @Nullable K> checked = entry -> {
            long time = keys.time(entry);
            return time >= Math.max(0, first) && time <= to && keys.hasKeyIn(entry, wanted) ? keyOf.apply(entry) : null;
        };
        return new Selection<>(spans, checked, null);
    }

    /** The entries between two times, hidden ones too, in the order of time. The store must be indexed. */
    <K> Selection<K> byTime(Source.Reading now, long from, long to, Function<byte[], @Nullable K> keyOf) {
        long firstKept = now.streamTime() - retentionMillis;
        long first = Math.max(from, firstKept < 0 ? 0 : firstKept - firstKept % keys.segmentMillis());
        List<Span> spans = spans(first, Math.min(to, now.streamTime()), keys::index);
        return new Selection<>(spans, index -> keyOf.apply(keys.entryOf(index)), keys::entryOf);
    }

    long firstVisible(Source.Reading now) {
        return now.streamTime() == Long.MAX_VALUE && visibleMillis < 0
                ? Long.MAX_VALUE
                : now.streamTime() - visibleMillis;
    }

    private interface SpanOfTimes {
        Span between(long from, long to);
    }

    /** A retention period meets at most four segments. */
    private List<Span> spans(long from, long to, SpanOfTimes inSegment) {
        List<Span> spans = new ArrayList<>(4);
        for (long start = Math.max(0, from); start >= 0 && start <= to; start = keys.endOfSegment(start) + 1) {
            spans.add(inSegment.between(start, Math.min(to, keys.endOfSegment(start))));
        }
        return spans;
    }

    private void advance(Transaction tx, ByteMap map, CommitMetadata progress, long time) {
        if (time > progress.streamTime) {
            if (keys.segment(time - retentionMillis) > keys.segment(progress.streamTime - retentionMillis)) {
                map.removeBelow(tx, keys.startOfSegment(time - retentionMillis));
            }
            progress.streamTime = time;
        }
    }

    private boolean hasExpired(long time, CommitMetadata progress) {
        return keys.segment(time) < keys.segment(progress.streamTime - retentionMillis);
    }

    private void number(byte[] entry, CommitMetadata progress) {
        if (duplicates) {
            progress.sequence = (progress.sequence + 1) & Integer.MAX_VALUE;
            keys.setDuplicate(entry, progress.sequence);
        }
    }
}
