package dev.ebbstore.bench.peers;

import dev.ebbstore.bench.data.LongData;

/** A session on a store of {@code long} pairs. */
public interface LongSession extends Session {
    /** In a read: returns a key's value, or {@link LongData#ABSENT}. */
    long get(long key);

    /** In a read: gets many keys, by the store's batched call if it has one. */
    default void getAll(long[] keys, long[] values) {
        for (int i = 0; i < keys.length; i++) {
            values[i] = get(keys[i]);
        }
    }

    /** In a read: visits every entry in order, and returns the sum of {@link LongData#digest(long, long)}. */
    long scan();

    /** As {@link #scan}, but by a cursor even if the store has a faster way. */
    default long scanByCursor() {
        return scan();
    }

    /** In a write: inserts or overwrites. */
    void put(long key, long value);

    /** In a write: removes a key. */
    void remove(long key);

    /** Gets a key's latest value, as a read of its own. */
    default long readOne(long key) {
        beginRead();
        long value = get(key);
        endRead();
        return value;
    }

    /** Puts one entry, as a transaction of its own. */
    default void writeOne(long key, long value) {
        beginWrite();
        put(key, value);
        commit();
    }
}
