package dev.ebbstore.vm;

import static dev.ebbstore.vm.Specification.check;

import dev.ebbstore.vm.SteppedMemory.Kind;
import dev.ebbstore.vm.SteppedMemory.Position;
import dev.ebbstore.vm.SteppedMemory.Step;
import java.util.ArrayList;
import java.util.List;

/**
 * Actors that call the real code in whatever order their steps are taken, checked against the {@link Specification}.
 *
 * <p>An actor's program has a letter for each call: {@code +} attach, {@code a} acquire, {@code s} set, {@code r}
 * release, {@code -} detach. The sets write the roots 1, 2, 3 and so on, in the order of the programs.
 */
final class Simulation {
    /** An acquire of {@link Pswf}: three accesses to request, three rounds of two, and two to find the root. */
    static final int WAIT_FREE_ACQUIRE_STEPS = 11;

    final SimulatedWords cells = new SimulatedWords();
    final List<Actor> actors = new ArrayList<>();
    private final SteppedMemory memory = new SteppedMemory(cells);
    private final Algorithm algorithm;
    private final Specification specification;
    private final VersionMaintenance versions;
    private final Processes processes;
    private final int maxProcesses;
    private final long scanCostAtRest;
    private long lastRoot;

    Simulation(Algorithm algorithm, String... programs) {
        this(algorithm, 0, programs);
    }

    /** The first {@code idleProcesses} processes stay attached throughout, and there is just one more for each actor. */
    Simulation(Algorithm algorithm, int idleProcesses, String... programs) {
        this.algorithm = algorithm;
        specification = new Specification(cells, programs.length);
        maxProcesses = idleProcesses + programs.length;
        versions = algorithm.create(maxProcesses, 0, memory);
        processes = versions instanceof PreciseMaintenance precise
                ? precise.processes
                : ((RetiringMaintenance) versions).processes;
        for (int i = 0; i < idleProcesses; i++) {
            versions.attach();
        }
        scanCostAtRest = memory.countAccesses(processes::count);
        for (String program : programs) {
            actors.add(new Actor(actors.size(), program));
        }
    }

    Actor actor(int index) {
        return actors.get(index);
    }

    boolean isFinished() {
        return actors.stream().allMatch(Actor::isFinished);
    }

    /** Runs the actors to their ends, one after the other. */
    void finish() {
        actors.forEach(Actor::finish);
    }

    /** The checks that hold between any two steps. */
    void checkState() {
        boolean anyInCall = false;
        boolean anyWriting = false;
        int attached = 0;
        for (Actor actor : actors) {
            anyInCall |= actor.isInCall();
            anyWriting |= actor.isWriting();
            if (actor.isAttached()) {
                attached++;
                check(processes.after(actor.process() - 1) == actor.process(), "a scan would miss an attached process");
            }
        }
        long uncollected = specification.uncollected();
        if (algorithm.isPrecise()) {
            check(Long.bitCount(uncollected) <= attached + 1, "more than P + 1 versions are uncollected");
            check(anyInCall || uncollected == specification.live(), "a dead version was not handed over");
        }
        if (!anyWriting) {
            long[] listed = {0};
            versions.forEachUncollected(root -> listed[0] += Specification.only(root));
            long required = anyInCall ? specification.live() : uncollected;
            check((listed[0] & ~uncollected) == 0, "listed a root that is no uncollected version");
            check((required & ~listed[0]) == 0, "did not list an uncollected root");
        }
        if (attached == 0 && !anyInCall) {
            check(
                    memory.countAccesses(processes::count) == scanCostAtRest,
                    "scans still cover processes that have gone");
        }
    }

    final class Actor {
        private final int index;
        private final String program;
        private final long[] roots;
        private final Position[][] starts;

        // Words: the number of calls completed; the position within the next, or 0; the process plus one, or
        // 0.
        private final int completed = cells.add(1);
        private final int position = cells.add(1);
        private final int attachedAs = cells.add(1);

        private Actor(int index, String program) {
            this.index = index;
            this.program = program;
            roots = program.chars()
                    .mapToLong(call -> call == 's' ? ++lastRoot : 0)
                    .toArray();
            starts = new Position[program.length()][maxProcesses + 1];
            check(lastRoot < Long.SIZE, "too many sets for one simulation");
        }

