package dev.ebbstore.bench.suites;

import dev.ebbstore.Batcher;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.data.YcsbRequests;
import dev.ebbstore.bench.data.YcsbWorkload;
import dev.ebbstore.bench.harness.Operation;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.BatchedUpdater;
import dev.ebbstore.bench.peers.EbbstoreLongs;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.LongSession;
import dev.ebbstore.bench.peers.Updater;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.IntStream;
import org.HdrHistogram.ConcurrentHistogram;
import org.HdrHistogram.Histogram;

/** A YCSB workload on a loaded store. Each read is a snapshot of its own, and its answer is checked. */
public final class YcsbWork {
    /** A batched call ends with a flush, so it is several buffers long: most batches then start by themselves. */
    private static final int MAX_BATCHED_CALL = 1 << 17;

    private static final int REQUESTS_PER_POLL = 64;
    private static final int DIGITS = 3;

    private final LongPeer peer;
    private final LongData data;
    private final List<YcsbRequests> requests;
    /** Each round goes on where the last one stopped, or a slow store would only ever see the same few keys. */
    private final int[] positions;

    private final Histogram latencies = new ConcurrentHistogram(DIGITS);

    /** Draws each thread's requests. */
    public YcsbWork(LongPeer peer, LongData data, YcsbWorkload workload, int threads) {
        this.peer = peer;
        this.data = data;
        positions = new int[threads];
        requests = IntStream.range(0, threads)
                .parallel()
                .mapToObj(thread -> new YcsbRequests(workload, data))
                .toList();
    }

    /** Returns the work in which each update is a transaction of its own. */
    public Work direct() {
        return work(LongWork.CALL, (thread, session) -> Updater.direct(session, latencies));
    }

    /** Returns the work in which Ebbstore's updates go through a batcher. */
    public Work batched(Batcher batcher) {
        return work(
                batchedCall(data),
                (thread, session) -> new BatchedUpdater((EbbstoreLongs) peer, batcher, thread, latencies));
    }

    /** Returns the nanoseconds until an update was visible, for a sample of the updates. */
    public Histogram latencies() {
        return latencies;
    }

    static int batchedCall(LongData data) {
        return Math.max(LongWork.CALL, Math.min(MAX_BATCHED_CALL, data.size()));
    }

    private Work work(int call, BiFunction<Integer, LongSession, Updater> updaters) {
        return new Work(positions.length, call, thread -> new Operation() {
            private final YcsbRequests own = requests.get(thread);
            private final LongSession session = peer.session();
            private final Updater updater = updaters.apply(thread, session);

            @Override
            public long run() {
                int position = positions[thread];
                long sum = 0;
                for (int done = 0; done < call; done++, position++) {
                    long key = own.key(position);
                    if (own.isUpdate(position)) {
                        updater.update(key, data.value(key, position));
                    } else {
                        sum += data.checked(key, session.readOne(key));
                    }
                    if (done % REQUESTS_PER_POLL == 0) {
                        updater.poll();
                    }
                }
                updater.flush();
                positions[thread] = position;
                return sum;
            }

            @Override
            public void close() {
                try (session) {
                    updater.close();
                }
            }
        });
    }
}
