package dev.ebbstore.cli.monitor;

import dev.ebbstore.cli.monitor.Measurement.Moment;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import javax.management.JMException;
import javax.management.MBeanServerConnection;
import javax.management.ObjectName;
import org.jspecify.annotations.Nullable;

/**
 * What the dashboard knows of the JVM that it watches. Thread-safe, and its lock is never held during a JMX call, so the page gets its answer
 * at once whatever the target does.
 */
final class DashboardModel {
    private static final int VIEWS_SHOWN = 100;
    private static final long STALL_NANOS = Duration.ofSeconds(3).toNanos();

    /** After measuring, writers get this many times as long to themselves, however often the page asks. */
    private static final int REST_FACTOR = 20;

    enum Status {
        LIVE,
        STALLED,
        LOST,
        ENDED
    }

    /** {@code measuredAt} is 0 before the first measurement. A stale figure may no longer be true. */
    record Measuring(
            boolean running,
            long restMillis,
            long measuredAt,
            String note,
            MapBytes maps,
            boolean stale,
            boolean mapsStale) {}

    /**
     * What the page draws. The figures are the last known, as of {@code readAt}.
     *
     * @param stores the names of the open stores
     * @param overview has rows for the stores that closed lately too
     * @param storeReadAt earlier than {@code readAt} if the store has closed
     * @param history that of the store, or of all together if there is none
     */
    record State(
            String target,
            Status status,
            String problem,
            long now,
            long readAt,
            JvmReading.@Nullable Jvm jvm,
            List<String> stores,
            Overview overview,
            @Nullable StoreReading store,
            long storeReadAt,
            List<Timeline.Point> history,
            Measuring measuring) {}

    private final Target target;

    /** The open stores, and those that closed within the span of a timeline. */
    private final Map<String, WatchedStore> watched = new HashMap<>();

    private final Timeline total = new Timeline();
    private Overview overview = Overview.of(List.of());
    private @Nullable MBeanServerConnection beans;
    private @Nullable JvmReading latest;
    private Status status = Status.LOST;
    private String problem = "";
    private long readAt;
    private boolean asking;
    private long askedAtNanos;
    private boolean measuring;
    private long restUntilNanos = System.nanoTime();

    DashboardModel(Target target) {
        this.target = target;
    }

    synchronized void readingStarted() {
        asking = true;
        askedAtNanos = System.nanoTime();
    }

    synchronized void answered(MBeanServerConnection source, JvmReading reading) {
        asking = false;
        status = Status.LIVE;
        problem = "";
        beans = source;
        latest = reading;
        // The charts need times that rise, even if the clock is set back.
        readAt = Math.max(readAt + 2, System.currentTimeMillis());
        List<Map<Timeline.Series, Double>> points = new ArrayList<>();
        for (StoreReading store : reading.stores()) {
            points.add(watched.computeIfAbsent(store.name(), name -> new WatchedStore(store))
                    .add(readAt, reading.jvm(), store));
        }
        if (points.isEmpty()) {
            total.interrupt();
        } else {
            total.add(readAt, Timeline.total(points));
        }
        watched.values().removeIf(store -> store.readAt() < readAt - Timeline.SPAN_MILLIS);
        watched.values().stream().filter(this::isClosed).forEach(WatchedStore::interrupt);
        overview = summarize(reading.stores());
    }

    synchronized void failed(String reason, boolean ended) {
        asking = false;
        status = ended ? Status.ENDED : Status.LOST;
        problem = reason;
        beans = null;
        watched.values().forEach(WatchedStore::interrupt);
        total.interrupt();
    }

    /** Describes the process and the named store, or its first store if the name is null. */
    synchronized State state(@Nullable String name) {
        List<String> open = latest == null
                ? List.of()
                : latest.stores().stream().map(StoreReading::name).toList();
        WatchedStore store = watched.get(name == null && !open.isEmpty() ? open.get(0) : name);
        long nanos = System.nanoTime();
        return new State(
                target.label(),
                status == Status.LIVE && asking && nanos - askedAtNanos > STALL_NANOS ? Status.STALLED : status,
                problem,
                Math.max(readAt, System.currentTimeMillis()),
                readAt,
                latest == null ? null : latest.jvm(),
                open,
                overview,
                store == null ? null : store.last().with(store.measurement.retained(), VIEWS_SHOWN),
                store == null ? 0 : store.readAt(),
                (store == null ? total : store.timeline).points(),
                measuring(store, nanos));
    }

    /** Starts to measure a store's old versions, and its maps if asked. Returns false if it is too soon after the last. */
    synchronized boolean measure(String name, boolean withMaps) {
        MBeanServerConnection source = beans;
        WatchedStore store = watched.get(name);
        long start = System.nanoTime();
        if (source == null || store == null || isClosed(store) || measuring || start - restUntilNanos < 0) {
            return false;
        }
        measuring = true;
        String bean = store.last().objectName();
        Daemons.start("ebb-measure", () -> {
            Retained retained;
            StoreReading before = null;
            try {
                before = StoreReading.take(source, new ObjectName(bean)).orElse(null);
                retained = before == null ? Retained.NOTHING : Retained.measure(source, before);
            } catch (IOException | JMException | RuntimeException e) {
                retained = Retained.failed(e);
            }
            measured(store, before, retained, withMaps ? MapBytes.measure(source, bean) : null, start);
        });
        return true;
    }

    private synchronized void measured(
            WatchedStore store,
            @Nullable StoreReading before,
            Retained retained,
            @Nullable MapBytes maps,
            long startNanos) {
        long end = System.nanoTime();
        measuring = false;
        restUntilNanos = end + Math.max(TimeUnit.SECONDS.toNanos(1), REST_FACTOR * (end - startNanos));
        Moment at = Moment.of(System.currentTimeMillis(), before == null ? store.last() : before);
        store.measurement = store.measurement.next(retained, maps, at);
    }

    private Measuring measuring(@Nullable WatchedStore store, long nanos) {
        Measurement last = store == null ? Measurement.NEVER : store.measurement;
        Moment now = store == null ? Moment.NEVER : Moment.of(store.readAt(), store.last());
        return new Measuring(
                measuring,
                Math.max(0, TimeUnit.NANOSECONDS.toMillis(restUntilNanos - nanos)),
                last.retainedAt().millis(),
                last.retained().note(),
                last.maps(),
                last.isRetainedStale(now),
                last.areMapsStale(now));
    }

    /** Once every store has closed, as before an orderly exit, the totals stay as they last were. */
    private Overview summarize(List<StoreReading> open) {
        Overview current = Overview.of(
                open, store -> Objects.requireNonNull(watched.get(store.name())).refusedLately());
        List<Overview.Row> rows = new ArrayList<>(current.stores());
        watched.values().stream()
                .filter(this::isClosed)
                .forEach(store -> rows.add(Overview.Row.of(store.last(), Health.CLOSED)));
        rows.sort(Comparator.comparing(Overview.Row::name, NaturalOrder.NAMES));
        return (open.isEmpty() && !rows.isEmpty() ? overview : current).withRows(rows);
    }

    private boolean isClosed(WatchedStore store) {
        return store.readAt() < readAt;
    }
}
