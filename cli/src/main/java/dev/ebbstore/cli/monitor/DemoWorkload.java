package dev.ebbstore.cli.monitor;

import dev.ebbstore.Aggregate;
import dev.ebbstore.Codecs;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;

/** A light, endless load on a store: a writer whose pace swells and ebbs, and readers that keep old versions a while. */
final class DemoWorkload implements AutoCloseable {
    private static final int ACCOUNTS = 400_000;
    private static final int ORDERS = 30_000;
    private static final int LONGEST_NOTE = 240;
    private static final int TRADES_PER_COMMIT = 8;
    private static final double TIDE_MILLIS = 45_000;

    private final Store store;
    private final int divisor;
    private final LongMap balances;
    private final OrderedMap<Long, String> orders;
    private final SplittableRandom random = new SplittableRandom(1);
    private final StopSignal closing = new StopSignal();
    private List<Thread> threads = List.of();

    private DemoWorkload(Store store, int divisor) {
        this.store = store;
        this.divisor = divisor;
        balances = store.longMap("balances", Aggregate.SUM);
        orders = store.map("orders", Codecs.LONG, Codecs.STRING);
    }

    /** The divisor scales down the data and the pace. The workload closes the store. */
    static DemoWorkload start(Store.Builder builder, int divisor) {
        DemoWorkload workload = new DemoWorkload(builder.open(), divisor);
        workload.load();
        workload.threads = List.of(
                Daemons.start("order-writer", workload::trade),
                Daemons.start("daily-report", () -> workload.hold(Duration.ofSeconds(50))),
                Daemons.start("backup", () -> workload.hold(Duration.ofSeconds(19))),
                Daemons.start("risk-check", () -> workload.hold(Duration.ofSeconds(7))));
        return workload;
    }

    @Override
    public void close() {
        closing.stop();
        try (store) {
            for (Thread thread : threads) {
                thread.join();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    private void load() {
        store.write(tx -> {
            for (long account = 0; account < ACCOUNTS / divisor; account++) {
                balances.put(tx, account, random.nextLong(1L << 40));
            }
            for (long order = 0; order < ORDERS / divisor; order++) {
                orders.put(tx, order, note());
            }
        });
    }

    private void trade() {
        Duration pause;
        do {
            store.write(tx -> {
                for (int trade = 0; trade < TRADES_PER_COMMIT; trade++) {
                    balances.put(tx, random.nextLong(ACCOUNTS / divisor), random.nextLong(1L << 40));
                }
                orders.put(tx, random.nextLong(ORDERS / divisor), note());
            });
            double tide = Math.sin(2 * Math.PI * (double) System.currentTimeMillis() / TIDE_MILLIS);
            double commitsPerSecond = (150 + 90 * tide) / divisor;
            pause = Duration.ofNanos(Math.round(1e9 / commitsPerSecond));
        } while (closing.sleep(pause));
    }

    private void hold(Duration time) {
        // Pauses of different lengths give each reader a version of its own.
        while (closing.sleep(time.dividedBy(25))) {
            try (Snapshot held = store.snapshot()) {
                if (!closing.sleep(time)) {
                    return;
                }
            }
        }
    }

    private String note() {
        return "x".repeat(random.nextInt(LONGEST_NOTE));
    }
}
