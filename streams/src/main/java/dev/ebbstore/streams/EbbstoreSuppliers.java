package dev.ebbstore.streams;

import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.state.DslKeyValueParams;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.DslStoreSuppliers;
import org.apache.kafka.streams.state.DslWindowParams;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Makes Ebbstore the state store of Kafka Streams. One setting does it for the DSL:
 *
 * <pre>{@code
 * settings.put(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG, EbbstoreSuppliers.class);
 * }</pre>
 *
 * <p>The Processor API takes a supplier from one of the static methods, in the format that its builder expects:
 *
 * <pre>{@code
 * topology.addStateStore(Stores.keyValueStoreBuilder(
 *         EbbstoreSuppliers.keyValueStore("carts", DslStoreFormat.PLAIN), Serdes.String(), Serdes.Long()));
 * }</pre>
 *
 * <p>Before Kafka Streams 4.3, which has no {@code DslStoreFormat}, ask an instance:
 * {@code new EbbstoreSuppliers().keyValueStore(new DslKeyValueParams("carts", false))}.
 *
 * <p>All state must fit in memory. A store that finds no room, or whose disk fails, throws
 * {@link org.apache.kafka.streams.errors.ProcessorStateException} and stops its task.
 */
public final class EbbstoreSuppliers implements DslStoreSuppliers {
    /**
     * The setting of Kafka Streams that limits the off-heap memory of all these stores in the process, in bytes or as
     * a size such as {@code 4g}. If applications in one process disagree, the lowest holds. Without it, the stores may
     * take what the process has.
     */
    public static final String MAX_BYTES_CONFIG = "ebbstore.max.bytes";

    /**
     * Kafka Streams calls this.
     *
     * @throws org.apache.kafka.streams.errors.StreamsException if Kafka Streams is older than 3.9
     */
    public EbbstoreSuppliers() {
        KafkaVersion.require();
    }

    /**
     * Supplies key-value stores.
     *
     * @param name the stores' name
     * @param format what their values hold
     * @return a supplier for a builder of {@link org.apache.kafka.streams.state.Stores}, or for {@code Materialized}
     */
    public static KeyValueBytesStoreSupplier keyValueStore(String name, DslStoreFormat format) {
        return Suppliers.ofKeyValues(name, formatOf(format));
    }

    @Override
    @SuppressWarnings("deprecation") // Before 4.3 there is no format to ask for.
    public KeyValueBytesStoreSupplier keyValueStore(DslKeyValueParams params) {
        return Suppliers.ofKeyValues(
                params.name(),
                KafkaVersion.HAS_FORMATS
                        ? formatOf(params.dslStoreFormat())
                        : ValueFormat.timestampedIf(params.isTimestamped()));
    }

    /**
     * Supplies window stores.
     *
     * @param name the stores' name
     * @param retention how long a window is kept after its start
     * @param windowSize at most the retention
     * @param retainDuplicates whether a put adds a value to its window, and does not replace one
     * @param format what their values hold
     * @return a supplier
     * @throws IllegalArgumentException if a duration is negative, or the retention is shorter than a window
     */
    public static WindowBytesStoreSupplier windowStore(
            String name, Duration retention, Duration windowSize, boolean retainDuplicates, DslStoreFormat format) {
        return windows(name, retention, windowSize, retainDuplicates, formatOf(format), false);
    }

    @Override
    @SuppressWarnings("deprecation") // Before 4.3 there is no format to ask for.
    public WindowBytesStoreSupplier windowStore(DslWindowParams params) {
        return windows(
                params.name(),
                params.retentionPeriod(),
                params.windowSize(),
                params.retainDuplicates(),
                KafkaVersion.HAS_FORMATS
                        ? formatOr(params.dslStoreFormat(), ValueFormat.TIMESTAMPED)
                        : ValueFormat.timestampedIf(params.isTimestamped()),
                emitsOnClose(params.emitStrategy()));
    }

    /**
     * Supplies session stores.
     *
     * @param name the stores' name
     * @param retention how long a session is kept after its end
     * @param format what their values hold; {@code TIMESTAMPED} is the same as {@code PLAIN}
     * @return a supplier
     * @throws IllegalArgumentException if the retention is negative
     */
    public static SessionBytesStoreSupplier sessionStore(String name, Duration retention, DslStoreFormat format) {
        return Suppliers.ofSessions(
                name, formatOf(format), TimedEntries.ofSessions(millis("retention", retention), false));
    }

    @Override
    public SessionBytesStoreSupplier sessionStore(DslSessionParams params) {
        return Suppliers.ofSessions(
                params.name(),
                KafkaVersion.HAS_FORMATS ? formatOr(params.storeFormat(), ValueFormat.PLAIN) : ValueFormat.PLAIN,
                TimedEntries.ofSessions(
                        millis("retention", params.retentionPeriod()), emitsOnClose(params.emitStrategy())));
    }

    private static WindowBytesStoreSupplier windows(
            String name,
            Duration retention,
            Duration windowSize,
            boolean duplicates,
            ValueFormat format,
            boolean emitsOnClose) {
        long retentionMillis = millis("retention", retention);
        long windowMillis = millis("window size", windowSize);
        if (windowMillis > retentionMillis) {
            throw new IllegalArgumentException("Store \"" + name + "\" has a retention of " + retentionMillis
                    + " ms, which is shorter than its windows of " + windowMillis + " ms.");
        }
        return Suppliers.ofWindows(
                name, format, TimedEntries.ofWindows(retentionMillis, emitsOnClose, duplicates), windowMillis);
    }

    private static ValueFormat formatOf(DslStoreFormat format) {
        return ValueFormat.valueOf(Objects.requireNonNull(format, "format").name());
    }

    private static ValueFormat formatOr(@Nullable DslStoreFormat format, ValueFormat otherwise) {
        return format == null ? otherwise : formatOf(format);
    }

    private static boolean emitsOnClose(@Nullable EmitStrategy strategy) {
        return strategy != null && strategy.type() == EmitStrategy.StrategyType.ON_WINDOW_CLOSE;
    }

    private static long millis(String what, Duration duration) {
        if (duration.isNegative()) {
            throw new IllegalArgumentException("A store's " + what + " cannot be negative, and is " + duration + ".");
        }
        return TimeUnit.MILLISECONDS.convert(duration);
    }
}
