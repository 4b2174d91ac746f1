package dev.ebbstore.internal.map;

import dev.ebbstore.Codec;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.DirectCodec;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.codec.FixedCodec;
import dev.ebbstore.internal.codec.RawCodec;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.StoredValue;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The keys or the values of an {@link OrderedMap}: converts them to and from the tree's cells. */
public final class Field<T> {
    public final Codec<T> codec;
    public final boolean isNumber;

    /** The same codec, if it can copy straight to and from the store's pages. */
    final @Nullable DirectCodec<T> direct;

    private final MapHandle map;
    private final boolean isKey;

    private Field(Codec<T> codec, MapHandle map, boolean isKey, boolean isNumber) {
        this.codec = codec;
        this.direct = codec instanceof DirectCodec<T> plain ? plain : null;
        this.map = map;
        this.isKey = isKey;
        this.isNumber = isNumber;
    }

    public static <K> Field<K> keys(MapHandle map, Codec<K> codec) {
        return new Field<>(codec, map, true, map.type.keys() == Tree.Keys.LONG);
    }

    public static <V> Field<V> values(MapHandle map, Codec<V> codec) {
        return new Field<>(codec, map, false, map.type.values() == Tree.Values.LONG);
    }

    public Cell encode(Encoder encoder, T item, Cell into) {
        if (isNumber) {
            return into.setWord((Long) Objects.requireNonNull(item, isKey ? "key" : "value"));
        }
        return encoder.encode(codec, item, isKey, into);
    }

    /** For a caller that has no scratch space. */
    public Cell encode(T item) {
        return encode(new Encoder(), item, new Cell());
    }

    /** As {@link #decode}, and returns the encoded length. The codec of numbers refuses, so their cell is not read. */
    public int decodeInto(Decoder decoder, Cell cell, T target) {
        if (direct != null && cell.word() != Ref.NULL && direct.trusts(target)) {
            int length = Blob.length(map.heap, cell.word());
            direct.prepare(target, length);
            Blob.read(map.heap, cell.word(), direct, target);
            return length;
        }
        load(cell);
        return direct != null
                ? direct.fill(target, cell.bytes(), 0, cell.length())
                : decoder.decodeInto(codec, cell.bytes(), 0, cell.length(), target);
    }

    /** A large value is fetched here, so its version must be held. */
    public T decode(Decoder decoder, Cell cell) {
        if (direct != null) {
            byte[] bytes = new byte[StoredValue.length(map.tree, cell)];
            StoredValue.copy(map.tree, cell, bytes, 0);
            return direct.wrap(bytes);
        }
        return decodeLoaded(decoder, load(cell));
    }

    /** Touches no off-heap memory, so it is safe outside an {@link Access}. */
    public T decodeLoaded(Decoder decoder, Cell cell) {
        return isNumber ? box(cell.word()) : decoder.decode(codec, cell);
    }

    /** Copies the encoded form into an array, and returns its length. Its version must be held. */
    int copy(Cell cell, byte[] into, int offset) {
        if (isNumber) {
            return copyNumber(cell.word(), into, offset);
        }
        int length = StoredValue.length(map.tree, cell);
        RawCodec.requireRoom(length, into.length - offset);
        StoredValue.copy(map.tree, cell, into, offset);
        return length;
    }

    static int copyNumber(long number, byte[] into, int offset) {
        RawCodec.requireRoom(Long.BYTES, into.length - offset);
        FixedCodec.encodeLong(number, into, offset);
        return Long.BYTES;
    }

    @SuppressWarnings("unchecked") // Only Codecs.LONG is stored as numbers.
    public T box(long number) {
        return (T) Long.valueOf(number);
    }

    private Cell load(Cell cell) {
        return isKey ? cell : map.tree.load(cell);
    }
}
