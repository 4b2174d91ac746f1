package dev.ebbstore.monitoring;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryLimit;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.StoreMetrics;
import dev.ebbstore.testing.Stores;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.prometheus.jmx.JmxCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.DataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import java.io.File;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExportersTest {
    @RegisterExtension
    final Stores stores = new Stores();

    private Store busyStore(String name) {
        Store store = stores.open(builder -> builder.name(name).maxBytes(2 << 20));
        LongMap map = store.longMap("a <map>, \"$1\"\n");
        store.write(tx -> map.put(tx, 1, 1));
        store.write(tx -> map.put(tx, 2, 2));
        store.begin().close();
        var large = store.map("large", Codecs.LONG, Codecs.BYTES);
        assertThatThrownBy(() -> store.write(tx -> large.put(tx, 1L, new byte[2 << 20])))
                .isInstanceOf(StoreFullException.class);
        return store;
    }

    /** Both exporters give these, under the same names. */
    private static Map<String, Double> figures(MemoryStats stats) {
        return Map.<String, Number>ofEntries(
                        Map.entry("max_bytes", stats.maxBytes()),
                        Map.entry("limit_bytes", stats.limitBytes()),
                        Map.entry("limited_by " + stats.limitedBy(), 1),
                        Map.entry("refusing_writes", stats.refusingWrites() ? 1 : 0),
                        Map.entry("reserved_bytes", stats.reservedBytes()),
                        Map.entry("live_bytes", stats.liveBytes()),
                        Map.entry("free_bytes", stats.freeBytes()),
                        Map.entry("overhead_bytes", stats.overheadBytes()),
                        Map.entry("peak_bytes", stats.peakBytes()),
                        Map.entry("live_tuples", stats.liveTuples()),
                        Map.entry("live_versions", stats.liveVersions()),
                        Map.entry("unfreed_versions", stats.unfreedVersions()),
                        Map.entry("open_views", stats.openViews()),
                        Map.entry("queued_updates", stats.queuedUpdates()),
                        Map.entry("oldest_view_age_seconds", stats.oldestViewAgeMillis()),
                        Map.entry("allocated_bytes_total", stats.allocatedBytes()),
                        Map.entry("reclaimed_bytes_total", stats.reclaimedBytes()),
                        Map.entry("allocated_tuples_total", stats.allocatedTuples()),
                        Map.entry("reclaimed_tuples_total", stats.reclaimedTuples()),
                        Map.entry("commits_total", stats.commits()),
                        Map.entry("conflicts_total", stats.conflicts()),
                        Map.entry("rollbacks_total", stats.rollbacks()),
                        Map.entry("refusals_total", stats.refusals()),
                        Map.entry("unsynced_commits", stats.unsyncedCommits()),
                        Map.entry("log_bytes", stats.logBytes()),
                        Map.entry("forces_total", stats.forces()),
                        Map.entry("force_seconds_total", stats.forceMicros()),
                        Map.entry("longest_force_seconds", stats.longestForceMicros()),
                        Map.entry("checkpoint_age_seconds", stats.checkpointAgeMillis()),
                        Map.entry("failed", stats.failure().isEmpty() ? 0 : 1),
                        Map.entry("budget_bytes", stats.budgetBytes()),
                        Map.entry("old_version_bytes", stats.oldVersionBytes()),
                        Map.entry("log_held_bytes", stats.logHeldBytes()),
                        Map.entry("max_open_views", stats.maxOpenViews()),
                        Map.entry("spare_views", stats.spareViews()),
                        Map.entry("view_refusals_total", stats.viewRefusals()),
                        Map.entry("batches_total", stats.batches()))
                .entrySet()
                .stream()
                .collect(Collectors.toMap(
                        figure -> "ebbstore_" + figure.getKey(),
                        figure -> figure.getValue().doubleValue()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"trades", "eu:trades, key=1", "a\nb", "a\rb", "a\r\nb", "a\u0085b", "a\u2028b"})
    void theRulesFileGivesEveryFigureToPrometheus(String name) throws Exception {
        Store store = busyStore(name);
        String label = name.replace("\n", "\\n"); // A line feed keeps its JMX escape.
        Map<String, Double> expected = new HashMap<>(figures(store.stats()));
        store.stats()
                .entriesByMap()
                .forEach((map, entries) -> expected.put("ebbstore_map_entries " + map, (double) entries));
        store.stats().sizeClasses().forEach((size, figures) -> {
            expected.put("ebbstore_size_class_slabs " + size, (double) figures.slabs());
            expected.put("ebbstore_size_class_used_slots " + size, (double) figures.usedSlots());
            expected.put("ebbstore_size_class_free_slots " + size, (double) figures.freeSlots());
        });
        PrometheusRegistry registry = new PrometheusRegistry();
        new JmxCollector(new File("../docs/prometheus-jmx.yaml")).register(registry);
        assertThat(scrape(registry, label)).containsExactlyInAnyOrderEntriesOf(expected);
        try (Snapshot open = store.snapshot()) {
            assertThat(scrape(registry, label)).hasSameSizeAs(expected).containsEntry("ebbstore_open_views", 1.0);
        }
    }

    @Test
    void bothGiveTheTimesOfALogInSeconds(@TempDir Path folder) throws Exception {
        try (Store store = Store.builder().name("logged").open(folder);
                StoreMetrics metrics = new StoreMetrics(store)) {
            store.longMap("map");
            MeterRegistry meters = new SimpleMeterRegistry();
            metrics.bindTo(meters);
            PrometheusRegistry registry = new PrometheusRegistry();
            new JmxCollector(new File("../docs/prometheus-jmx.yaml")).register(registry);
            MemoryStats before = store.stats();
            Map<String, Double> series = scrape(registry, "logged");

            assertThat(List.of(
                            series.get("ebbstore_force_seconds_total"),
                            series.get("ebbstore_longest_force_seconds"),
                            meters.get("ebbstore.force").functionCounter().count(),
                            meters.get("ebbstore.longest.force").gauge().value()))
                    .allMatch(seconds -> Math.round(seconds * 1e6) == before.forceMicros());
            assertThat(List.of(
                            series.get("ebbstore_checkpoint_age_seconds"),
                            meters.get("ebbstore.checkpoint.age").gauge().value()))
                    .allSatisfy(seconds -> assertThat(Math.round(seconds * 1e3))
                            .isBetween(
                                    before.checkpointAgeMillis(), store.stats().checkpointAgeMillis()));
            assertThat(series).containsEntry("ebbstore_forces_total", 1.0).doesNotContainKey("ebbstore_log_held_bytes");
            assertThat(meters.get("ebbstore.log.held").gauge().value())
                    .as("before any measurement")
                    .isNaN();
            assertThat(series.get("ebbstore_log_bytes")).isPositive();
        }
    }

    private static Map<String, Double> scrape(PrometheusRegistry registry, String store) {
        Map<String, Double> series = new HashMap<>();
        for (MetricSnapshot metric : registry.scrape()) {
            for (DataPointSnapshot point : metric.getDataPoints()) {
                if (store.equals(point.getLabels().get("store"))) {
                    String name = metric.getMetadata().getName();
                    String otherLabels = point.getLabels().stream()
                            .filter(label -> !label.getName().equals("store"))
                            .map(label -> " " + label.getValue())
                            .collect(Collectors.joining());
                    if (point instanceof CounterSnapshot.CounterDataPointSnapshot counter) {
                        series.put(name + "_total", counter.getValue());
                    } else {
                        series.put(name + otherLabels, ((GaugeSnapshot.GaugeDataPointSnapshot) point).getValue());
                    }
                }
            }
        }
        return series;
    }

    @Test
    void theBinderGivesEveryFigureToMicrometerUntilItIsClosed() {
        Store store = busyStore("metered");
        MeterRegistry registry = new SimpleMeterRegistry();
        try (StoreMetrics metrics = new StoreMetrics(store)) {
            metrics.bindTo(registry);
            store.longMap("made later");
            Map<String, Double> series = new HashMap<>();
            for (Meter meter : registry.getMeters()) {
                Meter.Id id = meter.getId();
                assertThat(id.getTag("store")).isEqualTo("metered");
                series.put(
                        id.getName().replace('.', '_')
                                + (id.getBaseUnit() == null ? "" : "_" + id.getBaseUnit())
                                + (id.getType() == Meter.Type.COUNTER ? "_total" : "")
                                + (id.getTag("limit") == null ? "" : " " + id.getTag("limit")),
                        meter.measure().iterator().next().getValue());
            }
            Map<String, Double> expected = new HashMap<>(figures(store.stats()));
            for (MemoryLimit limit : MemoryLimit.values()) {
                expected.putIfAbsent("ebbstore_limited_by " + limit, 0.0);
            }
            assertThat(series).containsExactlyInAnyOrderEntriesOf(expected);
            store.close();
            assertThat(registry.get("ebbstore.reserved").gauge().value()).isZero();
        }
        assertThat(registry.getMeters()).isEmpty();
    }
}
