package dev.ebbstore.internal.view;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.sync.Gate;
import org.agrona.BitUtil;
import org.jspecify.annotations.Nullable;

/**
 * Further gates to a snapshot that several threads read at once. Each lane has a cache line and scratch space of its
 * own, so its thread disturbs no other. A lane counts as one operation in the snapshot's {@link Gate} until it is closed
 * and empty.
 */
final class Lanes {
    private static final int COUNT = Math.min(
            64, BitUtil.findNextPositivePowerOfTwo(2 * Runtime.getRuntime().availableProcessors()));

    /** The snapshot's ticket. */
    final long ticket;

    private final ViewProcess process;
    private final Gate[] gates = new Gate[COUNT];
    private final @Nullable Access[] accesses = new Access[COUNT];

    /** The ticket of every lane, since each is new. */
    private long laneTicket;

    Lanes(ViewProcess process, long ticket) {
        this.process = process;
        this.ticket = ticket;
        for (int lane = 0; lane < COUNT; lane++) {
            gates[lane] = new Gate();
            gates[lane].hold();
            laneTicket = gates[lane].open();
        }
    }

    int count() {
        return COUNT;
    }

    /** Returns null if the ticket is another view's, or if all lanes are busy or closed. Wait-free. */
    @Nullable
    Access enter(long viewTicket) {
        long preferred = Thread.currentThread().getId();
        for (int tried = 0; viewTicket == ticket && tried < COUNT; tried++) {
            int lane = (int) (preferred + tried) & (COUNT - 1);
            if (gates[lane].enterAlone(laneTicket)) {
                Access access = accesses[lane];
                return access == null ? firstAccess(lane) : access;
            }
        }
        return null;
    }

    /** Any number of threads may call this. */
    void close() {
        for (Gate gate : gates) {
            if (gate.close(laneTicket)) {
                process.exit();
            }
        }
    }

    /** Made by the lane's own thread, so that it lies apart from the other lanes' on the heap. */
    private Access firstAccess(int lane) {
        try {
            Access access = new Access(process.catalog, process, gates[lane]);
            accesses[lane] = access;
            return access;
        } catch (Throwable failure) {
            if (gates[lane].exit()) {
                process.exit();
            }
            throw failure;
        }
    }
}
