package dev.ebbstore.streams;

import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowStore;
import org.jspecify.annotations.Nullable;

/** A window store. Its subclasses only add markers: its values' format, and that Kafka may ask for the retention. */
class EbbWindowStore extends WindowReader implements WindowStore<Bytes, byte[]>, BackedStore {
    static final String METRICS_SCOPE = "ebbstore-window";

    private static final int MANY_WINDOWS = 64;

    private final Backing backing;
    private final AtomicBoolean cached;
    private Runnable dropped = () -> {};

    /**
     * Kafka reads its whole cache whenever a window closes. So a store that emits then empties the cache at each
     * commit, when all that it holds has just been written here. But Kafka also emits from the cache windows that have
     * expired meanwhile, so this is done only while windows close long before they expire.
     */
    private volatile Runnable afterCacheFlush = () -> {};

    private volatile long newestStart;

    private record Parts(Backing backing, TimedEntries timeline, long windowMillis, AtomicBoolean cached) {}

    private EbbWindowStore(Parts parts) {
        super(
                parts.backing.reader(IsolationLevel.READ_UNCOMMITTED),
                parts.timeline,
                parts.windowMillis,
                parts.cached::get);
        this.backing = parts.backing;
        this.cached = parts.cached;
    }

    /** It returns an interface, so that the verifier loads no subclass whose marker this Kafka lacks. */
    static WindowStore<Bytes, byte[]> of(String name, ValueFormat format, TimedEntries timeline, long windowMillis) {
        Backing backing = new Backing(name, "windows, " + format.name() + ", " + timeline.layout(), METRICS_SCOPE);
        Parts parts = new Parts(backing, timeline, windowMillis, new AtomicBoolean());
        boolean retaining = KafkaVersion.ASKS_FOR_RETENTION;
        return switch (format) {
            case PLAIN -> retaining ? new Retaining(parts) : new EbbWindowStore(parts);
            case TIMESTAMPED -> retaining ? new RetainingTimestamped(parts) : new Timestamped(parts);
            case HEADERS -> retaining ? new RetainingWithHeaders(parts) : new WithHeaders(parts);
        };
    }

    @Override
    public Backing backing() {
        return backing;
    }

    public long retentionPeriod() {
        return timeline.retentionMillis;
    }

    @Override
    public void init(StateStoreContext context, StateStore root) {
        dropped = TimedEntries.reportOfDrops(name(), context);
        Runnable clearer = KafkaInternals.cacheClearer(root);
        cached.set(clearer != null);
        afterCacheFlush =
                clearer != null && timeline.isIndexed() && timeline.retentionMillis / MANY_WINDOWS >= windowMillis
                        ? clearer
                        : () -> {};
        backing.open(context, root, timeline::restore);
    }

    @Override
    public void commit(Map<TopicPartition, Long> changelogOffsets) {
        BackedStore.super.commit(changelogOffsets);
        afterCacheFlush.run();
    }

    @Override
    @SuppressWarnings("deprecation") // Before 4.3, Kafka Streams has no other call.
    public void flush() {
        BackedStore.super.flush();
        if (!KafkaVersion.COMMITS_OFFSETS && isOpen()) {
            afterCacheFlush.run();
        }
    }

    @Override
    public void put(Bytes key, byte @Nullable [] value, long start) {
        if (start > newestStart) {
            newestStart = start;
        }
        byte[] entry = timeline.keys.entry(key.get(), start, 0);
        if (value != null || !timeline.keepsDuplicates()) {
            backing.partition().write(timeline.put(entry, value, dropped));
        }
    }

    @Override
    public KeyValueIterator<Windowed<Bytes>, byte[]> fetchAll(long from, long to) {
        if (to < newestStart - timeline.retentionMillis / 2) {
            afterCacheFlush = () -> {};
        }
        return super.fetchAll(from, to);
    }

    @Override
    public ReadOnlyWindowStore<Bytes, byte[]> readOnly(IsolationLevel level) {
        return over(backing.reader(level));
    }

    @Override
    public @Nullable QueryResult<?> answer(Query<?> query, Walk.Reader reader) {
        return over(reader).answer(query);
    }

    /** Kafka's own window stores do, and its tests demand it. */
    @Override
    boolean startsLate() {
        return true;
    }

    private static class Timestamped extends EbbWindowStore implements TimestampedBytesStore {
        Timestamped(Parts parts) {
            super(parts);
        }
    }

    private static class WithHeaders extends Timestamped implements HeadersBytesStore {
        WithHeaders(Parts parts) {
            super(parts);
        }
    }

    private static final class Retaining extends EbbWindowStore implements KafkaInternals.Retaining {
        Retaining(Parts parts) {
            super(parts);
        }
    }

    private static final class RetainingTimestamped extends Timestamped implements KafkaInternals.Retaining {
        RetainingTimestamped(Parts parts) {
            super(parts);
        }
    }

    private static final class RetainingWithHeaders extends WithHeaders implements KafkaInternals.Retaining {
        RetainingWithHeaders(Parts parts) {
            super(parts);
        }
    }
}
