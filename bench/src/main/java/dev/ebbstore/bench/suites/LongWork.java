package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.data.KeyWindow;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.data.LongWalk;
import dev.ebbstore.bench.data.Stride;
import dev.ebbstore.bench.data.YcsbWorkload;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.LongSession;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.ToLongFunction;

/** The timed loops over a loaded store of {@code long} pairs. Each checks every answer, and none changes the size. */
final class LongWork {
    static final int CALL = 1024;

    private static final int GET_BATCH = 64;
    private static final int PUT_BATCH = 1000;
    private static final long TICKET_RANGE = (1L << 44) + 0x9E3779B9L;

    private final LongPeer peer;
    private final LongData data;

    /** Each operation takes its own range of tickets, so that no row finds another's keys in the cache. */
    private final AtomicLong ticketRanges = new AtomicLong();

    private interface Loop {
        long run(LongSession session, long firstTicket);
    }

    /** Prepares work on a store that holds the data. */
    LongWork(LongPeer peer, LongData data) {
        this.peer = peer;
        this.data = data;
    }

    /** Returns a YCSB workload in which each update is its own transaction. */
    Work ycsb(YcsbWorkload workload, int threads) {
        return new YcsbWork(peer, data, workload, threads).direct();
    }

    /** Returns the start of an unused range of tickets.  */
    long newTickets() {
        return ticketRanges.addAndGet(TICKET_RANGE);
    }

    Work get() {
        return onOneThread(CALL, (session, first) -> {
            long sum = 0;
            session.beginRead();
            for (int i = 0; i < CALL; i++) {
                long key = data.anyKey(first + i);
                sum += data.checked(key, session.get(key));
            }
            session.endRead();
            return sum;
        });
    }

    Work getBatch() {
        long[] keys = new long[GET_BATCH];
        long[] values = new long[GET_BATCH];
        return onOneThread(CALL, (session, first) -> {
            long sum = 0;
            session.beginRead();
            for (int done = 0; done < CALL; done += GET_BATCH) {
                for (int i = 0; i < GET_BATCH; i++) {
                    keys[i] = data.anyKey(first + done + i);
                }
                session.getAll(keys, values);
                for (int i = 0; i < GET_BATCH; i++) {
                    sum += data.checked(keys[i], values[i]);
                }
            }
            session.endRead();
            return sum;
        });
    }

    Work snapshotGet() {
        return onOneThread(CALL, (session, first) -> {
            long sum = 0;
            for (int i = 0; i < CALL; i++) {
                long key = data.anyKey(first + i);
                sum += data.checked(key, session.readOne(key));
            }
            return sum;
        });
    }

    Work scan(ToLongFunction<LongSession> way) {
        long expected = data.digest();
        return onOneThread(data.size(), (session, first) -> {
            session.beginRead();
            long digest = way.applyAsLong(session);
            session.endRead();
            if (digest != expected) {
                throw new IllegalStateException("A scan summed to " + digest + ", not " + expected + ".");
            }
            return digest;
        });
    }

    Work seek(Stride stride) {
        LongWalk walk = new LongWalk(data, stride);
        return onOneThread(CALL, (session, first) -> {
            long sum = 0;
            session.beginRead();
            for (int i = 0; i < CALL; i++) {
                long key = data.anyKey(first + i);
                walk.start(key);
                session.walk(key, walk);
                sum += walk.finish();
            }
            session.endRead();
            return sum;
        });
    }

    Work commitNothing() {
        return onOneThread(CALL, (session, first) -> {
            for (int i = 0; i < CALL; i++) {
                session.beginWrite();
                session.commit();
            }
            return first;
        });
    }

    Work putOne(int threads) {
        return putOne(threads, CALL);
    }

    Work putOne(int threads, int perCall) {
        return onThreads(threads, perCall, (session, first) -> {
            for (int i = 0; i < perCall; i++) {
                long key = data.anyKey(first + i);
                session.writeOne(key, data.value(key, first + i));
            }
            return first;
        });
    }

    Work putThousand() {
        return onOneThread(PUT_BATCH, (session, first) -> {
            session.beginWrite();
            for (int i = 0; i < PUT_BATCH; i++) {
                long key = data.anyKey(first + i);
                session.put(key, data.value(key, first + i));
            }
            session.commit();
            return first;
        });
    }

    /** Afterwards the store holds other keys than the data set, so no other work may follow. */
    Work churn() {
        KeyWindow keys = KeyWindow.of(data);
        return onOneThread(CALL, (session, first) -> {
            for (int i = 0; i < CALL; i++) {
                long key = keys.admit();
                session.beginWrite();
                session.put(key, data.value(key));
                session.remove(keys.evict());
                session.commit();
            }
            return first;
        });
    }

    private Work onOneThread(int operationsPerCall, Loop loop) {
        return onThreads(1, operationsPerCall, loop);
    }

    private Work onThreads(int threads, int operationsPerCall, Loop loop) {
        return new Work(threads, operationsPerCall, thread -> open(operationsPerCall, loop));
    }

    private Operation open(int operationsPerCall, Loop loop) {
        LongSession session = peer.session();
        return new Operation() {
            private long ticket = newTickets();

            @Override
            public long run() {
                ticket += operationsPerCall;
                return loop.run(session, ticket);
            }

            @Override
            public void close() {
                session.close();
            }
        };
    }
}
