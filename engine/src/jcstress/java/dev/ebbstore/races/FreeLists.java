package dev.ebbstore.races;

import dev.ebbstore.alloc.Ref;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.JJ_Result;

/** Two threads free and allocate slots so large that they overflow a free list, and pass through the shared stack. */
@JCStressTest
@Outcome(id = "6, 60", expect = Expect.ACCEPTABLE, desc = "Each slot had one owner.")
@Outcome(expect = Expect.FORBIDDEN, desc = "A slot was handed out twice, or written after it was handed on.")
@State
public class FreeLists {
    private static final int BYTES = 12_000;

    private long ofFirst;
    private long ofSecond;

    @Actor
    public void first(JJ_Result result) {
        result.r1 = churn(1);
        ofFirst = Tuples.make(BYTES, 0, Ref.NULL);
    }

    @Actor
    public void second(JJ_Result result) {
        ofSecond = Tuples.make(BYTES, 0, Ref.NULL);
        result.r2 = churn(10);
    }

    @Arbiter
    public void afterwards(JJ_Result result) {
        result.r1 += Tuples.consume(ofFirst);
        result.r2 += Tuples.consume(ofSecond);
    }

    private static long churn(long unit) {
        long one = Tuples.make(BYTES, unit, Ref.NULL);
        long two = Tuples.make(BYTES, 2 * unit, Ref.NULL);
        long three = Tuples.make(BYTES, 3 * unit, Ref.NULL);
        return Tuples.consume(one) + Tuples.consume(two) + Tuples.consume(three);
    }
}
