package dev.ebbstore.bench.peers;

import dev.ebbstore.bench.data.ByteData;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import org.lmdbjava.DbiFlags;

/** LMDB with its own comparison of byte keys, and reused direct buffers. */
final class LmdbBytes extends LmdbDatabase implements BytePeer {
    LmdbBytes(Path folder) {
        super(folder, DbiFlags.MDB_CREATE);
    }

    @Override
    public ByteSession session() {
        return new Connection();
    }

    private static ByteBuffer fill(ByteBuffer buffer, byte[] bytes) {
        return buffer.limit(bytes.length).put(0, bytes);
    }

    private final class Connection extends Transactions implements ByteSession {
        private final ByteBuffer keyBuffer = ByteBuffer.allocateDirect(ByteData.MAX_KEY_BYTES);
        private final ByteBuffer valueBuffer = ByteBuffer.allocateDirect(ByteData.MAX_VALUE_BYTES);

        @Override
        public int get(byte[] key, byte[] into) {
            ByteBuffer found = database.get(reader, fill(keyBuffer, key));
            if (found == null) {
                return -1;
            }
            found.get(0, into, 0, found.remaining());
            return found.remaining();
        }

        @Override
        public void put(byte[] key, byte[] value) {
            write(fill(keyBuffer, key), fill(valueBuffer, value));
        }
    }
}
