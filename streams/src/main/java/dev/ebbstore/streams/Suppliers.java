package dev.ebbstore.streams;

import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.HeadersBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionBytesStoreSupplier;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;

/** The suppliers of the three kinds of store. Kafka tells those with headers by a marker, hence the subclasses. */
final class Suppliers {
    private Suppliers() {}

    static KeyValueBytesStoreSupplier ofKeyValues(String name, ValueFormat format) {
        class WithHeaders extends KeyValues implements HeadersBytesStoreSupplier {
            WithHeaders() {
                super(name, format);
            }
        }
        return format == ValueFormat.HEADERS ? new WithHeaders() : new KeyValues(name, format);
    }

    static WindowBytesStoreSupplier ofWindows(
            String name, ValueFormat format, TimedEntries timeline, long windowMillis) {
        class WithHeaders extends Windows implements HeadersBytesStoreSupplier {
            WithHeaders() {
                super(name, format, timeline, windowMillis);
            }
        }
        return format == ValueFormat.HEADERS ? new WithHeaders() : new Windows(name, format, timeline, windowMillis);
    }

    static SessionBytesStoreSupplier ofSessions(String name, ValueFormat format, TimedEntries timeline) {
        class WithHeaders extends Sessions implements HeadersBytesStoreSupplier {
            WithHeaders() {
                super(name, format, timeline);
            }
        }
        return format == ValueFormat.HEADERS ? new WithHeaders() : new Sessions(name, format, timeline);
    }

    abstract static class Named {
        private final ValueFormat format;
        private final String name;
        private final String metricsScope;

        Named(String name, ValueFormat format, String metricsScope) {
            KafkaVersion.require();
            this.name = Objects.requireNonNull(name, "name");
            this.format = Objects.requireNonNull(format, "format");
            this.metricsScope = metricsScope;
        }

        public String name() {
            return name;
        }

        ValueFormat format() {
            return format;
        }

        public String metricsScope() {
            return metricsScope;
        }
    }

    abstract static class Timed extends Named {
        private final TimedEntries timeline;

        Timed(String name, ValueFormat format, String metricsScope, TimedEntries timeline) {
            super(name, format, metricsScope);
            this.timeline = timeline;
        }

        TimedEntries timeline() {
            return timeline;
        }

        public long segmentIntervalMs() {
            return timeline.keys.segmentMillis();
        }

        public long retentionPeriod() {
            return timeline.retentionMillis;
        }
    }

    private static class KeyValues extends Named implements KeyValueBytesStoreSupplier {
        KeyValues(String name, ValueFormat format) {
            super(name, format, EbbKeyValueStore.METRICS_SCOPE);
        }

        @Override
        public KeyValueStore<Bytes, byte[]> get() {
            return EbbKeyValueStore.of(name(), format());
        }
    }

    private static class Windows extends Timed implements WindowBytesStoreSupplier {
        private final long windowMillis;

        Windows(String name, ValueFormat format, TimedEntries timeline, long windowMillis) {
            super(name, format, EbbWindowStore.METRICS_SCOPE, timeline);
            this.windowMillis = windowMillis;
        }

        @Override
        public WindowStore<Bytes, byte[]> get() {
            return EbbWindowStore.of(name(), format(), timeline(), windowMillis);
        }

        @Override
        public long windowSize() {
            return windowMillis;
        }

        @Override
        public boolean retainDuplicates() {
            return timeline().keepsDuplicates();
        }
    }

    private static class Sessions extends Timed implements SessionBytesStoreSupplier {
        Sessions(String name, ValueFormat format, TimedEntries timeline) {
            super(name, format, EbbSessionStore.METRICS_SCOPE, timeline);
        }

        @Override
        public SessionStore<Bytes, byte[]> get() {
            return EbbSessionStore.of(name(), format() == ValueFormat.HEADERS, timeline());
        }
    }
}
