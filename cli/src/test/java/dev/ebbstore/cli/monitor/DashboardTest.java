package dev.ebbstore.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.net.Socket;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.management.AttributeNotFoundException;
import javax.management.MBeanServerConnection;
import javax.management.ReflectionException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The server, against this JVM's beans behind a connection that can hang or break. */
class DashboardTest {
    private static final String NAME = "watched";
    private static final String OWN_PAGE = "Host: localhost:1\r\nOrigin: http://localhost:1";

    private final AtomicInteger walks = new AtomicInteger();
    private final Store store = Store.builder().name(NAME).open();
    private final Snapshot held = WatchedJvm.holdOldVersion(store);
    private final Target target = new Target.InProcess("test", connection());
    private final DashboardModel model = new DashboardModel(target);
    private volatile CompletableFuture<Void> answering = CompletableFuture.completedFuture(null);
    private volatile boolean broken;
    private volatile List<String> unknownNames = List.of();
    private Poller poller;
    private DashboardServer server;

    @BeforeEach
    void start() throws Exception {
        poller = Poller.start(target, model, Duration.ofMillis(30), Duration.ofSeconds(30));
        server = new DashboardServer(model, 0);
    }

    @AfterEach
    void stop() {
        answering.complete(null);
        server.close();
        poller.close();
        held.close();
        store.close();
    }

    @Test
    void onlyItsOwnNamesFilesAndPageAreServed() {
        assertThat(request("GET /", "Host: localhost:9")).contains(" 200 ", "default-src 'self'", "<title>");
        assertThat(request("GET /uPlot.iife.min.js", OWN_PAGE)).startsWith("HTTP/1.1 200");
        for (String host : List.of("Host: example.test", "Host: localhost.example.test", "Accept: */*")) {
            assertThat(request("GET /state", host)).contains(" 403 ").doesNotContain(NAME);
        }
        assertThat(request("GET /../Main.class", OWN_PAGE)).contains(" 404 ");
        assertThat(request("GET /state?store=%zz", OWN_PAGE)).contains(" 400 ");
        assertThat(request("PUT /state", OWN_PAGE)).contains(" 405 ");
        assertThat(request("GET /measure?store=" + NAME, OWN_PAGE)).contains(" 405 ");
        assertThat(request("POST /measure?store=" + NAME, "Host: localhost\r\nOrigin: http://example.test"))
                .contains(" 403 ");
    }

    @Test
    void pollingNeverWalksAndMeasuringIsRationed() throws InterruptedException {
        Eventually.holds(() -> assertThat(model.state(NAME).history()).hasSizeGreaterThan(2));
        assertThat(request("GET /state?store=" + NAME, OWN_PAGE)).contains("commitsBehind");
        assertThat(walks).hasValue(0);

        answering = new CompletableFuture<>();
        assertThat(request("POST /measure?store=" + NAME, OWN_PAGE)).contains(" 202 ");
        assertThat(model.measure(NAME, false)).as("while one runs").isFalse();
        Thread.sleep(500);
        answering.complete(null);
        Eventually.holds(
                () -> assertThat(model.state(NAME).store().views().get(0).retainedBytes())
                        .isPositive());
        assertThat(model.measure(NAME, false)).as("soon after a slow one").isFalse();
        assertThat(walks).as("all old versions, and the one snapshot").hasValue(2);
    }

    @Test
    void mapsAreMeasuredOnlyWhenAskedFor() throws InterruptedException {
        assertThat(request("POST /measure-all?store=" + NAME, "Host: localhost\r\nOrigin: http://example.test"))
                .contains(" 403 ");
        assertThat(model.state(NAME).measuring().maps().bytes()).isEmpty();
        assertThat(request("POST /measure-all?store=" + NAME, OWN_PAGE)).contains(" 202 ");
        Eventually.holds(() -> assertThat(model.state(NAME).measuring().maps().bytes())
                .hasEntrySatisfying(
                        WatchedJvm.MARKUP,
                        bytes ->
                                assertThat(bytes).isBetween(1000L, store.stats().liveBytes())));
    }

