package dev.ebbstore.streams;

import java.util.Collection;
import java.util.List;
import java.util.function.Function;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.state.HeadersBytesStore;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.TimestampedBytesStore;
import org.jspecify.annotations.Nullable;

/** A key-value store. Its subclasses only tell Kafka which format its values have. */
class EbbKeyValueStore extends KeyValueReader implements KeyValueStore<Bytes, byte[]>, BackedStore {
    static final String METRICS_SCOPE = "ebbstore";

    private final Backing backing;

    private EbbKeyValueStore(Backing backing) {
        super(backing.reader(IsolationLevel.READ_UNCOMMITTED));
        this.backing = backing;
    }

    /** It returns an interface, so that the verifier loads no subclass whose marker this Kafka lacks. */
    static KeyValueStore<Bytes, byte[]> of(String name, ValueFormat format) {
        Backing backing = new Backing(name, "key-value, " + format.name(), METRICS_SCOPE);
        return switch (format) {
            case PLAIN -> new EbbKeyValueStore(backing);
            case TIMESTAMPED -> new Timestamped(backing);
            case HEADERS -> new WithHeaders(backing);
        };
    }

    @Override
    public Backing backing() {
        return backing;
    }

    @Override
    public void init(StateStoreContext context, StateStore root) {
        backing.open(context, root, records -> all(records, record -> KeyValue.pair(record.key(), record.value())));
    }

    @Override
    public void put(Bytes key, byte @Nullable [] value) {
        byte[] stored = key.get();
        backing.partition().write(draft -> draft.put(stored, value));
    }

    @Override
    public byte @Nullable [] putIfAbsent(Bytes key, byte @Nullable [] value) {
        byte[] present = get(key);
        if (present == null) {
            put(key, value);
        }
        return present;
    }

    @Override
    public void putAll(List<KeyValue<Bytes, byte[]>> entries) {
        backing.partition().write(all(entries, entry -> KeyValue.pair(entry.key.get(), entry.value)));
    }

    @Override
    public byte @Nullable [] delete(Bytes key) {
        byte[] present = get(key);
        put(key, null);
        return present;
    }

    @Override
    public ReadOnlyKeyValueStore<Bytes, byte[]> readOnly(IsolationLevel level) {
        return new KeyValueReader(backing.reader(level));
    }

    @Override
    public @Nullable QueryResult<?> answer(Query<?> query, Walk.Reader reader) {
        return new KeyValueReader(reader).answer(query);
    }

    private static <T> Partition.Change all(
            Collection<T> items, Function<T, KeyValue<byte[], byte @Nullable []>> changeOf) {
        List<KeyValue<byte[], byte @Nullable []>> changes =
                items.stream().map(changeOf).toList();
        return draft -> draft.putAll(changes);
    }

    private static final class Timestamped extends EbbKeyValueStore implements TimestampedBytesStore {
        Timestamped(Backing backing) {
            super(backing);
        }
    }

    private static final class WithHeaders extends EbbKeyValueStore implements HeadersBytesStore {
        WithHeaders(Backing backing) {
            super(backing);
        }
    }
}
