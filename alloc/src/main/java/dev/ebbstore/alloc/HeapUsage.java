package dev.ebbstore.alloc;

import java.util.List;
import java.util.function.ToLongFunction;

/**
 * A reading of a heap's counters: {@code reserved = live + free + overhead}.
 *
 * @param maxBytes the limit on reserved bytes
 * @param reservedBytes all that is held from the system
 * @param peakBytes the most that was ever reserved
 * @param emptyBytes the slabs that serve no class
 * @param classes one for each slot size, smallest first
 */
public record HeapUsage(long maxBytes, long reservedBytes, long peakBytes, long emptyBytes, List<SizeClass> classes) {
    /**
     * The counters of one size class.
     *
     * @param slotBytes the size of a slot
     * @param slabs the slabs that serve this class
     * @param slots how many slots those have
     * @param allocated tuples ever allocated
     * @param freed tuples ever freed
     */
    public record SizeClass(int slotBytes, long slabs, long slots, long allocated, long freed) {
        /** Slots that hold a tuple. */
        public long usedSlots() {
            return allocated - freed;
        }

        /** The other slots of this class's slabs. */
        public long freeSlots() {
            return slots - usedSlots();
        }
    }

    /** Tuples that are allocated and not yet freed. */
    public long liveTuples() {
        return sum(SizeClass::usedSlots);
    }

    /** The slots of the live tuples. */
    public long liveBytes() {
        return sum(c -> c.usedSlots() * c.slotBytes());
    }

    /** Tuples ever allocated. */
    public long allocatedTuples() {
        return sum(SizeClass::allocated);
    }

    /** Tuples ever freed. */
    public long freedTuples() {
        return sum(SizeClass::freed);
    }

    /** The slots of all tuples ever allocated. */
    public long allocatedBytes() {
        return sum(c -> c.allocated() * c.slotBytes());
    }

    /** The slots of all tuples ever freed. */
    public long freedBytes() {
        return sum(c -> c.freed() * c.slotBytes());
    }

    /** Free slots and empty slabs. */
    public long freeBytes() {
        return sum(c -> c.freeSlots() * c.slotBytes()) + emptyBytes;
    }

    /** Slab records, counts, and the ends of slabs and chunks that fit no slot. */
    public long overheadBytes() {
        return reservedBytes - emptyBytes - sum(c -> c.slots() * c.slotBytes());
    }

    /** Adds up a figure over the size classes. */
    public long sum(ToLongFunction<SizeClass> figure) {
        return classes.stream().mapToLong(figure).sum();
    }
}
