package dev.ebbstore.bench.simulation;

import dev.ebbstore.vm.VersionMaintenance;
import dev.ebbstore.vm.Words;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.Function;

/** Runs a {@link Scenario} on one thread, by always moving the process whose clock is furthest behind. */
public final class Simulation {
    /** The standard deviation of one query's or insertion's time, as a share of its mean. */
    private static final double SPREAD = 0.3;

    // The warm-up, and the least that counts after it, in commits and in the length of a reader's transaction.
    private static final int WARMUP_COMMITS = 3;
    private static final int WARMUP_READS = 2;
    private static final int COUNTED_READS = 4;

    final Scenario scenario;
    final SimulatedMemory memory = new SimulatedMemory();
    final VersionMaintenance versions;
    final Ledger ledger;
    Tally tally = new Tally();

    private final PriorityQueue<Actor> ready = new PriorityQueue<>();

    /** Its algorithms are specified, so a seed gives the same figures on every JVM. */
    private final Random random;

    private long countedFrom = -1;
    private boolean over;

    /**
     * What one kind of call cost. A step is one access to a shared word.
     *
     * @param mostSteps the steps of the longest call
     * @param meanSteps the steps per call
     * @param meanContention per call, the modifications by others that its accesses had to wait for
     */
    public record Cost(int mostSteps, double meanSteps, double meanContention) {}

    /**
     * The simulated figures.
     *
     * @param queriesPerSecond of all readers together
     * @param updatesPerSecond the writer's insertions
     * @param mostVersions the most uncollected versions just before a set
     * @param meanVersions their mean
     * @param readersFreeing the share of a reader's time that goes to freeing versions
     * @param writerFreeing the same for the writer
     * @param writerCalling the share of the writer's time that goes to acquire, set and release
     * @param costs the cost of each kind of call
     */
    public record Result(
            double queriesPerSecond,
            double updatesPerSecond,
            int mostVersions,
            double meanVersions,
            double readersFreeing,
            double writerFreeing,
            double writerCalling,
            Map<CallKind, Cost> costs) {}

    private Simulation(Scenario scenario, Function<Words.Memory, VersionMaintenance> algorithm) {
        this.scenario = scenario;
        versions = algorithm.apply(memory);
        ledger = new Ledger(scenario);
        random = new Random(scenario.seed());
    }

    /**
     * Simulates a scenario. Equal arguments give equal results.
     *
     * @param algorithm makes an instance in the given memory, with room for the processes and with the root 0
     * @throws IllegalStateException if the algorithm hands a version over twice, or while it is live
     */
    public static Result run(Scenario scenario, Function<Words.Memory, VersionMaintenance> algorithm) {
        return new Simulation(scenario, algorithm).run();
    }

    private Result run() {
        SimulatedWriter writer = new SimulatedWriter(this);
        schedule(writer);
        for (int i = 1; i < scenario.processes(); i++) {
            SimulatedReader reader = new SimulatedReader(this, writer);
            reader.clock = (long) (random.nextDouble() * scenario.readNanos());
            schedule(reader);
        }
        while (!over) {
            Actor actor = ready.remove();
            boolean awake;
            do {
                awake = actor.move();
            } while (awake
                    && !over
                    && (actor.movesUnseen() || ready.isEmpty() || actor.compareTo(ready.element()) < 0));
            if (awake) {
                schedule(actor);
            }
        }
        return tally.result(scenario.processes());
    }

    void schedule(Actor actor) {
        ready.add(actor);
    }

    /** Draws the time of some operations in a row. */
    long draw(long operations, double nanosEach) {
        double deviation = SPREAD * Math.sqrt((double) operations) * random.nextGaussian();
        return 1 + (long) (nanosEach * Math.max(0, operations + deviation));
    }

    /** Counting starts and ends here, so that it covers whole commits. */
    void betweenCommits(long now) {
        if (countedFrom < 0 && ledger.newest() >= WARMUP_COMMITS && now >= WARMUP_READS * scenario.readNanos()) {
            countedFrom = now;
            tally = new Tally();
        }
        over = countedFrom >= 0
                && tally.versionsBeforeSet.getCount() >= scenario.commits()
                && now - countedFrom >= COUNTED_READS * scenario.readNanos();
    }
}
