package dev.ebbstore.vm;

import static dev.ebbstore.vm.Processes.IDLE;
import static dev.ebbstore.vm.Processes.NONE;
import static dev.ebbstore.vm.VersionWord.EMPTY;
import static dev.ebbstore.vm.VersionWord.RESERVED;
import static dev.ebbstore.vm.VersionWord.committed;
import static dev.ebbstore.vm.VersionWord.frozen;
import static dev.ebbstore.vm.VersionWord.index;
import static dev.ebbstore.vm.VersionWord.pending;
import static dev.ebbstore.vm.VersionWord.requested;
import static dev.ebbstore.vm.VersionWord.usable;
import static dev.ebbstore.vm.VersionWord.versionOf;

import java.util.function.LongConsumer;

/** What {@link Pswf} and {@link Pslf} share: the last process to release a replaced version hands it over. */
abstract class PreciseMaintenance implements VersionMaintenance {
    /*
     * The paper's V, A, S and D are current, announcements, statuses and roots. src/model/pswf.pml follows this class
     * step for step: change both together.
     *
     * A process requests a version, and holds it once the request is committed, by itself or by a helper. The first to
     * release a replaced version makes it pending, commits the requests that still name it, and freezes it. Whoever
     * then finds no holder and empties the status hands the root over.
     *
     * Three writes must be volatile, because each is followed by a read that must not overtake it:
     *  - the request, then current. Else a releaser misses the request, and the reader misses the replacement.
     *  - the cleared announcement, then current and the status. Else the reader leaves the version to a releaser that
     *    still sees it as a holder, and it leaks.
     *  - frozen, then the announcements. Else a holder sees pending and leaves, yet is still seen: the same leak.
     * A new root and its name need only precede the CAS on current.
     */

    final Processes processes;
    final Words announcements;
    final Words current;
    private final Words statuses;
    private final Words roots;

    PreciseMaintenance(int maxProcesses, long initialRoot, long firstTimestamp, Words.Memory memory) {
        processes = new Processes(maxProcesses, memory);
        announcements = processes.announcements;
        current = memory.padded("current", 1);
        statuses = memory.padded("statuses", 2 * maxProcesses + 1);
        roots = memory.dense("roots", statuses.length());

        long first = VersionWord.version(firstTimestamp, 0);
        roots.set(0, initialRoot);
        statuses.set(0, usable(first));
        current.set(0, first);
    }

    /** Runs just before {@code held} is replaced. Returns false if it finds that another set has done so. */
    abstract boolean helpAcquires(long held);

    @Override
    public final int attach() {
        return processes.attach();
    }

    @Override
    public final void detach(int process) {
        processes.detach(process);
    }

    @Override
    public final int nextAttached(int process) {
        return processes.after(process);
    }

    @Override
    public final long acquire(int process) {
        processes.requireIdle(process);
        long wanted = current.get(0);
        announcements.set(process, requested(wanted));
        // A CAS here fails only if a helper has committed the request. Under Pswf the third renewal always does.
        while (true) {
            long latest = current.get(0);
            if (latest == wanted) {
                announcements.compareAndSet(process, requested(wanted), committed(wanted));
                break;
            }
            if (!announcements.compareAndSet(process, requested(wanted), requested(latest))) {
                break;
            }
            wanted = latest;
        }
        return roots.get(index(announcements.get(process)));
    }

    @Override
    public final boolean set(int process, long root) {
        long held = heldBy(process);
        int index = reserveStatus();
        // Name the status only after this check. A stale writer could otherwise revive the name of a version that has
        // come and gone in this very status, and a late releaser would collect it again.
        if (current.get(0) == held) {
            long next = VersionWord.successor(held, index);
            roots.setRelease(index, root);
            statuses.setRelease(index, usable(next));
            if (helpAcquires(held) && current.compareAndSet(0, held, next)) {
                return true;
            }
        }
        statuses.set(index, EMPTY); // Every failing path ends here, or the statuses would run out.
        return false;
    }

    @Override
    public final boolean isSoleHolder(int process) {
        long holding = committed(heldBy(process));
        for (int other = processes.first(); other != NONE; other = processes.after(other)) {
            if (other != process && announcements.get(other) == holding) {
                return false;
            }
        }
        return true;
    }

    @Override
    public final void release(int process, LongConsumer collect) {
        long held = heldBy(process);
        announcements.set(process, IDLE);
        if (current.get(0) != held) {
            collectIfLast(held, collect);
        }
    }

    @Override
    public final void forEachUncollected(LongConsumer action) {
        for (int index = 0; index < statuses.length(); index++) {
            if (VersionWord.namesVersion(statuses.get(index))) {
                action.accept(roots.get(index));
            }
        }
    }

    private long heldBy(int process) {
        long announcement = announcements.get(process);
        if (announcement == IDLE) {
            throw Processes.holdsNothing(process);
        }
        return versionOf(announcement);
    }

    /**
     * One pass always finds a status. At most 2P + 1 versions have or want one: the current, and an old and a new one
     * for each process. A search passes a status only while another version has it, so at most 2P + 1 - i get as far
     * as i.
     */
    private int reserveStatus() {
        int index = 0;
        while (statuses.get(index) != EMPTY || !statuses.compareAndSet(index, EMPTY, RESERVED)) {
            roots.prepare(++index); // If the Java heap is full, this fails before a status is reserved.
        }
        return index;
    }

    private void collectIfLast(long version, LongConsumer collect) {
        int index = index(version);
        long status = statuses.get(index);
        if (status == usable(version) && statuses.compareAndSet(index, status, pending(version))) {
            commitRequests(version);
            statuses.set(index, frozen(version));
        } else if (status != frozen(version)) {
            return;
        }
        if (isHeld(version)) {
            return;
        }
        // A doomed writer may have handed the version to a reader behind that scan, and left ahead of it. A clean first
        // scan shows that no such helper remains; the second finds those that it helped.
        if (isHeld(version)) {
            return;
        }
        long root = roots.get(index); // Once the status is empty, a writer may overwrite it.
        if (statuses.compareAndSet(index, frozen(version), EMPTY)) {
            collect.accept(root);
        }
    }

    private void commitRequests(long version) {
        for (int process = processes.first(); process != NONE; process = processes.after(process)) {
            if (announcements.get(process) == requested(version)) {
                announcements.compareAndSet(process, requested(version), committed(version));
            }
        }
    }

    private boolean isHeld(long version) {
        for (int process = processes.first(); process != NONE; process = processes.after(process)) {
            if (announcements.get(process) == committed(version)) {
                return true;
            }
        }
        return false;
    }
}
