package dev.ebbstore.streams;

import static dev.ebbstore.streams.Task.CHANGELOG;
import static dev.ebbstore.streams.Task.bytes;
import static dev.ebbstore.streams.Task.drain;
import static dev.ebbstore.streams.Task.key;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A store with a changelog defers quick commits, and nobody can tell but by its speed. */
class DeferralTest {
    @TempDir
    Path folder;

    @Test
    void aQueryAndACloseFindExactlyTheLastCommit() {
        Random random = new Random(1);
        Map<String, String> committed = new TreeMap<>();
        Long offset = null;
        for (int start = 0; start < 20; start++) {
            try (Task task = Task.withChangelog(folder)) {
                KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
                assertThat(store.committedOffset(CHANGELOG)).isEqualTo(offset);
                assertThat(drain(store.all())).isEqualTo(lines(committed));
                Map<String, String> latest = new TreeMap<>(committed);
                for (int i = 0; i < 200; i++) {
                    String key = AwkwardKeys.any(random);
                    String value = random.nextInt(3) == 0 ? null : start + "/" + i;
                    latest.compute(key, (same, old) -> value);
                    store.putAll(List.of(KeyValue.pair(key(key), value == null ? null : bytes(value))));
                    if (random.nextInt(40) == 0) {
                        offset = 1000L * start + i;
                        store.commit(Map.of(CHANGELOG, offset));
                        committed = new TreeMap<>(latest);
                    }
                }
                if (start % 2 == 0) {
                    KeyValueIterator<Bytes, byte[]> open = store.all();
                    assertThat(drain(store.readOnly(READ_COMMITTED).all())).isEqualTo(lines(committed));
                    assertThat(drain(open)).isEqualTo(lines(latest));
                    assertThat(drain(store.all())).isEqualTo(lines(latest));
                }
            }
        }
    }

    @Test
    void quickCommitsShareOneOfTheEngineAndAPausePublishesIt() throws Exception {
        try (Task task = Task.withChangelog(folder)) {
            KeyValueStore<Bytes, byte[]> store = task.keyValues("s");
            for (long offset = 0; offset < 1000; offset++) {
                store.put(key("k" + offset), bytes("v"));
                store.commit(Map.of(CHANGELOG, offset));
            }
            store.put(key("uncommitted"), bytes("v"));
            assertThat(Task.bean("s").getCommits()).isLessThan(100);
            while (Task.bean("s").getEntriesByMap().get("entries") < 1000) {
                Thread.sleep(20);
            }
            assertThat(Task.bean("s").getEntriesByMap()).containsEntry("entries", 1000L);
            assertThat(store.approximateNumEntries()).isEqualTo(1001);
        }
    }

    @Test
    void neitherManyWritesNorAnExpiryReachTheCommitBeforeThem() {
        var windows = EbbstoreSuppliers.windowStore(
                "w", Duration.ofMinutes(1), Duration.ofMinutes(1), false, DslStoreFormat.PLAIN);
        try (Task task = Task.withChangelog(folder)) {
            KeyValueStore<Bytes, byte[]> values = task.keyValues("s");
            values.put(key("a"), bytes("1"));
            values.commit(Map.of(CHANGELOG, 1L));
            IntStream.range(0, 100).forEach(i -> values.put(key("a"), new byte[100_000]));
            WindowStore<Bytes, byte[]> timed = task.open(windows);
            timed.put(key("a"), bytes("1"), 5);
            timed.commit(Map.of(CHANGELOG, 1L));
            timed.put(key("b"), bytes("2"), 1_000_000);
        }
        try (Task task = Task.withChangelog(folder)) {
            assertThat(drain(task.keyValues("s").all())).containsExactly("a=1");
            assertThat(drain(task.open(windows).all())).containsExactly("a@5-60005=1");
        }
    }

    private static List<String> lines(Map<String, String> entries) {
        return entries.entrySet().stream().map(Object::toString).toList();
    }
}
