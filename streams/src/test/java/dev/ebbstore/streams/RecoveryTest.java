package dev.ebbstore.streams;

import static dev.ebbstore.streams.Task.CHANGELOG;
import static dev.ebbstore.streams.Task.bytes;
import static dev.ebbstore.streams.Task.drain;
import static dev.ebbstore.streams.Task.key;
import static dev.ebbstore.streams.Task.text;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.errors.ProcessorStateException;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.WindowBytesStoreSupplier;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a store has when it opens again. */
class RecoveryTest {
    @TempDir
    Path folder;

    @Test
    void stateAndOffsetsAreOnDiskTogetherWhenACommitReturns(@TempDir Path crashed) throws IOException {
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            task.process(7);
            store.put(key("a"), bytes("1"));
            store.commit(Map.of(CHANGELOG, 40L));
            task.process(8);
            store.put(key("b"), bytes("2"));
            assertThat(store.approximateNumUncommittedBytes()).isEqualTo(2);
            DrivenApplication.copy(folder, crashed);
        }
        for (Path state : List.of(crashed, folder)) {
            try (Task task = new Task(state)) {
                KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
                assertThat(store.committedOffset(CHANGELOG)).isEqualTo(40);
                assertThat(drain(store.all())).containsExactly("a=1");
                assertThat(store.getPosition())
                        .isEqualTo(Position.emptyPosition().withComponent("input", 0, 7));
            }
        }
    }

    @Test
    void aCommitThatChangesNothingWritesNothing() throws Exception {
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            store.commit(Map.of(CHANGELOG, CommitMetadata.UNKNOWN_OFFSET));
            long version = Task.bean("s").getCommits();
            assertThat(store.get(key("a"))).isNull();
            store.commit(Map.of(CHANGELOG, CommitMetadata.UNKNOWN_OFFSET));
            assertThat(Task.bean("s").getCommits()).isEqualTo(version);
            assertThat(store.committedOffset(CHANGELOG)).isEqualTo(-4);
        }
    }

    @Test
    void aLoggedStoreWithoutItsOffsetStartsEmptyAndAnUnloggedOneKeepsItsEntries() {
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> corrupted = task.keyValues("logged");
            corrupted.put(key("a"), bytes("1"));
            corrupted.commit(Map.of(CHANGELOG, 1L));
            corrupted.commit(Map.of());
            KeyValueStore<Bytes, byte[]> unlogged = task.keyValues("unlogged");
            unlogged.put(key("a"), bytes("1"));
            unlogged.commit(Map.of());
        }
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> corrupted = task.keyValues("logged");
            assertThat(corrupted.committedOffset(CHANGELOG)).isNull();
            assertThat(drain(corrupted.all())).isEmpty();
            KeyValueStore<Bytes, byte[]> unlogged = task.keyValues("unlogged");
            assertThat(unlogged.committedOffset(CHANGELOG)).isNull();
            assertThat(drain(unlogged.all())).containsExactly("a=1");
        }
    }

    @Test
    void theOffsetsInAnotherStoresCheckpointFileAreNotTaken() throws IOException {
        Files.writeString(folder.resolve(".checkpoint"), "0\n1\nchangelog 0 500\n");
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            store.commit(Map.of(CHANGELOG, 500L));
            assertThat(store.committedOffset(CHANGELOG)).isNull();
            store.commit(Map.of(CHANGELOG, 3L));
            assertThat(store.committedOffset(CHANGELOG)).isEqualTo(3);
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void withoutCommitsOldStateIsGivenUpAndOnlyACleanCloseKeepsTheNew(boolean clean) throws Exception {
        try (Task task = new Task(folder, Task.EXACTLY_ONCE)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            IntStream.range(0, 100).forEach(i -> store.put(key("old" + i), new byte[100_000]));
            store.commit(Map.of(CHANGELOG, 1L));
            IntStream.range(0, 100).forEach(i -> store.delete(key("old" + i)));
            IntStream.range(0, 200).forEach(i -> store.put(key("new"), new byte[100_000]));
            assertThat(store.approximateNumUncommittedBytes()).isZero();
            assertThat(Task.bean("s").getLiveBytes()).isLessThan(1_000_000);
            assertThat(store.readOnly(IsolationLevel.READ_COMMITTED).get(key("new")))
                    .hasSize(100_000);
            if (clean) {
                store.commit(Map.of(CHANGELOG, 2L));
            }
        }
        try (Task task = new Task(folder, Task.EXACTLY_ONCE)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            assertThat(store.committedOffset(CHANGELOG)).isEqualTo(clean ? Long.valueOf(2) : null);
            assertThat(store.approximateNumEntries()).isEqualTo(clean ? 1 : 0);
        }
    }

    @Test
    void anotherLayoutIsRestoredFromTheChangelogOrElseRefused() {
        try (Task task = new Task(folder)) {
            for (String name : List.of("logged", "unlogged")) {
                KeyValueStore<Bytes, byte[]> store = task.keyValues(name);
                store.put(key("a"), bytes("1"));
                store.commit(name.equals("logged") ? Map.of(CHANGELOG, 1L) : Map.of());
            }
        }
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> store =
                    task.open(EbbstoreSuppliers.keyValueStore("logged", DslStoreFormat.HEADERS));
            assertThat(store.committedOffset(CHANGELOG)).isNull();
            assertThat(drain(store.all())).isEmpty();
            assertThatThrownBy(() -> task.open(EbbstoreSuppliers.keyValueStore("unlogged", DslStoreFormat.HEADERS)))
                    .isInstanceOf(ProcessorStateException.class)
                    .hasMessageContainingAll("PLAIN", "HEADERS", folder.toString());
            assertThat(drain(task.keyValues("unlogged").all())).containsExactly("a=1");
        }
    }

    @Test
    void aRestoredBatchEndsWithTheLastChangeOfEachKey() {
        Random random = new Random(1);
        NavigableMap<String, String> expected = new TreeMap<>();
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            for (int round = 0; round < 20; round++) {
                List<KeyValue<byte[], byte[]>> batch = new ArrayList<>();
                for (int i = 0; i < 100; i++) {
                    String key = AwkwardKeys.any(random);
                    String value = random.nextBoolean() ? null : round + "/" + i;
                    expected.compute(key, (k, old) -> value);
                    batch.add(KeyValue.pair(bytes(key), value == null ? null : bytes(value)));
                }
                task.restore(store, batch);
                assertThat(drain(store.all()))
                        .isEqualTo(expected.entrySet().stream()
                                .map(Object::toString)
                                .toList());
                assertThat(store.approximateNumEntries()).isEqualTo(expected.size());
            }
        }
    }

    @Test
    void duplicatesSurviveRestartsThoughKafkaNumbersThemAgain() {
        WindowBytesStoreSupplier joins = EbbstoreSuppliers.windowStore(
                "s", Duration.ofHours(1), Duration.ofSeconds(1), true, DslStoreFormat.PLAIN);
        byte[] logged =
                ByteBuffer.allocate(13).put(bytes("a")).putLong(5).putInt(1).array();
        try (Task task = new Task(folder)) {
            WindowStore<Bytes, byte[]> store = task.open(joins);
            store.put(key("a"), bytes("first"), 5);
            store.commit(Map.of(CHANGELOG, 0L));
        }
        try (Task task = new Task(folder)) {
            WindowStore<Bytes, byte[]> store = task.open(joins);
            task.restore(store, List.of(KeyValue.pair(logged, bytes("second")), KeyValue.pair(logged, null)));
            store.put(key("a"), bytes("third"), 5);
            assertThat(drain(store.fetch(key("a"), 0, 9))).containsExactly("5=first", "5=second", "5=third");
            assertThat(text(store.fetch(key("a"), 5))).isEqualTo("third");
        }
    }

    @Test
    void aStandbyLearnsItsPositionFromTheChangelog() {
        Position leader = Position.emptyPosition().withComponent("input", 0, 31);
        RecordHeaders headers = new RecordHeaders();
        headers.add("v", new byte[] {0});
        headers.add(
                "c",
                org.apache.kafka.streams.state.internals.PositionSerde.serialize(leader)
                        .array());
        try (Task task =
                new Task(folder, Map.of(StreamsConfig.InternalConfig.IQ_CONSISTENCY_OFFSET_VECTOR_ENABLED, true))) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            task.restoreRecords(store, List.of(Task.logged(KeyValue.pair(bytes("a"), bytes("1")), headers)));
            assertThat(store.getPosition()).isEqualTo(leader);
        }
    }
}
