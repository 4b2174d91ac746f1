package dev.ebbstore.streams;

import static dev.ebbstore.streams.DrivenApplication.EBBSTORE;
import static dev.ebbstore.streams.DrivenApplication.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Grouped;
import org.apache.kafka.streams.kstream.JoinWindows;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.KTable;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.SlidingWindows;
import org.apache.kafka.streams.kstream.Suppressed;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Seeded topologies of every stateful kind give the same output, changelogs and store contents as on RocksDB, through
 * restarts, crashes and switches. {@code .ci/kafka-versions} runs this on other versions of Kafka too.
 */
class SameOutputTest {
    private static final Duration WINDOW = Duration.ofSeconds(20);
    private static final Duration GRACE = Duration.ofSeconds(30);
    private static final int RECORDS_PER_START = 25;

    @TempDir
    Path folder;

    enum Kind {
        AGGREGATES((builder, left, right) -> {
            KTable<String, String> folded = left.groupByKey().reduce(SameOutputTest::fold);
            emit(folded, "reduce");
            emit(
                    folded.groupBy((key, value) -> KeyValue.pair(value.substring(0, 1), value))
                            .count(),
                    "regroup");
            emit(
                    left.groupByKey()
                            .cogroup((String key, String value, String all) -> fold(all, value))
                            .cogroup(right.groupByKey(), (key, value, all) -> fold(value, all))
                            .aggregate(() -> ""),
                    "cogroup");
        }),
        WINDOWS((builder, left, right) -> windows(left, EmitStrategy.onWindowUpdate())),
        FINAL_WINDOWS((builder, left, right) -> windows(left, EmitStrategy.onWindowClose())),
        SUPPRESSION((builder, left, right) -> emit(
                left.groupByKey(Grouped.with(Serdes.String(), Serdes.String()))
                        .windowedBy(TimeWindows.ofSizeAndGrace(WINDOW, GRACE))
                        .count()
                        .suppress(Suppressed.untilWindowCloses(Suppressed.BufferConfig.unbounded())),
                "suppressed")),
        STREAM_JOINS((builder, left, right) -> {
            JoinWindows near = JoinWindows.ofTimeDifferenceAndGrace(WINDOW, GRACE);
            left.join(right, SameOutputTest::fold, near).to("inner");
            left.leftJoin(right, SameOutputTest::fold, near).to("left-join");
            left.outerJoin(right, SameOutputTest::fold, near).to("outer");
            left.join(left, SameOutputTest::fold, near).to("self");
        }),
        TABLE_JOINS((builder, left, right) -> {
            KTable<String, String> lefts = left.toTable(Materialized.as("lefts"));
            KTable<String, String> rights = right.toTable(Materialized.as("rights"));
            emit(lefts.outerJoin(rights, SameOutputTest::fold), "tables");
            Function<String, String> foreignKey = value -> AwkwardKeys.ALL.get(Math.floorMod(value.hashCode(), 24));
            emit(lefts.leftJoin(rights, foreignKey, SameOutputTest::fold, Materialized.as("foreign")), "foreign-key");
            left.leftJoin(rights, SameOutputTest::fold).to("stream-table");
            left.leftJoin(builder.<String, String>globalTable("global"), (key, value) -> key, SameOutputTest::fold)
                    .to("global-table");
        });

        private final Wiring wiring;

        Kind(Wiring wiring) {
            this.wiring = wiring;
        }
    }

    interface Wiring {
        void wire(StreamsBuilder builder, KStream<String, String> left, KStream<String, String> right);
    }

    /** How one start of the application under test ends, and which stores the next has. */
    private enum Step {
        FIRST(EBBSTORE),
        RESTART(EBBSTORE),
        CRASH(EBBSTORE),
        SWITCH(ROCKSDB),
        SWITCH_BACK(EBBSTORE),
        SWITCH_AFTER_CRASH(ROCKSDB),
        SWITCH_BACK_AGAIN(EBBSTORE);

        final Class<?> suppliers;

        Step(Class<?> suppliers) {
            this.suppliers = suppliers;
        }
    }

    static Stream<Arguments> cases() {
        return Stream.of(Kind.values())
                .map(kind -> Arguments.of(
                        kind,
                        kind == Kind.FINAL_WINDOWS || kind == Kind.AGGREGATES,
                        kind == Kind.WINDOWS || kind == Kind.AGGREGATES ? "HEADERS" : "DEFAULT"));
    }

