package dev.ebbstore.streams.broker;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.kafka.streams.state.BuiltInDslStoreSuppliers;

/** A word count on a broker: its topics, its input and output, and the settings that its instances share. */
final class Application implements AutoCloseable {
    static final int PARTITIONS = 4;
    static final String EBBSTORE = "dev.ebbstore.streams.EbbstoreSuppliers";
    static final String ROCKSDB = BuiltInDslStoreSuppliers.RocksDBDslStoreSuppliers.class.getName();

    private final Sandbox sandbox;
    private final String id;
    private final Map<String, Object> settings;
    private final Text text;
    private final Map<Tally, Output> outputs = new EnumMap<>(Tally.class);

    /** What Streams promises after a crash, and whether its stores are transactional. */
    enum Mode {
        EXACTLY_ONCE_TRANSACTIONAL(true, true),
        EXACTLY_ONCE(true, false),
        AT_LEAST_ONCE_TRANSACTIONAL(false, true),
        AT_LEAST_ONCE(false, false);

        final boolean exactlyOnce;
        final boolean transactional;

        Mode(boolean exactlyOnce, boolean transactional) {
            this.exactlyOnce = exactlyOnce;
            this.transactional = transactional;
        }
    }

    Application(Broker broker, Sandbox sandbox, String id, Mode mode, Tally... tallies) {
        this.sandbox = sandbox;
        this.id = id;
        settings = settings(broker, id, mode);
        List<String> topics = new ArrayList<>(List.of(Text.topic(id)));
        List.of(tallies).forEach(tally -> topics.add(tally.topic(id)));
        broker.createTopics(PARTITIONS, topics);
        text = new Text(broker, id);
        for (Tally tally : tallies) {
            outputs.put(tally, new Output(broker, tally.topic(id), mode.exactlyOnce && tally == Tally.TOTALS));
        }
    }

    private static Map<String, Object> settings(Broker broker, String id, Mode mode) {
        Map<String, Object> settings = broker.producerSettings();
        settings.put(StreamsConfig.APPLICATION_ID_CONFIG, id);
        settings.put(
                StreamsConfig.PROCESSING_GUARANTEE_CONFIG,
                mode.exactlyOnce ? StreamsConfig.EXACTLY_ONCE_V2 : StreamsConfig.AT_LEAST_ONCE);
        settings.put(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG, mode.transactional);
        settings.put(StreamsConfig.NUM_STANDBY_REPLICAS_CONFIG, 1);
        settings.put(StreamsConfig.COMMIT_INTERVAL_MS_CONFIG, 100);
        // Without a cache, each word is one record in the changelog and one in the output.
        settings.put(StreamsConfig.STATESTORE_CACHE_MAX_BYTES_CONFIG, 0);
        // A newcomer gets tasks at once, and not after a minute of warming up.
        settings.put(StreamsConfig.ACCEPTABLE_RECOVERY_LAG_CONFIG, Integer.MAX_VALUE);
        // The others wait this long for a killed instance, and for its open transaction.
        settings.put(ConsumerConfig.SESSION_TIMEOUT_MS_CONFIG, 4000);
        settings.put(ConsumerConfig.HEARTBEAT_INTERVAL_MS_CONFIG, 300);
        settings.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, 6000);
        return settings;
    }

    /** Starts an instance. One with the name of an earlier one takes its state folder and its place in the group. */
    Instance start(String name, String suppliers) throws IOException {
        List<String> arguments = new ArrayList<>();
        arguments.add(outputs.keySet().stream().map(Tally::name).collect(Collectors.joining(",")));
        settings.forEach((setting, value) -> arguments.add(setting + "=" + value));
        arguments.add(StreamsConfig.DSL_STORE_SUPPLIERS_CLASS_CONFIG + "=" + suppliers);
        arguments.add(StreamsConfig.STATE_DIR_CONFIG + "=" + sandbox.resolve("state-" + name));
        arguments.add(ConsumerConfig.GROUP_INSTANCE_ID_CONFIG + "=" + name);
        return new Instance(sandbox.start("instance " + name, InstanceMain.class, arguments));
    }

    /** How far the changelogs of an instance's totals are on its disk, by the notes beside the stores. */
    long savedRecords(String instance) {
        long records = 0;
        for (int partition = 0; partition < PARTITIONS; partition++) {
            String file = "state-" + instance + "/" + id + "/1_" + partition + "/ebbstore/" + Tally.TOTALS + "~offset";
            try {
                String note = Files.readString(sandbox.resolve(file));
                records += note.isEmpty() ? 0 : Long.parseLong(note.substring(0, note.indexOf(' '))) + 1;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return records;
    }

    Text text() {
        return text;
    }

    Output output(Tally tally) {
        return outputs.get(tally);
    }

    /** Lets the input flow, and returns once some of it has been counted. */
    void startFlow() {
        long before = text.words();
        text.startFlow();
        Await.until("flowing words are counted", () -> output(Tally.TOTALS).total() > before + 500);
    }

    /** Waits until the output, and then the stores of each instance, have exactly the counts of the words sent. */
    void awaitExactCounts(Instance... instances) {
        outputs.forEach((tally, output) -> {
            Map<String, Long> expected = text.expected(tally);
            awaitCounts(tally + " in the output", output::counts, expected);
            for (Instance instance : instances) {
                awaitCounts(tally + " in the stores", () -> instance.counts(tally), expected);
            }
        });
    }

    private static void awaitCounts(String what, Supplier<Map<String, Long>> actual, Map<String, Long> expected) {
        if (!Await.cameTrue(() -> actual.get().equals(expected))) {
            assertThat(actual.get()).as(what).containsExactlyInAnyOrderEntriesOf(expected);
        }
    }

    @Override
    public void close() {
        text.close();
        outputs.values().forEach(Output::close);
    }
}
