package dev.ebbstore.internal.monitor;

import dev.ebbstore.MemoryLimit;
import dev.ebbstore.MemoryStats;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.HeapUsage;
import dev.ebbstore.alloc.Limit;
import dev.ebbstore.internal.access.Outcomes;
import dev.ebbstore.internal.batch.Batchers;
import dev.ebbstore.internal.diagnostics.Leaks;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.diagnostics.Shortage;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.internal.version.Versions;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The counters of all of a store's parts, for {@code stats()}, JMX and Micrometer alike. Thread-safe. */
public final class Figures {
    public final String name;
    public final Heap heap;
    public final Versions versions;
    public final Outcomes outcomes;
    public final Shortage shortage;
    public final Batchers batchers;

    private final Census census;
    private final OpenViews openViews;
    private final Leaks leaks;
    private volatile @Nullable Log log;

    public Figures(
            String name,
            Heap heap,
            Versions versions,
            Outcomes outcomes,
            Shortage shortage,
            Batchers batchers,
            Census census,
            OpenViews openViews,
            Leaks leaks) {
        this.name = name;
        this.heap = heap;
        this.versions = versions;
        this.outcomes = outcomes;
        this.shortage = shortage;
        this.batchers = batchers;
        this.census = census;
        this.openViews = openViews;
        this.leaks = leaks;
    }

    public void watch(Log opened) {
        log = opened;
    }

    public Log.Figures log() {
        Log watched = log;
        return watched == null ? Log.Figures.IN_MEMORY : watched.figures();
    }

    public Map<String, Long> entriesByMap() {
        return census.entriesByMap();
    }

    /** Closes the views that were dropped, and describes the rest. */
    public Map<Long, MemoryStats.View> views() {
        leaks.poll();
        return openViews.describeAll();
    }

    public static MemoryLimit kindOf(Limit limit) {
        return switch (limit.kind()) {
            case MAX_BYTES -> MemoryLimit.MAX_BYTES;
            case BUDGET -> MemoryLimit.BUDGET;
            case DIRECT_MEMORY -> MemoryLimit.DIRECT_MEMORY;
            case CONTAINER -> MemoryLimit.CONTAINER;
            case MACHINE -> MemoryLimit.MACHINE;
        };
    }

    public static Map<Integer, MemoryStats.SizeClass> sizeClassesOf(HeapUsage usage) {
        Map<Integer, MemoryStats.SizeClass> classes = new LinkedHashMap<>();
        for (HeapUsage.SizeClass c : usage.classes()) {
            if (c.slabs() > 0) {
                classes.put(
                        c.slotBytes(),
                        new MemoryStats.SizeClass(c.slotBytes(), c.slabs(), c.usedSlots(), c.freeSlots()));
            }
        }
        return Collections.unmodifiableMap(classes);
    }
}
