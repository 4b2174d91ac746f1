package dev.ebbstore;

import dev.ebbstore.alloc.HeapUsage;

/** A reading of a store's counters. They are exact when no transaction is open and no view is closing. Immutable. */
public final class MemoryStats {
    private final HeapUsage usage;
    private final int liveVersions;

    MemoryStats(Engine engine) {
        this.usage = engine.heap.usage();
        this.liveVersions = engine.liveVersions.get();
    }

    /** {@return the bytes of all slots in use} */
    public long liveBytes() {
        return usage.liveBytes();
    }

    /** {@return all that is held from the operating system} */
    public long reservedBytes() {
        return usage.reservedBytes();
    }

    /** {@return the number of slots in use} */
    public long liveTuples() {
        return usage.liveTuples();
    }

    /** {@return the number of versions whose memory is not yet freed, the current one included} */
    public int liveVersions() {
        return liveVersions;
    }
}
