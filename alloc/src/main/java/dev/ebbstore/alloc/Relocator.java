package dev.ebbstore.alloc;

import java.nio.ByteBuffer;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.LongHashSet;
import org.jspecify.annotations.Nullable;

/**
 * Compacts a heap by path copying, and needs no layout but {@link Tuple}'s. A pass marks slabs, and then walks from a
 * root in bounded steps. Each step yields an equal root that reaches fewer tuples in those slabs. For one thread, and
 * a heap has one at a time. {@link #step} and {@link #sweep} must not overlap {@link Heap#verify}.
 */
public final class Relocator implements AutoCloseable {
    // Between steps the walk's place is a list of child indexes. If others change the trees meanwhile, it visits some
    // tuples twice and misses some, which the next pass finds.
    //
    // Sharing survives because a shared tuple is rewritten at most once in a pass, and its other parents find the
    // result through Forwarding. A tuple that an old version shares looks the same, and is dropped from there when
    // that version goes.

    /** A step ends after about this much work, which is a millisecond or so. A visit costs one, as does a line. */
    private static final int STEP_WORK = 4096;

    /** Moving stops once copied paths have taken this much of the reserve, since removals depend on it. */
    private static final long RESERVE_ALLOWANCE = 2L * Slab.BYTES;

    final Forwarding forwarding;
    private final Heap heap;
    private final SlotSupply supply;
    private final long reserveLimit;

    /** Shared tuples that this pass has walked to the end. */
    private final LongHashSet finished = new LongHashSet();

    /** A stack of pairs: a child's index, and an owned reference to its replacement. */
    private final LongArrayList replacements = new LongArrayList();

    // Both are deepest first, and empty at the start and the end of a pass.
    private final IntArrayList resumeAt = new IntArrayList();
    private final IntArrayList stoppedAt = new IntArrayList();

    private boolean moving;
    private long moved;
    private long work;
    private long workSinceSweep;

    private Relocator(Heap heap) {
        this.heap = heap;
        this.supply = heap.supply;
        this.forwarding = new Forwarding(heap);
        this.reserveLimit = supply.reserveBytesInUse() + RESERVE_ALLOWANCE;
    }

    /** Returns null if the heap has one already. */
    public static @Nullable Relocator open(Heap heap) {
        Relocator relocator = new Relocator(heap);
        return heap.relocator.compareAndSet(null, relocator) ? relocator : null;
    }

    /** Marks slabs, and returns whether a pass would gain anything. If not, a pass only mends sharing. Blocking. */
    public boolean planPass() {
        startPass();
        moving = supply.beginEvacuation();
        return moving;
    }

    /** Prepares a pass that only mends sharing, and returns whether there may be any to mend. Blocking. */
    public boolean planMending() {
        startPass();
        moving = false;
        return forwarding.size() > 0;
    }

    /** How many tuples this pass has moved out of marked slabs. */
    public long moved() {
        return moved;
    }

    /**
     * Takes the next step, or repeats the last if no {@link #advance} followed it.
     *
     * @param root borrowed
     * @return an owned copy of the root, or {@link Ref#NULL} if nothing had to change
     * @throws OutOfSpaceException if there is no room for a path, and then nothing has leaked
     */
    public long step(Allocator allocator, long root) {
        workSinceSweep += STEP_WORK;
        if (workSinceSweep >= forwarding.size()) {
            sweep(allocator);
        }
        moving &= supply.reserveBytesInUse() <= reserveLimit;
        work = 0;
        stoppedAt.clear();
        supply.setMover(allocator);
        allocator.useReserve(true);
        try {
            return rewrite(allocator, root, resumeAt.size() - 1);
        } finally {
            supply.setMover(null);
            releaseReplacements(allocator);
        }
    }

    /** Accepts the last step, and returns whether the pass has more. */
    public boolean advance() {
        resumeAt.clear();
        resumeAt.addAll(stoppedAt);
        return !resumeAt.isEmpty();
    }

