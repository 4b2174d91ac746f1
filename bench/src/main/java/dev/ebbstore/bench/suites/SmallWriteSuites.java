package dev.ebbstore.bench.suites;

import dev.ebbstore.Client;
import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.PeerKind;
import java.util.List;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiConsumer;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.stream.LongStream;

/** Small commits other than a lone overwrite: single calls on small maps, and transactions that cannot be as cheap. */
final class SmallWriteSuites {
    private static final LongData SMALL = LongData.random(1000);

    private SmallWriteSuites() {}

    static List<Suite<?>> all() {
        Suite<Fixture.Bare> calls = new Suite<>(
                "concurrent maps of 1,000 entries", (setup, folder) -> new Fixture.Bare(SMALL.size(), folder));
        addCalls(
                calls,
                "map-merge",
                "count with merge",
                (store, meter) -> count(store, meter, Codecs.LONG, SMALL::key, 1));
        addCalls(
                calls,
                "map-merge-4",
                "count with merge on four threads; their total",
                (store, meter) -> count(store, meter, Codecs.LONG, SMALL::key, 4));
        addCalls(
                calls,
                "map-merge-text",
                "count with merge, by strings",
                (store, meter) -> count(store, meter, Codecs.STRING, index -> Long.toHexString(SMALL.key(index)), 1));
        addCalls(calls, "map-queue", "put a last entry and poll the first", SmallWriteSuites::queue);

        Suite<LoadedLongs> transactions = new Suite<>("small transactions on long pairs", LoadedLongs::random);
        transactions.row(
                Row.timed("put-1-watched", "The put-1 row while a snapshot holds the newest version, so that it copies")
                        .onRequest(),
                SmallWriteSuites::putWatched);
        transactions.row(
                Row.timed("commit-3-maps", "Overwrite a key, count in a second map and set an offset in a third")
                        .onRequest(),
                SmallWriteSuites::changeThreeMaps);
        return List.of(calls, transactions);
    }

    private static void addCalls(Suite<Fixture.Bare> suite, String id, String work, BiConsumer<Store, Meter> step) {
        suite.row(
                Row.timed(id, "As a ConcurrentNavigableMap: " + work)
                        .on(peer -> peer == PeerKind.EBBSTORE || peer == PeerKind.SKIPLIST, PeerKind.SKIPLIST)
                        .onRequest(),
                (bare, meter) -> {
                    try (Store store = Store.builder().open()) {
                        step.accept(store, meter);
                    }
                });
    }

    private static <K> ConcurrentNavigableMap<K, Long> newMap(Store store, Meter meter, Codec<K> keys) {
        return meter.setup().peer() == PeerKind.SKIPLIST
                ? new ConcurrentSkipListMap<>()
                : store.map("map", keys, Codecs.LONG).asConcurrentMap();
    }

    private static <K> void count(Store store, Meter meter, Codec<K> codec, LongFunction<K> keyOf, int threads) {
        ConcurrentNavigableMap<K, Long> map = newMap(store, meter, codec);
        List<K> keys = LongStream.range(0, SMALL.size()).mapToObj(keyOf).toList();
        long calls = time(meter, threads, ticket -> map.merge(keys.get(SMALL.anyIndex(ticket)), 1L, Long::sum));
        require(calls, map.values().stream().mapToLong(Long::longValue).sum());
    }

    private static void queue(Store store, Meter meter) {
        ConcurrentNavigableMap<Long, Long> map = newMap(store, meter, Codecs.LONG);
        LongStream.range(-SMALL.size(), 0).forEach(key -> map.put(key, SMALL.value(key)));
        time(meter, 1, ticket -> {
            map.put(ticket, SMALL.value(ticket));
            require(ticket - SMALL.size(), map.pollFirstEntry().getKey());
        });
    }

    private static void putWatched(LoadedLongs longs, Meter meter) {
        Store store = longs.ebbstore().store();
        LongMap map = longs.ebbstore().map();
        LongData data = longs.data();
        try (Client reader = store.client();
                Client writer = store.client()) {
            time(meter, 1, ticket -> {
                long key = data.anyKey(ticket);
                try (Snapshot newest = reader.snapshot();
                        Transaction tx = writer.begin()) {
                    map.put(tx, key, data.value(key, newest.version()));
                    tx.commit();
                }
            });
        }
    }

    private static void changeThreeMaps(LoadedLongs longs, Meter meter) {
        Store store = longs.ebbstore().store();
        LongMap map = longs.ebbstore().map();
        LongMap counts = store.longMap("counts");
        LongMap offsets = store.longMap("offsets");
        LongData data = longs.data();
        try (Client client = store.client()) {
            long commits = time(meter, 1, ticket -> {
                long key = data.anyKey(ticket);
                try (Transaction tx = client.begin()) {
                    map.put(tx, key, data.value(key, ticket));
                    counts.merge(tx, SMALL.anyKey(ticket), 1, Long::sum);
                    offsets.put(tx, 0, ticket + 1);
                    tx.commit();
                }
            });
            require(commits, offsets.asConcurrentMap().getOrDefault(0L, 0L));
        }
    }

    /** Times a step, which is given the tickets from zero up, each once. Returns how many it was given. */
    private static long time(Meter meter, int threads, LongConsumer step) {
        AtomicLong tickets = new AtomicLong();
        Operation operation = () -> {
            long first = tickets.getAndAdd(LongWork.CALL);
            for (int i = 0; i < LongWork.CALL; i++) {
                step.accept(first + i);
            }
            return first;
        };
        meter.time(new Work(threads, LongWork.CALL, thread -> operation));
        return tickets.get();
    }

    private static void require(long expected, long found) {
        if (found != expected) {
            throw new IllegalStateException("Found " + found + " in the map, not " + expected + ".");
        }
    }
}
