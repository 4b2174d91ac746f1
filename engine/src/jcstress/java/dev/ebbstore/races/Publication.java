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
import org.openjdk.jcstress.infra.results.JJZ_Result;

/** Each commit writes its own version number into two maps. A reader sees both, and no version that is too old. */
@JCStressTest
@Outcome(id = "0, 0, true", expect = Expect.ACCEPTABLE, desc = "A whole, current version.")
@Outcome(expect = Expect.FORBIDDEN, desc = "A version that is half made, recycled or stale.")
@State
public class Publication {
    private static final Store STORE = Store.builder().jmx(false).open();
    private static final LongMap LEFT = STORE.longMap("left");
    private static final LongMap RIGHT = STORE.longMap("right");
    private static volatile long committed;

    static {
        commit();
    }

    @Actor
    public void writer() {
        commit();
    }

    @Actor
    public void reader(JJZ_Result result) {
        long known = committed;
        try (Snapshot now = STORE.snapshot()) {
            result.r1 = LEFT.getOrDefault(now, 0, -1) - now.version();
            result.r2 = RIGHT.getOrDefault(now, 0, -1) - now.version();
            result.r3 = now.version() >= known;
        }
    }

    private static void commit() {
        long version;
        try (Transaction tx = STORE.begin()) {
            version = tx.version() + 1;
            LEFT.put(tx, 0, version);
            RIGHT.put(tx, 0, version);
            tx.commit();
        }
        committed = version;
    }
}