    /** Frees the originals whose parents have all been rewritten. */
    public void sweep(Allocator allocator) {
        forwarding.sweep(allocator);
        workSinceSweep = 0;
    }

    /** Unmarks all slabs, and lets go of all tuples. Blocking. */
    @Override
    public void close() {
        supply.endEvacuation();
        // The lock keeps a verification from seeing half of this.
        supply.lock.lock();
        try (Allocator allocator = heap.borrow()) {
            forwarding.clear(allocator);
        } finally {
            heap.relocator.set(null);
            supply.lock.unlock();
        }
    }

    private void startPass() {
        supply.endEvacuation();
        finished.clear();
        resumeAt.clear();
        moved = 0;
    }

    /** As {@link #rewrite}, but gives all parents of a shared tuple the same answer. */
    private long visit(Allocator allocator, long ref, int resumeLevel) {
        if (!heap.isShared(ref)) {
            return rewrite(allocator, ref, resumeLevel);
        }
        long source = forwarding.latest(ref);
        long copy = resumeLevel < 0 && finished.contains(source) ? Ref.NULL : rewrite(allocator, source, resumeLevel);
        if (stoppedAt.isEmpty()) {
            finished.add(copy == Ref.NULL ? source : copy);
        }
        if (copy != Ref.NULL) {
            forwarding.add(source, copy);
            return copy;
        }
        return source == ref ? Ref.NULL : heap.retain(source);
    }

    /** Returns an owned replacement, or NULL. The level is the tuple's in {@link #resumeAt}, or negative. */
    private long rewrite(Allocator allocator, long ref, int resumeLevel) {
        ByteBuffer buffer = heap.buffer(ref);
        int refs = Tuple.refsCount(buffer, Ref.offset(ref));
        int first = resumeLevel < 0 ? 0 : resumeAt.getInt(resumeLevel);
        int ownReplacements = replacements.size();
        for (int i = first; i < refs && stoppedAt.isEmpty(); i++) {
            long child = Tuple.ref(buffer, Ref.offset(ref), i);
            if (work++ >= STEP_WORK) {
                stoppedAt.addInt(i);
            } else if (child != Ref.NULL) {
                long replacement = visit(allocator, child, i == first ? resumeLevel - 1 : -1);
                if (replacement != Ref.NULL) {
                    replacements.addLong(i);
                    replacements.addLong(replacement);
                }
                if (!stoppedAt.isEmpty()) {
                    stoppedAt.addInt(i);
                }
            }
        }
        boolean moves = moving && supply.shouldMove(ref);
        moved += moves ? 1 : 0;
        return moves || replacements.size() > ownReplacements ? copy(allocator, ref, ownReplacements) : Ref.NULL;
    }

    /** Consumes the replacements from the given height of their stack. */
    private long copy(Allocator allocator, long ref, int ownReplacements) {
        int bytes = Ref.slotBytes(ref);
        long copy = allocator.allocateLike(ref);
        ByteBuffer buffer = heap.buffer(copy);
        int tuple = Ref.offset(copy);
        buffer.put(tuple, heap.buffer(ref), Ref.offset(ref), bytes);
        for (int i = Tuple.refsCount(buffer, tuple) - 1; i >= 0; i--) {
            if (replacements.size() > ownReplacements && replacements.getLong(replacements.size() - 2) == i) {
                Tuple.setRef(buffer, tuple, i, replacements.popLong());
                replacements.popLong();
            } else {
                heap.retain(Tuple.ref(buffer, tuple, i));
            }
        }
        // What is left of the reserve is needed for the path to the root.
        work += supply.isInReserve(copy) ? STEP_WORK : bytes / SizeClasses.LINE;
        return copy;
    }

    private void releaseReplacements(Allocator allocator) {
        while (!replacements.isEmpty()) {
            allocator.release(replacements.popLong());
            replacements.popLong();
        }
    }
}
