package dev.ebbstore.races;

import dev.ebbstore.alloc.Ref;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Arbiter;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.J_Result;

/** The control: a race planted in off-heap memory. A run that never sees it lose an update says little of the rest. */
@JCStressTest
@Outcome(id = "2", expect = Expect.ACCEPTABLE, desc = "The increments did not overlap.")
@Outcome(id = "1", expect = Expect.ACCEPTABLE_INTERESTING, desc = "A lost update: this run can see races.")
@State
public class PlantedRace {
    private final long counter = Tuples.make(64, 0, Ref.NULL);

    @Actor
    public void first() {
        Tuples.setNumber(counter, Tuples.number(counter) + 1);
    }

    @Actor
    public void second() {
        Tuples.setNumber(counter, Tuples.number(counter) + 1);
    }

    @Arbiter
    public void afterwards(J_Result result) {
        result.r1 = Tuples.consume(counter);
    }
}
