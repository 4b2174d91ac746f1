package dev.ebbstore.alloc.compact;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.slab.SizeClasses;
import dev.ebbstore.alloc.slab.Slab;
import dev.ebbstore.alloc.slab.SlotSupply;
import dev.ebbstore.alloc.system.Malloc;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Compacts a heap with no thread of its own. It has at most one pass open, whose steps writers take: normally as part
 * of their commits ({@link #tidy}), and in commits of their own when there is no time for that ({@link #makeRoom}) or
 * the user asks ({@link #compact}). Thread-safe. Whoever takes a step must be allowed to change counts.
 */
public final class Tidier {
    /** The least work of a step inside a commit: some tens of microseconds. See {@link Relocator#step}. */
    private static final int SHORT_STEP = 512;

    /** The work of a step that is a commit of its own: some hundreds of microseconds. */
    private static final int LONG_STEP = 4096;

    /** More work for each cache line that writers have taken, so that a pass ends before they take 4% of the heap. */
    private static final int WORK_PER_LINE = 6;

    /** Two do nearly all of it, since the first makes room for the second. Others catch what writers put back. */
    private static final int MOST_PASSES = 8;

    /**
     * A surplus must last before chunks go, so that a map that is cleared and refilled keeps them: for this many commits,
     * or while larger ones allocate and free this fraction of the heap.
     */
    private static final int PATIENCE = 16;

    private static final int PATIENCE_DIVISOR = 4;

    /** After a pass or a freed chunk, so many commits look for empty chunks. The old versions have gone by then. */
    private static final int WATCHFUL_LOOKS = 2;

    // In fractions of the heap: the traffic between two looks at the thresholds, and the least between two passes.
    private static final int LOOK_DIVISOR = 512;
    private static final int REST_DIVISOR = 128;

    /** After passes that move nothing, as when snapshots hold the marked slabs, the rest doubles up to so many times. */
    private static final int MOST_DOUBLINGS = 9;

    private final Heap heap;
    private final SlotSupply supply;
    private final Thresholds thresholds;

    /**
     * The allocator of whoever is taking a step, until {@link #endStep}. It guards the plain fields, and nobody waits
     * for it. A step that is not committed must be repeated before the next, or maps would no longer share its tuples.
     */
    private final AtomicReference<@Nullable Allocator> stepper = new AtomicReference<>();

    /** The {@link SlotSupply#traffic} at which a commit next calls {@link #tidy}. It is zero while a pass is open. */
    private volatile long dueAt = Slab.BYTES;

    private volatile boolean enabled = true;
    private volatile boolean refused;
    private volatile long passes;
    private volatile long lastMoved;

    /** The sparse bytes that the last {@link #makeRoom} could not regain. */
    private volatile long stuckBytes;

    private @Nullable Relocator pass;
    private long takenAtLastStep;
    private long reservedAtLastLook;
    private long restUntil;
    private long unmarkAt;
    private int doublings;
    private int surplusLooks;
    private long surplusSince;
    private long trafficAtLastLook;

    /** How many more commits look whatever the traffic, because chunks may be about to become empty. */
    private int watchfulLooks;

    /** Takes one step in a commit of its own. */
    public interface Stepper {
        /** Calls {@link #step} and commits the result. Returns false to stop. */
        boolean commitStep();
    }

    public Tidier(Heap heap) {
        this.heap = heap;
        this.supply = heap.supply;
        this.thresholds = new Thresholds(heap);
    }

    /** Leaves compaction to {@link #compact}, so that the price of the rest can be measured. */
    public void disable() {
        enabled = false;
        dueAt = Long.MAX_VALUE;
    }

    /** Whether the next commit should call {@link #tidy}. Wait-free. */
    public boolean isDue() {
        return supply.traffic() >= dueAt;
    }

    /**
     * Takes a step if one is due, and nobody else is taking one. Its work follows what writers have allocated since the
     * last. A lack of memory only puts it off.
     *
     * @param root consumed
     * @return an owned root with the same contents. If it is another, {@link #endStep} must follow.
     */
    public long tidy(Allocator allocator, long root) {
        if (!stepper.compareAndSet(null, allocator)) {
            return root;
        }
        long[] roots = null;
        try {
            if (pass == null) {
                look(allocator);
            }
            if (pass != null) {
                roots = new long[] {root};
                long lines = (supply.takenBytes() - takenAtLastStep) / SizeClasses.LINE;
                walk(pass, allocator, roots, SHORT_STEP + WORK_PER_LINE * lines, false);
            }
        } catch (OutOfSpaceException | OutOfMemoryError ignored) {
            // The commit does not depend on the step.
        }
        long result = roots == null ? root : roots[0];
        if (result == root) {
            endStep(allocator, true);
        }
        return result;
    }

    /** Says whether the result of this allocator's step was committed. It does nothing if there is no such step. */
    public void endStep(Allocator allocator, boolean committed) {
        if (stepper.get() != allocator) {
            return;
        }
        try {
            if (pass != null && !committed) {
                pass.repeatStep();
            } else if (pass != null && pass.isDone()) {
                close(allocator, pass.moved());
            }
        } finally {
            stepper.set(null);
        }
    }

    /** Notes that a write found no room, so that {@link #makeRoom} regains what it can before the next. */
    public void noteRefusal() {
        refused = true;
    }

    /** Whether a pass has begun and not ended. Wait-free. */
    public boolean hasOpenPass() {
        return dueAt == 0;
    }

    /** False only if {@link #needsRoom} is. Wait-free, and safe once the heap is closed. */
    public boolean mayNeedRoom() {
        return enabled && (refused || thresholds.isShort());
    }

    /** Whether a writer should call {@link #makeRoom} before it begins. Blocking. */
    public boolean needsRoom() {
        return needsRoom(0);
    }

    /** Takes steps until there is room for writes again, or no more can be had. */
    public void makeRoom(Stepper steps) {
        makeRoom(steps, 0);
    }

    /** Takes steps until the heap is as small as it gets. The stepper must ask for a pass that shrinks. */
    public void compact(Stepper steps) {
        long last = passes + MOST_PASSES;
        // A pass that is open now may have kept every chunk, so what it moves says nothing.
        long first = passes + (hasOpenPass() ? 1 : 0);
        boolean more = true;
        while (more && passes < last && (passes <= first || lastMoved > 0)) {
            more = steps.commitStep();
        }
    }

    /**
     * Takes a step that may use the reserve, and first opens a pass if there is none. Returns false if another writer
     * is taking one. Otherwise {@link #endStep} must follow, even if this throws.
     *
     * @param roots owned. Each that changes is released, and replaced by its owned copy, even if this throws.
     * @param shrinks whether a new pass also empties the chunks that the heap could do without
     * @throws OutOfSpaceException if there is no room for a path
     */
    public boolean step(Allocator allocator, long[] roots, boolean shrinks) {
        if (!stepper.compareAndSet(null, allocator)) {
            return false;
        }
        if (pass == null) {
            open(allocator, shrinks);
        }
        if (pass != null) {
            walk(pass, allocator, roots, LONG_STEP, true);
        }
        return true;
    }

    /** Ends the open pass where it stands, so that no copy outlives it. No transaction may be open. */
    public void abandonPass() {
        try (Allocator allocator = heap.borrow()) {
            if (pass != null) {
                close(allocator, pass.moved());
            }
        }
    }

    /** Whether compaction is needed and would help, before so many more bytes become live. */
    boolean needsRoom(long moreBytes) {
        if (!mayNeedRoom() && (!enabled || thresholds.roomBytes() >= moreBytes)) {
            return false;
        }
        supply.lock.lock();
        try {
            long sparse = supply.sparseBytes();
            stuckBytes = Math.min(stuckBytes, sparse);
            long leastGain = thresholds.leastGain(moreBytes);
            boolean gains = sparse - stuckBytes >= leastGain;
            if (!gains) {
                refused = false;
            }
            return gains;
        } finally {
            supply.lock.unlock();
        }
    }

    void makeRoom(Stepper steps, long moreBytes) {
        long first = passes + (hasOpenPass() ? 1 : 0);
        try {
            while (needsRoom(moreBytes)) {
                if (passes >= first + MOST_PASSES || (passes > first && lastMoved == 0)) {
                    giveUp();
                    return;
                }
                if (!steps.commitStep()) {
                    return;
                }
            }
        } catch (OutOfSpaceException full) {
            giveUp();
        }
    }

    /** How many passes have ended. */
    public long passes() {
        return passes;
    }

    private void giveUp() {
        supply.lock.lock();
        try {
            stuckBytes = supply.sparseBytes();
            refused = false;
        } finally {
            supply.lock.unlock();
        }
    }

    /** Gives back emptied chunks, in proportion to the traffic, and opens a pass if a threshold is passed. */
    private void look(Allocator allocator) {
        boolean trimmed;
        boolean sparse;
        supply.lock.lock();
        try {
            thresholds.note(heap.liveBytes());
            surplusLooks = thresholds.hasSurplus() ? surplusLooks + 1 : 0;
            sparse = thresholds.isSparse();
            trimmed = supply.trimDoomed(supply.traffic() - trafficAtLastLook);
            if (supply.traffic() > unmarkAt) {
                supply.unmarkSlabs();
            }
        } finally {
            supply.lock.unlock();
        }
        watchfulLooks = trimmed ? WATCHFUL_LOOKS : Math.max(0, watchfulLooks - 1);
        trafficAtLastLook = supply.traffic();
        surplusSince = surplusLooks > 1 ? surplusSince : trafficAtLastLook;
        boolean shrinks =
                surplusLooks > PATIENCE || trafficAtLastLook - surplusSince > heap.reservedBytes() / PATIENCE_DIVISOR;
        boolean waits = surplusLooks > 0 && !shrinks;
        boolean grew = surplusLooks > 1 && heap.reservedBytes() > reservedAtLastLook;
        reservedAtLastLook = heap.reservedBytes();
        long interval = Math.max(Slab.BYTES, heap.reservedBytes() / LOOK_DIVISOR);
        dueAt = enabled ? supply.traffic() + (waits || watchfulLooks > 0 ? 0 : interval) : Long.MAX_VALUE;
        if (trimmed) {
            Malloc.returnFreedBlocks();
        } else if (enabled && watchfulLooks == 0 && supply.traffic() >= restUntil) {
            // While a surplus waits, the pass that shrinks will do, unless the heap is growing meanwhile.
            if (shrinks || (sparse && (!waits || grew))) {
                open(allocator, shrinks);
            }
        }
    }

    private void open(Allocator allocator, boolean shrinks) {
        Relocator opened = new Relocator(heap);
        long bytes;
        supply.lock.lock();
        try {
            allocator.flush();
            bytes = supply.markSlabs(shrinks);
        } finally {
            supply.lock.unlock();
        }
        if (bytes == 0) {
            close(allocator, 0);
        } else {
            pass = opened;
            takenAtLastStep = supply.takenBytes();
            dueAt = 0;
        }
    }

    private void walk(Relocator open, Allocator allocator, long[] roots, long work, boolean mayUseReserve) {
        boolean couldUseReserve = allocator.mayUseReserve();
        allocator.useReserve(mayUseReserve);
        try {
            open.step(allocator, roots, work);
        } catch (OutOfSpaceException full) {
            // To stop here would leave copies of a map with nodes of their own where they had shared ones.
            if (!open.stopMoving()) {
                close(allocator, 0);
            }
            throw full;
        } finally {
            allocator.useReserve(couldUseReserve);
            takenAtLastStep = supply.takenBytes();
        }
    }

    /** The slabs stay marked for a while, because old versions may still hold the originals. */
    @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
    private void close(Allocator allocator, long moved) {
        pass = null;
        heap.forwarding.clear(allocator);
        doublings = moved > 0 ? 0 : Math.min(doublings + 1, MOST_DOUBLINGS);
        restUntil = supply.traffic() + ((heap.reservedBytes() / REST_DIVISOR) << doublings);
        unmarkAt = supply.traffic() + 2 * heap.reservedBytes();
        watchfulLooks = WATCHFUL_LOOKS;
        dueAt = Math.max(1, supply.traffic());
        lastMoved = moved;
        passes++;
    }
}
