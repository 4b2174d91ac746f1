package dev.ebbstore.soak;

import static dev.ebbstore.soak.Books.expect;

import dev.ebbstore.MemoryStats;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Contents;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Uses every feature at once, on one store for each writer mode and a durable one, and checks the answers. After each round all threads
 * end, and the stores are audited and measured. The seed fixes each thread's choices, though not their interleaving.
 */
public final class Soak {
    private static final long LONGEST_ROUND_MILLIS = 60_000;
    private static final long SHORTEST_ROUND_MILLIS = 5_000;
    private static final long PATIENCE_MILLIS = 300_000;

    private final SplittableRandom seeds;
    private final List<Books> stores = new ArrayList<>();
    private final List<Role> roles = new ArrayList<>();
    private final Map<String, LongAdder> steps = new TreeMap<>();
    private final Growth live = new Growth("live", 1);
    private final Growth reserved = new Growth("reserved", 16);
    private final Growth heap = new Growth("heap", 4);
    private final Growth resident = new Growth("resident", 48);
    private final CompletableFuture<Void> failure = new CompletableFuture<>();
    private volatile boolean running;

    private interface Step {
        void run(SplittableRandom random) throws Exception;
    }

    private record Role(String name, int restMillis, Step step, LongAdder count) {}

    private Soak(long seed) {
        seeds = new SplittableRandom(seed);
    }

    /** Takes the seed, and the duration in seconds. Ends with an exception at the first wrong answer, or on growth. */
    public static void main(String... arguments) throws Exception {
        if (arguments.length != 2 || !arguments[0].matches("-?\\d{1,18}") || !arguments[1].matches("[1-9]\\d{0,8}")) {
            throw new IllegalArgumentException("Usage: Soak SEED SECONDS, as in: Soak 1 1800");
        }
        Path folder = Files.createTempDirectory("ebbstore-soak");
        Soak soak = new Soak(Long.parseLong(arguments[0]));
        try {
            for (WriterMode mode : WriterMode.values()) {
                soak.addStore(
                        Store.builder().name("soak-" + mode).writerMode(mode).open(), folder.resolve(mode.name()));
            }
            Path durable = folder.resolve("durable");
            Books logged = soak.addStore(
                    Store.builder()
                            .name("soak-durable")
                            .syncInterval(Duration.ofMillis(20))
                            .open(durable),
                    folder.resolve("durable.ebb"));
            soak.addRole("syncs", 1, 100, random -> logged.store.sync());
            System.out.printf(
                    "Soak: seed %s, %s s, %d threads, Java %s%n",
                    arguments[0], arguments[1], soak.roles.size(), Runtime.version());
            soak.run(TimeUnit.SECONDS.toMillis(Long.parseLong(arguments[1])));

            List<String> contents = Contents.of(logged.store);
            soak.stores.forEach(books -> books.store.close());
            try (Store recovered = Store.builder().open(durable)) {
                expect(true, Contents.of(recovered).equals(contents), "the durable store comes back as it was");
                recovered.verify();
            }
            System.out.println("Soak passed.");
        } finally {
            try (Stream<Path> files = Files.walk(folder)) {
                files.sorted(Comparator.reverseOrder())
                        .forEach(file -> file.toFile().delete());
            }
        }
    }

    static void rest(SplittableRandom random, int mostMillis) {
        LockSupport.parkNanos(random.nextLong(1 + TimeUnit.MILLISECONDS.toNanos(mostMillis)));
    }

