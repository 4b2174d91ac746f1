package dev.ebbstore;

import java.util.Map;

/**
 * What a store shows through JMX, as {@code dev.ebbstore:type=Store,name=<name>}. It uses open types and the JDK's
 * exceptions only, so a client needs no class of Ebbstore. Thread-safe. Not for users to implement: it may grow.
 *
 * <p>The attributes are the figures of {@link MemoryStats}. Reading one costs O(size classes), O(open views) or O(maps
 * log maps), waits for no reader or writer, and is safe while the store closes.
 */
public interface StoreMXBean {
    // New methods have defaults, so that a class written against an earlier release still compiles. The defaults
    // describe a store in memory that only maxBytes limits. The bean of a real store overrides them all.

    /** {@return the store's name} */
    String getName();

    /** {@return the store's own limit on reserved bytes} */
    long getMaxBytes();

    /** {@return the most that may be reserved at present; see {@link MemoryStats#limitBytes}} */
    default long getLimitBytes() {
        return getMaxBytes();
    }

    /** {@return what sets {@link #getLimitBytes}; a client sees its name} */
    default MemoryLimit getLimitedBy() {
        return MemoryLimit.MAX_BYTES;
    }

    /** {@return the name of the store's budget, or the empty string if it has none} */
    default String getBudgetName() {
        return "";
    }

    /** {@return the whole of that budget, or zero if there is none} */
    default long getBudgetBytes() {
        return 0;
    }

    /** {@return whether writes are being refused; see {@link MemoryStats#refusingWrites}} */
    default boolean getRefusingWrites() {
        return false;
    }

    /** {@return why the store cannot write to its folder, or the empty string; see {@link MemoryStats#failure}} */
    default String getFailure() {
        return "";
    }

    /** {@return all that is held from the operating system: live, free and overhead bytes} */
    long getReservedBytes();

    /** {@return the bytes of all slots in use} */
    long getLiveBytes();

    /** {@return the bytes of free slots and empty slabs} */
    long getFreeBytes();

    /** {@return the bytes of slab records, reference counts, and ends that fit no slot} */
    long getOverheadBytes();

    /** {@return the most that was ever reserved} */
    long getPeakBytes();

    /** {@return what all old versions keep together, or -1; see {@link MemoryStats#oldVersionBytes}} */
    default long getOldVersionBytes() {
        return -1;
    }

    /** {@return the part of that which the log holds, or -1; see {@link MemoryStats#logHeldBytes}} */
    default long getLogHeldBytes() {
        return 0;
    }

    /** {@return the number of slots in use} */
    long getLiveTuples();

    /** {@return the bytes of all slots ever allocated} */
    long getAllocatedBytes();

    /** {@return the bytes of all slots ever freed} */
    long getReclaimedBytes();

    /** {@return the number of slots ever allocated} */
    long getAllocatedTuples();

    /** {@return the number of slots ever freed} */
    long getReclaimedTuples();

    /** {@return the number of commits that made a version} */
    long getCommits();

    /** {@return the number of commits that lost to another} */
    long getConflicts();

    /** {@return the number of transactions that ended without a commit or a conflict} */
    long getRollbacks();

    /** {@return the number of changes refused for lack of memory} */
    long getRefusals();

    /** {@return the number of batches that batchers have committed} */
    long getBatches();

    /** {@return the number of updates that wait in batchers} */
    long getQueuedUpdates();

    /** {@return the number of versions whose memory is not yet freed, the current one included} */
    int getLiveVersions();

    /** {@return how many of the live versions have no reader left, and wait for {@link Collector#WRITER}} */
    default int getUnfreedVersions() {
        return 0;
    }

    /** {@return the number of open snapshots and transactions} */
    int getOpenViews();

    /** {@return how many snapshots, transactions and clients may be open at once} */
    default int getMaxOpenViews() {
        return Integer.MAX_VALUE;
    }

    /** {@return how many more of those may open now} */
    default int getSpareViews() {
        return getMaxOpenViews() - getOpenViews();
    }

    /** {@return how many of those were refused because none was spare} */
    default long getViewRefusals() {
        return 0;
    }

    /** {@return how long the oldest view has been open, or zero if there is none} */
    long getOldestViewAgeMillis();

    /** {@return the number of commits that are not yet on disk; zero for a store in memory} */
    default long getUnsyncedCommits() {
        return 0;
    }

    /** {@return the size of the log since the last checkpoint; zero only for a store in memory} */
    default long getLogBytes() {
        return 0;
    }

    /** {@return how many times commits were forced to disk} */
    default long getForces() {
        return 0;
    }

    /** {@return the time that all those forces took, in microseconds} */
    default long getForceMicros() {
        return 0;
    }

    /** {@return the time that the longest of them took, in microseconds} */
    default long getLongestForceMicros() {
        return 0;
    }

    /** {@return how long ago the folder's newest checkpoint was written; zero for a store in memory} */
    default long getCheckpointAgeMillis() {
        return 0;
    }

    /** {@return the size classes that have slabs, by slot size, smallest first} */
    Map<Integer, MemoryStats.SizeClass> getSizeClasses();

    /** {@return the number of entries in each map of the current version, by name} */
    Map<String, Long> getEntriesByMap();

    /** {@return the open views by {@link MemoryStats.View#id}, oldest first} */
    Map<Long, MemoryStats.View> getViews();

    /**
     * Measures each map of the current version. Nodes that maps share after a copy count for each of them. O(live
     * tuples), and transactions wait meanwhile, as for {@link Store#verify}.
     *
     * @return the bytes of the slots that each map reaches, by name
     */
    Map<String, Long> bytesByMap();

    /**
     * Says by how much live bytes would fall if a snapshot closed now. That is zero if its version is current or
     * another view has it too. Under an imprecise {@link Reclamation}, the fall comes with a later commit. O(tuples
     * that would be freed), and transactions wait meanwhile, as for {@link Store#verify}.
     *
     * @param viewId a key of {@link #getViews}
     * @return the exact number of bytes
     * @throws IllegalArgumentException if no open snapshot has this id
     * @throws IllegalStateException under {@link Reclamation#RCU}, if a commit is waiting for this snapshot
     */
    long retainedBytes(long viewId);

    /**
     * Measures what all old versions keep together, and sets {@link #getOldVersionBytes} and {@link #getLogHeldBytes}.
     * Snapshots of nearby versions share their nodes, so it can be far more than the sum of their {@link
     * #retainedBytes}. O(tuples that they keep), and transactions wait meanwhile, as for {@link Store#verify}.
     *
     * @return the live bytes that the current version does not reach
     * @throws IllegalStateException under {@link Reclamation#RCU}, if a commit is waiting for a snapshot
     */
    default long measureOldVersions() {
        return getOldVersionBytes();
    }

    /**
     * Measures the {@linkplain #getUnfreedVersions unfreed versions}. O(tuples that they keep), and transactions wait
     * meanwhile, as for {@link Store#verify}.
     *
     * @return exactly by how much live bytes will fall when they are freed
     */
    default long unfreedBytes() {
        return 0;
    }

    /**
     * Runs {@link Store#trim}.
     *
     * @return how many bytes were returned to the operating system
     */
    long trim();

    /**
     * Runs {@link Store#compact}.
     *
     * @return how many bytes were returned to the operating system
     */
    long compact();

    /**
     * Runs {@link Store#verify}.
     *
     * @throws IllegalStateException at the first difference
     */
    void verify();
}
