package dev.ebbstore.cli.monitor;

import static dev.ebbstore.cli.monitor.Figure.ALLOCATED_BYTES;
import static dev.ebbstore.cli.monitor.Figure.COMMITS;
import static dev.ebbstore.cli.monitor.Figure.FORCES;
import static dev.ebbstore.cli.monitor.Figure.FORCE_MICROS;
import static dev.ebbstore.cli.monitor.Figure.LIMIT_BYTES;
import static dev.ebbstore.cli.monitor.Figure.LIVE_BYTES;
import static dev.ebbstore.cli.monitor.Figure.LIVE_VERSIONS;
import static dev.ebbstore.cli.monitor.Figure.LOG_BYTES;
import static dev.ebbstore.cli.monitor.Figure.RECLAIMED_BYTES;
import static dev.ebbstore.cli.monitor.Figure.REFUSALS;
import static dev.ebbstore.cli.monitor.Figure.RESERVED_BYTES;
import static dev.ebbstore.cli.monitor.Figure.UNSYNCED_COMMITS;
import static dev.ebbstore.cli.monitor.Figure.VIEW_REFUSALS;

import dev.ebbstore.cli.monitor.Timeline.Series;
import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What the dashboard remembers of one store: its last reading, its charts and its measurements. Not thread-safe. */
final class WatchedStore {
    /** How long a refusal is shown. */
    static final long LATELY_MILLIS = 10_000;

    final Timeline timeline = new Timeline();

    Measurement measurement = Measurement.NEVER;

    private StoreReading last;
    private long readAt;
    private long memoryRefusedAt = Long.MIN_VALUE;
    private long viewRefusedAt = Long.MIN_VALUE;

    /** The JVM at the last reading, or null if the next reading does not continue that one. */
    private JvmReading.@Nullable Jvm lastJvm;

    WatchedStore(StoreReading first) {
        last = first;
    }

    /** Returns the point that it adds to the timeline. */
    Map<Series, Double> add(long time, JvmReading.Jvm jvm, StoreReading store) {
        Map<Series, Double> point = levels(jvm, store);
        JvmReading.Jvm before = lastJvm;
        // Totals that fall belong to a new store of the same name, whose view ids mean something else.
        if (before == null
                || jvm.uptimeMillis() < before.uptimeMillis()
                || growth(store, COMMITS) < 0
                || growth(store, ALLOCATED_BYTES) < 0) {
            timeline.interrupt();
            measurement = Measurement.NEVER;
        } else {
            memoryRefusedAt = growth(store, REFUSALS) > 0 ? time : memoryRefusedAt;
            viewRefusedAt = growth(store, VIEW_REFUSALS) > 0 ? time : viewRefusedAt;
            // Rates use the target's uptime, which delays in the connection do not distort.
            long millis = jvm.uptimeMillis() - before.uptimeMillis();
            if (millis > 0 && millis <= Timeline.GAP_MILLIS) {
                addRates(point, store, millis);
                point.put(Series.GC_MILLIS, rate(jvm.gcMillis() - before.gcMillis(), millis));
            }
        }
        timeline.add(time, point);
        last = store;
        lastJvm = jvm;
        readAt = time;
        return point;
    }

    /** Notes that the store or the connection has gone. */
    void interrupt() {
        timeline.interrupt();
        lastJvm = null;
    }

    StoreReading last() {
        return last;
    }

    long readAt() {
        return readAt;
    }

    Health.Refused refusedLately() {
        long since = readAt - LATELY_MILLIS;
        return new Health.Refused(memoryRefusedAt > since, viewRefusedAt > since);
    }

    private static Map<Series, Double> levels(JvmReading.Jvm jvm, StoreReading store) {
        Map<Series, Double> point = new EnumMap<>(Series.class);
        point.put(Series.RESERVED, (double) store.get(RESERVED_BYTES));
        point.put(Series.LIMIT, (double) store.get(LIMIT_BYTES));
        point.put(Series.LIVE, (double) store.get(LIVE_BYTES));
        point.put(Series.VERSIONS, (double) store.get(LIVE_VERSIONS));
        point.put(Series.HEAP_USED, (double) jvm.heapUsedBytes());
        point.put(Series.HEAP_COMMITTED, (double) jvm.heapCommittedBytes());
        if (store.isDurable()) {
            point.put(Series.UNSYNCED, (double) store.get(UNSYNCED_COMMITS));
            point.put(Series.LOG, (double) store.get(LOG_BYTES));
        }
        return point;
    }

    private void addRates(Map<Series, Double> point, StoreReading store, long millis) {
        point.put(Series.ALLOCATED, rate(growth(store, ALLOCATED_BYTES), millis));
        point.put(Series.RECLAIMED, rate(growth(store, RECLAIMED_BYTES), millis));
        point.put(Series.COMMITS, rate(growth(store, COMMITS), millis));
        point.put(Series.REFUSALS, rate(growth(store, REFUSALS), millis));
        if (growth(store, FORCES) > 0) {
            point.put(Series.FORCE_MICROS, (double) growth(store, FORCE_MICROS) / (double) growth(store, FORCES));
        }
    }

    private long growth(StoreReading store, Figure figure) {
        return store.getOrZero(figure) - last.getOrZero(figure);
    }

    private static double rate(long growth, long millis) {
        return Math.max(0, growth * 1000.0 / (double) millis);
    }
}
