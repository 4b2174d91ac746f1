package dev.ebbstore.bench.peers;

import dev.ebbstore.bench.data.ByteData;

/** A store of byte keys and values. */
public interface BytePeer extends Peer {
    /** Opens a session for one thread. */
    ByteSession session();

    /** Fills the empty store, in random order and in one transaction. */
    default void load(ByteData data) {
        byte[] value = data.newValue();
        try (ByteSession session = session()) {
            session.beginWrite();
            for (int index = 0; index < data.size(); index++) {
                session.put(data.key(index), data.fill(value, index, 0));
            }
            session.commit();
        }
    }
}
