package dev.ebbstore.testing;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.KeyRange;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.LongFunction;
import java.util.function.LongUnaryOperator;

/** Kinds of entries that load the allocator differently. Each entry is a function of an id and a round. */
public enum EntryShape {
    RISING_LONGS,
    SCATTERED_LONGS,
    SMALL,
    LONG_KEYS,
    MIXED,
    LARGE_VALUES;

    /** One map of some shape. */
    public interface Table {
        void put(Transaction tx, long id, long round);

        boolean remove(Transaction tx, long id);

        long removeRanks(Transaction tx, long from, long to);

        void clear(Transaction tx);

        long size(ReadView view);
    }

    public Table open(Store store, String name) {
        return switch (this) {
            case RISING_LONGS -> new Longs(store.longMap(name), id -> id);
            case SCATTERED_LONGS -> new Longs(store.longMap(name, Aggregate.SUM), EntryShape::scatter);
            case SMALL -> bytes(store, name, id -> key(scatter(id), 16), seed -> 40);
            case LONG_KEYS -> bytes(store, name, id -> longKey(id, 4096), seed -> 8);
            case MIXED ->
                bytes(
                        store,
                        name,
                        id -> key(scatter(id), 8 + below(60, id)),
                        seed -> below(4 << below(11, ~seed), seed));
            case LARGE_VALUES -> bytes(store, name, id -> key(id, 8), seed -> below(50_000, seed));
        };
    }

    /** As {@link #LONG_KEYS}, but no key has more than so many bytes. */
    public static Table withKeysOfUpTo(int mostBytes, Store store, String name) {
        return bytes(store, name, id -> longKey(id, mostBytes), seed -> 8);
    }

    /** A bijection that looks random. */
    public static long scatter(long id) {
        long mixed = (id ^ id >>> 31) * 0x9E37_79B9_7F4A_7C15L;
        return (mixed ^ mixed >>> 29) * 0xBF58_476D_1CE4_E5B9L;
    }

    private static int below(int bound, long seed) {
        return (int) ((scatter(seed + 1) >>> 20) % bound);
    }

    private static byte[] key(long start, int length) {
        byte[] key = new byte[length];
        Arrays.fill(key, (byte) start);
        return ByteBuffer.wrap(key).putLong(start).array();
    }

    /** Neighbours mostly differ only at the end, so that branches need long keys too. */
    private static byte[] longKey(long id, int mostBytes) {
        long family = id / 8;
        byte[] key = key(scatter(family), 16 + below(mostBytes - 15, family));
        return ByteBuffer.wrap(key).putLong(key.length - Long.BYTES, id).array();
    }

    private static Table bytes(Store store, String name, LongFunction<byte[]> keys, LongUnaryOperator valueLengths) {
        return new ByteStrings(store.map(name, Codecs.BYTES, Codecs.BYTES), keys, valueLengths);
    }

    private record Longs(LongMap map, LongUnaryOperator keys) implements Table {
        @Override
        public void put(Transaction tx, long id, long round) {
            map.put(tx, keys.applyAsLong(id), scatter(id + round));
        }

        @Override
        public boolean remove(Transaction tx, long id) {
            return map.remove(tx, keys.applyAsLong(id));
        }

        @Override
        public long removeRanks(Transaction tx, long from, long to) {
            return map.removeRange(
                    tx, map.select(tx, from).orElseThrow(), map.select(tx, to).orElseThrow());
        }

        @Override
        public void clear(Transaction tx) {
            map.clear(tx);
        }

        @Override
        public long size(ReadView view) {
            return map.size(view);
        }
    }

    private record ByteStrings(OrderedMap<byte[], byte[]> map, LongFunction<byte[]> keys, LongUnaryOperator lengths)
            implements Table {
        @Override
        public void put(Transaction tx, long id, long round) {
            map.put(tx, keys.apply(id), new byte[(int) lengths.applyAsLong(id + (round << 32))]);
        }

        @Override
        public boolean remove(Transaction tx, long id) {
            return map.remove(tx, keys.apply(id));
        }

        @Override
        public long removeRanks(Transaction tx, long from, long to) {
            return map.removeRange(tx, KeyRange.closed(map.select(tx, from), map.select(tx, to)));
        }

        @Override
        public void clear(Transaction tx) {
            map.clear(tx);
        }

        @Override
        public long size(ReadView view) {
            return map.size(view);
        }
    }
}
