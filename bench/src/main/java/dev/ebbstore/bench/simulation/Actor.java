package dev.ebbstore.bench.simulation;

import java.util.function.LongConsumer;
import java.util.function.LongSupplier;

/** A process on its own core. It is either within a call of version maintenance, or busy until its clock's time. */
abstract class Actor implements Comparable<Actor> {
    final Simulation simulation;
    final int process;

    /** When it moves next, in nanoseconds. */
    long clock;

    private final Call call;
    private Runnable next = this::begin;
    private int steps;
    private long contention;

    Actor(Simulation simulation) {
        this.simulation = simulation;
        call = new Call(simulation.memory);
        process = simulation.versions.attach();
    }

    /** Starts a transaction. */
    abstract void begin();

    /** Takes a root that its release hands over. */
    abstract void collect(long root);

    abstract Tally.Time time();

    /** Makes one move. Returns false if it now waits for a word, whose next modification will wake it. */
    final boolean move() {
        if (call.isOver()) {
            next.run();
            return true;
        }
        Call.Step step = call.advance();
        Word word = step.word;
        switch (step.kind) {
            case READ -> access(word.contention(clock), word.read(process, clock));
            case MODIFY -> access(word.contention(clock), word.modify(process, clock));
            case HAND_OVER -> collect(step.stored);
            case WAIT -> word.waiters.add(this);
        }
        if (step.kind == Call.Kind.MODIFY && !word.waiters.isEmpty()) {
            for (Actor waiter : word.waiters) {
                waiter.callUntil(clock);
                simulation.schedule(waiter);
            }
            word.waiters.clear();
        }
        return step.kind != Call.Kind.WAIT;
    }

    /**
     * Whether its next move may be taken out of turn. Reads from its own cache may, since they take a nanosecond and
     * nobody else can notice them. That spares most of the scheduling.
     */
    final boolean movesUnseen() {
        return call.readsFromCacheOf(process);
    }

    final void acquire(LongConsumer then) {
        start(CallKind.ACQUIRE, () -> simulation.versions.acquire(process), root -> {
            simulation.ledger.hold(root);
            then.accept(root);
        });
    }

    final void release(long root, Runnable then) {
        simulation.ledger.letGo(root);
        LongSupplier code = () -> {
            simulation.versions.release(process, simulation.memory::handOver);
            return 0;
        };
        start(CallKind.RELEASE, code, nothing -> then.run());
    }

    final void start(CallKind operation, LongSupplier code, LongConsumer then) {
        call.start(code);
        steps = 0;
        contention = 0;
        next = () -> {
            simulation.tally.count(operation, steps, contention);
            then.accept(call.result());
        };
    }

    /** Spends the time of some queries or insertions. */
    final void work(long operations, long nanos, Runnable then) {
        clock += nanos;
        time().working += nanos;
        time().operations += operations;
        then(then);
    }

    final void then(Runnable action) {
        next = action;
    }

    final void free(long root) {
        long nanos = simulation.ledger.free(root);
        clock += nanos;
        time().freeing += nanos;
    }

    final void callUntil(long end) {
        time().calling += end - clock;
        clock = end;
    }

    private void access(int contenders, long end) {
        steps++;
        contention += contenders;
        callUntil(end);
    }

    @Override
    public final int compareTo(Actor other) {
        return clock == other.clock ? Integer.compare(process, other.process) : Long.compare(clock, other.clock);
    }
}
