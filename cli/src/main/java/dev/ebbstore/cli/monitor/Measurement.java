package dev.ebbstore.cli.monitor;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** The results of the latest walks of a store. Those of its maps may be older than those of its old versions. */
record Measurement(Retained retained, Moment retainedAt, MapBytes maps, Moment mapsAt) {
    static final Measurement NEVER = new Measurement(Retained.NOTHING, Moment.NEVER, MapBytes.NOTHING, Moment.NEVER);

    /** A busy store outdates every figure at once, so commits count only after this long. */
    static final long FRESH_MILLIS = 10_000;

    /** The time of a walk, and the state of the store just before it. */
    record Moment(long millis, long commits, List<Long> snapshots) {
        static final Moment NEVER = new Moment(0, 0, List.of());

        static Moment of(long millis, StoreReading store) {
            return new Moment(
                    millis,
                    store.get(Figure.COMMITS),
                    store.views().stream()
                            .filter(view -> view.isSnapshot() && view.commitsBehind() > 0)
                            .map(StoreReading.View::id)
                            .toList());
        }

        private boolean isOvertakenBy(Moment now) {
            return millis > 0 && now.commits > commits && now.millis - millis > FRESH_MILLIS;
        }
    }

    Measurement next(Retained measured, @Nullable MapBytes measuredMaps, Moment at) {
        return measuredMaps == null
                ? new Measurement(measured, at, maps, mapsAt)
                : new Measurement(measured, at, measuredMaps, at);
    }

    /** Closing an old snapshot changes at once what the others keep. */
    boolean isRetainedStale(Moment now) {
        return retainedAt.isOvertakenBy(now)
                || (now.millis > retainedAt.millis && !now.snapshots.containsAll(retainedAt.snapshots));
    }

    boolean areMapsStale(Moment now) {
        return mapsAt.isOvertakenBy(now);
    }
}
