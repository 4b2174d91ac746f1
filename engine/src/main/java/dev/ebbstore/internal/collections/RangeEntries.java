package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.collections.EntryUpdate.Kind;
import java.util.AbstractSet;
import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Predicate;

/** The entries of a {@link RangeMap}. */
final class RangeEntries<K, V> extends AbstractSet<Map.Entry<K, V>> {
    private final RangeMap<K, V, ?> map;

    RangeEntries(RangeMap<K, V, ?> map) {
        this.map = map;
    }

    @Override
    public Iterator<Map.Entry<K, V>> iterator() {
        return map.entryIterator();
    }

    @Override
    public Spliterator<Map.Entry<K, V>> spliterator() {
        return map.spliterator(this, Spliterator.DISTINCT);
    }

    @Override
    public int size() {
        return map.size();
    }

    @Override
    public boolean contains(Object item) {
        return item instanceof Map.Entry<?, ?> entry
                && entry.getKey() != null
                && map.matches(map.get(entry.getKey()), entry.getValue());
    }

    @Override
    public boolean remove(Object item) {
        if (!(item instanceof Map.Entry<?, ?> entry) || entry.getKey() == null) {
            return false;
        }
        if (entry instanceof LiveEntry.Unreadable<?, ?>) {
            return map.update(Kind.REMOVE_IF_UNREADABLE, entry.getKey(), null, null).changed;
        }
        return map.remove(entry.getKey(), entry.getValue());
    }

    /** In a concurrent map, an entry that has changed since it was tested stays. */
    @Override
    public boolean removeIf(Predicate<? super Map.Entry<K, V>> test) {
        Objects.requireNonNull(test, "test");
        if (!map.isConcurrent()) {
            return super.removeIf(test);
        }
        return map.withOneSync(unsynced -> {
            boolean removed = false;
            for (Map.Entry<K, V> entry : this) {
                removed |= test.test(entry) && unsynced.entrySet().remove(entry);
            }
            return removed;
        });
    }

    @Override
    public boolean removeAll(Collection<?> items) {
        return map.removeAll(RangeMap::entrySet, items);
    }

    @Override
    public boolean retainAll(Collection<?> items) {
        Objects.requireNonNull(items, "items");
        return removeIf(entry -> !items.contains(entry));
    }

    @Override
    public void clear() {
        map.clear();
    }
}
