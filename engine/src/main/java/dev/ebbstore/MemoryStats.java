package dev.ebbstore;

import dev.ebbstore.internal.monitor.FigureSource;
import dev.ebbstore.internal.monitor.Metric;
import dev.ebbstore.internal.monitor.StoreSample;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;

/**
 * A reading of a store's counters. They are exact when no transaction is open and no view is closing. Immutable, and
 * each method is O(1).
 */
public final class MemoryStats {
    private final Map<Metric, Long> figures = new EnumMap<>(Metric.class);
    private final MemoryLimit limitedBy;
    private final String budgetName;
    private final String failure;
    private final Map<Integer, SizeClass> sizeClasses;
    private final Map<String, Long> entriesByMap;
    private final Map<Long, View> views;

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

    MemoryStats(FigureSource store) {
        StoreSample sample = store.sample();
        // First, since it frees what dropped views held.
        views = sample.views();
        entriesByMap = sample.entriesByMap();
        sizeClasses = sample.sizeClasses();
        limitedBy = sample.limitedBy();
        budgetName = sample.budgetName();
        failure = sample.failure();
        for (Metric metric : Metric.values()) {
            figures.put(metric, metric.of(sample));
        }
    }

    /** {@return the store's own limit on reserved bytes} */
    public long maxBytes() {
        return get(Metric.MAX_BYTES);
    }

    /**
     * Gives the limit that really binds: {@link #maxBytes}, or less if the JVM, the container or the machine has less
     * room. Those move as other stores and processes take memory.
     *
     * @return the most that may be reserved at present, and never less than is reserved
     */
    public long limitBytes() {
        return get(Metric.LIMIT_BYTES);
    }

    /** {@return what sets {@link #limitBytes}} */
    public MemoryLimit limitedBy() {
        return limitedBy;
    }

    /** {@return the name of the store's {@link MemoryBudget}, or the empty string if it has none} */
    public String budgetName() {
        return budgetName;
    }

    /** {@return the whole of that budget, which other stores may share, or zero if there is none} */
    public long budgetBytes() {
        return get(Metric.BUDGET_BYTES);
    }

    /**
     * Tells whether writes are being refused, for any of three causes.
     *
     * <ul>
     *   <li>The store has a {@link #failure}.
     *   <li>A change was refused for lack of memory, with no commit and no higher maxBytes since.
     *   <li>There have been {@link #viewRefusals}, and there are no {@link #spareViews}.
     * </ul>
     *
     * @return whether one of them holds
     */
    public boolean refusingWrites() {
        return get(Metric.REFUSING_WRITES) != 0;
    }

    /**
     * Says why a durable store cannot write to its folder, as on a full disk. It refuses writes meanwhile.
     *
     * @return the cause, or the empty string if the store has not failed, or has recovered
     */
    public String failure() {
        return failure;
    }

    /** {@return all that is held from the operating system: live, free and overhead bytes} */
    public long reservedBytes() {
        return get(Metric.RESERVED_BYTES);
    }

    /** {@return the bytes of all slots in use} */
    public long liveBytes() {
        return get(Metric.LIVE_BYTES);
    }

    /** {@return the bytes of free slots and empty slabs} */
    public long freeBytes() {
        return get(Metric.FREE_BYTES);
    }

    /** {@return the bytes of slab records, reference counts, and ends that fit no slot} */
    public long overheadBytes() {
        return get(Metric.OVERHEAD_BYTES);
    }

    /** {@return the most that was ever reserved} */
    public long peakBytes() {
        return get(Metric.PEAK_BYTES);
    }

    /**
     * Gives what all old versions keep together, as {@link StoreMXBean#measureOldVersions} last found it. Once only one
     * version is live, it is {@link #logHeldBytes}.
     *
     * @return the live bytes that the current version does not reach, or -1 if that is not known
     */
    public long oldVersionBytes() {
        return get(Metric.OLD_VERSION_BYTES);
    }

    /**
     * Gives the part of {@link #oldVersionBytes} that a durable store's log would still keep if every snapshot closed.
     *
     * @return the bytes as last measured, or -1 if they never were; zero for a store in memory
     */
    public long logHeldBytes() {
        return get(Metric.LOG_HELD_BYTES);
    }

