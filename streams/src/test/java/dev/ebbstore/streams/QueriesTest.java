package dev.ebbstore.streams;

import static dev.ebbstore.streams.Task.CHANGELOG;
import static dev.ebbstore.streams.Task.bytes;
import static dev.ebbstore.streams.Task.drain;
import static dev.ebbstore.streams.Task.key;
import static dev.ebbstore.streams.Task.text;
import static org.apache.kafka.common.IsolationLevel.READ_COMMITTED;
import static org.apache.kafka.common.IsolationLevel.READ_UNCOMMITTED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.DslStoreFormat;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.kstream.Windowed;
import org.apache.kafka.streams.kstream.internals.SessionWindow;
import org.apache.kafka.streams.processor.StateStore;
import org.apache.kafka.streams.query.FailureReason;
import org.apache.kafka.streams.query.KeyQuery;
import org.apache.kafka.streams.query.Position;
import org.apache.kafka.streams.query.PositionBound;
import org.apache.kafka.streams.query.Query;
import org.apache.kafka.streams.query.QueryConfig;
import org.apache.kafka.streams.query.QueryResult;
import org.apache.kafka.streams.query.RangeQuery;
import org.apache.kafka.streams.query.WindowKeyQuery;
import org.apache.kafka.streams.query.WindowRangeQuery;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.SessionStore;
import org.apache.kafka.streams.state.WindowStore;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Interactive queries, old and new. */
class QueriesTest {
    private static final Duration HOUR = Duration.ofHours(1);

    @TempDir
    Path folder;

    private Task task;
    private KeyValueStore<Bytes, byte[]> store;
    private final ExecutorService others = Executors.newCachedThreadPool();

    @BeforeEach
    void open() {
        task = new Task(folder);
        store = task.keyValues("s");
    }

    @AfterEach
    void close() {
        others.shutdownNow();
        task.close();
    }

    @Test
    void eachLevelHasItsOwnEntriesAndPosition() {
        task.process(1);
        store.put(key("a"), bytes("old"));
        store.commit(Map.of(CHANGELOG, 0L));
        task.process(2);
        store.put(key("a"), bytes("new"));
        store.put(key("b"), bytes("more"));

        assertThat(drain(store.readOnly(READ_COMMITTED).all())).containsExactly("a=old");
        assertThat(drain(store.readOnly(READ_UNCOMMITTED).all())).containsExactly("a=new", "b=more");
        KeyQuery<Bytes, byte[]> ofA = KeyQuery.withKey(key("a"));
        QueryResult<byte[]> committed = store.query(ofA, PositionBound.at(input(1)), at(READ_COMMITTED));
        assertThat(text(committed.getResult())).isEqualTo("old");
        assertThat(committed.getPosition()).isEqualTo(input(1));
        assertThat(committed.getExecutionInfo()).hasSize(1);
        assertThat(store.query(ofA, PositionBound.at(input(2)), at(READ_COMMITTED))
                        .getFailureReason())
                .isEqualTo(FailureReason.NOT_UP_TO_BOUND);
        assertThat(text(store.query(ofA, PositionBound.at(input(2)), at(READ_UNCOMMITTED))
                        .getResult()))
                .isEqualTo("new");
        assertThat(drain(ask(store, RangeQuery.<Bytes, byte[]>withNoBounds().withDescendingKeys(), READ_UNCOMMITTED)))
                .containsExactly("b=more", "a=new");
        assertThat(store.query(WindowRangeQuery.withKey(key("a")), PositionBound.unbounded(), at(READ_COMMITTED))
                        .getFailureReason())
                .isEqualTo(FailureReason.UNKNOWN_QUERY_TYPE);
    }

    @Test
    void committedWindowsAndSessionsExpireByTheCommittedTime() {
        WindowStore<Bytes, byte[]> windows =
                task.open(EbbstoreSuppliers.windowStore("w", HOUR, Duration.ofMillis(10), false, DslStoreFormat.PLAIN));
        SessionStore<Bytes, byte[]> sessions =
                task.open(EbbstoreSuppliers.sessionStore("z", HOUR, DslStoreFormat.PLAIN));
        windows.put(key("a"), bytes("1"), 5);
        sessions.put(new Windowed<>(key("a"), new SessionWindow(1, 5)), bytes("1"));
        windows.commit(Map.of());
        sessions.commit(Map.of());
        long later = 9 * HOUR.toMillis();
        windows.put(key("b"), bytes("2"), later);
        sessions.put(new Windowed<>(key("b"), new SessionWindow(later, later)), bytes("2"));

        Instant end = Instant.ofEpochMilli(later);
        WindowKeyQuery<Bytes, byte[]> ofA = WindowKeyQuery.withKeyAndWindowStartRange(key("a"), Instant.EPOCH, end);
        assertThat(drain(ask(windows, ofA, READ_COMMITTED))).containsExactly("5=1");
        assertThat(drain(ask(windows, ofA, READ_UNCOMMITTED))).isEmpty();
        assertThat(drain(ask(
                        windows,
                        WindowRangeQuery.<Bytes, byte[]>withWindowStartRange(Instant.EPOCH, end),
                        READ_COMMITTED)))
                .containsExactly("a@5-15=1");
        assertThat(text(windows.readOnly(READ_COMMITTED).fetch(key("a"), 5))).isEqualTo("1");
        assertThat(drain(ask(sessions, WindowRangeQuery.<Bytes, byte[]>withKey(key("a")), READ_COMMITTED)))
                .containsExactly("a@1-5=1");
        assertThat(drain(sessions.readOnly(READ_UNCOMMITTED).fetch(key("a")))).isEmpty();
    }

