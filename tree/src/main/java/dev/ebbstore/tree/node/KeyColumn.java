package dev.ebbstore.tree.node;

import java.nio.ByteBuffer;

/** A column in strictly rising order, right after the node's header. */
public interface KeyColumn extends Column {
    /** The key's index, or the complement of the index that it would get. */
    int search(ByteBuffer buffer, int node, Cell key);

    /** The child of a branch to follow for a key. */
    default int route(ByteBuffer buffer, int node, Cell key) {
        return Branch.route(search(buffer, node, key));
    }

    /** Lowers a bound to the key that takes the least room and is still above {@code below}. */
    void shorten(Cell bound, Cell below);

    /** Lowers a branch's first key, which bounds nothing, if as it is it would make the others take more room. */
    default void shortenFirst(Cells bounds, int count) {}

    /**
     * Whether a bound may become a branch's second key. The first key bounds nothing, so the first child may hold lower
     * ones, and yet the keys must stay in order. {@link #lowerFirst} follows the change.
     */
    default boolean maySecond(ByteBuffer buffer, int node, Cell bound) {
        int result = search(buffer, node, bound);
        return result != 0 && result != ~0;
    }

    /** Makes a branch's first key as low as it can be in place. */
    default void lowerFirst(ByteBuffer buffer, int node) {}

    /**
     * Guesses whether a key that is added or removed between two others of a leaf belongs to a series.
     *
     * @param below the index of the next lower key, or -1
     * @param above the index of the next higher key, or the leaf's count
     */
    default Trend trend(ByteBuffer buffer, int node, Cell key, int below, int above) {
        if (above == Node.count(buffer, node)) {
            return Trend.RISING;
        }
        return below < 0 ? Trend.FALLING : Trend.NONE;
    }
}
