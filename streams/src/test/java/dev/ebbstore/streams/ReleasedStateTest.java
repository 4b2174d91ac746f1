package dev.ebbstore.streams;

import static dev.ebbstore.streams.DrivenApplication.EBBSTORE;
import static dev.ebbstore.streams.DrivenApplication.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.KGroupedStream;
import org.apache.kafka.streams.kstream.Materialized;
import org.apache.kafka.streams.kstream.SessionWindows;
import org.apache.kafka.streams.kstream.TimeWindows;
import org.apache.kafka.streams.state.KeyValueStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The state folder {@code state-dca44f7} was written by {@link #main} on that commit's classes, and must open for good. */
class ReleasedStateTest {
    private static final int SAVED_RECORDS = 40;

    @Test
    void anApplicationGoesOnWithoutItsChangelogs(@TempDir Path folder) throws Exception {
        try (DrivenApplication expected = application(folder.resolve("expected"));
                DrivenApplication actual = application(folder.resolve("actual"))) {
            expected.start(ROCKSDB);
            send(expected, 0, SAVED_RECORDS);
            expected.stop();
            expected.start(ROCKSDB);
            DrivenApplication.copy(
                    Path.of(getClass().getResource("state-dca44f7").toURI()), actual.folder());
            actual.start(EBBSTORE);
            assertThat(actual.contents())
                    .hasSizeGreaterThan(30)
                    .containsExactlyInAnyOrderElementsOf(expected.contents());
            send(expected, SAVED_RECORDS, SAVED_RECORDS + 10);
            send(actual, SAVED_RECORDS, SAVED_RECORDS + 10);
            actual.stop();
            actual.start(EBBSTORE);
            assertThat(actual.contents()).containsExactlyInAnyOrderElementsOf(expected.contents());
        }
    }

    /** Leaves the state in the folder {@code 1} of the one that it is given. */
    public static void main(String[] args) throws Exception {
        try (DrivenApplication application = application(Path.of(args[0]))) {
            application.start(EBBSTORE);
            send(application, 0, SAVED_RECORDS);
            application.stop();
        }
    }

    private static void send(DrivenApplication application, int from, int to) {
        for (int i = from; i < to; i++) {
            application.send("in", "key" + i % 7, "value" + i, 10_000L * i);
        }
    }

    private static DrivenApplication application(Path folder) {
        return new DrivenApplication(folder, ReleasedStateTest::topology, Map.of());
    }

    private static Topology topology() {
        Duration minute = Duration.ofMinutes(1);
        Duration hour = Duration.ofHours(1);
        StreamsBuilder builder = new StreamsBuilder();
        KGroupedStream<String, String> keys =
                builder.<String, String>stream("in").groupByKey();
        keys.count(Materialized.as("counts"));
        keys.reduce(String::concat, unlogged());
        keys.windowedBy(TimeWindows.ofSizeAndGrace(minute, hour))
                .emitStrategy(EmitStrategy.onWindowClose())
                .count(Materialized.as("windows"));
        keys.windowedBy(SessionWindows.ofInactivityGapAndGrace(minute.multipliedBy(2), hour))
                .count(Materialized.as("sessions"));
        return builder.build();
    }

    private static Materialized<String, String, KeyValueStore<Bytes, byte[]>> unlogged() {
        return Materialized.<String, String, KeyValueStore<Bytes, byte[]>>as("unlogged")
                .withLoggingDisabled();
    }
}