    @Test
    void aStoreOfAnEarlierReleaseShowsItsOwnLimit() throws InterruptedException {
        unknownNames = Stream.concat(
                        Stream.of(
                                "LimitBytes",
                                "LimitedBy",
                                "RefusingWrites",
                                "Failure",
                                "BudgetName",
                                "measureOldVersions"),
                        Stream.of(Figure.values()).filter(Figure::isOptional).map(Figure::attribute))
                .toList();
        Eventually.holds(() -> assertThat(model.state(NAME).store().get(Figure.LIMIT_BYTES))
                .isEqualTo(store.stats().maxBytes()));
        assertThat(model.state(NAME).store().limitedBy()).isEqualTo("MAX_BYTES");
        Eventually.holds(() -> assertThat(model.state(NAME).store().figures()).doesNotContainKey("unfreedVersions"));

        model.measure(NAME, false);
        Eventually.holds(
                () -> assertThat(model.state(NAME).store().views().get(0).retainedBytes())
                        .isPositive());
        assertThat(model.state(NAME).store().oldVersions()).isNull();
    }

    @Test
    void theLastFiguresOfAClosedStoreStay() throws InterruptedException {
        StoreReading last = model.state(NAME).store();
        held.close();
        store.close();
        Eventually.holds(() -> assertThat(model.state(NAME).stores()).doesNotContain(NAME));
        DashboardModel.State state = model.state(NAME);
        assertThat(state.store().entriesByMap()).isEqualTo(last.entriesByMap());
        assertThat(state.overview().reservedBytes()).isPositive();
        assertThat(state.overview().stores())
                .filteredOn(row -> row.name().equals(NAME))
                .extracting(Overview.Row::health)
                .containsExactly(Health.CLOSED);
        assertThat(model.measure(NAME, false)).isFalse();
    }

    @Test
    void noWalkStartsBehindALongTransaction() throws Exception {
        try (Transaction open = store.begin()) {
            Eventually.holds(() -> assertThat(model.state(NAME).store().views())
                    .anyMatch(view -> !view.isSnapshot() && view.ageMillis() > 1000));
            model.measure(NAME, true);
            Eventually.holds(
                    () -> assertThat(model.state(NAME).measuring().note()).contains("a transaction has been open"));
            assertThat(model.state(NAME).measuring().maps().note()).contains("a transaction has been open");
            assertThat(walks).hasValue(0);
        }
    }

    @Test
    void pageIsAnsweredWhileTheTargetHangsOrIsLost() throws InterruptedException {
        answering = new CompletableFuture<>();
        Eventually.holds(() -> assertThat(answering.getNumberOfDependents()).isPositive());
        model.measure(NAME, false);
        assertThat(request("GET /state?store=" + NAME, OWN_PAGE)).contains("\"running\":true");

        broken = true;
        answering.complete(null);
        Eventually.holds(() -> assertThat(request("GET /state", OWN_PAGE)).contains("LOST", "cable cut"));
        broken = false;
        Eventually.holds(() -> assertThat(model.state(NAME).status()).isEqualTo(DashboardModel.Status.LIVE));
        assertThat(model.state(NAME).history()).anyMatch(point -> point.values().isEmpty());
    }

    private MBeanServerConnection connection() {
        Class<?>[] type = {MBeanServerConnection.class};
        return (MBeanServerConnection) Proxy.newProxyInstance(
                getClass().getClassLoader(), type, (self, method, args) -> {
                    answering.join();
                    if (broken) {
                        throw new IOException("cable cut");
                    }
                    if (method.getName().equals("invoke")) {
                        walks.incrementAndGet();
                        if (unknownNames.contains(args[1])) {
                            throw new ReflectionException(new NoSuchMethodException((String) args[1]));
                        }
                    }
                    if (method.getName().equals("getAttribute") && unknownNames.contains(args[1])) {
                        throw new AttributeNotFoundException((String) args[1]);
                    }
                    if (method.getName().equals("getAttributes")) {
                        args[1] = Arrays.stream((String[]) args[1])
                                .filter(attribute -> !unknownNames.contains(attribute))
                                .toArray(String[]::new);
                    }
                    try {
                        return method.invoke(ManagementFactory.getPlatformMBeanServer(), args);
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                });
    }

    /** The JDK's HTTP clients refuse to set Host. */
    private String request(String line, String headers) {
        try (Socket socket =
                new Socket(server.address().getHost(), server.address().getPort())) {
            socket.setSoTimeout(10_000);
            socket.getOutputStream()
                    .write((line + " HTTP/1.1\r\n" + headers + "\r\nConnection: close\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
