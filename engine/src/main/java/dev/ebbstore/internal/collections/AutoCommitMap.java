package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.collections.EntryUpdate.Kind;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.Updates;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.tree.Tree;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A {@link RangeMap} in which each call has a snapshot or a transaction of its own, and so is atomic. Thread-safe. */
public final class AutoCommitMap<K, V> extends RangeMap<K, V, ConcurrentNavigableMap<K, V>>
        implements ConcurrentNavigableMap<K, V> {
    private final Views views;

    /** The object by which users know the store. It must stay reachable, since this map may be all that they keep. */
    private final Object store;

    /** False only in the twin that {@link #withOneSync} makes, which serves one thread. */
    private final boolean waitsForDisk;

    private boolean owesSync;

    public AutoCommitMap(TypedMap<K, V> typed, Views views, Object store) {
        this(new MapRange<>(typed, new Bounds(), true), views, store, true);
    }

    private AutoCommitMap(MapRange<K, V> range, Views views, Object store, boolean waitsForDisk) {
        super(range);
        this.views = views;
        this.store = store;
        this.waitsForDisk = waitsForDisk;
    }

    @Override
    <T> @Nullable T read(Step<T> step) {
        try (View now = views.snapshot(store);
                Access access = now.enter(typed.map)) {
            return step.apply(access);
        }
    }

    @Override
    <T> @Nullable T write(Step<T> step) {
        return Updates.run(views, store, tx -> {
            if (!waitsForDisk) {
                tx.process.syncLater();
                owesSync = true;
            }
            try (Access access = tx.enter(typed.map)) {
                return step.apply(access);
            }
        });
    }

    @Override
    boolean withOneSync(Predicate<RangeMap<K, V, ?>> changes) {
        AutoCommitMap<K, V> unsynced = new AutoCommitMap<>(range, views, store, false);
        try {
            return changes.test(unsynced);
        } finally {
            // Also after a failure, since the changes before it stay.
            if (unsynced.owesSync) {
                views.awaitDurable();
            }
        }
    }

    @Override
    ConcurrentNavigableMap<K, V> over(MapRange<K, V> part) {
        return new AutoCommitMap<>(part, views, store, true);
    }

    @Override
    Iterator<K> keyIterator() {
        return WeakIterator.ofKeys(this);
    }

    @Override
    Iterator<V> valueIterator() {
        return WeakIterator.ofValues(this);
    }

    @Override
    Iterator<Entry<K, V>> entryIterator() {
        return WeakIterator.ofEntries(this);
    }

    /** Each read makes a new object, so one that is equal only to itself, such as an array, is judged by its bytes. */
    @Override
    @SuppressWarnings("unchecked") // It is of a class that the codec has just returned.
    public boolean matches(@Nullable V stored, @Nullable Object expected) {
        if (stored == null || expected == null) {
            return false;
        }
        if (stored.equals(expected)) {
            return true;
        }
        try {
            return !typed.values.isNumber
                    && stored.getClass().isInstance(expected)
                    && Tree.compare(typed.values.encode(stored), typed.values.encode((V) expected)) == 0;
        } catch (IllegalArgumentException hasNoEncoding) {
            return false;
        }
    }

    @Override
    public boolean containsValue(Object value) {
        Objects.requireNonNull(value, "value");
        try (View now = views.snapshot(store)) {
            for (V stored : new ViewMap<>(range, now).values()) {
                if (matches(stored, value)) {
                    return true;
                }
            }
            return false;
        }
    }

    @Override
    public @Nullable V putIfAbsent(K key, V value) {
        return update(Kind.PUT_IF_ABSENT, key, Objects.requireNonNull(value, "value"), null).before;
    }

    @Override
    public @Nullable V replace(K key, V value) {
        return update(Kind.REPLACE, key, Objects.requireNonNull(value, "value"), null).before;
    }

    @Override
    public boolean replace(K key, V expected, V value) {
        Objects.requireNonNull(expected, "expected");
        return update(Kind.REPLACE_IF_MATCHES, key, Objects.requireNonNull(value, "value"), expected).changed;
    }

    @Override
    public boolean remove(Object key, @Nullable Object expected) {
        return update(Kind.REMOVE_IF_MATCHES, key, null, expected).changed;
    }

    @Override
    public @Nullable V compute(K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> remap) {
        return update(Kind.COMPUTE, key, null, Objects.requireNonNull(remap, "remap")).after;
    }

    @Override
    public @Nullable V computeIfAbsent(K key, Function<? super K, ? extends @Nullable V> make) {
        Objects.requireNonNull(make, "make");
        // A cache mostly hits, and then waits for no writer.
        V present = get(key);
        return present != null ? present : compute(key, (same, old) -> old != null ? old : make.apply(key));
    }

    @Override
    public @Nullable V computeIfPresent(K key, BiFunction<? super K, ? super V, ? extends @Nullable V> remap) {
        Objects.requireNonNull(remap, "remap");
        return compute(key, (same, old) -> old == null ? null : remap.apply(key, old));
    }

    @Override
    public @Nullable V merge(K key, V value, BiFunction<? super V, ? super V, ? extends @Nullable V> combine) {
        Objects.requireNonNull(value, "value");
        return update(Kind.MERGE, key, value, Objects.requireNonNull(combine, "combine")).after;
    }

    @Override
    public void putAll(Map<? extends K, ? extends V> entries) {
        // The source is read once, and not while other writers wait.
        List<Entry<K, V>> copy = new ArrayList<>();
        entries.forEach((key, value) -> copy.add(new SimpleImmutableEntry<>(key, value)));
        write(access -> {
            copy.forEach(entry -> typed.put(access, range.encodeCovered(access, entry.getKey()), entry.getValue()));
            return null;
        });
    }

    @Override
    public void replaceAll(BiFunction<? super K, ? super V, ? extends V> remap) {
        Objects.requireNonNull(remap, "remap");
        views.write(store, tx -> new ViewMap<>(range, tx).replaceAll(remap));
    }
}
