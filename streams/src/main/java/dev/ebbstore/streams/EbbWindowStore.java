package dev.ebbstore.streams;

import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.ReadOnlyWindowStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.apache.kafka.streams.state.WindowStore;
import org.jspecify.annotations.Nullable;

/** A window store. Its subclasses only tell Kafka which format its values have. */
class EbbWindowStore extends WindowReader implements WindowStore<Bytes, byte[]>, BackedStore, KafkaInternals.Retaining {
    private final Backing backing;
    private final AtomicBoolean byTime;
    private Runnable dropped = () -> {};

    private EbbWindowStore(Backing backing, TimedEntries timeline, long windowMillis, AtomicBoolean byTime) {
        super(backing.reader(IsolationLevel.READ_UNCOMMITTED), timeline, windowMillis, byTime::get);
        this.backing = backing;
        this.byTime = byTime;
    }

    static EbbWindowStore of(String name, DslStoreFormat format, TimedEntries timeline, long windowMillis) {
        Backing backing = new Backing(name, "windows, " + format.name() + ", " + timeline.layout());
        return switch (format) {
            case PLAIN -> new EbbWindowStore(backing, timeline, windowMillis, new AtomicBoolean());
            case TIMESTAMPED -> new Timestamped(backing, timeline, windowMillis);
            case HEADERS -> new WithHeaders(backing, timeline, windowMillis);
        };
    }

    @Override
    public Backing backing() {
        return backing;
    }

    @Override
    public long retentionPeriod() {
        return timeline.retentionMillis;
    }

    @Override
    public void init(StateStoreContext context, StateStore root) {
        dropped = TimedEntries.reportOfDrops(name(), context);
        byTime.set(timeline.isIndexed() && !KafkaInternals.isCached(root));
        backing.open(context, root, timeline::restore);
    }

    @Override
    public void put(Bytes key, byte @Nullable [] value, long start) {
        byte[] entry = timeline.keys.entry(key.get(), start, 0);
        if (value != null || !timeline.keepsDuplicates()) {
            backing.partition().write(timeline.put(entry, value, dropped));
        }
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

    private static final class Timestamped extends EbbWindowStore implements TimestampedBytesStore {
        Timestamped(Backing backing, TimedEntries timeline, long windowMillis) {
            super(backing, timeline, windowMillis, new AtomicBoolean());
        }
    }

    private static final class WithHeaders extends EbbWindowStore implements TimestampedBytesStore, HeadersBytesStore {
        WithHeaders(Backing backing, TimedEntries timeline, long windowMillis) {
            super(backing, timeline, windowMillis, new AtomicBoolean());
        }
    }
}
