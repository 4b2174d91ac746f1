package dev.ebbstore.internal.monitor;

import dev.ebbstore.alloc.Footprint;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.diagnostics.OpenViews;
import dev.ebbstore.internal.version.Lifetime;
import dev.ebbstore.internal.version.Quiescence;
import dev.ebbstore.internal.version.RcuGuard;
import dev.ebbstore.internal.version.Versions;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The walks that say what memory is held for. They block as {@link Quiescence#atRest} does. */
public final class Retention {
    private final Catalog catalog;
    private final Versions versions;
    private final Lifetime lifetime;
    private final Quiescence quiescence;
    private final OpenViews openViews;
    private final RcuGuard rcu;

    public Retention(
            Catalog catalog,
            Versions versions,
            Lifetime lifetime,
            Quiescence quiescence,
            OpenViews openViews,
            RcuGuard rcu) {
        this.catalog = catalog;
        this.versions = versions;
        this.lifetime = lifetime;
        this.quiescence = quiescence;
        this.openViews = openViews;
        this.rcu = rcu;
    }

    Map<String, Long> bytesByMap() {
        Heap heap = catalog.heap;
        return quiescence.atRest(roots -> {
            long current = Arrays.stream(roots)
                    .boxed()
                    .max(Comparator.comparingLong(version -> VersionRoot.number(heap, version)))
                    .orElseThrow();
            return Census.measure(
                    catalog,
                    VersionRoot.roots(heap, current),
                    VersionRoot.names(heap, current),
                    root -> Footprint.reachableBytes(heap, root));
        });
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
