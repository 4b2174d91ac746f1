package dev.ebbstore.alloc.slab;

import dev.ebbstore.alloc.Ref;
import java.util.Arrays;
import java.util.BitSet;

/**
 * A set of slabs that hands out slots. A slab is full, on its class's list of partly used slabs, or empty, and an
 * empty one can serve any class. Used under the heap's lock.
 */
final class SlabPool {
    private final Slab slab;
    private final Slab neighbour;
    private final SlabTotals totals;
    private final int[] partlyUsed = new int[SizeClasses.COUNT];
    private final BitSet empty = new BitSet();

    /** No empty slab has a lower id. The lowest is used first, so that high chunks drain and can be trimmed. */
    private int lowestEmpty;

    SlabPool(ChunkTable chunks, SlabTotals totals) {
        this.slab = new Slab(chunks);
        this.neighbour = new Slab(chunks);
        this.totals = totals;
        Arrays.fill(partlyUsed, Slab.NONE);
    }

    /** Adds a slab with no slot in use. */
    void addEmpty(int id) {
        slab.at(id).markEmpty();
        totals.addEmpty(slab.bytes());
        listEmpty(id);
    }

    void removeEmpty(int id) {
        totals.addEmpty(-slab.at(id).bytes());
        empty.clear(id);
    }

    /** The empty slab that is next in line, or {@link Slab#NONE}. */
    int firstEmpty() {
        int id = empty.nextSetBit(lowestEmpty);
        lowestEmpty = id < 0 ? empty.length() : id;
        return id < 0 ? Slab.NONE : id;
    }

    /** The slab that this class's next slot comes from, or {@link Slab#NONE}. */
    int firstPartlyUsed(int sizeClass) {
        return partlyUsed[sizeClass];
    }

    /** Cuts one of this pool's empty slabs into free slots. */
    void format(int id, int sizeClass) {
        removeEmpty(id);
        slab.at(id).format(sizeClass);
        totals.addSlab(sizeClass, slab.slots());
        link();
    }

    /** Moves up to {@code most} free slots of partly used slabs into {@code refs}, and returns how many. */
    int take(int sizeClass, long[] refs, int most) {
        int taken = 0;
        while (taken < most && partlyUsed[sizeClass] != Slab.NONE) {
            taken += slab.at(partlyUsed[sizeClass]).take(refs, taken, most - taken);
            if (slab.freeSlots() == 0) {
                unlink();
            }
        }
        totals.addFreeSlots(sizeClass, -taken);
        return taken;
    }

    /** Returns whether that emptied the slab. */
    boolean putBack(long ref) {
        slab.holding(ref).putBack(ref);
        totals.addFreeSlots(Ref.sizeClass(ref), 1);
        if (slab.freeSlots() == 1) {
            link();
        }
        if (slab.usedSlots() > 0) {
            return false;
        }
        unlink();
        totals.removeSlab(slab.sizeClass(), slab.slots());
        addEmpty(slab.id());
        return true;
    }

    /** Hands one of this pool's slabs, in any state, to another. */
    void transfer(int id, SlabPool to) {
        if (slab.at(id).sizeClass() == Slab.EMPTY) {
            to.listEmpty(id);
            empty.clear(id);
        } else if (slab.freeSlots() > 0) {
            unlink();
            to.slab.at(id);
            to.link();
        }
    }

    /** The slabs on this pool's lists. Throws if one is on a list where it does not belong. */
    BitSet listedSlabs() {
        BitSet listed = (BitSet) empty.clone();
        empty.stream().forEach(id -> HeapAudit.check(slab.at(id).sizeClass() == Slab.EMPTY, "an empty slab is in use"));
        for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
            int previous = Slab.NONE;
            for (int id = partlyUsed[sizeClass]; id != Slab.NONE; previous = id, id = slab.next()) {
                slab.at(id);
                HeapAudit.check(
                        !listed.get(id)
                                && slab.previous() == previous
                                && slab.sizeClass() == sizeClass
                                && slab.freeSlots() > 0,
                        "a list of partly used slabs is broken");
                listed.set(id);
            }
        }
        return listed;
    }

    /** Makes room for the slabs of a chunk, so that listing one cannot fail for lack of Java heap. */
    void expect(int chunk) {
        int beyond = Slab.id(chunk + 1, 0);
        if (empty.size() <= beyond) {
            empty.set(beyond);
            empty.clear(beyond);
        }
    }

    private void listEmpty(int id) {
        empty.set(id);
        lowestEmpty = Math.min(lowestEmpty, id);
    }

    private void link() {
        int head = partlyUsed[slab.sizeClass()];
        slab.setPrevious(Slab.NONE);
        slab.setNext(head);
        if (head != Slab.NONE) {
            neighbour.at(head).setPrevious(slab.id());
        }
        partlyUsed[slab.sizeClass()] = slab.id();
    }

    private void unlink() {
        if (slab.previous() == Slab.NONE) {
            partlyUsed[slab.sizeClass()] = slab.next();
        } else {
            neighbour.at(slab.previous()).setNext(slab.next());
        }
        if (slab.next() != Slab.NONE) {
            neighbour.at(slab.next()).setPrevious(slab.previous());
        }
    }
}
