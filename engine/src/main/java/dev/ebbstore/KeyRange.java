package dev.ebbstore;

import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Bounds.End;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.map.Field;
import dev.ebbstore.tree.node.Cell;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Some of an {@link OrderedMap}'s keys, in the map's order. A range whose ends cross is empty. Immutable, if its keys
 * are.
 *
 * @param <K> the type of the keys
 */
public final class KeyRange<K> {
    private final Edge<K> low;
    private final Edge<K> high;

    /** Ranges that the keys must be in too. Which end is the tighter shows only once a codec has encoded them. */
    private final List<KeyRange<K>> within;

    /**
     * One end. With a prefix or components, it stands for the first or last of all the keys that start so.
     *
     * @param key a key or a prefix, or null
     * @param components the leading ones, or null
     */
    @SuppressWarnings("ArrayRecordComponent") // It is never compared or shared.
    private record Edge<K>(End end, @Nullable K key, boolean isPrefix, Object @Nullable [] components) {
        static <K> Edge<K> at(@Nullable K key, boolean inclusive) {
            End end = inclusive ? End.INCLUSIVE : End.EXCLUSIVE;
            return new Edge<>(key == null ? End.NONE : end, key, false, null);
        }

        /** Returns whether the bytes are only a start. */
        boolean encode(Field<K> keys, Encoder encoder, Cell into) {
            if (components != null) {
                return !encoder.encodeLeading(keys.codec, components, into);
            }
            if (key != null && isPrefix) {
                encoder.encodePrefix(keys.codec, key, into);
            } else if (key != null) {
                keys.encode(encoder, key, into);
            }
            return isPrefix;
        }
    }

    private KeyRange(Edge<K> low, Edge<K> high) {
        this(low, high, List.of());
    }

    private KeyRange(Edge<K> low, Edge<K> high, List<KeyRange<K>> within) {
        this.low = low;
        this.high = high;
        this.within = within;
    }

    /**
     * Every key.
     *
     * @param <K> the type of the keys
     * @return the range
     */
    public static <K> KeyRange<K> all() {
        return of(null, false, null, false);
    }

    /**
     * The keys from one to another, both included.
     *
     * @param <K> the type of the keys
     * @param lo the least key
     * @param hi the greatest key
     * @return the range
     */
    public static <K> KeyRange<K> closed(K lo, K hi) {
        return of(Objects.requireNonNull(lo, "lo"), true, Objects.requireNonNull(hi, "hi"), true);
    }

    /**
     * The keys between two ends, each included, left out or absent.
     *
     * @param <K> the type of the keys
     * @param lo the lower end, or null for none
     * @param loInclusive whether that key is within
     * @param hi the upper end, or null for none
     * @param hiInclusive whether that key is within
     * @return the range
     */
    public static <K> KeyRange<K> of(@Nullable K lo, boolean loInclusive, @Nullable K hi, boolean hiInclusive) {
        return new KeyRange<>(Edge.at(lo, loInclusive), Edge.at(hi, hiInclusive));
    }

    /**
     * The keys at or above one.
     *
     * @param <K> the type of the keys
     * @param lo the range's only end
     * @return the range
     */
    public static <K> KeyRange<K> atLeast(K lo) {
        return of(Objects.requireNonNull(lo, "lo"), true, null, false);
    }

    /**
     * The keys above one.
     *
     * @param <K> the type of the keys
     * @param lo the range's only end
     * @return the range
     */
    public static <K> KeyRange<K> greaterThan(K lo) {
        return of(Objects.requireNonNull(lo, "lo"), false, null, false);
    }

    /**
     * The keys at or below one.
     *
     * @param <K> the type of the keys
     * @param hi the range's only end
     * @return the range
     */
    public static <K> KeyRange<K> atMost(K hi) {
        return of(null, false, Objects.requireNonNull(hi, "hi"), true);
    }

    /**
     * The keys below one.
     *
     * @param <K> the type of the keys
     * @param hi the range's only end
     * @return the range
     */
    public static <K> KeyRange<K> lessThan(K hi) {
        return of(null, false, Objects.requireNonNull(hi, "hi"), false);
    }

    /**
     * The keys whose encoding starts with that of the given one. In a pair or a record, only the last part may be
     * incomplete.
     *
     * @param <K> the type of the keys
     * @param prefix such as the start of a string
     * @return the range
     */
    public static <K> KeyRange<K> prefix(K prefix) {
        Edge<K> edge = new Edge<>(End.INCLUSIVE, Objects.requireNonNull(prefix, "prefix"), true, null);
        return new KeyRange<>(edge, edge);
    }

    /**
     * The composite keys whose first part equals the given one, in a map whose keys use {@link Codecs#pair}.
     *
     * @param <A> the type of the first part
     * @param <B> the type of the second part
     * @param first the first part
     * @return the range
     */
    public static <A, B> KeyRange<Pair<A, B>> withFirst(A first) {
        return withLeading(first);
    }

    /**
     * The composite keys whose leading components equal the given ones, in a map whose keys use {@link Codecs#record}
     * or {@link Codecs#pair}. If the components do not fit the keys, the call that takes the range throws
     * {@link IllegalArgumentException}.
     *
     * @param <K> the type of the keys
     * @param first the first component
     * @param more those that follow it, in order
     * @return the range
     */
    public static <K> KeyRange<K> withLeading(Object first, Object... more) {
        Object[] components = new Object[1 + more.length];
        components[0] = Objects.requireNonNull(first, "first");
        for (int i = 0; i < more.length; i++) {
            components[i + 1] = Objects.requireNonNull(more[i], "component");
        }
        Edge<K> edge = new Edge<>(End.INCLUSIVE, null, false, components);
        return new KeyRange<>(edge, edge);
    }

    /**
     * The keys from the start of one range to the end of another. So {@code span(all(), withLeading(day))} has the keys
     * up to the last of that day. The other two ends are ignored: to keep within both ranges, use {@link #intersection}.
     *
     * @param <K> the type of the keys
     * @param from gives the lower end
     * @param to gives the upper end
     * @return the range
     */
    public static <K> KeyRange<K> span(KeyRange<K> from, KeyRange<K> to) {
        Edge<K> none = Edge.at(null, false);
        return new KeyRange<>(
                from.low,
                to.high,
                Stream.concat(
                                from.within.stream().map(each -> new KeyRange<>(each.low, none)),
                                to.within.stream().map(each -> new KeyRange<>(none, each.high)))
                        .toList());
    }

    /**
     * The keys that are in both of two ranges. So {@code intersection(withLeading(customer), greaterThan(token))} has
     * only that customer's keys, whatever the token is.
     *
     * @param <K> the type of the keys
     * @param first one range
     * @param second the other
     * @return the range, which is empty if they do not overlap
     */
    public static <K> KeyRange<K> intersection(KeyRange<K> first, KeyRange<K> second) {
        List<KeyRange<K>> within = new ArrayList<>(first.within);
        within.add(new KeyRange<>(second.low, second.high));
        within.addAll(second.within);
        return new KeyRange<>(first.low, first.high, within);
    }

    Bounds encode(Field<K> keys, Encoder encoder, Bounds into) {
        into.highEnd = high.end;
        if (high.encode(keys, encoder, into.high)) {
            into.endAfterExtensions();
        }
        low.encode(keys, encoder, into.low);
        into.lowEnd = low.end;
        for (int i = 0; i < within.size(); i++) {
            into.intersect(within.get(i).encode(keys, encoder, new Bounds()));
        }
        return into;
    }
}
