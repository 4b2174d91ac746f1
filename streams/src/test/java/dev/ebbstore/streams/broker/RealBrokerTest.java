package dev.ebbstore.streams.broker;

import static dev.ebbstore.streams.broker.Application.EBBSTORE;
import static dev.ebbstore.streams.broker.Application.ROCKSDB;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.ebbstore.streams.broker.Application.Mode;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import org.apache.kafka.streams.StreamsConfig;
import org.apache.logging.log4j.Level;
import org.apache.logging.log4j.core.config.Configurator;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.opentest4j.TestAbortedException;

/** Crashes and changes of store, with a real broker. These are one class so that they share it. */
@Tag("broker")
class RealBrokerTest {
    private static final int FIRST_WORDS = 20_000;

    private static Sandbox brokerSandbox;
    private static Broker broker;

    private Sandbox sandbox;

    @RegisterExtension
    final TestExecutionExceptionHandler showLogs = (test, failure) -> {
        if (failure instanceof TestAbortedException) {
            throw failure;
        }
        throw new AssertionError(failure + "\n" + brokerSandbox.logs() + "\n" + sandbox.logs(), failure);
    };

    @BeforeAll
    static void startBroker() throws IOException {
        Configurator.setLevel("org.apache.kafka.clients", Level.WARN);
        brokerSandbox = new Sandbox();
        try {
            broker = Broker.start(brokerSandbox);
        } catch (AssertionError failure) {
            throw new AssertionError(brokerSandbox.logs(), failure);
        }
    }

    @AfterAll
    static void stopBroker() {
        brokerSandbox.close();
    }

    @BeforeEach
    void makeRoomForInstances() throws IOException {
        sandbox = new Sandbox();
    }

    @AfterEach
    void killInstances() {
        sandbox.close();
    }

    @Test
    void countsStayExactWhenOneInstanceIsKilledAndAnotherJoins() throws IOException {
        assumeTransactional(Mode.EXACTLY_ONCE_TRANSACTIONAL);
        Failover.run(broker, sandbox, System.out::println);
    }

    @Test
    void aKilledInstanceWithTransactionalStoresReplaysOnlyTheTail() throws IOException {
        assumeTransactional(Mode.EXACTLY_ONCE_TRANSACTIONAL);
        try (Application application = wordCount(Mode.EXACTLY_ONCE_TRANSACTIONAL)) {
            Instance restarted = killAndRestart(
                    application,
                    () -> Await.until("the first words are saved", () -> application.savedRecords("A") >= FIRST_WORDS));
            application.awaitExactCounts(restarted);
            long tail = application.text().words() - FIRST_WORDS;
            assertThat(tail).isLessThan(FIRST_WORDS);
            assertThat(restarted.replayed()).isLessThanOrEqualTo(tail);
        }
    }

    @Test
    void aKilledInstanceWithoutTransactionalStoresStillCountsExactlyOnce() throws IOException {
        try (Application application = wordCount(Mode.EXACTLY_ONCE)) {
            Instance restarted = killAndRestart(application);
            application.awaitExactCounts(restarted);
            // Streams never committed these stores while they counted.
            assertThat(restarted.replayed()).isGreaterThanOrEqualTo(FIRST_WORDS);
        }
    }

    @ParameterizedTest
    @EnumSource(names = {"AT_LEAST_ONCE", "AT_LEAST_ONCE_TRANSACTIONAL"})
    void aKilledInstanceLosesNoWordUnderAtLeastOnce(Mode mode) throws IOException {
        assumeTransactional(mode);
        try (Application application = wordCount(mode)) {
            Instance restarted = killAndRestart(application);
            Map<String, Long> least = application.text().expected(Tally.TOTALS);
            Await.until("no count is too low, and the stores agree with the output", () -> {
                Map<String, Long> stored = restarted.counts(Tally.TOTALS);
                return application.output(Tally.TOTALS).counts().equals(stored)
                        && stored.keySet().equals(least.keySet())
                        && least.keySet().stream().allMatch(word -> stored.get(word) >= least.get(word));
            });
        }
    }

    /** On its second turn each store must not resume from its old files or from the other's offsets. */
    @ParameterizedTest
    @EnumSource(names = {"EXACTLY_ONCE_TRANSACTIONAL", "AT_LEAST_ONCE"})
    void anApplicationSwitchesFromRocksDbAndBackInTheSameFolder(Mode mode) throws IOException {
        try (Application application = new Application(broker, sandbox, "switch-" + mode, mode, Tally.values())) {
            for (String suppliers : List.of(ROCKSDB, EBBSTORE, ROCKSDB, EBBSTORE)) {
                boolean first = application.text().words() == 0;
                application.text().send(1500);
                Instance instance = application.start("A", suppliers);
                application.awaitExactCounts(instance);
                assertThat(instance.usesEbbstore()).isEqualTo(suppliers.equals(EBBSTORE));
                assertThat(instance.replayed() == 0).as("nothing was replayed").isEqualTo(first);
                instance.closeCleanly();
            }
        }
    }

    @Test
    void aRestartLoadsEachStoreOnceAndNotOnAStreamThread() throws IOException {
        try (Application application = new Application(broker, sandbox, "load", Mode.EXACTLY_ONCE, Tally.TOTALS)) {
            application.text().send(1500);
            Instance first = application.start("A", EBBSTORE);
            application.awaitExactCounts(first);
            first.closeCleanly();
            Instance second = application.start("A", EBBSTORE);
            Await.until("the tasks run", () -> second.activePartitions().size() == Application.PARTITIONS);
            application.awaitExactCounts(second);
            assertThat(second.replayed()).isZero();
            assertThat(second.jvm().logLines().stream().filter(line -> line.contains("Loaded store")))
                    .hasSize(Application.PARTITIONS)
                    .allMatch(line -> line.contains("StateUpdater"));
        }
    }

    /** The tests also run on versions of Kafka that have no transactional stores. */
    private static void assumeTransactional(Mode mode) {
        assumeTrue(!mode.transactional
                || StreamsConfig.configDef().names().contains(StreamsConfig.TRANSACTIONAL_STATE_STORES_CONFIG));
    }

    private Application wordCount(Mode mode) {
        return new Application(broker, sandbox, "restart-" + mode, mode, Tally.TOTALS);
    }

    /** Kills an instance while words flow, and starts another in its folder, which has more words to count. */
    private static Instance killAndRestart(Application application) throws IOException {
        return killAndRestart(application, () -> {});
    }

    private static Instance killAndRestart(Application application, Runnable beforeFlow) throws IOException {
        Instance killed = application.start("A", EBBSTORE);
        application.text().send(FIRST_WORDS);
        Await.until(
                "the first words are counted",
                () -> application.output(Tally.TOTALS).total() == FIRST_WORDS);
        beforeFlow.run();
        application.startFlow();
        assertThat(killed.usesEbbstore()).isTrue();
        killed.kill();
        application.text().stopFlow();
        application.text().send(2000);
        return application.start("A", EBBSTORE);
    }
}
