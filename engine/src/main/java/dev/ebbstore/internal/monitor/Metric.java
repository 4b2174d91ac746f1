package dev.ebbstore.internal.monitor;

import static dev.ebbstore.internal.monitor.Metric.Unit.BYTES;
import static dev.ebbstore.internal.monitor.Metric.Unit.COUNT;
import static dev.ebbstore.internal.monitor.Metric.Unit.MICROS;
import static dev.ebbstore.internal.monitor.Metric.Unit.MILLIS;

import java.util.Locale;
import java.util.function.ToLongFunction;

/**
 * The one list of a store's numeric figures. {@code LIVE_BYTES} is {@code liveBytes()} in {@code MemoryStats}, {@code
 * LiveBytes} in JMX and {@code ebbstore.live} in Micrometer. To add one, list it here and declare it in the two public
 * types.
 */
@SuppressWarnings("ImmutableEnumChecker") // The functions hold no state.
public enum Metric {
    MAX_BYTES(BYTES, "The store's own limit", s -> s.usage().maxBytes()),
    LIMIT_BYTES(BYTES, "The limit that binds", s -> s.limit().bytes()),
    BUDGET_BYTES(BYTES, "The whole of the budget that the store shares", StoreSample::budgetBytes),
    RESERVED_BYTES(BYTES, "Held from the operating system", s -> s.usage().reservedBytes()),
    LIVE_BYTES(BYTES, "Slots in use", s -> s.usage().liveBytes()),
    FREE_BYTES(BYTES, "Free slots and empty slabs", s -> s.usage().freeBytes()),
    OVERHEAD_BYTES(BYTES, "Records, counts and slack", s -> s.usage().overheadBytes()),
    PEAK_BYTES(BYTES, "The most that was ever reserved", s -> s.usage().peakBytes()),
    OLD_VERSION_BYTES(
            BYTES,
            "Kept by all old versions, as last measured",
            s -> s.oldVersions().bytes()),
    LOG_HELD_BYTES(
            BYTES, "The part of that which the log holds", s -> s.oldVersions().logHeldBytes()),
    LIVE_TUPLES(COUNT, "Slots in use", s -> s.usage().liveTuples()),
    LIVE_VERSIONS(COUNT, "Versions not yet freed", s -> s.store.versions.live()),
    UNFREED_VERSIONS(COUNT, "Versions that wait for a writer to free them", s -> s.store.versions.unfreed()),
    OPEN_VIEWS(COUNT, "Open snapshots and transactions", s -> s.views().size()),
    MAX_OPEN_VIEWS(COUNT, "The limit on open views and clients", s -> s.store.processes.maxOpenViews()),
    SPARE_VIEWS(COUNT, "How many more views and clients may open", StoreSample::spareViews),
    OLDEST_VIEW_AGE_MILLIS(MILLIS, "How long the oldest view has been open", StoreSample::oldestViewAgeMillis),
    QUEUED_UPDATES(COUNT, "Updates that wait in batchers", s -> s.store.batchers.queuedUpdates()),
    REFUSING_WRITES(COUNT, "1 while writes are refused, for any cause", s -> s.isRefusingWrites() ? 1 : 0),
    FAILED(
            COUNT,
            "1 while the store cannot write to its folder",
            s -> s.failure().isEmpty() ? 0 : 1),
    UNSYNCED_COMMITS(COUNT, "Commits not yet on disk", s -> s.log().unsyncedCommits()),
    LOG_BYTES(BYTES, "The log since the last checkpoint", s -> s.log().logBytes()),
    LONGEST_FORCE_MICROS(MICROS, "The longest force of the log", s -> s.log().longestForceMicros()),
    CHECKPOINT_AGE_MILLIS(
            MILLIS, "How long ago the last checkpoint was written", s -> s.log().checkpointAgeMillis()),

    // The running totals come last: see isTotal.
    ALLOCATED_BYTES(BYTES, "Slots allocated", s -> s.usage().allocatedBytes()),
    RECLAIMED_BYTES(BYTES, "Slots freed", s -> s.usage().freedBytes()),
    ALLOCATED_TUPLES(COUNT, "Slots allocated", s -> s.usage().allocatedTuples()),
    RECLAIMED_TUPLES(COUNT, "Slots freed", s -> s.usage().freedTuples()),
    COMMITS(COUNT, "Commits that made a version", s -> s.store.versions.current()),
    CONFLICTS(COUNT, "Commits that lost to another", s -> s.store.outcomes.conflicts.get()),
    ROLLBACKS(COUNT, "Transactions that were rolled back", s -> s.store.outcomes.rollbacks.get()),
    REFUSALS(COUNT, "Changes refused for lack of memory", s -> s.store.outcomes.refusals.get()),
    VIEW_REFUSALS(COUNT, "Views and clients refused at maxOpenViews", s -> s.store.outcomes.viewRefusals.get()),
    BATCHES(COUNT, "Batches committed", s -> s.store.batchers.batches()),
    FORCES(COUNT, "Forces of the log", s -> s.log().forces()),
    FORCE_MICROS(MICROS, "Time spent in forces of the log", s -> s.log().forceMicros());

    /** The value of a figure that takes a walk, until the first walk. */
    public static final long UNKNOWN = -1;

    /** What a figure counts. Its name ends in that of its unit, unless that is {@link #COUNT}. */
    public enum Unit {
        COUNT,
        BYTES,
        MILLIS,
        MICROS
    }

    public final Unit unit;
    public final String help;

    private final ToLongFunction<StoreSample> reader;

    Metric(Unit unit, String help, ToLongFunction<StoreSample> reader) {
        this.unit = unit;
        this.help = help;
        this.reader = reader;
    }

    public long of(StoreSample sample) {
        return reader.applyAsLong(sample);
    }

    /** Whether it only ever rises. */
    public boolean isTotal() {
        return compareTo(ALLOCATED_BYTES) >= 0;
    }

    /** The name without its unit, as in {@code oldest.view.age}. */
    public String dottedName() {
        return name().replace("_" + unit.name(), "").replace('_', '.').toLowerCase(Locale.ROOT);
    }
}
