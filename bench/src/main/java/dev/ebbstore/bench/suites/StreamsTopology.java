package dev.ebbstore.bench.suites;

import static dev.ebbstore.bench.suites.StreamsData.WRITES_PER_COMMIT;

import dev.ebbstore.bench.data.ByteData;
import dev.ebbstore.bench.data.LoadOrder;
import dev.ebbstore.bench.peers.StreamsPeer;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.PrimitiveIterator;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.common.serialization.IntegerDeserializer;
import org.apache.kafka.common.serialization.IntegerSerializer;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.TopologyTestDriver;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.KeyValueBytesStoreSupplier;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.Stores;

/**
 * A topology that counts records by key, in Kafka's test driver. The driver commits after each input record, so an
 * input record is a number, which the first processor turns into that many records.
 */
final class StreamsTopology implements Fixture {
    /** The place of a value's stamp, which serves as its count. */
    private static final int COUNT_OFFSET = Integer.BYTES;

    private final StreamsData data;
    private final ByteData.Probes probes;
    private final TopologyTestDriver driver;
    private final TestInputTopic<byte[], Integer> input;
    private final TestOutputTopic<byte[], byte[]> output;
    private final TestOutputTopic<byte[], byte[]> changelog;

    StreamsTopology(Setup setup, Path folder) {
        StreamsPeer peer = StreamsPeer.busy(setup.peer(), folder);
        data = new StreamsData(setup.entries());
        probes = data.probes();
        OneStore supplier =
                new OneStore(peer.keyValues().get(), peer.keyValues().metricsScope());
        driver = new TopologyTestDriver(topology(supplier), peer.settings());
        input = driver.createInputTopic("input", new ByteArraySerializer(), new IntegerSerializer());
        output = driver.createOutputTopic("output", new ByteArrayDeserializer(), new ByteArrayDeserializer());
        changelog = driver.createOutputTopic(
                StreamsPeer.CHANGELOG, new ByteArrayDeserializer(), new ByteArrayDeserializer());
        StreamsData.loadAndWarm(entries(), () -> load(supplier.get(), setup.load()), supplier.get()::all);
        System.gc();
    }

    private Topology topology(KeyValueBytesStoreSupplier supplier) {
        return new Topology()
                .addSource("input", new ByteArrayDeserializer(), new IntegerDeserializer(), "input")
                .addProcessor("draw", () -> new Draw(), "input")
                .addProcessor("count", () -> new Count(), "draw")
                .addStateStore(
                        Stores.keyValueStoreBuilder(supplier, Serdes.ByteArray(), Serdes.ByteArray())
                                .withCachingEnabled(),
                        "count")
                .addSink("output", "output", new ByteArraySerializer(), new ByteArraySerializer(), "count");
    }

    private void load(KeyValueStore<Bytes, byte[]> store, LoadOrder order) {
        int puts = 0;
        for (PrimitiveIterator.OfInt indexes = data.keys().indexes(order).iterator(); indexes.hasNext(); ) {
            int index = indexes.nextInt();
            store.put(Bytes.wrap(data.keys().key(index)), data.value(index, 0));
            if (++puts % WRITES_PER_COMMIT == 0 || !indexes.hasNext()) {
                input.pipeInput(0);
            }
        }
    }

    void reportCounts(Meter meter) {
        count(Math.min(entries(), WRITES_PER_COMMIT));
        int records = StreamsData.writesPerRun(entries());
        meter.once(StreamsData.timeCommits(records, this::count), records);
    }

    private void count(int records) {
        input.pipeInput(records);
        int counted = output.readValuesToList().size();
        int logged = changelog.readValuesToList().size();
        if (counted != records || logged == 0) {
            throw new IllegalStateException(
                    records + " records gave " + counted + " counts and " + logged + " logged changes.");
        }
    }

    @Override
    public int entries() {
        return data.keys().size();
    }

    @Override
    public void close() {
        driver.close();
    }

    /** Keeps hold of the store, so that loading can bypass the cache and the changelog. */
    private record OneStore(KeyValueStore<Bytes, byte[]> get, String metricsScope)
            implements KeyValueBytesStoreSupplier {
        @Override
        public String name() {
            return get.name();
        }
    }

    /** Sends on records with uniformly chosen keys, and each key's index as the value. */
    private final class Draw extends ContextualProcessor<byte[], Integer, byte[], Integer> {
        @Override
        public void process(Record<byte[], Integer> request) {
            for (int i = 0; i < request.value(); i++) {
                context().forward(new Record<>(probes.nextKey(), probes.index(), request.timestamp()));
            }
        }
    }

    private final class Count extends ContextualProcessor<byte[], Integer, byte[], byte[]> {
        @SuppressWarnings("NullAway.Init") // Streams calls init first.
        private KeyValueStore<byte[], byte[]> counts;

        @Override
        public void init(ProcessorContext<byte[], byte[]> context) {
            super.init(context);
            counts = context.getStateStore(StreamsPeer.STORE);
        }

        @Override
        public void process(Record<byte[], Integer> record) {
            byte[] before = data.checked(record.value(), counts.get(record.key()));
            byte[] after = data.value(record.value(), ByteBuffer.wrap(before).getInt(COUNT_OFFSET) + 1);
            counts.put(record.key(), after);
            context().forward(record.withValue(after));
        }
    }
}
