package dev.ebbstore.races;

import dev.ebbstore.alloc.Ref;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJZ_Result;

/** Two holders read a tuple and release it. Exactly one collects it, and only after both have read. */
@JCStressTest
@Outcome(id = "7, 7, false", expect = Expect.ACCEPTABLE, desc = "Both read it whole, and it was collected.")
@Outcome(expect = Expect.FORBIDDEN, desc = "It was freed under a reader, or never.")
@State
public class ReferenceCounts {
    private final long child = Tuples.make(64, 0, Ref.NULL);
    private final long parent = Tuples.HEAP.retain(Tuples.make(64, 7, child));

    @Actor
    public void first(JJZ_Result result) {
        result.r1 = Tuples.consume(parent);
    }

    @Actor
    public void second(JJZ_Result result) {
        Tuples.consume(Tuples.HEAP.retain(parent));
        result.r2 = Tuples.consume(parent);
    }

    /** Had the parent been collected twice, this release would throw. */
    @Arbiter
    public void afterwards(JJZ_Result result) {
        result.r3 = Tuples.HEAP.isShared(child);
        Tuples.consume(child);
    }
}
