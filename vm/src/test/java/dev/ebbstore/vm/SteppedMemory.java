package dev.ebbstore.vm;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.function.LongSupplier;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * Runs the real code one shared access at a time, without threads.
 *
 * <p>What a call does next depends only on the answers to its earlier accesses. So the call is run again from its
 * start, given those answers, and cut off at the first new access. The outcome is remembered as a {@link Position}.
 */
final class SteppedMemory implements Words.Memory {
    enum Kind {
        READ,
        WRITE,
        CAS,
        ADD,
        HAND_OVER,
        RETURN
    }

    record Step(Kind kind, String array, int cell, long expected, long value) {}

    /** A place within a call: the answers so far, and the step that follows from them. */
    final class Position {
        final int id;
        final int depth;
        final Step next;
        private final LongSupplier call;
        private final Position previous;
        private final long answer;
        private final Long2ObjectHashMap<Position> successors = new Long2ObjectHashMap<>();

        private Position(LongSupplier call, Position previous, long answer) {
            this.call = call;
            this.previous = previous;
            this.answer = answer;
            depth = previous == null ? 0 : previous.depth + 1;
            positions.add(this);
            id = positions.size();
            next = replay();
        }

        Position after(long nextAnswer) {
            Position known = successors.get(nextAnswer);
            if (known == null) {
                known = new Position(call, this, nextAnswer);
                successors.put(nextAnswer, known);
            }
            return known;
        }

        /** Whether the call is about to read the same value from the same word for the third time in a row. */
        boolean isWaiting() {
            return depth >= 2
                    && next.kind == Kind.READ
                    && next.equals(previous.next)
                    && next.equals(previous.previous.next)
                    && answer == previous.answer
                    && answer == cells.get(next.cell);
        }

        private Step replay() {
            answers = new ArrayDeque<>();
            for (Position place = this; place.previous != null; place = place.previous) {
                answers.push(place.answer);
            }
            cutOffAt = null;
            try {
                return new Step(Kind.RETURN, "", 0, 0, call.getAsLong());
            } catch (CutOff expected) {
                return cutOffAt;
            } finally {
                answers = null;
            }
        }
    }

    private static final class CutOff extends RuntimeException {
        CutOff() {
            super(null, null, false, false);
        }
    }

    private final SimulatedWords cells;
    private final List<Position> positions = new ArrayList<>();
    private long accesses;

    /** Null outside a replay, when accesses take effect at once. */
    private Deque<Long> answers;

    private Step cutOffAt;

    SteppedMemory(SimulatedWords cells) {
        this.cells = cells;
    }

    Position start(LongSupplier call) {
        return new Position(call, null, 0);
    }

    Position position(long id) {
        return positions.get((int) id - 1);
    }

    /** The collect callback: a step like any other. */
    void handOver(long root) {
        access(new Step(Kind.HAND_OVER, "", 0, 0, root));
    }

    long countAccesses(Runnable action) {
        long before = accesses;
        action.run();
        return accesses - before;
    }

    /** Carries out a step, and returns its answer. */
    long perform(Step step) {
        accesses++;
        long old = cells.get(step.cell);
        return switch (step.kind) {
            case READ -> old;
            case WRITE -> store(step.cell, step.value, 0);
            case CAS -> old == step.expected ? store(step.cell, step.value, 1) : 0;
            case ADD -> store(step.cell, old + step.value, old);
            case HAND_OVER, RETURN -> 0;
        };
    }

    private long store(int cell, long value, long answer) {
        cells.set(cell, value);
        return answer;
    }

    private long access(Step step) {
        if (answers == null) {
            return perform(step);
        }
        if (!answers.isEmpty()) {
            return answers.pop();
        }
        if (cutOffAt == null) { // A finally block may get here again.
            cutOffAt = step;
        }
        throw new CutOff();
    }

    @Override
    public Words allocate(String name, int length, int spacing) {
        int first = cells.add(length);
        return new Words(length, 0) {
            @Override
            protected long get(int index) {
                return step(Kind.READ, index, 0, 0);
            }

            @Override
            protected void set(int index, long value) {
                step(Kind.WRITE, index, 0, value);
            }

            @Override
            protected void setRelease(int index, long value) {
                set(index, value);
            }

            @Override
            protected boolean compareAndSet(int index, long expected, long value) {
                return step(Kind.CAS, index, expected, value) == 1;
            }

            @Override
            protected long getAndAdd(int index, long delta) {
                return step(Kind.ADD, index, 0, delta);
            }

            private long step(Kind kind, int index, long expected, long value) {
                return access(new Step(kind, name, first + Objects.checkIndex(index, length), expected, value));
            }
        };
    }
}
