package dev.ebbstore.alloc;

/**
 * Keeps the reserve from wearing out. A removal leaves its copy of a node in the reserve, and frees an ordinary slot.
 * If puts took those slots, removal after removal would add to the reserve until it was full. So a put may not take
 * the room that the reserve's tuples would need to move back, and later removals find it. Used under the heap's lock.
 */
final class ReserveGuard {
    /** The last empty slabs of the reserve get the largest slots, which serve every size. */
    private static final int LAST_SLABS = 4;

    private final SlabPool ordinary;
    private final SlabPool reserve;

    ReserveGuard(SlabPool ordinary, SlabPool reserve) {
        this.ordinary = ordinary;
        this.reserve = reserve;
    }

    /** Whether the reserve is in use, and so few ordinary slabs are empty that one slot may matter. */
    boolean isStrained() {
        int slabs = SlotSupply.RESERVE_SLABS;
        return reserve.emptySlabs(slabs) < slabs && ordinary.emptySlabs(slabs + 1) <= slabs;
    }

    /** How many of the reserve's tuples would find no free ordinary slot. */
    int shortfall() {
        int emptySlabs = ordinary.emptySlabs(SlotSupply.RESERVE_SLABS);
        long spare = 0;
        int shortfall = 0;
        for (int sizeClass = SizeClasses.COUNT - 1; sizeClass >= 0; sizeClass--) {
            spare += ordinary.freeSlots(sizeClass) - reserve.usedSlots(sizeClass);
            for (; spare < 0 && emptySlabs > 0; emptySlabs--) {
                spare += Slab.slots(sizeClass);
            }
            shortfall += (int) Math.max(0, -spare);
            spare = Math.max(0, spare);
        }
        return shortfall;
    }

    /**
     * Whether puts must stop altogether. A tuple in one of the last slabs' slots is of unknown size, so the shortfall
     * protects no slot for it. As much ordinary room as those slabs have is kept free instead.
     */
    boolean lacksCushion() {
        if (reserve.emptySlabs(LAST_SLABS) == LAST_SLABS) {
            return false;
        }
        long free = (long) ordinary.emptySlabs(LAST_SLABS) * Slab.BYTES;
        for (int sizeClass = 0; sizeClass < SizeClasses.COUNT; sizeClass++) {
            free += ordinary.freeSlots(sizeClass) * SizeClasses.slotBytes(sizeClass);
        }
        return free < (long) LAST_SLABS * Slab.BYTES;
    }

    /** Moves one slot of the reserve, of this class or a larger one, into {@code refs}, and returns how many. */
    int take(int sizeClass, long[] refs) {
        int chosen = sizeClass;
        if (reserve.emptySlabs(LAST_SLABS + 1) <= LAST_SLABS) {
            while (chosen < SizeClasses.COUNT - 1 && reserve.freeSlots(chosen) == 0) {
                chosen++;
            }
        }
        return reserve.take(chosen, refs, 1);
    }
}
