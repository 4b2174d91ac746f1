package dev.ebbstore.internal.map;

import dev.ebbstore.Codec;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.codec.Evolving;
import dev.ebbstore.internal.codec.Shape;
import dev.ebbstore.internal.codec.ShapeChanges;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What the handles of a store's evolving maps know of their {@link ShapeHistory}. A codec runs without a view, so it
 * asks here for a shape. Shapes that this store adds are noted before any entry has them. Those that come from a leader
 * or another process are read when their first entry is met. Thread-safe.
 */
public final class OpenShapes {
    private final Views views;
    private final Map<Long, OfMap> byMapId = new ConcurrentHashMap<>();

    /** The size at which the entries of dropped maps are next removed. */
    private volatile int nextSweep = 64;

    /** What all handles of one map share. */
    private static final class OfMap {
        /** It only grows, since a snapshot may have entries of a history that a leader has since replaced. */
        final Map<Integer, Shape> byFingerprint = new ConcurrentHashMap<>();

        /** The shapes that handles write. */
        final Set<Shape> written = ConcurrentHashMap.newKeySet();

        volatile List<Shape> history = List.of();

        void learn(List<Shape> shapes) {
            if (!shapes.isEmpty() && !shapes.equals(history)) {
                history = shapes;
                shapes.forEach(shape -> byFingerprint.put(shape.fingerprint(), shape));
            }
        }
    }

    OpenShapes(Views views) {
        this.views = views;
    }

    /** The codec for a handle of a map with this history. Only an {@link Evolving} one needs more than itself. */
    <V> Codec<V> bind(Access access, MapHandle map, List<Shape> history, Codec<V> codec) {
        List<Shape> own = Evolving.shapesOf(codec);
        OfMap known = of(access, map);
        known.written.addAll(own);
        known.learn(history);
        return codec instanceof Evolving<V> evolving
                ? evolving.readingAlso(fingerprint -> find(known, map, own.get(own.size() - 1), fingerprint))
                : codec;
    }

    /** The codec for a map that this transaction has just made as a copy of another. */
    public <V> Codec<V> bindCopy(View tx, MapHandle copy, Codec<V> codec) {
        if (!copy.type.isEvolving()) {
            return codec;
        }
        try (Access access = tx.enter()) {
            return bind(access, copy, ShapeHistory.of(access, copy.name), codec);
        }
    }

    /** Runs a change by which a map takes entries from another, and gives it their shapes too. */
    public void merging(View tx, MapHandle map, MapHandle other, Runnable change) {
        String name = null;
        List<Shape> joined = List.of();
        if (map.type.isEvolving() && map.type.equals(other.type) && map.catalog == other.catalog) {
            try (Access access = tx.enter(map)) {
                name = ShapeHistory.currentName(access, map);
                String otherName = ShapeHistory.currentName(access, other);
                List<Shape> own = name == null ? List.of() : ShapeHistory.of(access, name);
                joined = otherName == null ? own : ShapeHistory.joined(own, ShapeHistory.of(access, otherName));
                of(access, map).learn(joined);
                name = joined.equals(own) ? null : name;
            }
        }
        change.run();
        if (name != null) {
            try (Access access = tx.enter(map)) {
                ShapeHistory.put(access, name, joined);
            }
        }
    }

    /**
     * Puts back the shapes of open handles, after a leader's message has replaced the histories. Otherwise a follower
     * that takes over would write entries that no other class could read.
     */
    public void keepAfterMessage(View tx) {
        if (byMapId.isEmpty()) {
            return;
        }
        try (Access access = tx.enter()) {
            for (MapRecord map : access.maps()) {
                OfMap known = byMapId.get(map.id());
                if (known != null) {
                    keep(access, map.name(), known);
                }
            }
        }
    }

    private static void keep(Access access, String name, OfMap known) {
        List<Shape> history = ShapeHistory.of(access, name);
        List<Shape> lost = known.written.stream()
                .filter(shape -> !history.isEmpty() && !history.contains(shape))
                .filter(shape -> ShapeChanges.refusal(history, shape).isEmpty())
                .toList();
        if (!lost.isEmpty()) {
            ShapeHistory.put(access, name, ShapeHistory.endingIn(lost, history));
        }
    }

    private @Nullable Shape find(OfMap known, MapHandle map, Shape own, int fingerprint) {
        if (!known.byFingerprint.containsKey(fingerprint)) {
            try (View now = views.snapshot(null);
                    Access access = now.enter()) {
                String name = ShapeHistory.currentName(access, map);
                known.learn(name == null ? List.of() : ShapeHistory.of(access, name));
            }
        }
        // A handle outlives a conversion if that was done by a leader, and may then be as unfit as a new one would be.
        List<Shape> history = known.history;
        String refusal = history.isEmpty() || history.contains(own) ? "" : ShapeChanges.refusal(history, own);
        if (!refusal.isEmpty()) {
            throw MapOpener.refusal(map.name, refusal);
        }
        return known.byFingerprint.get(fingerprint);
    }

    private OfMap of(Access access, MapHandle map) {
        if (byMapId.size() >= nextSweep) {
            // A higher id may be that of a map which another transaction is making.
            Set<Long> alive = access.maps().stream().map(MapRecord::id).collect(Collectors.toSet());
            byMapId.keySet().removeIf(id -> id < map.id && !alive.contains(id));
            nextSweep = 2 * byMapId.size() + 64;
        }
        return Objects.requireNonNull(byMapId.computeIfAbsent(map.id, id -> new OfMap()));
    }
}
