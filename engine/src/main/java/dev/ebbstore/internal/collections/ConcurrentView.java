package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.map.TypedMap;
import dev.ebbstore.internal.map.Updates;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.internal.view.Views;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentNavigableMap;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A map in which each call opens a snapshot or a transaction of its own, and so is atomic. A caller's function runs
 * inside the transaction but outside any {@link Access}. Thread-safe.
 */
public final class ConcurrentView<K, V> extends SpanMap<K, V, ConcurrentNavigableMap<K, V>>
        implements ConcurrentNavigableMap<K, V> {
    private final Views views;

    /** The object by which users know the store. This map may be all that they keep of it. */
    private final Object store;

    public ConcurrentView(TypedMap<K, V> owner, Views views, Object store) {
        this(new Span<>(owner, new Bounds(), true), views, store);
    }

    private ConcurrentView(Span<K, V> span, Views views, Object store) {
        super(span);
        this.views = views;
        this.store = store;
    }

    @Override
    <T> @Nullable T reading(Step<T> step) {
        try (View now = views.snapshot(store)) {
            return in(now, step);
        }
    }

    @Override
    <T> @Nullable T writing(Step<T> step) {
        return Updates.run(views, store, tx -> in(tx, step));
    }

    @Override
    ConcurrentNavigableMap<K, V> over(Span<K, V> part) {
        return new ConcurrentView<>(part, views, store);
    }

    @Override
    public boolean containsValue(Object value) {
        Objects.requireNonNull(value, "value");
        return Boolean.TRUE.equals(reading(access -> {
            Scratch scratch = access.scratch();
            for (TreeCursor at = span.walk(access, null); at != null; at = span.step(at, scratch)) {
                if (matches(owner.values.decode(scratch.decoder, at.value(scratch.value)), value)) {
                    return true;
                }
            }
            return false;
        }));
    }

    @Override
    public @Nullable V putIfAbsent(K key, V value) {
        Objects.requireNonNull(value, "value");
        return writing(access -> {
            Cell encoded = span.admit(access, key);
            V old = span.valueOf(access, encoded);
            if (old == null) {
                owner.put(access, encoded, value);
            }
            return old;
        });
    }

    @Override
    public @Nullable V replace(K key, V value) {
        Objects.requireNonNull(value, "value");
        return writing(access -> {
            Cell encoded = span.admit(access, key);
            V old = span.valueOf(access, encoded);
            if (old != null) {
                owner.put(access, encoded, value);
            }
            return old;
        });
    }

    @Override
    public boolean replace(K key, V expected, V value) {
        Objects.requireNonNull(expected, "expected");
        Objects.requireNonNull(value, "value");
        return Boolean.TRUE.equals(writing(access -> {
            Cell encoded = span.admit(access, key);
            boolean matches = matches(span.valueOf(access, encoded), expected);
            if (matches) {
                owner.put(access, encoded, value);
            }
            return matches;
        }));
    }

    @Override
    public boolean remove(Object key, @Nullable Object expected) {
        return Boolean.TRUE.equals(writing(access -> {
            Cell within = span.within(access, key);
            return within != null
                    && matches(span.valueOf(access, within), expected)
                    && access.edits().remove(owner.map, within);
        }));
    }

    @Override
    public @Nullable V compute(K key, BiFunction<? super K, ? super @Nullable V, ? extends @Nullable V> remap) {
        Objects.requireNonNull(remap, "remap");
        return Updates.run(views, store, tx -> {
            V old = in(tx, access -> span.valueOf(access, span.within(access, key)));
            V next = remap.apply(key, old);
            if (next != null) {
                try (Access access = tx.enter(owner.map)) {
                    owner.put(access, span.admit(access, key), next);
                }
            } else if (old != null) {
                owner.remove(tx, key);
            }
            return next;
        });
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
        Objects.requireNonNull(combine, "combine");
        return compute(key, (same, old) -> old == null ? value : combine.apply(old, value));
    }

    @Override
    public void putAll(Map<? extends K, ? extends V> entries) {
        // The source is read once, and not while other writers wait.
        List<Entry<K, V>> copy = new ArrayList<>();
        entries.forEach((key, value) -> copy.add(new SimpleImmutableEntry<>(key, value)));
        writing(access -> {
            for (Entry<K, V> entry : copy) {
                owner.put(access, span.admit(access, entry.getKey()), entry.getValue());
            }
            return null;
        });
    }

    @Override
    public void replaceAll(BiFunction<? super K, ? super V, ? extends V> remap) {
        Objects.requireNonNull(remap, "remap");
        views.write(store, tx -> {
            Cell last = new Cell();
            Entry<K, V> entry = in(tx, access -> next(access, null, last));
            while (entry != null) {
                owner.put(tx, entry.getKey(), remap.apply(entry.getKey(), entry.getValue()));
                entry = in(tx, access -> next(access, last, last));
            }
        });
    }

    @Override
    public NavigableSet<K> navigableKeySet() {
        return new ConcurrentParts.Keys<>(this);
    }

    @Override
    public Collection<V> values() {
        return new ConcurrentParts.Values<>(this);
    }

    @Override
    public Set<Entry<K, V>> entrySet() {
        return new ConcurrentParts.Entries<>(this);
    }

    /** Each read makes a new object, so one that is equal only to itself, such as an array, is judged by its bytes. */
    @SuppressWarnings("unchecked") // It is of a class that the codec has just returned.
    boolean matches(@Nullable V stored, @Nullable Object expected) {
        if (stored == null || expected == null) {
            return false;
        }
        if (stored.equals(expected)) {
            return true;
        }
        try {
            return stored.getClass().isInstance(expected)
                    && Tree.compare(owner.values.encode(stored), owner.values.encode((V) expected)) == 0;
        } catch (IllegalArgumentException hasNoEncoding) {
            return false;
        }
    }

    private <T> @Nullable T in(View view, Step<T> step) {
        try (Access access = view.enter(owner.map)) {
            return step.apply(access);
        }
    }

    /** The entry after a key, or the first. Its encoded key is copied to a cell. */
    private @Nullable Entry<K, V> next(Access access, @Nullable Cell after, Cell into) {
        Cell key = span.first(access, after, false);
        return key == null ? null : span.entryOf(access, into.set(key));
    }
}
