package dev.ebbstore.internal.map;

import dev.ebbstore.Codec;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Edits;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.DirectCodec;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiPredicate;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/** A map together with its codecs: the operations that take or give decoded keys and values. Immutable. */
public final class TypedMap<K, V> {
    public final MapHandle map;
    public final Field<K> keys;
    public final Field<V> values;

    public TypedMap(MapHandle map, Codec<K> keyCodec, Codec<V> valueCodec) {
        this.map = map;
        this.keys = Field.keys(map, keyCodec);
        this.values = Field.values(map, valueCodec);
    }

    public @Nullable V get(View view, K key) {
        try (Access access = view.enter(map)) {
            return get(access, encode(access, key));
        }
    }

    public @Nullable V get(Access access, Cell key) {
        Scratch scratch = access.scratch();
        return Queries.find(map, access, key, scratch.value) ? values.decode(scratch.decoder, scratch.value) : null;
    }

    public boolean containsKey(View view, K key) {
        try (Access access = view.enter(map)) {
            return Queries.find(map, access, encode(access, key), null);
        }
    }

    /** Copies the encoded value into an array, and returns its length, or -1 if the key has none. */
    public int read(View view, K key, byte[] into, int offset) {
        try (Access access = view.enter(map)) {
            return find(access, key) ? values.copy(access.scratch().value, into, offset) : -1;
        }
    }

    /** Decodes the value into an object, and returns its encoded length, or -1 if the key has none. */
    public int read(View view, K key, V into) {
        try (Access access = view.enter(map)) {
            return read(access, encode(access, key), into);
        }
    }

    public int read(Access access, Cell key, V into) {
        Scratch scratch = access.scratch();
        return Queries.find(map, access, key, scratch.value)
                ? values.decodeInto(scratch.decoder, scratch.value, into)
                : -1;
    }

    public void put(View tx, K key, V value) {
        try (Access access = tx.enter(map)) {
            put(access, encode(access, key), value);
        }
    }

    /** A large value in a plain buffer goes straight to its pages. Any other is first encoded on the Java heap. */
    public void put(Access access, Cell key, V value) {
        Scratch scratch = access.scratch();
        Edits edits = access.edits();
        DirectCodec<V> direct = values.direct;
        if (direct != null && direct.trusts(Objects.requireNonNull(value, "value"))) {
            int start = direct.start(value);
            int length = direct.end(value) - start;
            if (length > Tree.MAX_INLINE_BYTES && length <= Tree.MAX_VALUE_BYTES) {
                long blob = edits.storeBlob(direct, value, start, length);
                try {
                    edits.put(map, key, scratch.value.setWord(blob));
                } finally {
                    access.changes().allocator().release(blob);
                }
                return;
            }
        }
        edits.put(map, key, values.encode(scratch.encoder, value, scratch.value));
    }

    public void merge(View tx, K key, V value, BinaryOperator<V> combine) {
        try (Access access = tx.enter(map)) {
            Scratch scratch = access.scratch();
            V merged = find(access, key) ? combine.apply(values.decode(scratch.decoder, scratch.value), value) : value;
            put(access, scratch.key, merged);
        }
    }

    public boolean remove(View tx, K key) {
        try (Access access = tx.enter(map)) {
            return access.edits().remove(map, encode(access, key));
        }
    }

    public void putAll(
            View tx, Iterable<? extends Map.Entry<? extends K, ? extends V>> entries, BinaryOperator<V> combine) {
        Combiner combiner = combiner(combine);
        Cells keyCells = new Cells();
        Cells valueCells = new Cells();
        Encoder encoder = new Encoder();
        Cell cell = new Cell();
        // Before the transaction is entered, since the entries may be read from it.
        for (Map.Entry<? extends K, ? extends V> entry : entries) {
            keyCells.add(keys.encode(encoder, entry.getKey(), cell));
            valueCells.add(values.encode(encoder, entry.getValue(), cell));
        }
        WholeMap.putAll(map, tx, keyCells, valueCells, combiner);
    }

    public long removeAll(View tx, Iterable<? extends K> removed) {
        Cells keyCells = new Cells();
        Encoder encoder = new Encoder();
        Cell cell = new Cell();
        for (K key : removed) {
            keyCells.add(keys.encode(encoder, key, cell));
        }
        return WholeMap.removeAll(map, tx, keyCells);
    }

    public long filter(View tx, BiPredicate<? super K, ? super V> keeps) {
        return WholeMap.filter(map, tx, (key, value) -> {
            Decoder decoder = new Decoder();
            return keeps.test(keys.decode(decoder, key), values.decode(decoder, value));
        });
    }

    /** Encodes a key into the scratch cell for keys. */
    public Cell encode(Access access, K key) {
        return keys.encode(access.scratch().encoder, key, access.scratch().key);
    }

    /** Decodes what one of the {@link Queries} found, if anything. */
    public @Nullable K decode(Access access, @Nullable Cell key) {
        return key == null ? null : keys.decode(access.scratch().decoder, key);
    }

    public Combiner combiner(BinaryOperator<V> combine) {
        Objects.requireNonNull(combine, "combine");
        return (editor, left, right) -> {
            Decoder decoder = new Decoder();
            values.encode(
                    new Encoder(), combine.apply(values.decode(decoder, left), values.decode(decoder, right)), left);
            return true;
        };
    }

    /** Leaves the key, and its value if it has one, in the scratch cells. */
    private boolean find(Access access, K key) {
        return Queries.find(map, access, encode(access, key), access.scratch().value);
    }

    @Override
    public String toString() {
        return map.toString();
    }
}
