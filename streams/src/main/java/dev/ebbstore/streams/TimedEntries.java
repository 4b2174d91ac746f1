package dev.ebbstore.streams;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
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

    /** A retention period meets at most this many segments. */
    private static final int FEW_SEGMENTS = 4;

    private static final int MOST_SORTED = 1 << 20;
    private static final int SCANNED_PER_LOOKUP = 8;

    final TimedKeys keys;
    final long retentionMillis;

    private final boolean indexed;
    private final boolean duplicates;

    /** How long an entry stays visible. A window that is emitted when it closes needs a millisecond more. */
    private final long visibleMillis;

    /** Two times of one segment, which are both included. */
    private record Times(long from, long to) {}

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
        return draft -> {
            CommitMetadata progress = draft.progress;
            long time = keys.time(entry);
            advance(draft, time);
            if (hasExpired(time, progress)) {
                dropped.run();
                return;
            }
            number(entry, progress);
            if (indexed) {
                draft.put(keys.indexOf(entry), value == null ? null : NOTHING);
            }
            draft.put(entry, value);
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
        return draft -> {
            CommitMetadata progress = draft.progress;
            advance(
                    draft,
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
            draft.putAll(changes);
        };
    }

    byte @Nullable [] get(Source source, byte[] entry) {
        try (Source.Reading now = source.open()) {
            return keys.time(entry) < firstVisible(now) ? null : now.map().get(now.view(), entry);
        }
    }

    /** The visible entries of some keys between two times, by segment and then by key. */
    <K> Selection<K> byKey(Source.Reading now, Span wanted, long from, long to, Function<byte[], @Nullable K> keyOf) {
        List<Span> spans = new ArrayList<>(FEW_SEGMENTS);
        for (Times times : segments(now, Math.max(from, firstVisible(now)), to)) {
            spans.add(keys.entries(wanted, times.from, times.to));
        }
        return new Selection<>(spans, checking(now, wanted, from, to, keyOf), null);
    }

    /** The entries between two times, hidden ones too, in the order of time. The store must be indexed. */
    <K> Selection<K> byTime(Source.Reading now, long from, long to, Function<byte[], @Nullable K> keyOf) {
        long firstKept = now.streamTime() - retentionMillis;
        long first = Math.max(from, firstKept < 0 ? 0 : firstKept - firstKept % keys.segmentMillis());
        List<Span> spans = segments(now, first, to).stream()
                .map(times -> keys.index(times.from, times.to))
                .toList();
        return new Selection<>(spans, index -> keyOf.apply(keys.entryOf(index)), keys::entryOf);
    }

    /**
     * As {@link #byKey} for all keys. Where the times select a small part of a segment, the index finds the entries,
     * and they are sorted on the heap. The store must be indexed.
     */
    <K> Selection<K> byKeyThroughIndex(Source.Reading now, long from, long to, Function<byte[], @Nullable K> keyOf) {
        Span all = Span.between(null, null);
        List<Span> spans = new ArrayList<>();
        for (Times times : segments(now, Math.max(from, firstVisible(now)), to)) {
            Span segment = keys.entries(all, times.from, times.to);
            Span index = keys.index(times.from, times.to);
            long wanted = count(now, index);
            if (wanted > MOST_SORTED || wanted > count(now, segment) / SCANNED_PER_LOOKUP) {
                spans.add(segment);
            } else {
                List<byte[]> found = new ArrayList<>();
                now.map().scan(now.view(), index, true, (key, at) -> found.add(keys.entryOf(key)));
                found.sort(Arrays::compareUnsigned);
                found.forEach(entry -> spans.add(new Span(entry, entry)));
            }
        }
        return new Selection<>(spans, checking(now, all, from, to, keyOf), null);
    }

    long firstVisible(Source.Reading now) {
        return now.streamTime() == Long.MAX_VALUE && visibleMillis < 0
                ? Long.MAX_VALUE
                : now.streamTime() - visibleMillis;
    }

    /** Passes over the entries that a span has only because of how keys and times are mixed. */
    private <K> Function<byte[], @Nullable K> checking(
            Source.Reading now, Span wanted, long from, long to, Function<byte[], @Nullable K> keyOf) {
        long first = Math.max(0, Math.max(from, firstVisible(now)));
        return entry -> {
            long time = keys.time(entry);
            return time >= first && time <= to && keys.hasKeyIn(entry, wanted) ? keyOf.apply(entry) : null;
        };
    }

    /** Cuts a range of times at the ends of segments. A wide range leaves out the segments that are empty. */
    private List<Times> segments(Source.Reading now, long from, long to) {
        List<Times> segments = new ArrayList<>(FEW_SEGMENTS);
        long start = Math.max(0, from);
        long end = to;
        if (isWide(start, end)) {
            byte[] last = now.map().last(now.view());
            long lastStart = last == null ? -1 : keys.startOfSegmentOf(last);
            end = lastStart < 0 ? -1 : Math.min(end, keys.endOfSegment(lastStart));
        }
        while (start >= 0 && start <= end) {
            if (isWide(start, end)) {
                byte[] next = Objects.requireNonNull(now.map().firstFrom(now.view(), keys.startOfSegment(start)));
                start = Math.max(start, keys.startOfSegmentOf(next));
            }
            if (start <= end) {
                segments.add(new Times(start, Math.min(end, keys.endOfSegment(start))));
            }
            start = keys.endOfSegment(start) + 1;
        }
        return segments;
    }

    private boolean isWide(long from, long to) {
        return keys.segment(to) - keys.segment(from) >= FEW_SEGMENTS;
    }

    private static long count(Source.Reading now, Span span) {
        return now.map().count(now.view(), Objects.requireNonNull(span.low()), Objects.requireNonNull(span.high()));
    }

    private void advance(Draft draft, long time) {
        long before = draft.progress.streamTime;
        if (time > before) {
            if (keys.segment(time - retentionMillis) > keys.segment(before - retentionMillis)) {
                draft.removeBelow(keys.startOfSegment(time - retentionMillis));
            }
            draft.progress.streamTime = time;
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