    private Books addStore(Store store, Path checkpoint) {
        Books books = new Books(store);
        stores.add(books);
        Writes writes = new Writes(books, seeds.split());
        Reads reads = new Reads(books);
        UpkeepSteps upkeep = new UpkeepSteps(books, checkpoint);
        addRole("transfers", 3, 2, writes::transfers);
        addRole("client transfers", 1, 10, writes::clientTransfers);
        addRole("files", 2, 2, writes::files);
        addRole("documents", 1, 5, writes::documents);
        addRole("slides", 1, 50, writes::slide);
        addRole("reshapes", 1, 50, writes::reshape);
        addRole("regrets", 1, 20, writes::regret);
        addRole("batches", 1, 50, writes::produce);
        addRole("point reads", 4, 20, reads::points);
        addRole("range reads", 2, 20, reads::ranges);
        addRole("shared reads", 3, 5, reads::share);
        addRole("audits", 1, 500, reads::audit);
        addRole("diffs", 1, 100, reads::diffs);
        addRole("checkpoints", 1, 1_000, upkeep::checkpoint);
        addRole("replications", 1, 1_000, upkeep::replicate);
        addRole("compactions", 1, 2_000, random -> books.store.compact());
        addRole("trims", 1, 200, random -> books.store.trim());
        addRole("verifications", 1, 2_000, random -> books.store.verify());
        addRole("monitorings", 1, 100, upkeep::monitor);
        return books;
    }

    private void addRole(String name, int threads, int restMillis, Step step) {
        for (int i = 0; i < threads; i++) {
            roles.add(new Role(name, restMillis, step, steps.computeIfAbsent(name, any -> new LongAdder())));
        }
    }

    private void run(long millis) throws Exception {
        long roundMillis = Math.max(SHORTEST_ROUND_MILLIS, Math.min(LONGEST_ROUND_MILLIS, millis / 9));
        for (long done = 0; done < millis; ) {
            long length = Math.min(roundMillis, millis - done);
            runRound(length);
            done += length;
            report(done);
        }
        System.out.println("Steps: " + steps);
        List.of(live, reserved, heap, resident).forEach(Growth::requireFlat);
    }

    private void runRound(long millis) throws Exception {
        running = true;
        List<Thread> threads = roles.stream().map(this::start).toList();
        try {
            failure.get(millis, TimeUnit.MILLISECONDS);
        } catch (TimeoutException expected) {
            // The round is over, and nothing has failed.
        } finally {
            running = false;
        }
        threads.forEach(LockSupport::unpark);
        for (Thread thread : threads) {
            thread.join(PATIENCE_MILLIS);
            if (thread.isAlive()) {
                threads.stream()
                        .filter(Thread::isAlive)
                        .forEach(stuck -> System.out.println(stuck + " " + Arrays.toString(stuck.getStackTrace())));
                throw new AssertionError(thread + " is stuck");
            }
        }
        failure.getNow(null);
    }

    private Thread start(Role role) {
        SplittableRandom random = seeds.split();
        Thread thread = new Thread(
                () -> {
                    try {
                        do {
                            role.step.run(random);
                            role.count.increment();
                            rest(random, running ? role.restMillis : 0);
                        } while (running);
                    } catch (Throwable e) {
                        failure.completeExceptionally(new AssertionError("A step of \"" + role.name + "\" failed", e));
                    }
                },
                role.name);
        thread.setDaemon(true);
        thread.start();
        return thread;
    }

    private void report(long doneMillis) throws IOException {
        List<MemoryStats> stats = new ArrayList<>();
        for (Books books : stores) {
            books.store.trim(); // So that no log holds an older version.
            books.store.verify();
            try (Snapshot now = books.store.snapshot()) {
                books.audit(now);
            }
            expect(1, books.store.stats().liveVersions(), "live versions at rest");
            expect(0, books.store.stats().openViews(), "open views at rest");
            stats.add(books.store.stats());
        }
        System.out.printf(
                Locale.ROOT,
                "%5d s%s%s%s%s  commits %,d%n",
                doneMillis / 1_000,
                live.add(stats.stream().mapToLong(MemoryStats::liveBytes).sum()),
                reserved.add(
                        stats.stream().mapToLong(MemoryStats::reservedBytes).sum()),
                heap.add(Growth.heapInUse()),
                resident.add(Growth.resident()),
                stats.stream().mapToLong(MemoryStats::commits).sum());
    }
}
