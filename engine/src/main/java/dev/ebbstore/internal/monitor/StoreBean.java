package dev.ebbstore.internal.monitor;

import dev.ebbstore.MemoryLimit;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreMXBean;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.upkeep.Compaction;
import java.util.Map;
import java.util.function.Supplier;

/** Answers for one store. An attribute reads only what it needs, since clients ask for each on its own. */
public final class StoreBean implements StoreMXBean {
    private final Figures figures;
    private final Retention retention;
    private final Compaction compaction;
    private final StoreAudit audit;

    public StoreBean(Figures figures, Retention retention, Compaction compaction, StoreAudit audit) {
        this.figures = figures;
        this.retention = retention;
        this.compaction = compaction;
        this.audit = audit;
    }

    @Override
    public String getName() {
        return figures.name;
    }

    @Override
    public long getMaxBytes() {
        return figures.heap.maxBytes();
    }

    @Override
    public long getLimitBytes() {
        return figures.heap.limit().bytes();
    }

    @Override
    public MemoryLimit getLimitedBy() {
        return Figures.kindOf(figures.heap.limit());
    }

    @Override
    public boolean getRefusingWrites() {
        return figures.shortage.isRefusing();
    }

    @Override
    public long getReservedBytes() {
        return figures.heap.usage().reservedBytes();
    }

    @Override
    public long getLiveBytes() {
        return figures.heap.usage().liveBytes();
    }

    @Override
    public long getFreeBytes() {
        return figures.heap.usage().freeBytes();
    }

    @Override
    public long getOverheadBytes() {
        return figures.heap.usage().overheadBytes();
    }

    @Override
    public long getPeakBytes() {
        return figures.heap.usage().peakBytes();
    }

    @Override
    public long getLiveTuples() {
        return figures.heap.usage().liveTuples();
    }

    @Override
    public long getAllocatedBytes() {
        return figures.heap.usage().allocatedBytes();
    }

    @Override
    public long getReclaimedBytes() {
        return figures.heap.usage().freedBytes();
    }

    @Override
    public long getAllocatedTuples() {
        return figures.heap.usage().allocatedTuples();
    }

    @Override
    public long getReclaimedTuples() {
        return figures.heap.usage().freedTuples();
    }

    @Override
    public long getCommits() {
        return figures.versions.current();
    }

    @Override
    public long getConflicts() {
        return figures.outcomes.conflicts.get();
    }

    @Override
    public long getRollbacks() {
        return figures.outcomes.rollbacks.get();
    }

    @Override
    public long getRefusals() {
        return figures.outcomes.refusals.get();
    }

    @Override
    public long getBatches() {
        return figures.batchers.batches();
    }

    @Override
    public long getQueuedUpdates() {
        return figures.batchers.queuedUpdates();
    }

    @Override
    public int getLiveVersions() {
        return figures.versions.live();
    }

    @Override
    public int getUnfreedVersions() {
        return figures.versions.unfreed();
    }

    @Override
    public int getOpenViews() {

        return figures.views().size();
    }

    @Override
    public long getOldestViewAgeMillis() {
        return OpenViews.oldestAgeMillis(getViews());
    }

    @Override
    public long getUnsyncedCommits() {
        return figures.log().unsyncedCommits();
    }

    @Override
    public long getLogBytes() {
        return figures.log().logBytes();
    }

    @Override
    public long getForces() {
        return figures.log().forces();
    }

    @Override
    public long getForceMicros() {
        return figures.log().forceMicros();
    }

    @Override
    public long getLongestForceMicros() {
        return figures.log().longestForceMicros();
    }

    @Override
    public long getCheckpointAgeMillis() {
        return figures.log().checkpointAgeMillis();
    }

    @Override
    public Map<Integer, MemoryStats.SizeClass> getSizeClasses() {
        return Figures.sizeClassesOf(figures.heap.usage());
    }

    @Override
    public Map<String, Long> getEntriesByMap() {
        return figures.entriesByMap();
    }

    @Override
    public Map<Long, MemoryStats.View> getViews() {

        return figures.views();
    }

    @Override
    public Map<String, Long> bytesByMap() {
        return portably(retention::bytesByMap);
    }

    @Override
    public long retainedBytes(long viewId) {
        return portably(() -> retention.retainedBytes(viewId));
    }

    @Override
    public long unfreedBytes() {
        return portably(retention::unfreedBytes);
    }

    @Override
    public long trim() {
        return portably(compaction::trim);
    }

    @Override
    public long compact() {
        return portably(compaction::compact);
    }

    @Override
    public void verify() {
        portably(() -> {
            audit.verify();
            return true;
        });
    }

    /** A remote client could not load an exception of ours, even as a cause. */
    @SuppressWarnings("UnusedException")
    private static <T> T portably(Supplier<T> operation) {
        try {
            return operation.get();
        } catch (StoreException e) {
            throw new IllegalStateException(e.getMessage());
        }
    }
}
