package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.data.ByteData;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.BytePeer;
import dev.ebbstore.bench.peers.ByteSession;
import java.util.function.ToLongFunction;

/** The timed loops over a loaded store of byte keys, on one thread. Every get is checked, and every put overwrites. */
final class ByteWork {
    private static final int GETS = 1024;
    private static final int PUTS = 1000;

    private final BytePeer peer;
    private final ByteData data;
    private final ByteData.Probes probes;
    private int stamp;

    ByteWork(BytePeer peer, ByteData data) {
        this.peer = peer;
        this.data = data;
        this.probes = data.probes();
    }

    Work get() {
        byte[] answer = new byte[ByteData.MAX_VALUE_BYTES];
        return work(GETS, session -> {
            session.beginRead();
            for (int i = 0; i < GETS; i++) {
                int length = session.get(probes.nextKey(), answer);
                data.check(probes.index(), answer, length);
            }
            session.endRead();
            return answer[0];
        });
    }

    /** The number of puts in a transaction must divide 1,000. */
    Work put(int putsPerTransaction) {
        byte[] value = data.newValue();
        return work(PUTS, session -> {
            for (int done = 0; done < PUTS; done += putsPerTransaction) {
                session.beginWrite();
                for (int i = 0; i < putsPerTransaction; i++) {
                    byte[] key = probes.nextKey();
                    stamp++;
                    session.put(key, data.fill(value, probes.index(), stamp));
                }
                session.commit();
            }
            return stamp;
        });
    }

    private Work work(int operationsPerCall, ToLongFunction<ByteSession> loop) {
        return new Work(1, operationsPerCall, thread -> {
            ByteSession session = peer.session();
            return new Operation() {
                @Override
                public long run() {
                    return loop.applyAsLong(session);
                }

                @Override
                public void close() {
                    session.close();
                }
            };
        });
    }
}
