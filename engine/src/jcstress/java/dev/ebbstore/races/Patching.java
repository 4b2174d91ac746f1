package dev.ebbstore.races;

import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJJ_Result;

/**
 * Each commit stores its version number in one leaf, replaces another leaf, and changes the sizes above that. It does so
 * in place unless the reader holds the version, so the reader keeps arriving in the middle of a patch.
 */
@JCStressTest
@Outcome(id = "0, 0, 0", expect = Expect.ACCEPTABLE, desc = "A whole version.")
@Outcome(expect = Expect.FORBIDDEN, desc = "A version that is half patched, or that changed while it was held.")
@State
public class Patching {
    private static final int KEYS = 500;
    private static final long COMES_AND_GOES = KEYS + 1;
    private static final Store STORE = Store.builder().jmx(false).open();
    private static final LongMap MAP = STORE.longMap("map");

    static {
        // Large values make the leaves wide enough for any version number.
        STORE.write(tx -> {
            for (long i = 0; i < KEYS; i++) {
                MAP.put(tx, 2 * i, i % 2 == 0 ? 0 : Long.MAX_VALUE);
            }
        });
        commit();
    }

    @Actor
    public void writer() {
        commit();
    }

    @Actor
    public void reader(JJJ_Result result) {
        try (Snapshot now = STORE.snapshot()) {
            result.r1 = MAP.getOrDefault(now, COMES_AND_GOES, 0) - now.version() % 2;
            result.r2 = MAP.size(now) - KEYS - now.version() % 2;
            result.r3 = MAP.getOrDefault(now, 0, -1) - now.version();
        }
        // The writer is never alone if the next snapshot follows at once.
        for (long end = System.nanoTime() + 1000; System.nanoTime() - end < 0; ) {
            Thread.onSpinWait();
        }
    }

    private static void commit() {
        try (Transaction tx = STORE.begin()) {
            long version = tx.version() + 1;
            MAP.put(tx, 0, version);
            if (version % 2 == 0) {
                MAP.remove(tx, COMES_AND_GOES);
            } else {
                MAP.put(tx, COMES_AND_GOES, 1);
            }
            tx.commit();
        }
    }
}