        int completedCalls() {
            return (int) cells.get(completed);
        }

        boolean isFinished() {
            return completedCalls() == program.length();
        }

        boolean isInCall() {
            return cells.get(position) != 0;
        }

        boolean canStep() {
            return !isFinished() && !position().isWaiting();
        }

        boolean holds(long root) {
            return specification.heldBy(index) == Specification.only(root);
        }

        /** Takes one shared access, and returns from the call if that was its last. */
        void step() {
            check(canStep(), "the actor is finished or waiting");
            Position before = position();
            Step step = before.next;
            if (!isInCall() && call() == 'a') {
                specification.acquireBegan(index);
            } else if (!isInCall() && call() == 'r') {
                specification.releaseBegan(index);
            }
            long answer = memory.perform(step);
            if (step.kind() == Kind.HAND_OVER) {
                specification.handedOver(step.value());
            } else if (step.kind() == Kind.CAS && answer == 1 && step.array().equals("current")) {
                specification.setTookEffect(index, roots[completedCalls()]);
            }
            Position after = before.after(answer);
            if (after.next.kind() == Kind.RETURN) {
                returned(after.next.value(), after.depth);
            } else {
                cells.set(position, after.id);
            }
        }

        /** Takes that many steps, or fewer if the call ends. Returns whether it is still under way. */
        boolean stepWithinCall(int steps) {
            int call = completedCalls();
            for (int taken = 0; taken < steps && completedCalls() == call; taken++) {
                checkedStep();
            }
            return completedCalls() == call;
        }

        /** Completes the next calls, which must be these. */
        Actor complete(String calls) {
            check(program.startsWith(calls, completedCalls()), "the program does not go on with " + calls);
            calls.chars().forEach(call -> stepWithinCall(Integer.MAX_VALUE));
            return this;
        }

        /** Stops just before such an access. */
        Actor runUpTo(Kind kind, String array) {
            while (position().next.kind() != kind || !position().next.array().equals(array)) {
                checkedStep();
            }
            return this;
        }

        void finish() {
            complete(program.substring(completedCalls()));
        }

        void checkedStep() {
            step();
            checkState();
        }

        boolean isWriting() {
            int next = completedCalls();
            return program.startsWith("s", next)
                    || program.startsWith("s", next - 1)
                    || (isInCall() && program.startsWith("as", next));
        }

        @Override
        public String toString() {
            return isFinished() ? index + " finished" : index + " " + call() + " " + position().next;
        }

        private boolean isAttached() {
            return process() >= 0 && !(isInCall() && call() == '-');
        }

        private int process() {
            return (int) cells.get(attachedAs) - 1;
        }

        private char call() {
            return program.charAt(completedCalls());
        }

        private Position position() {
            if (isInCall()) {
                return memory.position(cells.get(position));
            }
            Position[] byProcess = starts[completedCalls()];
            int process = process();
            if (byProcess[process + 1] == null) {
                char call = call();
                long root = roots[completedCalls()];
                byProcess[process + 1] = memory.start(() -> invoke(call, process, root));
            }
            return byProcess[process + 1];
        }

        private long invoke(char call, int process, long root) {
            long result = 0;
            switch (call) {
                case '+' -> result = versions.attach();
                case 'a' -> result = versions.acquire(process);
                case 's' -> result = versions.set(process, root) ? 1 : 0;
                case 'r' -> versions.release(process, memory::handOver);
                case '-' -> versions.detach(process);
                default -> throw new IllegalArgumentException("No call is written " + call);
            }
            return result;
        }

        private void returned(long result, int steps) {
            if (call() == '+') {
                check(result >= 0, "attach was refused though there is a process for everyone");
                check(
                        actors.stream().noneMatch(a -> a.isAttached() && a.process() == result),
                        "a process has two owners");
                cells.set(attachedAs, result + 1);
            } else if (call() == 'a') {
                check(algorithm != Algorithm.PSWF || steps <= WAIT_FREE_ACQUIRE_STEPS, "acquire is not wait-free");
                specification.acquireReturned(index, result);
            } else if (call() == 's') {
                specification.setReturned(index, roots[completedCalls()], result == 1);
            } else if (call() == '-') {
                cells.set(attachedAs, 0);
            }
            cells.set(position, 0);
            cells.set(completed, completedCalls() + 1);
        }
    }
}
