package dev.ebbstore.internal.monitor;

import dev.ebbstore.alloc.Footprint;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.version.HeldVersions;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Quiescence;
import dev.ebbstore.internal.version.RcuGuard;
import dev.ebbstore.internal.version.Versions;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** The walks that say what memory is held for. They block as {@link Quiescence#atRest} does. */
public final class Retention {
    private final Catalog catalog;
    private final Versions versions;
    private final Lifetime lifetime;
    private final Quiescence quiescence;
    private final OpenViews openViews;
    private final RcuGuard rcu;
    private final HeldVersions held;
    private volatile OldVersions lastMeasured = new OldVersions(Metric.UNKNOWN, Metric.UNKNOWN);

    /** What all old versions keep together, and how much of that would stay, for the log, if every snapshot closed. */
    record OldVersions(long bytes, long logHeldBytes) {}

    public Retention(
            Catalog catalog,
            Versions versions,
            Lifetime lifetime,
            Quiescence quiescence,
            OpenViews openViews,
            RcuGuard rcu,
            HeldVersions held) {
        this.catalog = catalog;
        this.versions = versions;
        this.lifetime = lifetime;
        this.quiescence = quiescence;
        this.openViews = openViews;
        this.rcu = rcu;
        this.held = held;
    }

    Map<String, Long> bytesByMap() {
        Heap heap = catalog.heap;
        return quiescence.atRest(roots -> {
            long current = currentAmong(roots);
            return MapSizes.measure(
                    catalog,
                    VersionRoot.roots(heap, current),
                    VersionRoot.names(heap, current),
                    root -> Footprint.reachableBytes(heap, root));
        });
    }

    /** Versions of nearby commits share most of their nodes, so this can be far more than the sum of their own. */
    OldVersions measureOldVersions() {
        lifetime.requireOpen();
        openViews
                .read()
                .filter(view -> !view.isTransaction() && view.version() < versions.current())
                .findAny()
                .ifPresent(view -> rcu.requireMeasurable(view.id()));
        return quiescence.atRest(roots -> {
            long current = currentAmong(roots);
            long[] old = Arrays.stream(roots).filter(root -> root != current).toArray();
            held.whileStill(logged -> {
                long[] both = LongStream.concat(LongStream.of(old), LongStream.of(logged))
                        .toArray();
                long bytes = Footprint.exclusiveBytes(catalog.heap, both);
                long logHeld = logged.length == 0 ? 0 : bytes - Footprint.exclusiveBytes(catalog.heap, old);
                lastMeasured = new OldVersions(bytes, logHeld);
            });
            return lastMeasured;
        });
    }

    OldVersions lastMeasured() {
        return lastMeasured;
    }

    long unfreedBytes() {
        return quiescence.unfreedBytes();
    }

    long retainedBytes(long viewId) {
        lifetime.requireOpen();
        if (!isLastHolder(snapshot(viewId))) {
            return 0;
        }
        rcu.requireMeasurable(viewId);
        return quiescence.atRest(roots -> {
            // If the snapshot closes after this, its version is collected only when the walk has ended.
            OpenViews.Reading view = snapshot(viewId);
            return isLastHolder(view) ? Footprint.exclusiveBytes(catalog.heap, view.base()) : 0L;
        });
    }

    private long currentAmong(long[] roots) {
        return Arrays.stream(roots)
                .boxed()
                .max(Comparator.comparingLong(root -> VersionRoot.number(catalog.heap, root)))
                .orElseThrow();
    }

    private boolean isLastHolder(OpenViews.Reading view) {
        return view.version() < versions.current()
                && openViews
                        .read()
                        .noneMatch(other ->
                                other.id() != view.id() && !other.isTransaction() && other.version() == view.version());
    }

    private OpenViews.Reading snapshot(long viewId) {
        List<OpenViews.Reading> found = openViews
                .read()
                .filter(view -> view.id() == viewId && !view.isTransaction())
                .toList();
        if (found.isEmpty()) {
            throw new IllegalArgumentException("No open snapshot of " + lifetime + " has the id " + viewId
                    + ". It may have closed, or be a transaction: see the attribute Views.");
        }
        return found.get(0);
    }
}
