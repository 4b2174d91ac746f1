package dev.ebbstore.internal.monitor;

import dev.ebbstore.alloc.Budget;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.access.Outcomes;
import dev.ebbstore.internal.batch.Batchers;
import dev.ebbstore.internal.diagnostics.Leaks;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.diagnostics.Shortage;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.internal.version.ProcessTable;
import dev.ebbstore.internal.version.Versions;
import org.jspecify.annotations.Nullable;

/** The parts of a store that have figures. {@code stats()}, JMX and Micrometer all {@link #sample} it. Thread-safe. */
public final class FigureSource {
    public final String name;
    public final Versions versions;

    final Heap heap;
    final Budget budget;
    final ProcessTable<?> processes;
    final Outcomes outcomes;
    final Shortage shortage;
    final Batchers batchers;
    final MapSizes mapSizes;
    final Retention retention;
    final OpenViews openViews;
    final Leaks leaks;

    /** Null for a store in memory. */
    volatile @Nullable Log log;

    public FigureSource(
            String name,
            Heap heap,
            Budget budget,
            Versions versions,
            ProcessTable<?> processes,
            Outcomes outcomes,
            Shortage shortage,
            Batchers batchers,
            MapSizes mapSizes,
            Retention retention,
            OpenViews openViews,
            Leaks leaks) {
        this.name = name;
        this.heap = heap;
        this.budget = budget;
        this.versions = versions;
        this.processes = processes;
        this.outcomes = outcomes;
        this.shortage = shortage;
        this.batchers = batchers;
        this.mapSizes = mapSizes;
        this.retention = retention;
        this.openViews = openViews;
        this.leaks = leaks;
    }

    public void watch(Log opened) {
        log = opened;
    }

    public StoreSample sample() {
        return new StoreSample(this);
    }
}
