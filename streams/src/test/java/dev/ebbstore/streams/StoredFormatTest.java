package dev.ebbstore.streams;

import static dev.ebbstore.streams.Task.CHANGELOG;
import static dev.ebbstore.streams.Task.bytes;
import static dev.ebbstore.streams.Task.drain;
import static dev.ebbstore.streams.Task.key;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.kstream.EmitStrategy;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.state.DslSessionParams;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The folders in {@code state-1} were written by {@link #main}, and must open for good. */
class StoredFormatTest {
    private static final Duration HOUR = Duration.ofHours(1);
    private static final String LONG_KEY = "k".repeat(8100);

    @Test
    void theFirstFormatOpens(@TempDir Path folder) throws Exception {
        DrivenApplication.copy(Path.of(getClass().getResource("state-1").toURI()), folder);
        try (Task task = new Task(folder)) {
            KeyValueStore<Bytes, byte[]> values = task.keyValues("values");
            WindowStore<Bytes, byte[]> windows = windows(task);
            SessionStore<Bytes, byte[]> sessions = sessions(task);
            for (StateStore store : List.of(values, windows, sessions)) {
                assertThat(store.committedOffset(CHANGELOG)).isEqualTo(12);
                assertThat(store.getPosition().getPartitionPositions("input")).isEqualTo(Map.of(0, 34L));
            }
            windows.put(key("a"), bytes("3"), 5);
            assertThat(drain(values.all())).containsExactly("a=1", LONG_KEY + "=2");
            assertThat(drain(windows.all())).containsExactly("a@5-3600005=1", "a@5-3600005=2", "a@5-3600005=3");
            assertThat(drain(sessions.findSessions(0L, 9L))).containsExactly("b@1-2=2", "a@3-4=1");
        }
    }

    public static void main(String[] args) {
        try (Task task = new Task(Path.of(args[0]))) {
            task.process(34);
            KeyValueStore<Bytes, byte[]> values = task.keyValues("values");
            values.put(key("a"), bytes("1"));
            values.put(key(LONG_KEY), bytes("2"));
            WindowStore<Bytes, byte[]> windows = windows(task);
            windows.put(key("a"), bytes("1"), 5);
            windows.put(key("a"), bytes("2"), 5);
            SessionStore<Bytes, byte[]> sessions = sessions(task);
            sessions.put(new Windowed<>(key("a"), new SessionWindow(3, 4)), bytes("1"));
            sessions.put(new Windowed<>(key("b"), new SessionWindow(1, 2)), bytes("2"));
            List.of(values, windows, sessions).forEach(store -> store.commit(Map.of(CHANGELOG, 12L)));
        }
    }

    private static WindowStore<Bytes, byte[]> windows(Task task) {
        return task.open(EbbstoreSuppliers.windowStore("windows", HOUR, HOUR, true, DslStoreFormat.PLAIN));
    }

    private static SessionStore<Bytes, byte[]> sessions(Task task) {
        return task.open(new EbbstoreSuppliers()
                .sessionStore(
                        new DslSessionParams("sessions", HOUR, EmitStrategy.onWindowClose(), DslStoreFormat.PLAIN)));
    }
}
