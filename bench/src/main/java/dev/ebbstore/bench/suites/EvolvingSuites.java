package dev.ebbstore.bench.suites;

import dev.ebbstore.Codec;
import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.KeyRange;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.bench.harness.Work;
import java.math.BigDecimal;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Random;
import java.util.UUID;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The rows that set {@code Codecs.evolving} against {@code Codecs.record}. The map is small and is read with a cursor,
 * so that the store's own work hides little of a difference.
 */
final class EvolvingSuites {
    private static final int ENTRIES = 4096;
    private static final String FIXED = "Codecs.record";
    private static final long NOW_MILLIS = 1_800_000_000_000L;

    record Tick(CodecSuites.Side side, long price, long nanos, int size) {}

    record Line(String item, int count, BigDecimal price) {}

    record Purchase(long id, String customer, Instant placed, List<Line> lines, Optional<String> note) {}

    record Profile(UUID id, String name, String email, double balance, boolean active) {}

    private EvolvingSuites() {}

    static List<Suite<?>> all() {
        Suite<Fixture.Bare> suite = new Suite<>("evolving records", Fixture.Bare::of);
        add(
                suite,
                "flat",
                "an enum and three numbers",
                Tick.class,
                random -> new Tick(
                        random.nextBoolean() ? CodecSuites.Side.BUY : CodecSuites.Side.SELL,
                        random.nextInt(10_000_000),
                        NOW_MILLIS * 1_000_000 + random.nextInt(),
                        random.nextInt(10_000)));
        add(
                suite,
                "nested",
                "numbers, text, an instant and a list of two records",
                Purchase.class,
                random -> new Purchase(
                        random.nextLong(),
                        "customer-" + random.nextInt(100_000),
                        Instant.ofEpochMilli(NOW_MILLIS + random.nextInt()),
                        List.of(line(random), line(random)),
                        Optional.empty()));
        add(
                suite,
                "text",
                "a UUID, two strings, a double and a flag",
                Profile.class,
                random -> new Profile(
                        new UUID(random.nextLong(), random.nextLong()),
                        "Name " + random.nextInt(100_000),
                        "user" + random.nextInt(100_000) + "@example.org",
                        random.nextDouble(),
                        random.nextBoolean()));
        return List.of(suite);
    }

    private static Line line(Random random) {
        return new Line(
                "item-" + random.nextInt(10_000),
                1 + random.nextInt(9),
                BigDecimal.valueOf(random.nextInt(100_000), 2));
    }

    private static <R extends Record> void add(
            Suite<Fixture.Bare> suite, String shape, String parts, Class<R> type, Function<Random, R> make) {
        String subject = " a record of " + parts + " by Codecs.evolving";
        for (boolean puts : new boolean[] {true, false}) {
            Row row = Row.of(
                    Row.Kind.PAIR, "evolving-" + shape + (puts ? "-put" : "-read"), (puts ? "Put" : "Read") + subject);
            suite.row(row.onRequest(), (bare, meter) -> {
                try (Store store = Store.builder().open()) {
                    List<R> records = records(make);
                    meter.compare(
                            work(store, Codecs.evolving(type), records, puts),
                            FIXED,
                            work(store, Codecs.record(type), records, puts));
                }
            });
        }
        suite.row(
                Row.of(Row.Kind.SIZE, "evolving-" + shape + "-size", "Live bytes per entry of" + subject)
                        .onRequest(),
                (bare, meter) -> {
                    double evolving = bytesPerEntry(Codecs.evolving(type), records(make));
                    double fixed = bytesPerEntry(Codecs.record(type), records(make));
                    meter.size(
                            ENTRIES,
                            evolving,
                            String.format(
                                    Locale.ROOT, "That is %.2f times the %.1f of %s.", evolving / fixed, fixed, FIXED));
                });
    }

    private static <R> List<R> records(Function<Random, R> make) {
        Random random = new Random(1);
        return Stream.generate(() -> make.apply(random)).limit(ENTRIES).toList();
    }

    private static <R> double bytesPerEntry(Codec<R> codec, List<R> records) {
        try (Store store = Store.builder().open()) {
            putAll(store, store.map("map", Codecs.LONG, codec), records, 0);
            return (double) store.stats().liveBytes() / ENTRIES;
        }
    }

    private static <R> Work work(Store store, Codec<R> codec, List<R> records, boolean puts) {
        OrderedMap<Long, R> map = store.map(codec.name(), Codecs.LONG, codec);
        putAll(store, map, records, 0);
        if (!records.equals(List.copyOf(map.asConcurrentMap().values()))) {
            throw new IllegalStateException("The codec " + codec.name() + " read other records than it wrote.");
        }
        int[] round = {0};
        Object[] kept = new Object[ENTRIES];
        return new Work(1, ENTRIES, thread -> () -> {
            if (puts) {
                putAll(store, map, records, ++round[0]);
                return 0;
            }
            return store.read(now -> {
                int count = 0;
                for (Cursor<Long, R> cursor = map.cursor(now, KeyRange.all()); cursor.next(); ) {
                    kept[count++] = cursor.value();
                }
                return count;
            });
        });
    }

    /** The shift gives each key another record than it had, and so often one of another length. */
    private static <R> void putAll(Store store, OrderedMap<Long, R> map, List<R> records, int shift) {
        store.write(tx -> {
            for (int i = 0; i < ENTRIES; i++) {
                map.put(tx, (long) i, records.get(Math.floorMod(i + shift, ENTRIES)));
            }
        });
    }
}
