package dev.ebbstore.internal.monitor;

import dev.ebbstore.MemoryLimit;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.alloc.HeapUsage;
import dev.ebbstore.alloc.Limit;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.internal.version.ProcessTable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One reading of a store. Each part of the store is read once, when first asked for, so a single figure costs only what
 * it needs, and figures from the same part agree. It waits for no reader or writer. Not thread-safe.
 */
public final class StoreSample {
    final FigureSource store;

    private @Nullable HeapUsage usage;
    private @Nullable Limit limit;
    private @Nullable Map<Long, MemoryStats.View> views;
    private Log.@Nullable Figures log;

    StoreSample(FigureSource store) {
        this.store = store;
    }

    /** Closes the views that were dropped, and describes the rest. */
    public Map<Long, MemoryStats.View> views() {
        if (views == null) {
            store.leaks.poll();
            views = store.openViews.describeAll();
        }
        return views;
    }

    public Map<String, Long> entriesByMap() {
        return store.mapSizes.entriesByMap();
    }

    public Map<Integer, MemoryStats.SizeClass> sizeClasses() {
        Map<Integer, MemoryStats.SizeClass> classes = new LinkedHashMap<>();
        for (HeapUsage.SizeClass c : usage().classes()) {
            if (c.slabs() > 0) {
                classes.put(
                        c.slotBytes(),
                        new MemoryStats.SizeClass(c.slotBytes(), c.slabs(), c.usedSlots(), c.freeSlots()));
            }
        }
        return Collections.unmodifiableMap(classes);
    }

    public MemoryLimit limitedBy() {
        return switch (limit().kind()) {
            case MAX_BYTES -> MemoryLimit.MAX_BYTES;
            case BUDGET -> MemoryLimit.BUDGET;
            case DIRECT_MEMORY -> MemoryLimit.DIRECT_MEMORY;
            case CONTAINER -> MemoryLimit.CONTAINER;
            case MACHINE -> MemoryLimit.MACHINE;
        };
    }

    /** Empty without a budget. */
    public String budgetName() {
        return store.budget.name();
    }

    /** Empty unless the store has failed. */
    public String failure() {
        return Objects.requireNonNullElse(log().failure(), "");
    }

    HeapUsage usage() {
        if (usage == null) {
            usage = store.heap.usage();
        }
        return usage;
    }

    Limit limit() {
        if (limit == null) {
            limit = store.heap.limit();
        }
        return limit;
    }

    Log.Figures log() {
        if (log == null) {
            Log watched = store.log;
            log = watched == null ? Log.Figures.IN_MEMORY : watched.figures();
        }
        return log;
    }

    long budgetBytes() {
        return budgetName().isEmpty() ? 0 : store.budget.maxBytes();
    }

    int spareViews() {
        return store.processes.maxOpenViews()
                + ProcessTable.SPARE
                - store.processes.inUse().size();
    }

    long oldestViewAgeMillis() {
        return views().values().stream()
                .mapToLong(MemoryStats.View::ageMillis)
                .max()
                .orElse(0);
    }

    /** A program may use all its views by design, so having none spare counts only after one has been refused. */
    boolean isRefusingWrites() {
        return !failure().isEmpty()
                || store.shortage.isRefusing()
                || (store.outcomes.viewRefusals.get() > 0 && spareViews() == 0);
    }

    /** The last measurement. With one live version, only the log keeps anything older, whatever was measured. */
    Retention.OldVersions oldVersions() {
        Retention.OldVersions measured = store.retention.lastMeasured();
        long logHeld = store.log == null ? 0 : measured.logHeldBytes();
        return new Retention.OldVersions(store.versions.live() == 1 ? logHeld : measured.bytes(), logHeld);
    }
}
