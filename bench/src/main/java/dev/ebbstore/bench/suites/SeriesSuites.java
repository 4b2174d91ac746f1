package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.data.KeySeries;
import dev.ebbstore.bench.data.KeyWindow;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.LongSession;
import dev.ebbstore.bench.peers.PeerKind;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.agrona.IoUtil;
import org.jspecify.annotations.Nullable;

/** The rows on keys that arrive in order and leave in the same order, as in a queue or a time series. */
final class SeriesSuites {
    private static final int TRANSACTION = 1000;

    /** The most keys that one call inserts or removes before the map is brought back to its size. */
    private static final int MAX_CALL = 100_000;

    private SeriesSuites() {}

    static List<Suite<?>> all() {
        return List.of(
                suite(KeySeries.RISING, "rising", "rising keys", true),
                suite(KeySeries.FALLING, "falling", "falling keys", false),
                suite(KeySeries.INTERLEAVED, "series", "the keys of 8 rising series in turn", false),
                fromEmpty());
    }

    private static Suite<Queue> suite(KeySeries series, String prefix, String keys, boolean standard) {
        Suite<Queue> suite = new Suite<>(keys, (setup, folder) -> new Queue(series, setup, folder));
        suite.timed(
                row(prefix + "-put-1", "Insert " + keys + ", one per transaction")
                        .onRequest(),
                queue -> queue.puts(1));
        suite.timed(
                row(prefix + "-put", "Insert " + keys + ", 1,000 per transaction; per put")
                        .standardIf(standard),
                queue -> queue.puts(TRANSACTION));
        suite.timed(
                row(prefix + "-remove", "Remove the oldest of " + keys + ", 1,000 per transaction; per key")
                        .standardIf(standard),
                Queue::removals);
        return suite;
    }

    private static Suite<Growing> fromEmpty() {
        return new Suite<>("series that start in an empty map", Growing::new)
                .timed(
                        row(
                                        "series-16-put",
                                        "Insert 16 rising series in turn into an empty map, 1,000 per transaction; per put")
                                .onRequest(),
                        Growing::puts);
    }

    private static Row row(String id, String description) {
        return Row.timed(id, description).on(PeerKind.GENERAL::contains, PeerKind.LMDB);
    }

    /** Each call fills a new store. Nothing is removed, so the first keys of each series stay next to another's last. */
    private record Growing(Setup setup, Path folder) implements Fixture {
        private static final int SERIES = 16;
        private static final int MAX_ENTRIES = 1_000_000;

        @Override
        public int entries() {
            return Math.min(setup.entries(), MAX_ENTRIES);
        }

        Work puts() {
            LongData values = LongData.random(entries());
            return Work.prepared(entries(), () -> new Operation() {
                private @Nullable LongPeer store;

                @Override
                public void prepare() {
                    close();
                    try {
                        store = setup.peer().openLongs(Files.createDirectory(folder.resolve("series")));
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                }

                @Override
                public long run() {
                    return fill(Objects.requireNonNull(store), values);
                }

                @Override
                public void close() {
                    if (store != null) {
                        Fixture.closeWithSize(store, entries());
                        store = null;
                        IoUtil.delete(folder.resolve("series").toFile(), false);
                    }
                }
            });
        }

        private long fill(LongPeer store, LongData values) {
            try (LongSession session = store.session()) {
                for (int position = 0; position < entries(); ) {
                    session.beginWrite();
                    for (int end = Math.min(entries(), position + TRANSACTION); position < end; position++) {
                        long key = KeySeries.interleaved(SERIES, position);
                        session.put(key, values.value(key));
                    }
                    session.commit();
                }
            }
            return entries();
        }
    }

    /** A store that holds a window of a series. What one call adds or takes is evened out before the next, untimed. */
    private static final class Queue implements Fixture {
        private final KeySeries series;
        private final LongData values;
        private final LongPeer store;
        private final KeyWindow keys;

        Queue(KeySeries series, Setup setup, Path folder) {
            this.series = series;
            values = LongData.random(setup.entries());
            store = setup.peer().openLongs(folder);
            keys = new KeyWindow(series::key, 0);
            try (LongSession session = store.session()) {
                Fixture.load(entries(), () -> resize(session, entries(), TRANSACTION));
            }
        }

        @Override
        public int entries() {
            return values.size();
        }

        Work puts(int perTransaction) {
            int call = Math.min(entries(), Math.min(MAX_CALL, TRANSACTION * perTransaction));
            return resizing(entries(), entries() + call, perTransaction);
        }

        Work removals() {
            return resizing(entries() + Math.min(entries(), MAX_CALL), entries(), TRANSACTION);
        }

        private Work resizing(int from, int to, int perTransaction) {
            return Work.prepared(Math.abs(to - from), () -> new Operation() {
                private final LongSession session = store.session();

                @Override
                public void prepare() {
                    resize(session, from, perTransaction);
                    checkEnds(session);
                }

                @Override
                public long run() {
                    resize(session, to, perTransaction);
                    return to;
                }

                @Override
                public void close() {
                    session.close();
                }
            });
        }

        private void resize(LongSession session, int size, int perTransaction) {
            while (keys.size() != size) {
                long missing = size - keys.size();
                int steps = (int) Math.min(perTransaction, Math.abs(missing));
                session.beginWrite();
                if (missing > 0) {
                    insert(session, steps);
                } else {
                    remove(session, steps);
                }
                session.commit();
            }
        }

        private void insert(LongSession session, int count) {
            for (int i = 0; i < count; i++) {
                long key = keys.admit();
                if (series == KeySeries.RISING) {
                    session.append(key, values.value(key));
                } else if (series == KeySeries.FALLING) {
                    session.putNearby(key, values.value(key));
                } else {
                    session.put(key, values.value(key));
                }
            }
        }

        private void remove(LongSession session, int count) {
            for (int i = 0; i < count; i++) {
                session.remove(keys.evict());
            }
        }

        private void checkEnds(LongSession session) {
            long oldest = keys.key(0);
            long newest = keys.key(keys.size() - 1);
            values.checked(oldest, session.readOne(oldest));
            values.checked(newest, session.readOne(newest));
        }

        @Override
        public void close() {
            Fixture.closeWithSize(store, keys.size());
        }
    }
}
