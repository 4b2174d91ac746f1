package dev.ebbstore;

import dev.ebbstore.internal.collections.ViewMap;
import java.util.Iterator;
import java.util.Map;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * A range of an {@link OrderedMap} in one view, to walk any number of times. It is as thread-safe as that view, and
 * each iterator is for one thread at a time. Once the view is closed, its iterators and streams throw
 * {@link IllegalStateException}, even if a {@link Client} has opened the view again.
 *
 * <p>If its transaction changes the map, a walk goes on from the last key that it returned, so it neither skips nor
 * repeats an entry. On a transaction, {@link Iterator#remove} and {@link Map.Entry#setValue} change the map.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class Entries<K, V> implements Iterable<Map.Entry<K, V>> {
    private final ViewMap<K, V> map;

    Entries(ViewMap<K, V> map) {
        this.map = map;
    }

    /** {@return the same entries in the opposite order} O(1). */
    public Entries<K, V> reversed() {
        return new Entries<>(map.reversed());
    }

    /** {@return an iterator} O(log n), and then amortized O(1) a step. */
    @Override
    public Iterator<Map.Entry<K, V>> iterator() {
        return map.entrySet().iterator();
    }

    /** {@return an ordered spliterator} It costs what {@link #iterator} does. */
    @Override
    public Spliterator<Map.Entry<K, V>> spliterator() {
        return Spliterators.spliteratorUnknownSize(iterator(), Spliterator.ORDERED | Spliterator.NONNULL);
    }

    /** {@return a lazy, sequential stream} It costs what {@link #iterator} does, and needs no closing. */
    public Stream<Map.Entry<K, V>> stream() {
        return StreamSupport.stream(spliterator(), false);
    }
}
