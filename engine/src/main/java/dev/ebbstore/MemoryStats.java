package dev.ebbstore;

import dev.ebbstore.alloc.HeapUsage;
import dev.ebbstore.alloc.Limit;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.internal.monitor.Figures;
import java.util.Map;

/**
 * A reading of a store's counters. They are exact when no transaction is open and no view is closing. Immutable, and
 * each method is O(size classes) or O(open views) at most.
 */
public final class MemoryStats {
    private final HeapUsage usage;
    private final Limit limit;
    private final boolean refusingWrites;
    private final Map<String, Long> entriesByMap;
    private final Map<Long, View> views;
    private final long commits;
    private final long conflicts;
    private final long rollbacks;
    private final long refusals;
    private final long batches;
    private final long queuedUpdates;
    private final int liveVersions;
    private final int unfreedVersions;
    private final Log.Figures log;

    /**
     * The slabs that hold slots of one size.
     *
     * @param slotBytes the size of a slot
     * @param slabs how many slabs of 64 KiB serve this size
     * @param usedSlots the slots in use
     * @param freeSlots the other slots of those slabs
     */
    public record SizeClass(int slotBytes, long slabs, long usedSlots, long freeSlots) {}

    /**
     * An open snapshot or transaction.
     *
     * @param id names this view and no other of its store, for {@link StoreMXBean#retainedBytes}
     * @param kind {@code "snapshot"} or {@code "transaction"}
     * @param version the version that it reads
     * @param ageMillis how long it has been open
     * @param commitsBehind how many versions are newer
     * @param thread the name of the thread that opened it; for a transaction, that used it last
     * @param stack where it was opened, a frame a line; empty without {@link ViewTracking#STACKS}
     */
    public record View(
            long id, String kind, long version, long ageMillis, long commitsBehind, String thread, String stack) {}

    MemoryStats(Figures figures) {
        // First, since it frees what dropped views held.
        this.views = figures.views();
        this.entriesByMap = figures.entriesByMap();
        this.usage = figures.heap.usage();
        this.limit = figures.heap.limit();
        this.refusingWrites = figures.shortage.isRefusing();
        this.commits = figures.versions.current();
        this.conflicts = figures.outcomes.conflicts.get();
        this.rollbacks = figures.outcomes.rollbacks.get();
        this.refusals = figures.outcomes.refusals.get();
        this.batches = figures.batchers.batches();
        this.queuedUpdates = figures.batchers.queuedUpdates();
        this.liveVersions = figures.versions.live();
        this.unfreedVersions = figures.versions.unfreed();
        this.log = figures.log();
    }

    /** {@return the store's own limit on reserved bytes} */
    public long maxBytes() {
        return usage.maxBytes();
    }

    /**
     * Gives the limit that really binds: {@link #maxBytes}, or less if the JVM, the container or the machine has less
     * room. Those move as other stores and processes take memory.
     *
     * @return the most that may be reserved at present, and never less than is reserved
     */
    public long limitBytes() {
        return limit.bytes();
    }

    /** {@return what sets {@link #limitBytes}} */
    public MemoryLimit limitedBy() {
        return Figures.kindOf(limit);
    }

    /** {@return whether a change was refused for lack of memory, with no commit and no higher maxBytes since} */
    public boolean refusingWrites() {
        return refusingWrites;
    }

    /** {@return all that is held from the operating system: live, free and overhead bytes} */
    public long reservedBytes() {
        return usage.reservedBytes();
    }

    /** {@return the bytes of all slots in use} */
    public long liveBytes() {
        return usage.liveBytes();
    }

    /** {@return the bytes of free slots and empty slabs} */
    public long freeBytes() {
        return usage.freeBytes();
    }

    /** {@return the bytes of slab records, reference counts, and ends that fit no slot} */
    public long overheadBytes() {
        return usage.overheadBytes();
    }

    /** {@return the most that was ever reserved} */
    public long peakBytes() {
        return usage.peakBytes();
    }

    /** {@return the number of slots in use} */
    public long liveTuples() {
        return usage.liveTuples();
    }

    /** {@return the bytes of all slots ever allocated} */
    public long allocatedBytes() {
        return usage.allocatedBytes();
    }

    /** {@return the bytes of all slots ever freed} */
    public long reclaimedBytes() {
        return usage.freedBytes();
    }

    /** {@return the number of slots ever allocated} */
    public long allocatedTuples() {
        return usage.allocatedTuples();
    }

    /** {@return the number of slots ever freed} */
    public long reclaimedTuples() {
        return usage.freedTuples();
    }

    /** {@return the number of commits that made a version} */
    public long commits() {
        return commits;
    }

    /** {@return the number of commits that lost to another} */
    public long conflicts() {
        return conflicts;
    }

    /** {@return the number of transactions that ended without a commit or a conflict} */
    public long rollbacks() {
        return rollbacks;
    }

    /** {@return the number of changes refused for lack of memory} */
    public long refusals() {
        return refusals;
    }

    /** {@return the number of batches that batchers have committed} */
    public long batches() {
        return batches;
    }

    /** {@return the number of updates that wait in batchers} */
    public long queuedUpdates() {
        return queuedUpdates;
    }

    /** {@return the number of versions whose memory is not yet freed, the current one included} */
    public int liveVersions() {
        return liveVersions;
    }

    /** {@return how many of the live versions have no reader left, and wait for {@link Collector#WRITER}} */
    public int unfreedVersions() {
        return unfreedVersions;
    }

    /** {@return the number of open snapshots and transactions} */
    public int openViews() {
        return views.size();
    }

    /** {@return how long the oldest view has been open, or zero if there is none} */
    public long oldestViewAgeMillis() {
        return OpenViews.oldestAgeMillis(views);
    }

    /** {@return the number of commits that are not yet on disk; zero for a store in memory} */
    public long unsyncedCommits() {
        return log.unsyncedCommits();
    }

    /** {@return the size of the log since the last checkpoint; zero only for a store in memory} */
    public long logBytes() {
        return log.logBytes();
    }

    /** {@return how many times commits were forced to disk} */
    public long forces() {
        return log.forces();
    }

    /** {@return the time that all those forces took, in microseconds} */
    public long forceMicros() {
        return log.forceMicros();
    }

    /** {@return the time that the longest of them took, in microseconds} */
    public long longestForceMicros() {
        return log.longestForceMicros();
    }

    /** {@return how long ago the folder's newest checkpoint was written; zero for a store in memory} */
    public long checkpointAgeMillis() {
        return log.checkpointAgeMillis();
    }

    /** {@return the size classes that have slabs, by slot size, smallest first} */
    public Map<Integer, SizeClass> sizeClasses() {
        return Figures.sizeClassesOf(usage);
    }

    /** {@return the number of entries in each map of the current version, by name} */
    public Map<String, Long> entriesByMap() {
        return entriesByMap;
    }

    /** {@return the open views by {@link View#id}, oldest first} */
    public Map<Long, View> views() {
        return views;
    }

    @Override
    public String toString() {
        return "reserved " + reservedBytes() + " of " + limitBytes() + " bytes (live " + liveBytes() + ", free "
                + freeBytes() + ", overhead " + overheadBytes() + "), live versions " + liveVersions + ", open views "
                + openViews();
    }
}
