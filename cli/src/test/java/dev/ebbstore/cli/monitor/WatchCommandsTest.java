package dev.ebbstore.cli.monitor;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.Gson;
import dev.ebbstore.Collector;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryBudget;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import dev.ebbstore.cli.Formats;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.lang.management.ManagementFactory;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import javax.management.JMException;
import javax.management.remote.JMXServiceURL;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class WatchCommandsTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    @Test
    void statsOfASecondJvmSayWhatClosingASnapshotFrees() throws IOException {
        String name = "a,b:\"c\"*\u001B[31m";
        try (WatchedJvm application = new WatchedJvm()) {
            assertThat(Ebb.run("stats", application.pid()).out()).contains("No store is open");
            application.ask("open", "other");
            application.ask("open", name);
            application.ask("hold", name);

            Ebb tables = Ebb.run("stats", application.pid());
            JvmReading measured = json(Ebb.run("stats", "--json", application.pid()));
            JvmReading unmeasured = json(Ebb.run("stats", "--json", "--no-measure", application.pid()));
            long freed = application.ask("release", name);

            assertThat(measured.stores()).extracting(StoreReading::name).containsExactly(name, "other");
            StoreReading store = measured.stores().get(0);
            assertThat(store.views().get(0).retainedBytes()).isPositive().isEqualTo(freed);
            assertThat(store.oldVersions()).isEqualTo(new Retained.OldVersions(freed, 0));
            assertThat(store.figures()).containsEntry("oldVersionBytes", freed);
            assertThat(store.entriesByMap()).isEqualTo(Map.of(WatchedJvm.MARKUP, 1000L));
            assertThat(store.sizeClasses().stream()
                            .mapToLong(size -> size.slotBytes() * size.usedSlots())
                            .sum())
                    .isEqualTo(store.get(Figure.LIVE_BYTES));
            assertThat(unmeasured.stores().get(0).views().get(0).retainedBytes())
                    .isNull();
            assertThat(tables.out())
                    .contains("Store a,b:\"c\"*\\x1B[31m", Formats.bytes(freed) + "  " + WatchedJvm.MARKUP)
                    .doesNotContain("\u001B");
        }
    }

    @Test
    void statsSayThatAStoreRefusesWritesAndWhichLimitBinds() throws IOException, JMException {
        try (Store store = Store.builder().name("full").maxBytes(2 << 20).open()) {
            assertThat(tablesOf(store)).contains("Limited by maxBytes").doesNotContain("REFUSING");
            WatchedJvm.fill(store);
            assertThat(tablesOf(store)).contains("REFUSING WRITES").containsPattern("Limit bytes +2,097,152");
        }
    }

    @Test
    void statsAddUpTheStoresAndNameTheOneThatHoldsTheBudget() throws IOException, JMException {
        MemoryBudget budget = new MemoryBudget("shop.memory", 16 << 20);
        try (Store starved = Store.builder().name("task-2").budget(budget).open();
                Store idle = Store.builder().name("task-9").budget(budget).open();
                Store greedy = Store.builder().name("task-10").budget(budget).open()) {
            WatchedJvm.fill(greedy);
            WatchedJvm.fill(starved);
            assertThat(tablesOf(starved, idle, greedy))
                    .contains("Total 3 stores, " + Formats.bytes(budget.reservedBytes()) + " reserved")
                    .containsPattern("16.0 MiB +\\d+% +3  the budget \"shop.memory\"")
                    .containsPattern("Full .* task-10\n +Full .* task-2\n +Live .* task-9\n")
                    .containsSubsequence(
                            "Store task-2",
                            "within the 16.0 MiB limit",
                            "\"task-10\" holds most",
                            "Store task-9",
                            "Store task-10",
                            "this one holds most");
        }
    }

    @Test
    void statsTellAWriteThatWasTooLargeAndALackOfViewsFromAFullStore() throws IOException, JMException {
        try (Store store =
                Store.builder().name("small").maxBytes(2 << 20).maxOpenViews(3).open()) {
            WatchedJvm.writeLarge(store);
            assertThat(tablesOf(store)).contains("Write less in one").doesNotContain("REFUSING", "remove entries");
            List<Snapshot> open = WatchedJvm.exhaustViews(store);
            assertThat(tablesOf(store)).contains("REFUSING WRITES", "Out of views", "maxOpenViews of 3");
            open.forEach(Snapshot::close);
        }
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void statsSayWhyAStoreHasFailed(@TempDir Path folder) throws IOException {
        try (WatchedJvm application = WatchedJvm.withSmallFiles()) {
            for (String verb : List.of("open-folder", "write-large", "sync")) {
                application.ask(verb, folder.toString());
            }
            assertThat(Ebb.run("stats", application.pid()).out())
                    .contains("REFUSING WRITES: the store has failed.", "File too large")
                    .containsPattern("Held by the log +[0-9,]+ ");
            assertThat(Ebb.run("stats", "--json", application.pid()).out()).contains("\"state\": \"FAILED\"");
        }
    }

    @Test
    void statsShowTheDiskOnlyForADurableStore(@TempDir Path folder) throws IOException, JMException {
        try (Store memory = Store.builder().name("in memory").open();
                Store durable = Store.builder()
                        .name("on disk")
                        .syncInterval(Duration.ofHours(1))
                        .open(folder)) {
            LongMap map = durable.longMap("map");
            durable.sync();
            durable.write(tx -> map.put(tx, 1, 1));
            durable.write(tx -> map.put(tx, 2, 2));
            assertThat(tablesOf(durable))
                    .containsPattern("Unsynced commits +2\n")
                    .containsPattern(
                            "Log bytes +" + Formats.count(durable.stats().logBytes()) + " ")
                    .containsPattern("Mean force +[0-9.,]+ ms")
                    .contains("Longest force", "Checkpoint age");
            assertThat(tablesOf(memory)).doesNotContain("Unsynced", "Log bytes", "Force", "Checkpoint");
        }
    }

    @Test
    void statsShowUnfreedVersionsWhileThereAreAny() throws IOException, JMException {
        try (Store store =
                Store.builder().name("unfreed").collector(Collector.WRITER).open()) {
            WatchedJvm.holdOldVersion(store).close();
            assertThat(tablesOf(store)).containsPattern("Unfreed versions +1\n");
            store.trim();
            assertThat(tablesOf(store)).doesNotContain("Unfreed");
        }
    }

    private static String tablesOf(Store... stores) throws IOException, JMException {
        JvmReading all = JvmReading.take(ManagementFactory.getPlatformMBeanServer());
        StringWriter text = new StringWriter();
        new StatsTables(new PrintWriter(text))
                .print(new JvmReading(
                        all.jvm(),
                        all.stores().stream()
                                .filter(found ->
                                        Stream.of(stores).map(Store::name).anyMatch(found.name()::equals))
                                .toList()));
        return text.toString();
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void loginIsAskedForAndUsed(@TempDir Path folder) throws Exception {
        Path passwords = Files.writeString(folder.resolve("passwords"), "monitorRole tide\n");
        Files.setPosixFilePermissions(passwords, PosixFilePermissions.fromString("rw-------"));
        int port = WatchedJvm.freePort();
        try (WatchedJvm application = WatchedJvm.listeningOn(port, "password.file=" + passwords)) {
            application.ask("open", "guarded");
            application.ask("hold", "guarded");
            assertFails(1, "EBB_JMX_USER", "stats", "127.0.0.1:" + port);

            JMXServiceURL url = new JMXServiceURL("service:jmx:rmi:///jndi/rmi://127.0.0.1:" + port + "/jmxrmi");
            Map<String, String> login = Map.of("EBB_JMX_USER", "monitorRole", "EBB_JMX_PASSWORD", "tide");
            try (Target.Connection readOnly = new Target.Remote("test", url, login).connect()) {
                StoreReading store = JvmReading.take(readOnly.beans()).stores().get(0);
                assertThat(Retained.measure(readOnly.beans(), store.objectName())
                                .note())
                        .contains("Access denied");
            }
        }
    }

    @Test
    @EnabledOnOs({OS.LINUX, OS.MAC})
    void processThatIsNoJvmIsLeftAlone() throws IOException {
        Process other = new ProcessBuilder("cat").start();
        try {
            assertFails(1, "is not a JVM", "stats", other.pid());
            assertThat(other.isAlive()).isTrue();
        } finally {
            other.destroyForcibly().onExit().join();
        }
        assertFails(1, "no such process", "dashboard", other.pid());
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void jvmThatASignalWouldEndIsLeftAlone() throws IOException {
        try (WatchedJvm application = new WatchedJvm("-Xrs", "-XX:+DisableAttachMechanism", "-XX:-UsePerfData")) {
            assertFails(1, "does not handle SIGQUIT", "stats", application.pid());
            assertThat(application.ask("ready", "")).isZero();
        }
    }

    @Test
    void closedOrSilentPortIsAnError() throws IOException {
        try (Socket closed = new Socket();
                ServerSocket silent = new ServerSocket(0, 1, LOOPBACK)) {
            closed.bind(new InetSocketAddress(LOOPBACK, 0));
            assertFails(1, "Connection refused", "dashboard", "127.0.0.1:" + closed.getLocalPort());
            assertFails(1, "no answer in 1 s", "stats", "--timeout=1", "127.0.0.1:" + silent.getLocalPort());
            assertFails(1, "--port 0 takes any free one", "dashboard", "--demo", "--port", silent.getLocalPort());
        }
    }

    @Test
    void wrongCommandLineNamesItsFault() {
        assertFails(2, "either a TARGET or --demo", "dashboard");
        assertFails(2, "--port is 70000", "dashboard", "--demo", "--port=70000");
        assertFails(2, "--timeout is 0", "dashboard", "--demo", "--timeout=0");
        assertFails(2, "'trades' is no process id", "stats", "trades");
        assertFails(2, "the port is 70000", "stats", "127.0.0.1:70000");
    }

    private static JvmReading json(Ebb result) {
        assertThat(result.err()).isEmpty();
        return new Gson().fromJson(result.out(), JvmReading.class);
    }

    private static void assertFails(int status, String message, Object... args) {
        Ebb result = Ebb.run(args);
        assertThat(result.err()).startsWith("ebb: ").contains(message).doesNotContain("Exception");
        assertThat(result.status()).isEqualTo(status);
        assertThat(result.out()).isEmpty();
    }
}
