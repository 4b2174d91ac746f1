package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.LongMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreMetrics;
import dev.ebbstore.testing.Jmx;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.prometheus.jmx.JmxCollector;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class FailureShownTest {
    @RegisterExtension
    final Reports reports = new Reports();

    private final SimulatedDisk disk = new SimulatedDisk();
    private final MeterRegistry meters = new SimpleMeterRegistry();
    private final PrometheusRegistry series = new PrometheusRegistry();

    @Test
    void aFullDiskShowsInTheStatsTheBeanAndBothExporters() throws Exception {
        new JmxCollector(new File("../docs/prometheus-jmx.yaml")).register(series);
        Store store = Durable.open(disk, Durable.EACH_COMMIT, settings -> settings.jmx = true);
        try (StoreMetrics metrics = new StoreMetrics(store)) {
            metrics.bindTo(meters);
            LongMap map = store.longMap("map");
            assertThat(store.stats().failure()).isEmpty();
            assertThat(alarms(store)).containsExactly(0.0, 0.0, 0.0, 0.0);

            disk.watcher = (call, file) -> {
                if (call.equals("force")) {
                    throw new IOException("No space left on device");
                }
            };
            assertThatThrownBy(() -> store.write(tx -> map.put(tx, 1, 1))).isInstanceOf(StoreException.class);

            assertThat(store.stats().refusingWrites()).isTrue();
            assertThat(List.of(
                            store.stats().failure(),
                            store.stats().toString(),
                            Jmx.of(store).getFailure()))
                    .allMatch(text -> text.contains("No space left on device"));
            assertThat(alarms(store)).containsExactly(1.0, 1.0, 1.0, 1.0);
        } finally {
            disk.watcher = (call, file) -> {};
            store.close();
            reports.take();
        }
    }

    private Stream<Double> alarms(Store store) {
        Stream<Double> scraped = series.scrape().stream()
                .filter(metric -> metric.getMetadata().getName().matches("ebbstore_(failed|refusing_writes)"))
                .flatMap(metric -> ((GaugeSnapshot) metric).getDataPoints().stream())
                .filter(point -> store.name().equals(point.getLabels().get("store")))
                .map(GaugeSnapshot.GaugeDataPointSnapshot::getValue);
        return Stream.concat(
                scraped,
                Stream.of("ebbstore.failed", "ebbstore.refusing.writes")
                        .map(name -> meters.get(name).gauge().value()));
    }
}
