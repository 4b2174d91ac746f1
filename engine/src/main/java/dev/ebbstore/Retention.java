package dev.ebbstore;

import dev.ebbstore.alloc.Footprint;
import dev.ebbstore.alloc.Heap;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;

/** The walks that say what memory is held for. They block as {@link Quiescence#atRest} does. */
final class Retention {
    private Retention() {}

    static Map<String, Long> bytesByMap(Engine engine) {
        Heap heap = engine.heap;
        return engine.quiescence.atRest(versions -> {
            long current = Arrays.stream(versions)
                    .boxed()
                    .max(Comparator.comparingLong(version -> VersionRoot.number(heap, version)))
                    .orElseThrow();
            return Census.measure(
                    engine.catalog,
                    VersionRoot.roots(heap, current),
                    VersionRoot.names(heap, current),
                    root -> Footprint.reachableBytes(heap, root));
        });
    }

    static long retainedBytes(Engine engine, long viewId) {
        engine.requireOpen();
        if (!isLastHolder(engine, snapshot(engine, viewId))) {
            return 0;
        }
        if (engine.reclamation == Reclamation.RCU) {
            throw new IllegalStateException("Under RCU a commit to " + engine + " is waiting for snapshot " + viewId
                    + ", and measuring would wait for that commit. The snapshot keeps what the commit replaced.");
        }
        return engine.quiescence.atRest(versions -> {
            // If the snapshot closes after this, its version is collected only when the walk has ended.
            OpenViews.Reading view = snapshot(engine, viewId);
            return isLastHolder(engine, view) ? Footprint.exclusiveBytes(engine.heap, view.base()) : 0L;
        });
    }

    private static boolean isLastHolder(Engine engine, OpenViews.Reading view) {
        return view.version() < engine.commits.get()
                && OpenViews.read(engine)
                        .noneMatch(other ->
                                other.id() != view.id() && !other.isWriter() && other.version() == view.version());
    }

    private static OpenViews.Reading snapshot(Engine engine, long viewId) {
        List<OpenViews.Reading> found = OpenViews.read(engine)
                .filter(view -> view.id() == viewId && !view.isWriter())
                .toList();
        if (found.isEmpty()) {
            throw new IllegalArgumentException("No open snapshot of " + engine + " has the id " + viewId
                    + ". It may have closed, or be a transaction: see the attribute Views.");
        }
        return found.get(0);
    }
}
