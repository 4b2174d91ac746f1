package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.TypedScan;
import dev.ebbstore.internal.view.View;
import java.util.Iterator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A {@link RangeMap} whose calls all run in one view. It is read-only if that is a snapshot. */
public final class ViewMap<K, V> extends RangeMap<K, V, NavigableMap<K, V>> {
    final View view;

    ViewMap(MapRange<K, V> range, View view) {
        super(range);
        this.view = view;
    }

    /** A map that ends with the view's present opening, even if a client opens that view again. */
    public static <K, V> ViewMap<K, V> of(TypedMap<K, V> typed, View view, Bounds bounds) {
        View pinned = view.pinned();
        pinned.enter(typed.map).close(); // A view that is closed, or of another store, is refused at once.
        return new ViewMap<>(new MapRange<>(typed, bounds, true), pinned);
    }

    public ViewMap<K, V> reversed() {
        return new ViewMap<>(range.reversed(), view);
    }

    @Override
    <T> @Nullable T read(Step<T> step) {
        try (Access access = view.enter(typed.map)) {
            return step.apply(access);
        }
    }

    @Override
    <T> @Nullable T write(Step<T> step) {
        if (!view.isTransaction) {
            throw new UnsupportedOperationException("A snapshot is read-only. Change " + typed + " in a transaction.");
        }
        return read(step);
    }

    @Override
    boolean withOneSync(Predicate<RangeMap<K, V, ?>> changes) {
        return changes.test(this);
    }

    @Override
    NavigableMap<K, V> over(MapRange<K, V> part) {
        return new ViewMap<>(part, view);
    }

    @Override
    Iterator<K> keyIterator() {
        return new ViewIterator<>(this, TypedScan::key);
    }

    @Override
    Iterator<V> valueIterator() {
        return new ViewIterator<>(this, TypedScan::value);
    }

    @Override
    Iterator<Entry<K, V>> entryIterator() {
        return new ViewIterator<>(this, cursor -> LiveEntry.of(this, cursor.key(), cursor::value));
    }

    @Override
    public boolean matches(@Nullable V stored, @Nullable Object expected) {
        return expected != null && expected.equals(stored);
    }

    @Override
    public void putAll(Map<? extends K, ? extends V> entries) {
        entries.forEach(this::overwrite);
    }

    @Override
    public void replaceAll(BiFunction<? super K, ? super V, ? extends V> remap) {
        Objects.requireNonNull(remap, "remap");
        forEach((key, value) -> overwrite(key, remap.apply(key, value)));
    }
}
