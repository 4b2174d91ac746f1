package dev.ebbstore.cli.monitor;

import static dev.ebbstore.cli.monitor.Figure.LIVE_BYTES;
import static dev.ebbstore.cli.monitor.Figure.OLDEST_VIEW_AGE_MILLIS;
import static dev.ebbstore.cli.monitor.Figure.OPEN_VIEWS;
import static dev.ebbstore.cli.monitor.Figure.RESERVED_BYTES;

import java.util.List;
import java.util.function.Function;

/** All the stores of a process together, and a row for each. The components' names are those of the JSON. */
record Overview(long reservedBytes, long liveBytes, List<SharedLimit> limits, List<Row> stores) {
    record Row(
            String name,
            Health health,
            long reservedBytes,
            long liveBytes,
            long entries,
            long openViews,
            long oldestViewAgeMillis) {

        static Row of(StoreReading store, Health health) {
            return new Row(
                    store.name(),
                    health,
                    store.get(RESERVED_BYTES),
                    store.get(LIVE_BYTES),
                    store.entriesByMap().values().stream()
                            .mapToLong(Long::longValue)
                            .sum(),
                    store.get(OPEN_VIEWS),
                    store.get(OLDEST_VIEW_AGE_MILLIS));
        }
    }

    /** From one reading alone, which knows only whether the latest change was refused. */
    static Overview of(List<StoreReading> stores) {
        return of(stores, store -> new Health.Refused(store.refusingWrites(), false));
    }

    /** The rows are in the order of the stores. */
    static Overview of(List<StoreReading> stores, Function<StoreReading, Health.Refused> lately) {
        List<SharedLimit> limits = SharedLimit.among(stores);
        return new Overview(
                RESERVED_BYTES.sum(stores),
                LIVE_BYTES.sum(stores),
                limits,
                stores.stream()
                        .map(store -> Row.of(store, Health.of(store, limits, lately.apply(store))))
                        .toList());
    }

    Overview withRows(List<Row> rows) {
        return new Overview(reservedBytes, liveBytes, limits, rows);
    }
}
