package dev.ebbstore.bench.peers;

import dev.ebbstore.Codecs;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;

/** Ebbstore with one {@link OrderedMap} of byte arrays. */
final class EbbstoreBytes extends EbbstorePeer implements BytePeer {
    private final OrderedMap<byte[], byte[]> map = store().map("bytes", Codecs.BYTES, Codecs.BYTES);

    EbbstoreBytes() {
        super(Store.builder());
    }

    @Override
    public ByteSession session() {
        return new Connection();
    }

    @Override
    public long size() {
        try (Snapshot now = store().snapshot()) {
            return map.size(now);
        }
    }

    private final class Connection extends Views implements ByteSession {
        @Override
        public int get(byte[] key, byte[] into) {
            return map.read(snapshot(), key, into, 0);
        }

        @Override
        public void put(byte[] key, byte[] value) {
            map.put(transaction(), key, value);
        }
    }
}
