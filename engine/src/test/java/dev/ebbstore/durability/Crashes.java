package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import dev.ebbstore.testing.Contents;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Lets a store live on a simulated disk, and goes back to each call that it made: there the power fails in several
 * ways, or the process is killed. From each such end it recovers, checks, writes more, and does the same again.
 */
final class Crashes {
    /** The chances that an unforced name, and a piece of a file, survive. */
    private static final double[][] FATES = {{0, 0}, {1, 0}, {0, 1}, {0.5, 1}, {0.5, 0.5}, {1, 0.9}};

    private final Random random;
    private final BooleanSupplier leavesOutForce;
    private final double shareOfSecondLives;
    private final Set<String> seen = new HashSet<>();
    private int recoveries;

    /** The disk just before a call, and the newest version that had been acknowledged. */
    record Moment(SimulatedDisk disk, long acknowledged) {}

    /** One opening of a folder, and all the versions that the folder has had. */
    static final class Life {
        final NavigableMap<Long, List<String>> history;
        volatile long acknowledged;
        Store store;

        /** Runs each commit and checkpoint, and may deal with its failure. */
        Consumer<Runnable> runner = Runnable::run;

        private SimulatedDisk itsDisk;

        Life(Map<Long, List<String>> history, long acknowledged) {
            this.history = new TreeMap<>(history);
            this.acknowledged = acknowledged;
        }

        static Life first() {
            return new Life(Map.of(0L, List.of()), 0);
        }

        /** Checks what recovery gives. From then on, that must stay. */
        void open(SimulatedDisk disk) {
            itsDisk = disk;
            store = Durable.open(disk);
            long version = Durable.version(store);
            assertThat(version).as("the recovered version").isGreaterThanOrEqualTo(acknowledged);
            assertThat(Contents.of(store)).as("version %d", version).isEqualTo(history.get(version));
            history.tailMap(version, false).clear();
            acknowledged = version;
        }

        /** Runs a step that makes one commit. */
        void commit(Runnable step) {
            runner.accept(() -> commitOnce(step));
        }

        private void checkpoint() {
            runner.accept(() -> Durable.checkpoint(store));
        }

        private void commitOnce(Runnable step) {
            try {
                step.run();
                acknowledged = Durable.version(store);
            } finally {
                history.put(Durable.version(store), Contents.of(store));
            }
        }

        void write(Consumer<Transaction> body) {
            commit(() -> store.write(body));
        }

        /** Small and large records, records of several frames, two checkpoints, and a purge of all old files. */
        void liveLong() {
            commit(() -> store.longMap("numbers"));
            LongMap numbers = store.longMap("numbers");
            write(tx -> numbers.put(tx, 1, 1));
            write(tx -> {
                for (int key = 0; key < 150; key++) {
                    numbers.put(tx, key, -key);
                }
            });
            checkpointWhile(() -> write(tx -> numbers.remove(tx, 7)));
            write(tx -> numbers.split(tx, 100, "high"));
            commit(() -> store.map("files", Codecs.STRING, Codecs.STRING));
            OrderedMap<String, String> files = store.map("files", Codecs.STRING, Codecs.STRING);
            write(tx -> files.put(tx, "large", "tide".repeat(17_000)));
            write(tx -> tx.dropMap("files"));
            checkpoint();
            write(tx -> numbers.removeRange(tx, 10, 90));
            runner.accept(() -> Internals.of(store).log().purge());
            write(tx -> numbers.put(tx, 2, 2));
        }

        /** Runs a step once the log has moved to a new file, and before the checkpoint that begins it exists. */
        private void checkpointWhile(Runnable step) {
            SimulatedDisk.Watcher watcher = itsDisk.watcher;
            Thread caller = Thread.currentThread();
            itsDisk.watcher = (call, file) -> {
                watcher.before(call, file);
                if (call.equals("create") && file.endsWith(".tmp") && Thread.currentThread() == caller) {
                    itsDisk.watcher = watcher;
                    Consumer<Runnable> outer = runner;
                    // Waiting for the store to recover would here be waiting for this very thread.
                    runner = Runnable::run;
                    try {
                        step.run();
                    } finally {
                        runner = outer;
                    }
                }
            };
            checkpoint();
            itsDisk.watcher = watcher;
        }

        void liveBriefly() {
            commit(() -> store.longMap("after " + acknowledged));
        }
    }

    Crashes(long seed, double shareOfSecondLives, BooleanSupplier leavesOutForce) {
        this.random = new Random(seed);
        this.shareOfSecondLives = shareOfSecondLives;
        this.leavesOutForce = leavesOutForce;
    }

    /** Returns how many recoveries were checked. */
    int explore() {
        Life life = Life.first();
        List<Moment> moments = live(life, new SimulatedDisk(), Life::liveLong);
        // The cheapest first, so that a planted fault shows soon.
        moments.forEach(moment -> checkEachFate(life, moment));
        for (Moment moment : moments) {
            if (moment.disk.hasUnforced()
                    && random.nextDouble() < 5 * shareOfSecondLives
                    && seen.add("kill " + moment.disk.fingerprint())) {
                liveAgain(life, moment, moment.disk.kill());
            }
        }
        for (Moment moment : moments) {
            for (double[] fate : FATES) {
                SimulatedDisk left = moment.disk.crash(random, fate[0], fate[1]);
                if (random.nextDouble() < shareOfSecondLives && seen.add("crash " + left.fingerprint())) {
                    liveAgain(life, moment, left);
                }
            }
        }
        return recoveries;
    }

    /** Recovers from a disk and writes more, and then crashes at each call of that. */
    void liveAgain(Life earlier, Moment moment, SimulatedDisk left) {
        Life life = new Life(earlier.history, moment.acknowledged);
        live(life, left, Life::liveBriefly).forEach(again -> checkEachFate(life, again));
    }

    private List<Moment> live(Life life, SimulatedDisk disk, Consumer<Life> script) {
        List<Moment> moments = new ArrayList<>();
        disk.leavesOutForce = leavesOutForce;
        disk.watcher = (call, file) -> moments.add(new Moment(disk.kill(), life.acknowledged));
        recoveries++;
        try {
            life.open(disk);
            script.accept(life);
        } finally {
            close(life);
        }
        assertThat(disk.openHandles()).isZero();
        moments.add(new Moment(disk.kill(), life.acknowledged));
        return moments;
    }

    void checkEachFate(Life earlier, Moment moment) {
        for (double[] fate : FATES) {
            SimulatedDisk left = moment.disk.crash(random, fate[0], fate[1]);
            if (seen.add(moment.acknowledged + " " + left.fingerprint())) {
                Life life = new Life(earlier.history, moment.acknowledged);
                recoveries++;
                try {
                    life.open(left);
                } finally {
                    close(life);
                }
            }
        }
    }

    private static void close(Life life) {
        if (life.store != null) {
            life.store.close();
        }
    }
}
