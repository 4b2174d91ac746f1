package dev.ebbstore.bench.peers;

import dev.ebbstore.bench.data.LongData;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import org.lmdbjava.Cursor;
import org.lmdbjava.DbiFlags;

/** LMDB with integer keys and reused direct buffers. */
final class LmdbLongs extends LmdbDatabase implements LongPeer {
    private static final boolean LITTLE_ENDIAN = ByteOrder.nativeOrder().equals(ByteOrder.LITTLE_ENDIAN);

    LmdbLongs(Path folder) {
        super(folder, DbiFlags.MDB_CREATE, DbiFlags.MDB_INTEGERKEY);
    }

    @Override
    public LongSession session() {
        return new Connection();
    }

    /** Integer keys are in the machine's byte order, and the buffers that lmdbjava returns are big-endian. */
    private static long inNativeOrder(long key) {
        return LITTLE_ENDIAN ? Long.reverseBytes(key) : key;
    }

    private final class Connection extends Transactions implements LongSession {
        private final ByteBuffer keyBuffer = ByteBuffer.allocateDirect(Long.BYTES);
        private final ByteBuffer valueBuffer = ByteBuffer.allocateDirect(Long.BYTES);

        @Override
        public long get(long key) {
            ByteBuffer found = database.get(reader, encode(key));
            return found == null ? LongData.ABSENT : found.getLong(0);
        }

        @Override
        public long scan() {
            long sum = 0;
            try (Cursor<ByteBuffer> cursor = database.openCursor(reader)) {
                for (boolean more = cursor.first(); more; more = cursor.next()) {
                    sum += LongData.digest(
                            inNativeOrder(cursor.key().getLong(0)), cursor.val().getLong(0));
                }
            }
            return sum;
        }

        @Override
        public void put(long key, long value) {
            write(encode(key), valueBuffer.putLong(0, value));
        }

        @Override
        public void remove(long key) {
            database.delete(writer(), encode(key));
        }

        private ByteBuffer encode(long key) {
            return keyBuffer.putLong(0, inNativeOrder(key));
        }
    }
}
