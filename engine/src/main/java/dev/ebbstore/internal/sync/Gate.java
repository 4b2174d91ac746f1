package dev.ebbstore.internal.sync;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * Decides who may use a process's view, and who ends it. One word holds it all, so that a view can be closed by any
 * thread at any time, and its memory still goes only after the last operation on it.
 *
 * <pre>
 *  63                    24    23     22    21                    0
 * +------------------------+------+------+-------------------------+
 * | generation of the view | held | open | operations in progress  |
 * +------------------------+------+------+-------------------------+
 * </pre>
 *
 * A view goes from idle to held, to held and open, to held, and back to idle. Operations enter only while it is
 * open, so exactly one thread sees it held with none in progress, and that thread ends it.
 */
public final class Gate {
    /** What {@link #enter} returns for a view that is closed. */
    public static final int CLOSED = -1;

    private static final long OPEN = 1L << 22;
    private static final long HELD = 1L << 23;
    private static final long INSIDE = OPEN - 1;
    private static final long GENERATION = 1L << 24;

    /** The word lies mid-array, on a cache line that no other process writes. */
    private static final int WORD = 8;

    private static final VarHandle STATE = MethodHandles.arrayElementVarHandle(long[].class);

    private final long[] padded = new long[2 * WORD];

    /** For the process's owner. A volatile write: either the store's closer sees it, or the owner sees the close. */
    public void hold() {
        STATE.setVolatile(padded, WORD, (state() + GENERATION) | HELD);
    }

    /** Publishes the view, and returns the ticket that admits to it and to no later one. */
    public long open() {
        long ticket = state() | OPEN;
        STATE.setRelease(padded, WORD, ticket);
        return ticket;
    }

    /** Returns how many operations were already in progress, or {@link #CLOSED}. Wait-free unless shared. */
    public int enter(long ticket) {
        long state = ticket;
        while ((state & ~INSIDE) == ticket) {
            long witness = (long) STATE.compareAndExchange(padded, WORD, state, state + 1);
            if (witness == state) {
                return (int) (state & INSIDE);
            }
            state = witness;
        }
        return CLOSED;
    }

    /** Enters only if no operation is in progress. Wait-free. */
    public boolean enterAlone(long ticket) {
        return state() == ticket && STATE.compareAndSet(padded, WORD, ticket, ticket + 1);
    }

    /** For a caller that is inside: counts so many more operations, each of which must {@link #exit}. */
    public void enterMore(int operations) {
        STATE.getAndAdd(padded, WORD, (long) operations);
    }

    /** Closes the view if no operation is in progress, and then the caller must end it. Wait-free. */
    public boolean closeIfIdle(long ticket) {
        return STATE.compareAndSet(padded, WORD, ticket, ticket - OPEN);
    }

    /** Returns whether the caller must end the view. Wait-free. */
    public boolean exit() {
        return ((long) STATE.getAndAdd(padded, WORD, -1L) & (OPEN | INSIDE)) == 1;
    }

    /** Returns whether the caller must end the view. */
    public boolean close(long ticket) {
        for (long state = state(); (state & ~INSIDE) == ticket; state = state()) {
            if (STATE.compareAndSet(padded, WORD, state, state - OPEN)) {
                return state == ticket;
            }
        }
        return false;
    }

    /** For the thread that has ended the view. Volatile for the same reason as {@link #hold}. */
    public void idle() {
        STATE.setVolatile(padded, WORD, state() & ~HELD);
    }

    public boolean admits(long ticket) {
        return ticket() == ticket;
    }

    /** The ticket of the present view, if {@link #isOpen} says that of it. */
    public long ticket() {
        return state() & ~INSIDE;
    }

    public static boolean isOpen(long ticket) {
        return (ticket & OPEN) != 0;
    }

    /** How many views the process had opened, up to the one with this ticket. */
    public static long generation(long ticket) {
        return Long.divideUnsigned(ticket, GENERATION);
    }

    public boolean isHeld() {
        return (state() & HELD) != 0;
    }

    private long state() {
        return (long) STATE.getVolatile(padded, WORD);
    }
}
