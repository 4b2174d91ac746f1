package dev.ebbstore.streams;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.apache.kafka.common.MetricName;
import org.apache.kafka.common.metrics.Gauge;
import org.apache.kafka.common.metrics.Metrics;
import org.jspecify.annotations.Nullable;

/** A store's memory among Kafka's own metrics of that store. */
final class StoreMeters implements AutoCloseable {
    private final @Nullable Metrics registry;
    private final Map<String, String> tags;
    private final Supplier<@Nullable Partition> loaded;
    private final List<MetricName> names = new ArrayList<>();

    StoreMeters(Site site, String metricsScope, Supplier<@Nullable Partition> loaded) {
        this.registry = KafkaInternals.registry(site.context);
        this.tags = KafkaInternals.storeTags(site.context, metricsScope, site.storeName);
        this.loaded = loaded;
        addOwn(
                "ebbstore-live-bytes",
                "The bytes that this store's entries take, old versions included.",
                Partition::liveBytes);
        addOwn("ebbstore-reserved-bytes", "The off-heap memory that this store holds.", Partition::reservedBytes);
        add(
                "ebbstore-total-reserved-bytes",
                "The off-heap memory that all stores of the process hold.",
                Member.BUDGET::reservedBytes);
        add("ebbstore-limit-bytes", "The most that all stores of the process may hold.", Member::limitBytes);
    }

    @Override
    public void close() {
        if (registry != null) {
            names.forEach(registry::removeMetric);
        }
    }

    private void addOwn(String metric, String description, ToLongFunction<Partition> figure) {
        add(metric, description, () -> {
            Partition partition = loaded.get();
            try {
                return partition == null ? 0 : figure.applyAsLong(partition);
            } catch (IllegalStateException closedMeanwhile) {
                return 0;
            }
        });
    }

    private void add(String metric, String description, LongSupplier figure) {
        MetricName name = new MetricName(metric, "stream-state-metrics", description, tags);
        Gauge<Long> gauge = (config, now) -> figure.getAsLong();
        if (registry != null && registry.addMetricIfAbsent(name, null, gauge) == null) {
            names.add(name);
        }
    }
}
