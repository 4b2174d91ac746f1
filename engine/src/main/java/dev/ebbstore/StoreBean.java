package dev.ebbstore;

import java.util.Map;
import java.util.function.Supplier;

/** Answers for one store. An attribute reads only what it needs, since clients ask for each on its own. */
final class StoreBean implements StoreMXBean {
    private final Engine engine;

    StoreBean(Engine engine) {
        this.engine = engine;
    }

    @Override
    public String getName() {
        return engine.name;
    }

    @Override
    public long getMaxBytes() {
        return engine.heap.usage().maxBytes();
    }

    @Override
    public long getReservedBytes() {
        return engine.heap.usage().reservedBytes();
    }

    @Override
    public long getLiveBytes() {
        return engine.heap.usage().liveBytes();
    }

    @Override
    public long getFreeBytes() {
        return engine.heap.usage().freeBytes();
    }

    @Override
    public long getOverheadBytes() {
        return engine.heap.usage().overheadBytes();
    }

    @Override
    public long getPeakBytes() {
        return engine.heap.usage().peakBytes();
    }

    @Override
    public long getLiveTuples() {
        return engine.heap.usage().liveTuples();
    }

    @Override
    public long getAllocatedBytes() {
        return engine.heap.usage().allocatedBytes();
    }

    @Override
    public long getReclaimedBytes() {
        return engine.heap.usage().freedBytes();
    }

    @Override
    public long getAllocatedTuples() {
        return engine.heap.usage().allocatedTuples();
    }

    @Override
    public long getReclaimedTuples() {
        return engine.heap.usage().freedTuples();
    }

    @Override
    public long getCommits() {
        return engine.commits.get();
    }

    @Override
    public long getConflicts() {
        return engine.conflicts.get();
    }

    @Override
    public long getRollbacks() {
        return engine.rollbacks.get();
    }

    @Override
    public long getRefusals() {
        return engine.refusals.get();
    }

    @Override
    public long getBatches() {
        return engine.batchers.batches();
    }

    @Override
    public long getQueuedUpdates() {
        return engine.batchers.queuedUpdates();
    }

    @Override
    public int getLiveVersions() {
        return engine.liveVersions.get();
    }

    @Override
    public int getOpenViews() {
        engine.leaks.poll();
        return engine.slots.open().size();
    }

    @Override
    public long getOldestViewAgeMillis() {
        return OpenViews.oldestAgeMillis(getViews());
    }

    @Override
    public Map<Integer, MemoryStats.SizeClass> getSizeClasses() {
        return MemoryStats.sizeClassesOf(engine.heap.usage());
    }

    @Override
    public Map<String, Long> getEntriesByMap() {
        return engine.census.entriesByMap();
    }

    @Override
    public Map<Long, MemoryStats.View> getViews() {
        engine.leaks.poll();
        return OpenViews.of(engine);
    }

    @Override
    public Map<String, Long> bytesByMap() {
        return portably(() -> Retention.bytesByMap(engine));
    }

    @Override
    public long retainedBytes(long viewId) {
        return portably(() -> Retention.retainedBytes(engine, viewId));
    }

    @Override
    public long trim() {
        return portably(() -> engine.withMemory(engine.heap::trim));
    }

    @Override
    public long compact() {
        return portably(() -> Compaction.run(engine));
    }

    @Override
    public void verify() {
        portably(() -> {
            StoreAudit.verify(engine);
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
