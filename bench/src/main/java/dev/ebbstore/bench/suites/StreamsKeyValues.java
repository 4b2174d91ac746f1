package dev.ebbstore.bench.suites;

import static dev.ebbstore.bench.suites.StreamsData.READS_PER_CALL;

import dev.ebbstore.bench.data.ByteData;
import dev.ebbstore.bench.data.LoadOrder;
import dev.ebbstore.bench.harness.ProcessUsage;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.StreamsHost;
import dev.ebbstore.bench.peers.StreamsPeer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.PrimitiveIterator;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueStore;

/** A key-value store of Kafka Streams, which is loaded by restoring it from a changelog. */
final class StreamsKeyValues implements Fixture {
    /** Kafka's default commit interval under exactly-once. It applies to a restoring store too. */
    static final Duration EXACTLY_ONCE = Duration.ofMillis(100);

    /** The same under the default guarantee. */
    static final Duration AT_LEAST_ONCE = Duration.ofSeconds(30);

    /** Streams polls for this many records at a time. */
    private static final int BATCH = 1000;

    /** The warm-up's stores are small, since memory that they free could hide some of the next one's. */
    private static final int WARM_UP_ENTRIES = 30_000;

    private final long commitNanos;
    private final StreamsData data;
    private final StreamsHost host;
    private final KeyValueStore<Bytes, byte[]> store;
    private final StreamsHost.Task task;
    private final ProcessUsage growth;
    private final ByteData.Probes probes;
    private long[] restoreNanos = {};

    StreamsKeyValues(Setup setup, Path folder, Duration commitInterval) {
        commitNanos = commitInterval.toNanos();
        StreamsPeer peer = StreamsPeer.busy(setup.peer(), folder);
        host = new StreamsHost(peer);
        StreamsData few = new StreamsData(Math.min(setup.entries(), WARM_UP_ENTRIES));
        for (int round = 1; round <= 2 * setup.timing().warmups(); round++) {
            try (StreamsHost.Task warmUp = host.open(round, peer.keyValues().get())) {
                restore(warmUp, few);
            }
        }
        data = new StreamsData(setup.entries());
        store = peer.keyValues().get();
        task = host.open(0, store);
        ProcessUsage empty = ProcessUsage.now();
        Fixture.load(setup.entries(), () -> restoreNanos = restore(task, data));
        restoreNanos = StreamsData.withBackgroundWork(restoreNanos);
        StreamsData.warm(setup.entries(), store::all);
        growth = ProcessUsage.now().since(empty);
        probes = data.probes();
    }

    private long[] restore(StreamsHost.Task into, StreamsData source) {
        PrimitiveIterator.OfInt indexes =
                source.keys().indexes(LoadOrder.RANDOM).iterator();
        return timeBatches(into, source.keys().size(), size -> {
            List<ConsumerRecord<byte[], byte[]>> batch = new ArrayList<>(size);
            while (batch.size() < size) {
                int index = indexes.nextInt();
                batch.add(into.logged(source.keys().key(index), source.value(index, 0)));
            }
            return () -> into.restore(batch);
        });
    }

    /** Commits at the interval and at the end. The clock stops while a batch of some size is prepared. */
    private long[] timeBatches(StreamsHost.Task committing, int records, IntFunction<Runnable> prepare) {
        LongStream.Builder nanos = LongStream.builder();
        long committed = System.nanoTime();
        for (int left = records; left > 0; left -= BATCH) {
            Runnable batch = prepare.apply(Math.min(left, BATCH));
            long start = System.nanoTime();
            batch.run();
            if (start - committed > commitNanos || left <= BATCH) {
                committing.commit();
                committed = start;
            }
            nanos.add(System.nanoTime() - start);
        }
        return nanos.build().toArray();
    }

    void reportRestore(Meter meter) {
        meter.once(restoreNanos, entries());
    }

    void reportMemory(Meter meter) {
        meter.size(entries(), (double) growth.bytes() / entries(), "It added " + growth.describeBytes() + ".");
    }

    Work get() {
        return new Work(1, READS_PER_CALL, thread -> () -> {
            long bytes = 0;
            for (int i = 0; i < READS_PER_CALL; i++) {
                byte[] value = store.get(Bytes.wrap(probes.nextKey()));
                bytes += data.checked(probes.index(), value).length;
            }
            return bytes;
        });
    }

    /** Rounds would miss work that a store does only every few seconds, so this is one long run. */
    void reportCommittedPuts(Meter meter) {
        int puts = StreamsData.writesPerRun(entries());
        long[] nanos = StreamsData.timeCommits(puts, count -> {
            overwrite(count);
            task.commit();
        });
        meter.once(nanos, puts);
    }

    /** A commit interval may outlast a round, so this makes one put for each key, once. */
    void reportPuts(Meter meter) {
        meter.once(
                StreamsData.withBackgroundWork(timeBatches(task, entries(), size -> () -> overwrite(size))), entries());
    }

    private void overwrite(int count) {
        for (int i = 0; i < count; i++) {
            task.nextRecord();
            store.put(Bytes.wrap(probes.nextKey()), data.value(probes.index(), i));
        }
    }

    @Override
    public int entries() {
        return data.keys().size();
    }

    @Override
    public void close() {
        try (host;
                task) {
            byte[] lastUsed = store.get(Bytes.wrap(data.keys().key(probes.index())));
            data.checked(probes.index(), lastUsed);
        }
    }
}
