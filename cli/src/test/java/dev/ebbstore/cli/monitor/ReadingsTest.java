package dev.ebbstore.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.cli.monitor.Health.State;
import dev.ebbstore.cli.monitor.Measurement.Moment;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What is concluded from readings that the test makes up. */
class ReadingsTest {
    private static final long MIB = 1 << 20;

    private final WatchedStore watched = new WatchedStore(store(Map.of()));

    @Test
    void ratesFollowTheTargetsClockAndNeverSpanARestart() {
        add(1000, Map.of("commits", 10L));
        add(3000, Map.of("commits", 110L));
        add(4000, Map.of("commits", 5L));
        add(4500, Map.of("commits", 10L));
        assertThat(series("commits")).containsExactly(null, 50.0, null, null, 10.0);
        add(4502 + Timeline.SPAN_MILLIS, Map.of("commits", 10L));
        assertThat(watched.timeline.points()).hasSize(1);
    }

    @Test
    void noLineBridgesATimeWithoutReadings() {
        Timeline total = new Timeline();
        for (long time : new long[] {0, 1000, 1001 + Timeline.GAP_MILLIS}) {
            total.add(time, Map.of(Timeline.Series.LIVE, 1.0));
        }
        assertThat(total.points()).extracting(point -> point.values().size()).containsExactly(1, 1, 0, 1);
    }

    @Test
    void forceTimeIsTheMeanBetweenTwoReadings() {
        add(0, Map.of("forces", 10L, "forceMicros", 5000L));
        add(1000, Map.of("forces", 14L, "forceMicros", 5600L));
        add(2000, Map.of("forces", 14L, "forceMicros", 5600L));
        assertThat(series("forceMicros")).containsExactly(null, 150.0, null);
    }

    @Test
    void aRefusalBetweenTwoReadingsIsShownForTenSeconds() {
        Map<String, Long> figures = Map.of("refusals", 1L, "viewRefusals", 1L, "spareViews", 5L);
        add(0, Map.of());
        add(1000, figures);
        assertThat(watched.refusedLately()).isEqualTo(new Health.Refused(true, true));
        assertThat(Health.of(watched.last(), List.of(), watched.refusedLately()).state())
                .isEqualTo(State.OUT_OF_VIEWS);
        add(1000 + WatchedStore.LATELY_MILLIS, figures);
        assertThat(Health.of(watched.last(), List.of(), watched.refusedLately()))
                .isEqualTo(Health.LIVE);
    }

    @Test
    void aStoreIsFullOnlyWhenLittleOfItsLimitIsFree() {
        assertThat(Stream.of(0L, 70L, 95L).map(liveMib -> {
                    StoreReading store = store(Map.of("limitBytes", 100 * MIB, "liveBytes", liveMib * MIB));
                    return Health.of(store, List.of(), new Health.Refused(true, false))
                            .state();
                }))
                .containsExactly(State.WRITE_TOO_LARGE, State.WRITE_TOO_LARGE, State.FULL);
    }

    @Test
    void aMeasurementIsOutdatedByAClosedSnapshotOrByCommitsAndTime() {
        Measurement taken =
                Measurement.NEVER.next(Retained.NOTHING, MapBytes.NOTHING, new Moment(1000, 5, List.of(1L, 2L)));
        long later = 1001 + Measurement.FRESH_MILLIS;
        assertThat(Stream.of(
                                new Moment(later, 5, List.of(1L, 2L)),
                                new Moment(2000, 6, List.of(1L, 2L)),
                                new Moment(later, 6, List.of(1L, 2L)),
                                new Moment(2000, 5, List.of(2L)))
                        .map(now -> taken.isRetainedStale(now) + " " + taken.areMapsStale(now)))
                .containsExactly("false false", "false false", "true true", "true false");
    }

    @Test
    void aLimitThatNoStoreNamesIsWhatAllHoldAndTheRoomThatIsLeft() {
        List<StoreReading> stores = List.of(
                limited("a", "BUDGET", 2 * MIB, 5 * MIB),
                limited("b", "BUDGET", 11 * MIB, 14 * MIB),
                limited("c", "CONTAINER", 4 * MIB, 87 * MIB));
        assertThat(SharedLimit.among(stores))
                .containsExactly(
                        new SharedLimit("BUDGET", "", 16 * MIB, 13 * MIB, 0, 2, "b", 11 * MIB, 0),
                        new SharedLimit("CONTAINER", "", 100 * MIB, 17 * MIB, 0, 3, "b", 11 * MIB, 0));
    }

    @Test
    void numbersInNamesSortByValue() {
        List<String> names =
                List.of("0_2/s", "0_10/s", "a", "a-$1", "a0", "a02", "a2", "a10", "a" + "9".repeat(30), "ab");
        assertThat(names).isSortedAccordingTo(NaturalOrder.NAMES);
        assertThat(NaturalOrder.NAMES.compare("a02", "a2")).isNotZero();
    }

    private void add(long millis, Map<String, Long> figures) {
        watched.add(millis, new JvmReading.Jvm("17", millis, 0, 0, 0, 0, 0), store(figures));
    }

    private Stream<Number> series(String name) {
        return watched.timeline.points().stream().map(point -> point.values().get(name));
    }

    private static StoreReading limited(String name, String limitedBy, long reserved, long limit) {
        return store(name, limitedBy, Map.of("reservedBytes", reserved, "limitBytes", limit));
    }

    private static StoreReading store(Map<String, Long> figures) {
        return store("store", "MAX_BYTES", figures);
    }

    private static StoreReading store(String name, String limitedBy, Map<String, Long> given) {
        Map<String, Long> figures = new HashMap<>(given);
        Stream.of(Figure.values()).forEach(figure -> figures.putIfAbsent(figure.key, 0L));
        return new StoreReading(name, "", limitedBy, false, "", "", figures, Map.of(), List.of(), List.of(), null);
    }
}
