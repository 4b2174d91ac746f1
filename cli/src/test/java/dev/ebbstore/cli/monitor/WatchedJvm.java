package dev.ebbstore.cli.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.ebbstore.Codecs;
import dev.ebbstore.Collector;
import dev.ebbstore.LongMap;
import dev.ebbstore.MemoryBudget;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreFullException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.PrintWriter;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A second JVM that opens stores and snapshots on command. It ends when its input does. */
final class WatchedJvm implements AutoCloseable {
    /** The name of each map, and of the thread that opens the snapshots. */
    static final String MARKUP = "<img src=x onerror=alert(1)>";

    private final Process process;
    private final PrintWriter commands;
    private final BufferedReader replies;

    WatchedJvm(String... options) throws IOException {
        this(List.of(), List.of(options), List.of(WatchedJvm.class.getName()));
    }

    private WatchedJvm(List<String> launcher, List<String> options, List<String> program) throws IOException {
        List<String> line = new ArrayList<>(launcher);
        line.addAll(List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-Djava.rmi.server.hostname=127.0.0.1"));
        line.addAll(options);
        line.addAll(List.of("-cp", System.getProperty("java.class.path")));
        line.addAll(program);
        process = new ProcessBuilder(line)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start();
        commands = new PrintWriter(process.outputWriter(UTF_8), true);
        replies = process.inputReader(UTF_8);
        ask("ready", "");
    }

    /** Runs another program, which prints a number once it is ready. */
    static WatchedJvm running(String... program) throws IOException {
        return new WatchedJvm(List.of(), List.of(), List.of(program));
    }

    /** Its files cannot grow beyond a few MiB, as on a disk that is nearly full. */
    static WatchedJvm withSmallFiles() throws IOException {
        List<String> shell = List.of("sh", "-c", "ulimit -f 4096 && LC_ALL=C.UTF-8 exec \"$@\"", "sh");
        return new WatchedJvm(shell, List.of(), List.of(WatchedJvm.class.getName()));
    }

    static WatchedJvm listeningOn(int port, String authentication) throws IOException {
        String jmx = "-Dcom.sun.management.jmxremote.";
        return new WatchedJvm(
                jmx + "host=127.0.0.1",
                jmx + "port=" + port,
                jmx + "rmi.port=" + port,
                jmx + "ssl=false",
                jmx + authentication);
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    long pid() {
        return process.pid();
    }

    /** Returns the fall in live bytes for {@code release}, the sum for {@code reserved}, and otherwise 0. */
    long ask(String verb, String store) throws IOException {
        commands.println(verb + " " + store);
        return Long.parseLong(replies.readLine());
    }

    /** Ends its input, so that it exits in an orderly way. */
    void exit() throws InterruptedException {
        commands.close();
        process.waitFor();
    }

    void signal(String name) throws IOException, InterruptedException {
        new ProcessBuilder("sh", "-c", "kill -" + name + " " + pid()).start().waitFor();
    }

    @Override
    public void close() {
        process.destroyForcibly().onExit().join();
    }

    /** Returns a snapshot that alone holds the old version of a thousand entries. */
    static Snapshot holdOldVersion(Store store) {
        LongMap map = store.longMap(MARKUP);
        Runnable overwrite = () -> store.write(tx -> {
            for (long key = 0; key < 1000; key++) {
                map.put(tx, key, key * tx.version() + tx.version());
            }
        });
        overwrite.run();
        Snapshot held = store.snapshot();
        overwrite.run();
        return held;
    }

    /** Returns five snapshots, one commit apart, that together hold half of the store. */
    static List<Snapshot> leak(Store store) {
        OrderedMap<Long, byte[]> map = store.map("orders", Codecs.LONG, Codecs.BYTES);
        Runnable overwrite = () -> store.write(tx -> {
            for (long key = 0; key < 20_000; key++) {
                map.put(tx, key, String.valueOf(tx.version() % 10).repeat(200).getBytes(UTF_8));
            }
        });
        overwrite.run();
        List<Snapshot> leaked = new ArrayList<>();
        for (long key = 0; key < 5; key++) {
            leaked.add(store.snapshot());
            map.asConcurrentMap().put(key, new byte[200]);
        }
        overwrite.run();
        return leaked;
    }

    static void writeLarge(Store store) {
        try {
            store.map("large", Codecs.LONG, Codecs.BYTES).asConcurrentMap().put(1L, new byte[8 << 20]);
        } catch (StoreException expected) {
            // That is the state to be shown.
        }
    }

    /** Returns as many snapshots as the store allows, after it has refused one more. */
    static List<Snapshot> exhaustViews(Store store) {
        List<Snapshot> open = new ArrayList<>();
        try {
            while (true) {
                open.add(store.snapshot());
            }
        } catch (StoreException expected) {
            return open;
        }
    }

    private static void sync(Store store) {
        try {
            store.sync();
        } catch (StoreException expected) {
            // The store's figures show it.
        }
    }

    static void fill(Store store) {
        OrderedMap<Long, byte[]> map = store.map("filler", Codecs.LONG, Codecs.BYTES);
        try {
            while (true) {
                store.write(tx -> map.put(tx, map.size(tx), new byte[10_000]));
            }
        } catch (StoreFullException expected) {
            // That is the state to be shown.
        }
    }

    public static void main(String[] args) throws IOException {
        Thread.currentThread().setName(MARKUP);
        Map<String, Store> stores = new HashMap<>();
        Map<String, List<Snapshot>> held = new HashMap<>();
        MemoryBudget budget = new MemoryBudget("shop.memory", 16 << 20);
        BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            String[] words = line.split(" ", 2);
            String name = words[1];
            long reply = 0;
            switch (words[0]) {
                case "open" -> stores.put(name, Store.builder().name(name).open());
                case "open-small" ->
                    stores.put(
                            name, Store.builder().name(name).maxBytes(4 << 20).open());
                case "open-folder" ->
                    stores.put(
                            name,
                            Store.builder()
                                    .name(name)
                                    .collector(Collector.WRITER)
                                    .syncInterval(Duration.ofHours(1))
                                    .open(Path.of(name)));
                case "sync" -> sync(stores.get(name));
                case "open-shared" ->
                    stores.put(name, Store.builder().name(name).budget(budget).open());
                case "write-large" -> writeLarge(stores.get(name));
                case "leak" -> held.put(name, leak(stores.get(name)));
                case "exhaust-views" -> held.put(name, exhaustViews(stores.get(name)));
                case "reserved" ->
                    reply = stores.values().stream()
                            .mapToLong(store -> store.stats().reservedBytes())
                            .sum();
                case "fill" -> fill(stores.get(name));
                case "raise" -> stores.get(name).maxBytes(64 << 20);
                case "close" -> stores.remove(name).close();
                case "hold" -> held.put(name, List.of(holdOldVersion(stores.get(name))));
                case "release" -> {
                    long before = stores.get(name).stats().liveBytes();
                    held.get(name).get(0).close();
                    reply = before - stores.get(name).stats().liveBytes();
                }
                default -> {}
            }
            System.out.println(reply);
        }
    }
}
