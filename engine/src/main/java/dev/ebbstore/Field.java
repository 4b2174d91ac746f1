package dev.ebbstore;

import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Tree;
import java.util.Objects;

/** The keys or the values of an {@link OrderedMap}: converts them to and from the tree's cells. */
final class Field<T> {
    final Codec<T> codec;
    private final Tree tree;
    private final boolean isKey;
    private final boolean isNumber;

    private Field(Codec<T> codec, Tree tree, boolean isKey, boolean isNumber) {
        this.codec = codec;
        this.tree = tree;
        this.isKey = isKey;
        this.isNumber = isNumber;
    }

    static <K> Field<K> keys(MapHandle map, Codec<K> codec) {
        return new Field<>(codec, map.tree, true, false);
    }

    static <V> Field<V> values(MapHandle map, Codec<V> codec) {
        return new Field<>(codec, map.tree, false, map.type.values() == Tree.Values.LONG);
    }

    Cell encode(ByteSink sink, T item, Cell into) {
        if (isNumber) {
            return into.setWord((Long) Objects.requireNonNull(item, "value"));
        }
        return sink.encode(codec, item, isKey, into);
    }

    /** For a caller that has no scratch space. */
    Cell encode(T item) {
        return encode(new ByteSink(), item, new Cell());
    }

    /** As {@link #decode}, and returns the encoded length. The codec of numbers refuses, so their cell is not read. */
    int decodeInto(ByteSource source, Cell cell, T target) {
        return source.decodeInto(codec, isKey ? cell : tree.load(cell), target);
    }

    /** A large value is fetched here, so its version must be held. */
    T decode(ByteSource source, Cell cell) {
        return decodeLoaded(source, isKey ? cell : tree.load(cell));
    }

    /** Touches no off-heap memory, so it is safe outside an {@link Access}. */
    @SuppressWarnings("unchecked") // Only Codecs.LONG is stored as numbers.
    T decodeLoaded(ByteSource source, Cell cell) {
        return isNumber ? (T) Long.valueOf(cell.word()) : source.decode(codec, cell);
    }
}
