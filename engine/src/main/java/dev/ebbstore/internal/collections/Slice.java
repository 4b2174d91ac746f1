package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Bounds.End;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.TypedScan;
import dev.ebbstore.internal.map.WholeMap;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.node.Cell;
import java.util.AbstractMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A range of a map in one view and one direction: what the collection views stand on. Immutable. */
public final class Slice<K, V> {
    final TypedMap<K, V> owner;
    final View view;
    final boolean ascending;
    private final Bounds bounds;

    private Slice(TypedMap<K, V> owner, View view, Bounds bounds, boolean ascending) {
        this.owner = owner;
        this.view = view;
        this.bounds = bounds;
        this.ascending = ascending;
    }

    public static <K, V> Slice<K, V> of(TypedMap<K, V> owner, View view, Bounds bounds) {
        View twin = view.pinned();
        try (Access access = twin.enter(owner.map)) {
            return new Slice<>(owner, twin, bounds, true);
        }
    }

    public Slice<K, V> reversed() {
        return new Slice<>(owner, view, bounds, !ascending);
    }

    /** The part from a key on, in this direction. */
    Slice<K, V> from(Cell key, boolean inclusive) {
        return narrowed(key, inclusive, ascending);
    }

    /** The part up to a key, in this direction. */
    Slice<K, V> upTo(Cell key, boolean inclusive) {
        return narrowed(key, inclusive, !ascending);
    }

    boolean covers(Cell key) {
        return !bounds.excludes(key, true, false) && !bounds.excludes(key, false, false);
    }

    /** Whether a range could end at this key and stay within. One that leaves it out may end where this does. */
    boolean allowsEnd(Cell key, boolean inclusive) {
        return !bounds.excludes(key, true, !inclusive) && !bounds.excludes(key, false, !inclusive);
    }

    public long size() {
        try (Access access = view.enter(owner.map)) {
            return Queries.count(owner.map, access, bounds);
        }
    }

    public void clear() {
        try (Access access = writer().enter(owner.map)) {
            WholeMap.removeRange(owner.map, access, bounds);
        }
    }

    public TypedScan<K, V> cursor() {
        TypedScan<K, V> cursor = new TypedScan<>(owner, view, ascending);
        cursor.seek(view, bounds);
        return cursor;
    }

    /** Starts a cursor of this slice again, after one of its keys, or with null from the beginning. */
    void resume(TypedScan<K, V> cursor, @Nullable Cell after) {
        cursor.seek(
                view,
                (whole, keys, encoder, rest) -> {
                    rest.set(whole);
                    if (after != null) {
                        rest.key(ascending).set(after);
                        rest.setEnd(ascending, End.EXCLUSIVE);
                    }
                    return rest;
                },
                bounds);
    }

    @Nullable
    K firstKey() {
        try (Access access = view.enter(owner.map)) {
            return owner.decode(access, Queries.edge(owner.map, access, bounds, ascending));
        }
    }

    Map.@Nullable Entry<K, V> firstEntry(boolean andRemove) {
        try (Access access = (andRemove ? writer() : view).enter(owner.map)) {
            K key = owner.decode(access, Queries.edge(owner.map, access, bounds, ascending));
            if (key == null) {
                return null;
            }
            Scratch scratch = access.scratch();
            Map.Entry<K, V> entry =
                    Map.entry(key, owner.values.decode(scratch.decoder, Queries.valueAtEdge(owner.map, access)));
            if (andRemove) {
                access.edits().remove(owner.map, scratch.key);
            }
            return entry;
        }
    }

    /** The cursor's entry, as one whose {@code setValue} writes through. */
    public Map.Entry<K, V> liveEntry(TypedScan<K, V> cursor) {
        return new AbstractMap.SimpleEntry<>(cursor.key(), cursor.value()) {
            @Override
            public V setValue(V value) {
                owner.put(writer(), getKey(), value);
                return super.setValue(value);
            }
        };
    }

    View writer() {
        if (view.isTransaction) {
            return view;
        }
        throw new UnsupportedOperationException("A snapshot is read-only. Change " + owner + " in a transaction.");
    }

    void requireOpen() {
        view.requireOpen(view.ticket());
    }

    private Slice<K, V> narrowed(Cell key, boolean inclusive, boolean lowSide) {
        if (bounds.excludes(key, lowSide, false)) {
            return this;
        }
        Bounds narrow = new Bounds().set(bounds);
        narrow.key(lowSide).set(key);
        narrow.setEnd(lowSide, inclusive ? End.INCLUSIVE : End.EXCLUSIVE);
        return new Slice<>(owner, view, narrow, ascending);
    }
}