    @Test
    void aCommittedQueryDoesNotWaitForAWriteInProgress() throws Exception {
        fill(100, "old");
        store.commit(Map.of());
        ((BackedStore) store).backing().partition().write(draft -> {
            CompletableFuture<List<String>> seen = CompletableFuture.supplyAsync(
                    () -> drain(store.readOnly(READ_COMMITTED).all()), others);
            assertThat(seen)
                    .succeedsWithin(Duration.ofSeconds(30))
                    .satisfies(all -> assertThat(all).hasSize(100));
        });
    }

    @ParameterizedTest
    @EnumSource
    void anIteratorKeepsItsStateThroughWritesAndCommitsAndThenFreesIt(IsolationLevel level) throws Exception {
        fill(2000, "old");
        store.commit(Map.of());
        long before = Task.bean("s").getLiveBytes();
        KeyValueIterator<Bytes, byte[]> slow = store.readOnly(level).reverseAll();
        others.submit(() -> {
                    fill(2000, "new");
                    store.commit(Map.of());
                })
                .get(30, TimeUnit.SECONDS);
        assertThat(Task.bean("s").getLiveBytes()).isGreaterThan(before * 3 / 2);
        assertThat(drain(slow)).hasSize(2000).allMatch(entry -> entry.endsWith("=old"));
        store.commit(Map.of());
        assertThat(Task.bean("s").getLiveBytes()).isLessThan(before * 11 / 10);
    }

    @Test
    void queriesBesideAWriterSeeWholeStates() throws Exception {
        AtomicBoolean writing = new AtomicBoolean(true);
        fill(300, "0");
        store.commit(Map.of());
        List<Future<?>> readers = new ArrayList<>();
        for (int i = 0; i < 2 * Runtime.getRuntime().availableProcessors(); i++) {
            IsolationLevel level = IsolationLevel.values()[i % 2];
            readers.add(others.submit(() -> {
                do {
                    List<Integer> rounds = drain(store.readOnly(level).all()).stream()
                            .map(entry -> Integer.valueOf(entry.substring(entry.indexOf('=') + 1)))
                            .toList();
                    assertThat(rounds).hasSize(300).isSortedAccordingTo(Comparator.reverseOrder());
                    assertThat(rounds.get(0) - rounds.get(299)).isLessThanOrEqualTo(level == READ_COMMITTED ? 0 : 1);
                } while (writing.get());
            }));
        }
        try {
            for (int round = 1; round <= 60; round++) {
                fill(300, Integer.toString(round));
                store.commit(Map.of(CHANGELOG, (long) round));
            }
        } finally {
            writing.set(false);
        }
        for (Future<?> reader : readers) {
            reader.get(30, TimeUnit.SECONDS);
        }
    }

    @Test
    void leakedIteratorsAreReportedWhenTheyAreOldAndWhenTheStoreCloses() {
        fill(100, "v");
        store.commit(Map.of());
        drain(store.all());
        KeyValueIterator<Bytes, byte[]> leaked = store.readOnly(READ_COMMITTED).all();
        IteratorLeaks leaks = ((BackedStore) store).backing().partition().leaks;
        long start = System.nanoTime();
        List<Integer> warnings = IntStream.rangeClosed(1, 3)
                .mapToObj(look -> Warnings.during(() -> leaks.look(start + look * IteratorLeaks.PATIENCE.toNanos()))
                        .size())
                .toList();
        assertThat(warnings).containsExactly(0, 1, 0);

        assertThat(Warnings.during(store::close))
                .singleElement()
                .asString()
                .contains(
                        "app/0_0/s", "1 leaked iterator", Thread.currentThread().getName());
        assertThatThrownBy(leaked::hasNext).isInstanceOf(InvalidStateStoreException.class);
        assertThatThrownBy(() -> store.get(key("a"))).isInstanceOf(InvalidStateStoreException.class);
    }

    @Test
    void leakedQueriesRunOutWithoutStoppingTheStreamThread() {
        fill(100, "v");
        store.commit(Map.of());
        List<KeyValueIterator<Bytes, byte[]>> leaked = new ArrayList<>();
        assertThatThrownBy(() -> IntStream.range(0, 300)
                        .forEach(i -> leaked.add(store.readOnly(READ_COMMITTED).all())))
                .hasMessageContaining("256 queries");
        fill(100, "w");
        store.commit(Map.of());
        leaked.forEach(KeyValueIterator::close);
        assertThat(drain(store.readOnly(READ_COMMITTED).all())).allMatch(entry -> entry.endsWith("=w"));
    }

    private void fill(int entries, String value) {
        IntStream.range(0, entries).forEach(i -> store.put(key("key " + (10_000 + i)), bytes(value)));
    }

    private static <R> R ask(StateStore store, Query<R> query, IsolationLevel level) {
        return store.query(query, PositionBound.unbounded(), at(level)).getResult();
    }

    private static QueryConfig at(IsolationLevel level) {
        return new QueryConfig(true, level);
    }

    private static Position input(long offset) {
        return Position.emptyPosition().withComponent("input", 0, offset);
    }
}
