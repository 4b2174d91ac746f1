package dev.ebbstore;

import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.map.DiffScan;
import dev.ebbstore.internal.map.Field;
import dev.ebbstore.tree.node.Cell;
import org.jspecify.annotations.Nullable;

/**
 * Walks the entries of an {@link OrderedMap} that differ between two snapshots, in key order. Values are compared by
 * their encoded bytes, and decoded only when asked for. It is for one thread at a time, needs no closing, and throws
 * {@link IllegalStateException} once either snapshot is closed.
 *
 * <p>Reading a key or a value takes time in proportion to its bytes.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 */
public final class Diff<K, V> {
    private final DiffScan scan;
    private final Field<K> keys;
    private final Field<V> values;
    private final Decoder decoder = new Decoder();
    private final Cell cell = new Cell();

    /** How an entry differs. */
    public enum Kind {
        /** Only the second snapshot has the key. */
        ADDED,
        /** Only the first snapshot has the key. */
        REMOVED,
        /** Both have the key, with different values. */
        CHANGED
    }

    Diff(DiffScan scan, Field<K> keys, Field<V> values) {
        this.scan = scan;
        this.keys = keys;
        this.values = values;
    }

    /**
     * Moves to the next difference, or at first to the first. O(log n) for each entry written between the snapshots
     * that it passes.
     *
     * @return false at the end
     */
    public boolean next() {
        return scan.next();
    }

    /** {@return how the entry differs} O(1). */
    public Kind kind() {
        return scan.kind();
    }

    /** {@return the entry's key} */
    public K key() {
        return keys.decode(decoder, scan.entry().key());
    }

    /** {@return the value in the first snapshot, or null if the entry was added} */
    public @Nullable V before() {
        return scan.entry().inBefore() ? values.decodeLoaded(decoder, scan.load(scan.walk.before(), cell)) : null;
    }

    /** {@return the value in the second snapshot, or null if the entry was removed} */
    public @Nullable V after() {
        return scan.entry().inAfter() ? values.decodeLoaded(decoder, scan.load(scan.walk.after(), cell)) : null;
    }
}
