package dev.ebbstore;

import dev.ebbstore.internal.monitor.FigureSource;
import dev.ebbstore.internal.monitor.Metric;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.BaseUnits;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/**
 * Publishes a store's figures to Micrometer, as meters named {@code ebbstore.*} with the tag {@code store}. It needs
 * {@code micrometer-core}, and no JMX. Thread-safe. Reading a meter costs what the {@link StoreMXBean} attribute does.
 */
public final class StoreMetrics implements MeterBinder, AutoCloseable {
    private static final String TAG = "store";
    private static final double MILLIS_PER_SECOND = 1000;
    private static final double MICROS_PER_SECOND = 1_000_000;

    private final FigureSource figures;
    private final Queue<Runnable> removals = new ConcurrentLinkedQueue<>();

    /**
     * Makes a binder. Its meters do not keep the store from being garbage.
     *
     * @param store an open store
     */
    public StoreMetrics(Store store) {
        store.engine.lifetime.requireOpen();
        this.figures = store.engine.figures;
    }

    /**
     * Registers the meters.
     *
     * @param registry where they go
     */
    @Override
    public void bindTo(MeterRegistry registry) {
        for (Metric metric : Metric.values()) {
            remember(registry, register(registry, metric));
        }
        for (MemoryLimit limit : MemoryLimit.values()) {
            remember(
                    registry,
                    Gauge.builder(
                                    "ebbstore.limited.by",
                                    figures,
                                    store -> store.sample().limitedBy() == limit ? 1 : 0)
                            .description("1 for the limit that binds")
                            .tags(TAG, figures.name, "limit", limit.name())
                            .register(registry));
        }
    }

    /** Removes the meters from their registries, so that a later store of the same name can have its own. */
    @Override
    public void close() {
        for (Runnable removal = removals.poll(); removal != null; removal = removals.poll()) {
            removal.run();
        }
    }

    private Meter register(MeterRegistry registry, Metric metric) {
        String name = "ebbstore." + metric.dottedName();
        return metric.isTotal()
                ? FunctionCounter.builder(name, figures, store -> read(store, metric))
                        .baseUnit(baseUnit(metric))
                        .description(metric.help)
                        .tag(TAG, figures.name)
                        .register(registry)
                : Gauge.builder(name, figures, store -> read(store, metric))
                        .baseUnit(baseUnit(metric))
                        .description(metric.help)
                        .tag(TAG, figures.name)
                        .register(registry);
    }

    private static @Nullable String baseUnit(Metric metric) {
        return switch (metric.unit) {
            case COUNT -> null;
            case BYTES -> BaseUnits.BYTES;
            case MILLIS, MICROS -> "seconds";
        };
    }

    private static double read(FigureSource store, Metric metric) {
        long figure = metric.of(store.sample());
        double value = figure == Metric.UNKNOWN ? Double.NaN : (double) figure;
        return switch (metric.unit) {
            case COUNT, BYTES -> value;
            case MILLIS -> value / MILLIS_PER_SECOND;
            case MICROS -> value / MICROS_PER_SECOND;
        };
    }

    private void remember(MeterRegistry registry, Meter meter) {
        removals.add(() -> registry.remove(meter));
    }
}
