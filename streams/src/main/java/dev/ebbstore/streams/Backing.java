package dev.ebbstore.streams;

import java.util.Collection;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.processor.StateStoreContext;
import org.jspecify.annotations.Nullable;

/** What stands behind a state store. Kafka Streams may close a store and initialize it again. Thread-safe. */
final class Backing {
    final String name;

    private final String layout;
    private final String metricsScope;
    private volatile @Nullable Opening opening;

    /** Turns records of the changelog into a change. */
    interface Restorer extends Function<Collection<ConsumerRecord<byte[], byte[]>>, Partition.Change> {}

    /** The layout describes the entries. Entries that were saved with another cannot be read. */
    Backing(String name, String layout, String metricsScope) {
        this.name = name;
        this.layout = layout;
        this.metricsScope = metricsScope;
    }

    static InvalidStateStoreException closed(String name) {
        return new InvalidStateStoreException("Store \"" + name + "\" is not open.");
    }

    /** Opens the task's partition, and registers it with Kafka. */
    void open(StateStoreContext context, StateStore root, Restorer restorer) {
        close();
        try {
            Opening next = new Opening(new Site(context, name, layout));
            opening = next;
            next.start(root, restorer, metricsScope);
        } catch (RuntimeException | Error e) {
            try {
                close();
            } catch (RuntimeException also) {
                e.addSuppressed(also);
            }
            if (e instanceof LinkageError) {
                throw KafkaVersion.refusal(e);
            }
            throw e;
        }
    }

    Opening opening() {
        Opening open = opening;
        if (open == null) {
            throw closed(name);
        }
        return open;
    }

    /** Loads the store if need be. */
    Partition partition() {
        return opening().partition();
    }

    /** Null if the store is closed, or not yet loaded. */
    @Nullable
    Partition loaded() {
        Opening open = opening;
        return open == null ? null : open.loaded();
    }

    boolean bridgesOffsets() {
        Opening open = opening;
        return open != null && open.bridgesOffsets();
    }

    Walk.Reader reader(IsolationLevel level) {
        Source source = switch (level) {
            case READ_COMMITTED -> () -> partition().committed();
            case READ_UNCOMMITTED -> () -> partition().uncommitted();
        };
        return readerOf(source);
    }

    Walk.Reader readerOf(Source source) {
        return new Walk.Reader(source, () -> partition().leaks.watch());
    }

    boolean isOpen() {
        return opening != null;
    }

    synchronized void close() {
        Opening open = opening;
        opening = null;
        if (open != null) {
            open.close();
        }
    }
}
