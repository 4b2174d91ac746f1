package dev.ebbstore.transactions;

import dev.ebbstore.Codecs;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jetbrains.lincheck.datastructures.IntGen;
import org.jetbrains.lincheck.datastructures.Operation;
import org.jetbrains.lincheck.datastructures.Param;
import org.jetbrains.lincheck.datastructures.StressOptions;
import org.jetbrains.lincheck.datastructures.Validate;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/**
 * Lincheck races commits in place with readers and upkeep, and looks for an order of the calls in which a {@link TreeMap}
 * gives the same answers. It runs real threads, since its model checker cannot follow off-heap memory.
 */
@Tag("stress")
class LincheckTest {
    private static final int ENTRIES = 300;

    /** The keys that the calls use are this far apart, and so in different leaves. */
    private static final long SPACING = 90;

    /** A store for each run would take most of the time, so each run refills this one. */
    private static final Store STORE = Store.builder().jmx(false).open();

    private static final OrderedMap<Long, Long> MAP = STORE.map("map", Codecs.LONG, Codecs.LONG);

    @AfterAll
    static void close() {
        STORE.close();
    }

    @Test
    void everyRunHasAnOrder() {
        new StressOptions()
                .iterations(Integer.getInteger("lincheck.scenarios", 10))
                .invocationsPerIteration(400)
                .threads(3)
                .actorsPerThread(4)
                .minimizeFailedScenario(false)
                .sequentialSpecification(Model.class)
                .check(Subject.class);
    }

    private static NavigableMap<Long, Long> firstEntries() {
        NavigableMap<Long, Long> entries = new TreeMap<>();
        for (long key = 0; key < ENTRIES; key++) {
            entries.put(key, key % 2 * Integer.MAX_VALUE);
        }
        return entries;
    }

    /** The calls that are the same on both maps. */
    @Param(name = "key", gen = IntGen.class, conf = "0:3")
    public abstract static class Calls {
        final NavigableMap<Long, Long> map;

        Calls(NavigableMap<Long, Long> map) {
            this.map = map;
        }

        @Operation
        public Long put(@Param(name = "key") int key, int value) {
            return map.put(key * SPACING, (long) value);
        }

        @Operation
        public Long merge(@Param(name = "key") int key) {
            return map.merge(key * SPACING, 1L, Long::sum);
        }

        @Operation
        public Long remove(@Param(name = "key") int key) {
            return map.remove(key * SPACING);
        }

        @Operation
        public Long get(@Param(name = "key") int key) {
            return map.get(key * SPACING);
        }

        @Operation
        public Long poll() {
            return map.pollLastEntry().getKey();
        }

        static List<Long> summarize(Map<Long, Long> map) {
            return List.of(map.getOrDefault(0L, -1L), map.getOrDefault(2 * SPACING, -1L), (long) map.size());
        }

        static void transfer(Map<Long, Long> map, int from) {
            Long amount = map.remove(from * SPACING);
            map.merge((from + 2) % 4 * SPACING, amount == null ? 1 : amount, Long::sum);
        }
    }

    @Param(name = "key", gen = IntGen.class, conf = "0:3")
    public static final class Subject extends Calls {
        public Subject() {
            super(MAP.asConcurrentMap());
            map.putAll(firstEntries());
        }

        @Operation
        public void move(@Param(name = "key") int from) {
            try (Transaction tx = STORE.begin()) {
                transfer(MAP.asMap(tx), from);
                tx.commit();
            }
        }

        @Operation
        public List<Long> read() {
            try (Snapshot now = STORE.snapshot()) {
                return summarize(MAP.asMap(now));
            }
        }

        @Operation(nonParallelGroup = "upkeep")
        public void upkeep(@Param(name = "key") int kind) {
            List.<Runnable>of(STORE::trim, STORE::verify, STORE::compact, STORE::stats)
                    .get(kind)
                    .run();
        }

        @Validate
        public void verify() {
            STORE.verify();
        }
    }

    public static final class Model extends Calls {
        public Model() {
            super(firstEntries());
        }

        public void move(int from) {
            transfer(map, from);
        }

        public List<Long> read() {
            return summarize(map);
        }

        public void upkeep(int kind) {}
    }
}