    /** {@return the number of slots in use} */
    public long liveTuples() {
        return get(Metric.LIVE_TUPLES);
    }

    /** {@return the bytes of all slots ever allocated} */
    public long allocatedBytes() {
        return get(Metric.ALLOCATED_BYTES);
    }

    /** {@return the bytes of all slots ever freed} */
    public long reclaimedBytes() {
        return get(Metric.RECLAIMED_BYTES);
    }

    /** {@return the number of slots ever allocated} */
    public long allocatedTuples() {
        return get(Metric.ALLOCATED_TUPLES);
    }

    /** {@return the number of slots ever freed} */
    public long reclaimedTuples() {
        return get(Metric.RECLAIMED_TUPLES);
    }

    /** {@return the number of commits that made a version} */
    public long commits() {
        return get(Metric.COMMITS);
    }

    /** {@return the number of commits that lost to another} */
    public long conflicts() {
        return get(Metric.CONFLICTS);
    }

    /** {@return the number of transactions that ended without a commit or a conflict} */
    public long rollbacks() {
        return get(Metric.ROLLBACKS);
    }

    /** {@return the number of changes refused for lack of memory} */
    public long refusals() {
        return get(Metric.REFUSALS);
    }

    /** {@return the number of batches that batchers have committed} */
    public long batches() {
        return get(Metric.BATCHES);
    }

    /** {@return the number of updates that wait in batchers} */
    public long queuedUpdates() {
        return get(Metric.QUEUED_UPDATES);
    }

    /** {@return the number of versions whose memory is not yet freed, the current one included} */
    public int liveVersions() {
        return (int) get(Metric.LIVE_VERSIONS);
    }

    /** {@return how many of the live versions have no reader left, and wait for {@link Collector#WRITER}} */
    public int unfreedVersions() {
        return (int) get(Metric.UNFREED_VERSIONS);
    }

    /** {@return the number of open snapshots and transactions} */
    public int openViews() {
        return (int) get(Metric.OPEN_VIEWS);
    }

    /** {@return how many snapshots, transactions and clients may be open at once} */
    public int maxOpenViews() {
        return (int) get(Metric.MAX_OPEN_VIEWS);
    }

    /** {@return how many more of those may open now} */
    public int spareViews() {
        return (int) get(Metric.SPARE_VIEWS);
    }

    /** {@return how many of those were refused because none was spare} */
    public long viewRefusals() {
        return get(Metric.VIEW_REFUSALS);
    }

    /** {@return how long the oldest view has been open, or zero if there is none} */
    public long oldestViewAgeMillis() {
        return get(Metric.OLDEST_VIEW_AGE_MILLIS);
    }

    /** {@return the number of commits that are not yet on disk; zero for a store in memory} */
    public long unsyncedCommits() {
        return get(Metric.UNSYNCED_COMMITS);
    }

    /** {@return the size of the log since the last checkpoint; zero only for a store in memory} */
    public long logBytes() {
        return get(Metric.LOG_BYTES);
    }

    /** {@return how many times commits were forced to disk} */
    public long forces() {
        return get(Metric.FORCES);
    }

    /** {@return the time that all those forces took, in microseconds} */
    public long forceMicros() {
        return get(Metric.FORCE_MICROS);
    }

    /** {@return the time that the longest of them took, in microseconds} */
    public long longestForceMicros() {
        return get(Metric.LONGEST_FORCE_MICROS);
    }

    /** {@return how long ago the folder's newest checkpoint was written; zero for a store in memory} */
    public long checkpointAgeMillis() {
        return get(Metric.CHECKPOINT_AGE_MILLIS);
    }

    /** {@return the size classes that have slabs, by slot size, smallest first} */
    public Map<Integer, SizeClass> sizeClasses() {
        return sizeClasses;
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
                + freeBytes() + ", overhead " + overheadBytes() + "), live versions " + liveVersions() + ", open views "
                + openViews() + (failure.isEmpty() ? "" : "; failed: " + failure);
    }

    private long get(Metric metric) {
        return Objects.requireNonNull(figures.get(metric));
    }
}
