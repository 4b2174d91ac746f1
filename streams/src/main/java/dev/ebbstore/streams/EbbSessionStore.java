package dev.ebbstore.streams;

import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.ReadOnlySessionStore;
import org.apache.kafka.streams.state.SessionStore;
import org.jspecify.annotations.Nullable;

/**
 * A session store. Its subclasses only add markers: that values have headers, and that Kafka may ask for the retention.
 * Sessions have no timestamped format.
 */
class EbbSessionStore extends SessionReader implements SessionStore<Bytes, byte[]>, BackedStore {
    static final String METRICS_SCOPE = "ebbstore-session";

    private final Backing backing;
    private Runnable dropped = () -> {};

    private EbbSessionStore(Backing backing, TimedEntries timeline) {
        super(backing.reader(IsolationLevel.READ_UNCOMMITTED), timeline);
        this.backing = backing;
    }

    /** It returns an interface, so that the verifier loads no subclass whose marker this Kafka lacks. */
    static SessionStore<Bytes, byte[]> of(String name, boolean headers, TimedEntries timeline) {
        String layout = "sessions, " + (headers ? "HEADERS, " : "PLAIN, ") + timeline.layout();
        Backing backing = new Backing(name, layout, METRICS_SCOPE);
        if (KafkaVersion.ASKS_FOR_RETENTION) {
            return headers ? new RetainingWithHeaders(backing, timeline) : new Retaining(backing, timeline);
        }
        return headers ? new WithHeaders(backing, timeline) : new EbbSessionStore(backing, timeline);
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
        backing.open(context, root, timeline::restore);
    }

    @Override
    public void put(Windowed<Bytes> session, byte @Nullable [] value) {
        backing.partition().write(timeline.put(entryOf(session), value, dropped));
    }

    @Override
    public void remove(Windowed<Bytes> session) {
        backing.partition().write(timeline.put(entryOf(session), null, () -> {}));
    }

    @Override
    public ReadOnlySessionStore<Bytes, byte[]> readOnly(IsolationLevel level) {
        return new SessionReader(backing.reader(level), timeline);
    }

    @Override
    public @Nullable QueryResult<?> answer(Query<?> query, Walk.Reader reader) {
        return new SessionReader(reader, timeline).answer(query);
    }

    private byte[] entryOf(Windowed<Bytes> session) {
        return timeline.keys.entry(
                session.key().get(), session.window().end(), session.window().start());
    }

    private static class WithHeaders extends EbbSessionStore implements HeadersBytesStore {
        WithHeaders(Backing backing, TimedEntries timeline) {
            super(backing, timeline);
        }
    }

    private static final class Retaining extends EbbSessionStore implements KafkaInternals.Retaining {
        Retaining(Backing backing, TimedEntries timeline) {
            super(backing, timeline);
        }
    }

    private static final class RetainingWithHeaders extends WithHeaders implements KafkaInternals.Retaining {
        RetainingWithHeaders(Backing backing, TimedEntries timeline) {
            super(backing, timeline);
        }
    }
}
