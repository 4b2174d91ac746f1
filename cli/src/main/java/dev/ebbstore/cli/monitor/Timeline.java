package dev.ebbstore.cli.monitor;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The last 15 minutes of the charts of one store, or of all together. Not thread-safe. */
final class Timeline {
    static final long SPAN_MILLIS = 15 * 60_000;

    /** Readings further apart are not joined by a line, and give no rate. */
    static final long GAP_MILLIS = 8000;

    /** The lines of the charts. Rates are per second. */
    enum Series {
        RESERVED,
        LIMIT,
        LIVE,
        VERSIONS,
        HEAP_USED,
        HEAP_COMMITTED,
        UNSYNCED,
        LOG,
        ALLOCATED,
        RECLAIMED,
        COMMITS,
        REFUSALS,
        GC_MILLIS,
        FORCE_MICROS;

        private final String key = Figure.camelCase(name());
    }

    /** As the JSON has it. A point without values breaks the lines. */
    record Point(long time, Map<String, Number> values) {}

    /** A point as an array, with NaN for a missing value. Maps would cost a process with many stores too much heap. */
    @SuppressWarnings("EnumOrdinal")
    private static final class Packed {
        final long time;
        final double[] values = new double[Series.values().length];

        Packed(long time, Map<Series, Double> given) {
            this.time = time;
            Arrays.fill(values, Double.NaN);
            given.forEach((series, value) -> values[series.ordinal()] = value);
        }

        Point unpack() {
            Map<String, Number> present = new HashMap<>();
            for (Series series : Series.values()) {
                if (!Double.isNaN(values[series.ordinal()])) {
                    present.put(series.key, values[series.ordinal()]);
                }
            }
            return new Point(time, present);
        }
    }

    private final Deque<Packed> points = new ArrayDeque<>();
    private boolean isBroken = true;

    void add(long time, Map<Series, Double> values) {
        if (!isBroken && time - points.getLast().time > GAP_MILLIS) {
            interrupt();
        }
        points.add(new Packed(time, values));
        isBroken = false;
        while (points.getFirst().time < time - SPAN_MILLIS) {
            points.removeFirst();
        }
    }

    /** Ends the lines, because the store or the connection has gone. */
    void interrupt() {
        if (!isBroken) {
            points.add(new Packed(points.getLast().time + 1, Map.of()));
        }
        isBroken = true;
    }

    List<Point> points() {
        return points.stream().map(Packed::unpack).toList();
    }

    /** The point of a whole process, from those of its stores. The figures of the JVM are the same in each. */
    static Map<Series, Double> total(Collection<Map<Series, Double>> stores) {
        Map<Series, Double> total = new HashMap<>();
        for (Map<Series, Double> store : stores) {
            store.forEach((series, value) -> {
                switch (series) {
                    case RESERVED, LIVE, COMMITS -> total.merge(series, value, Double::sum);
                    case HEAP_USED, HEAP_COMMITTED -> total.put(series, value);
                    default -> {}
                }
            });
        }
        return total;
    }
}
