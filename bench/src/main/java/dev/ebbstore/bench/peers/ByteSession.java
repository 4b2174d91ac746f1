package dev.ebbstore.bench.peers;

/** A session on a store of byte keys and values. */
public interface ByteSession extends Session {
    /** In a read: copies a key's value to the start of an array and returns its length, or -1 if it is absent. */
    int get(byte[] key, byte[] into);

    /** In a write: inserts or overwrites. The caller may reuse the value's array, but never changes the key's. */
    void put(byte[] key, byte[] value);
}
