package dev.ebbstore.internal.collections;

import java.util.AbstractCollection;
import java.util.Collection;
import java.util.Iterator;
import java.util.Objects;
import java.util.Spliterator;
import java.util.function.Predicate;

/** The values of a {@link RangeMap}. */
final class RangeValues<K, V> extends AbstractCollection<V> {
    private final RangeMap<K, V, ?> map;

    RangeValues(RangeMap<K, V, ?> map) {
        this.map = map;
    }

    @Override
    public Iterator<V> iterator() {
        return map.valueIterator();
    }

    @Override
    public Spliterator<V> spliterator() {
        return map.spliterator(this, 0);
    }

    @Override
    public int size() {
        return map.size();
    }

    @Override
    public boolean contains(Object value) {
        return map.containsValue(value);
    }

    @Override
    public boolean removeIf(Predicate<? super V> test) {
        Objects.requireNonNull(test, "test");
        return map.entrySet().removeIf(entry -> test.test(entry.getValue()));
    }

    @Override
    public boolean removeAll(Collection<?> items) {
        return removeIf(items::contains);
    }

    @Override
    public boolean retainAll(Collection<?> items) {
        Objects.requireNonNull(items, "items");
        return removeIf(value -> !items.contains(value));
    }

    @Override
    public void clear() {
        map.clear();
    }
}
