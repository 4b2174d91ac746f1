package dev.ebbstore.bench.peers;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.lmdbjava.ByteBufferProxy;
import org.lmdbjava.Dbi;
import org.lmdbjava.DbiFlags;
import org.lmdbjava.Env;
import org.lmdbjava.EnvFlags;
import org.lmdbjava.PutFlags;
import org.lmdbjava.Txn;

/** What LMDB's two peers share: a writable map that is never synced, and a read transaction that is renewed. */
abstract class LmdbDatabase implements Peer {
    /** The file is sparse, so only address space is spent. */
    private static final long MAP_BYTES = 1L << 38;

    private static final PutFlags[] NO_FLAGS = {};

    final Dbi<ByteBuffer> database;
    private final Env<ByteBuffer> environment;

    LmdbDatabase(Path folder, DbiFlags... flags) {
        environment = Env.create(ByteBufferProxy.PROXY_OPTIMAL)
                .setMapSize(MAP_BYTES)
                .setMaxDbs(1)
                .open(
                        folder.toFile(),
                        EnvFlags.MDB_WRITEMAP,
                        EnvFlags.MDB_NOSYNC,
                        EnvFlags.MDB_NOMETASYNC,
                        EnvFlags.MDB_NOTLS);
        // The unnamed database: a named one would cost each transaction a look-up and each commit another page.
        database = environment.openDbi((byte[]) null, flags);
    }

    @Override
    public long size() {
        return environment.stat().entries;
    }

    @Override
    public long reservedBytes() {
        return (environment.info().lastPageNumber + 1) * environment.stat().pageSize;
    }

    @Override
    public void close() {
        environment.close();
    }

    /** The transactions of one thread. */
    abstract class Transactions implements Session {
        final Txn<ByteBuffer> reader = environment.txnRead();
        private @Nullable Txn<ByteBuffer> writer;

        Transactions() {
            reader.reset();
        }

        @Override
        public void beginRead() {
            reader.renew();
        }

        @Override
        public void endRead() {
            reader.reset();
        }

        @Override
        public void beginWrite() {
            writer = environment.txnWrite();
        }

        @Override
        public void commit() {
            try (Txn<ByteBuffer> committing = writer()) {
                committing.commit();
            }
        }

        @Override
        public void close() {
            if (writer != null) {
                writer.close();
            }
            reader.close();
        }

        Txn<ByteBuffer> writer() {
            return Objects.requireNonNull(writer, "no write has begun");
        }

        void write(ByteBuffer key, ByteBuffer value) {
            database.put(writer(), key, value, NO_FLAGS);
        }
    }
}
