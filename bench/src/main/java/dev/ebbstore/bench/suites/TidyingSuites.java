package dev.ebbstore.bench.suites;

import dev.ebbstore.Store;
import dev.ebbstore.bench.data.KeyWindow;
import dev.ebbstore.bench.peers.EbbstoreLongs;
import dev.ebbstore.bench.peers.LongSession;
import java.util.ArrayList;
import java.util.List;

/** The price of compaction inside commits: the same work in a store with it and in one without. */
final class TidyingSuites {
    private static final String SWITCH = "ebbstore.tidy";
    private static final String WITHOUT = "no tidying";

    private TidyingSuites() {}

    private record Twins(LoadedLongs tidy, LoadedLongs untidy) implements Fixture {
        static Twins load(Setup setup) {
            Store.Builder without;
            System.setProperty(SWITCH, "false");
            try {
                without = Store.builder();
            } finally {
                System.clearProperty(SWITCH);
            }
            return new Twins(
                    LoadedLongs.load(new EbbstoreLongs(Store.builder()), setup),
                    LoadedLongs.load(new EbbstoreLongs(without), setup));
        }

        @Override
        public int entries() {
            return tidy.entries();
        }

        @Override
        public void close() {
            try (untidy) {
                tidy.close();
            }
        }
    }

    static List<Suite<?>> all() {
        Suite<Twins> speed = new Suite<>("long pairs with and without tidying", (setup, folder) -> Twins.load(setup));
        speed.row(
                Row.of(Row.Kind.PAIR, "tidying-put-1", "Overwrite a uniformly chosen key, one put per transaction"),
                (twins, meter) -> meter.compare(
                        twins.tidy.work().putOne(1),
                        WITHOUT,
                        twins.untidy.work().putOne(1)));
        speed.row(
                Row.of(Row.Kind.PAIR, "tidying-churn", "Insert a new key and remove the oldest, in one transaction"),
                (twins, meter) -> meter.compare(
                        twins.tidy.work().churn(), WITHOUT, twins.untidy.work().churn()));
        Suite<Twins> tail = new Suite<>("the first turnover of long pairs", (setup, folder) -> Twins.load(setup));
        tail.row(
                Row.of(
                        Row.Kind.PAIR,
                        "tidying-slowest",
                        "The slowest commit of each round, while churn replaces every key once"),
                (twins, meter) -> {
                    int rounds = meter.setup().timing().rounds();
                    meter.rounds(WITHOUT, slowestCommits(twins.untidy, rounds));
                    meter.rounds(meter.store(), slowestCommits(twins.tidy, rounds));
                });
        return List.of(speed, tail);
    }

    /** The first round is left out, because it has the JIT compiler's warm-up. */
    private static List<Double> slowestCommits(LoadedLongs longs, int rounds) {
        KeyWindow keys = KeyWindow.of(longs.data());
        List<Double> slowest = new ArrayList<>();
        try (LongSession session = longs.store().session()) {
            for (int round = 0; round <= rounds; round++) {
                long most = 0;
                for (int i = 0; i <= longs.entries() / (rounds + 1); i++) {
                    long key = keys.admit();
                    long start = System.nanoTime();
                    session.beginWrite();
                    session.put(key, longs.data().value(key));
                    session.remove(keys.evict());
                    session.commit();
                    most = Math.max(most, System.nanoTime() - start);
                }
                slowest.add((double) most);
            }
        }
        return slowest.subList(1, slowest.size());
    }
}