    static Stream<Arguments> allCases() {
        return Stream.of(Kind.values())
                .flatMap(kind -> Stream.of(false, true)
                        .flatMap(cached ->
                                Stream.of("DEFAULT", "HEADERS").map(format -> Arguments.of(kind, cached, format))));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void outputIsTheSame(Kind kind, boolean cached, String format) throws Exception {
        compare(
                kind,
                cached,
                format,
                1,
                RECORDS_PER_START,
                List.of(Step.values()).subList(0, 5));
    }

    @Tag("stress")
    @ParameterizedTest
    @MethodSource("allCases")
    void outputIsTheSameForLonger(Kind kind, boolean cached, String format) throws Exception {
        compare(kind, cached, format, 2, 2 * RECORDS_PER_START, List.of(Step.values()));
    }

    private void compare(Kind kind, boolean cached, String format, long seed, int records, List<Step> steps)
            throws Exception {
        Map<String, Object> settings = Map.of(
                StreamsConfig.DSL_STORE_FORMAT_CONFIG,
                format,
                StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG,
                cached ? 100_000 : 0);
        Supplier<Topology> topology = () -> {
            StreamsBuilder builder = new StreamsBuilder();
            kind.wiring.wire(builder, builder.stream("left"), builder.stream("right"));
            return builder.build();
        };
        try (DrivenApplication expected = new DrivenApplication(folder.resolve("expected"), topology, settings);
                DrivenApplication actual = new DrivenApplication(folder.resolve("actual"), topology, settings)) {
            Input input = new Input(seed, kind == Kind.TABLE_JOINS, List.of(expected, actual));
            for (Step step : steps) {
                end(step, expected, actual);
                expected.start(ROCKSDB);
                actual.start(step.suppliers);
                assertThat(actual.folder().resolve("app/0_0/ebbstore")).isDirectory();
                if (step == Step.RESTART) {
                    assertThat(actual.replayed)
                            .as("replayed after a clean stop")
                            .isEqualTo(expected.replayed);
                } else {
                    input.replayGlobalTopic();
                }
                if (step == Step.CRASH) {
                    // The two have replayed different records, and so differ in their stream time.
                    input.setStreamTime();
                }
                input.send(records);
                assertThat(actual.contents())
                        .as("stores after " + step)
                        .containsExactlyInAnyOrderElementsOf(expected.contents());
            }
            expected.stopAndWipe();
            actual.stopAndWipe();
            assertThat(expected.output.keySet())
                    .anyMatch(topic -> topic.endsWith("-changelog"))
                    .isEqualTo(actual.output.keySet());
            expected.output.forEach((topic, output) -> {
                List<String> got = actual.output.get(topic);
                if (kind == Kind.FINAL_WINDOWS && cached && topic.equals("hopping")) {
                    // Behind Kafka's record cache, windows that close together come out by key.
                    assertThat(got).as(topic).containsExactlyInAnyOrderElementsOf(output);
                } else {
                    assertThat(got).as(topic).isEqualTo(output);
                }
            });
        }
    }

    /** Except in a plain restart, RocksDB's application is rebuilt from its changelogs, and so is surely right. */
    private static void end(Step step, DrivenApplication expected, DrivenApplication actual) throws Exception {
        switch (step) {
            case FIRST -> {}
            case RESTART -> {
                expected.stop();
                actual.stop();
            }
            case CRASH, SWITCH_AFTER_CRASH -> {
                expected.stopAndWipe();
                actual.crash();
            }
            case SWITCH, SWITCH_BACK, SWITCH_BACK_AGAIN -> {
                expected.stopAndWipe();
                actual.stop();
                expected.compact();
                actual.compact();
            }
        }
    }

    /** Sends the same records to several applications. Some are late, and some are tombstones. */
    private static final class Input {
        private final Random random;
        private final List<String> topics;
        private final List<DrivenApplication> applications;
        private final Map<String, String> global = new TreeMap<>();
        private long now = 120_000;

        Input(long seed, boolean hasGlobal, List<DrivenApplication> applications) {
            this.random = new Random(seed);
            this.topics = hasGlobal ? List.of("left", "right", "global") : List.of("left", "right");
            this.applications = applications;
        }

        void send(int records) {
            for (int i = 0; i < records; i++) {
                now += random.nextInt(50) == 0 ? 150_000 : random.nextInt(3000);
                long late = random.nextInt(5) == 0 ? random.nextInt(120_000) : 0;
                String value = random.nextInt(8) == 0 ? null : Integer.toString(random.nextInt(1000));
                send(topics.get(random.nextInt(topics.size())), AwkwardKeys.any(random), value, now - late);
            }
        }

        void setStreamTime() {
            send("left", "now", "0", now += 10);
            send("right", "now", "0", now += 10);
        }

        /** The driver restores no global store. */
        void replayGlobalTopic() {
            new TreeMap<>(global).forEach((key, value) -> send("global", key, value, now));
        }

        private void send(String topic, String key, String value, long time) {
            applications.forEach(application -> application.send(topic, key, value, time));
            if (topic.equals("global")) {
                global.put(key, value);
            }
        }
    }

    private static void windows(KStream<String, String> input, EmitStrategy when) {
        KGroupedStream<String, String> grouped = input.groupByKey();
        TimeWindows hopping = TimeWindows.ofSizeAndGrace(WINDOW, GRACE).advanceBy(WINDOW.dividedBy(2));
        emit(grouped.windowedBy(hopping).emitStrategy(when).reduce(SameOutputTest::fold), "hopping");
        emit(
                grouped.windowedBy(SlidingWindows.ofTimeDifferenceAndGrace(WINDOW, GRACE))
                        .emitStrategy(when)
                        .count(),
                "sliding");
        emit(
                grouped.windowedBy(SessionWindows.ofInactivityGapAndGrace(WINDOW, GRACE))
                        .emitStrategy(when)
                        .reduce(SameOutputTest::fold),
                "sessions");
    }

    private static void emit(KTable<?, ?> table, String topic) {
        table.toStream()
                .map((key, value) -> KeyValue.pair(String.valueOf(key), String.valueOf(value)))
                .to(topic, Produced.with(Serdes.String(), Serdes.String()));
    }

    /** It depends on the order of its arguments, and stays short. */
    private static String fold(String earlier, String later) {
        return Integer.toHexString((earlier + "+" + later).hashCode());
    }
}
