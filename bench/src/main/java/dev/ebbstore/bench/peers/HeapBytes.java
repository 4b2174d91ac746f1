package dev.ebbstore.bench.peers;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentSkipListMap;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.type.ByteArrayDataType;

/** Byte keys and values in a thread-safe map on the Java heap. It keeps the arrays, so a put copies the value. */
final class HeapBytes implements BytePeer {
    private final Map<byte[], byte[]> map;

    private HeapBytes(Map<byte[], byte[]> map) {
        this.map = map;
    }

    static HeapBytes skipList() {
        return new HeapBytes(new ConcurrentSkipListMap<>(Arrays::compareUnsigned));
    }

    static HeapBytes mvStore() {
        MVMap.Builder<byte[], byte[]> types = new MVMap.Builder<byte[], byte[]>()
                .keyType(ByteArrayDataType.INSTANCE)
                .valueType(ByteArrayDataType.INSTANCE);
        return new HeapBytes(new MVStore.Builder().open().openMap("bytes", types));
    }

    @Override
    public ByteSession session() {
        return new ByteSession() {
            @Override
            public int get(byte[] key, byte[] into) {
                byte[] value = map.get(key);
                if (value == null) {
                    return -1;
                }
                System.arraycopy(value, 0, into, 0, value.length);
                return value.length;
            }

            @Override
            public void put(byte[] key, byte[] value) {
                map.put(key, value.clone());
            }
        };
    }

    @Override
    public long size() {
        return map.size();
    }

    @Override
    public long reservedBytes() {
        return 0;
    }

    @Override
    public void close() {
        // Neither map has a file or a thread.
    }
}
