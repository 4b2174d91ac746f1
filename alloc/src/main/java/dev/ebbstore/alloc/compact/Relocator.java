package dev.ebbstore.alloc.compact;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.alloc.slab.SizeClasses;
import java.nio.ByteBuffer;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.LongArrayList;
import org.agrona.collections.LongHashSet;

/**
 * One pass of compaction. It walks from some roots in bounded steps, and copies each tuple that lies in a marked slab,
 * with the path above it. So each step yields equal roots that reach fewer such tuples. It needs no layout but
 * {@link Tuple}'s. For one thread at a time, which must be allowed to change counts.
 */
final class Relocator {
    // Between steps the walk's place is a list of child indexes. If others change the trees meanwhile, it visits some
    // tuples twice and misses some, which the next pass finds.
    //
    // Sharing survives because a shared tuple is rewritten at most once in a pass, and its other parents find the
    // result through Forwarding. A tuple that an old version shares looks the same, and leaves Forwarding when that
    // version is collected.

    private final Heap heap;

    /** Shared tuples that this pass has walked to the end. */
    private final LongHashSet finished = new LongHashSet();

    /** A stack of pairs: a child's index, and an owned reference to its replacement. */
    private final LongArrayList replacements = new LongArrayList();

    // Where the last step began and where it stopped. Both are deepest first, and end with the index of a root.
    private final IntArrayList resumeAt = new IntArrayList();
    private final IntArrayList stoppedAt = new IntArrayList();

    private boolean repeats = true;
    private boolean moves = true;
    private long moved;
    private long workLeft;

    Relocator(Heap heap) {
        this.heap = heap;
    }

    /** How many tuples this pass has moved out of marked slabs. */
    long moved() {
        return moved;
    }

    /** Whether the last step reached the end, and stands. */
    boolean isDone() {
        return !repeats && stoppedAt.isEmpty();
    }

    /** Makes the next step begin where the last did, whose result was dropped. */
    void repeatStep() {
        repeats = true;
    }

    /** From now on only gives the remaining parents the copies made so far. Returns false if it did so already. */
    boolean stopMoving() {
        boolean wasMoving = moves;
        moves = false;
        return wasMoving;
    }

    /**
     * Takes the next step. If it throws, the caller still owns what is in the array, and nothing has leaked.
     *
     * @param roots owned. Each that changes is released, and replaced by its owned copy.
     * @param work a visit costs one, as does each cache line that is copied
     */
    void step(Allocator allocator, long[] roots, long work) {
        if (!repeats) {
            resumeAt.clear();
            resumeAt.addAll(stoppedAt);
        }
        repeats = true;
        stoppedAt.clear();
        workLeft = work;
        int level = resumeAt.size() - 1;
        int first = level < 0 ? 0 : resumeAt.getInt(level);
        try {
            for (int i = first; i < roots.length && stoppedAt.isEmpty(); i++) {
                long copy = visitChild(allocator, roots[i], i, i == first ? level - 1 : -1);
                if (copy != Ref.NULL) {
                    allocator.release(roots[i]);
                    roots[i] = copy;
                }
            }
            repeats = false;
        } finally {
            while (!replacements.isEmpty()) {
                allocator.release(replacements.popLong());
                replacements.popLong();
            }
        }
    }

    /** As {@link #visit}, unless the step is over. It notes the child's index if the step ends here or below. */
    private long visitChild(Allocator allocator, long child, int index, int resumeLevel) {
        // Nothing may fail between making a copy and storing it, so the lists grow first.
        stoppedAt.ensureCapacity(Long.SIZE);
        boolean stops = workLeft-- <= 0;
        long copy = stops || child == Ref.NULL ? Ref.NULL : visit(allocator, child, resumeLevel);
        if (stops || !stoppedAt.isEmpty()) {
            stoppedAt.addInt(index);
        }
        return copy;
    }

    /** As {@link #rewrite}, but gives all parents of a shared tuple the same answer. */
    private long visit(Allocator allocator, long ref, int resumeLevel) {
        if (!heap.isShared(ref)) {
            return rewrite(allocator, ref, resumeLevel);
        }
        long source = heap.forwarding.latest(ref);
        long copy = resumeLevel < 0 && finished.contains(source) ? Ref.NULL : rewrite(allocator, source, resumeLevel);
        try {
            if (stoppedAt.isEmpty()) {
                finished.add(copy == Ref.NULL ? source : copy);
            }
            if (copy != Ref.NULL) {
                heap.forwarding.add(source, copy);
                return copy;
            }
        } catch (OutOfMemoryError full) {
            allocator.release(copy);
            throw full;
        }
        return source == ref ? Ref.NULL : heap.retain(source);
    }

    /** Returns an owned replacement, or NULL. The level is the tuple's in {@link #resumeAt}, or negative. */
    private long rewrite(Allocator allocator, long ref, int resumeLevel) {
        ByteBuffer buffer = heap.buffer(ref);
        int refs = Tuple.refsCount(buffer, Ref.offset(ref));
        int first = resumeLevel < 0 ? 0 : resumeAt.getInt(resumeLevel);
        int ownReplacements = replacements.size();
        replacements.ensureCapacity(ownReplacements + 2 * refs);
        for (int i = first; i < refs && stoppedAt.isEmpty(); i++) {
            long child = Tuple.ref(buffer, Ref.offset(ref), i);
            long replacement = visitChild(allocator, child, i, i == first ? resumeLevel - 1 : -1);
            if (replacement != Ref.NULL) {
                replacements.addLong(i);
                replacements.addLong(replacement);
            }
        }
        boolean leaves = moves && heap.supply.isMarked(ref) && allocator.hasUnmarkedSlotLike(ref);
        moved += leaves ? 1 : 0;
        return leaves || replacements.size() > ownReplacements ? copy(allocator, ref, ownReplacements) : Ref.NULL;
    }

    /** Consumes the replacements from the given height of their stack. */
    private long copy(Allocator allocator, long ref, int ownReplacements) {
        int bytes = Ref.slotBytes(ref);
        long emptyBytes = heap.supply.totals.emptyBytes();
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
        // A copy that had to take a larger slot or the reserve ends the step: what is left is for the path to the root.
        boolean tookReserve = heap.supply.totals.emptyBytes() < emptyBytes && heap.supply.spareBytes() < 0;
        workLeft = tookReserve || Ref.slotBytes(copy) > bytes ? 0 : workLeft - bytes / SizeClasses.LINE;
        return copy;
    }
}
