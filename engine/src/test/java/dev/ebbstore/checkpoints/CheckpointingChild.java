package dev.ebbstore.checkpoints;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Aggregate;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import java.nio.file.Path;
import java.util.Random;
import java.util.stream.LongStream;

/** A process that writes checkpoints until it is killed or one fails, and prints a line after each. */
final class CheckpointingChild {
    private CheckpointingChild() {}

    public static void main(String[] args) {
        Store store = Store.builder().open();
        Ledger ledger = new Ledger(store);
        // An orphan stops, since nobody reads its output.
        while (!System.out.checkError()) {
            ledger.transfer();
            store.checkpoint(Path.of(args[0]));
            System.out.println("written");
        }
    }

    /** Two maps whose sums cancel in every version. */
    static final class Ledger {
        private static final int ACCOUNTS = 20_000;

        private final Store store;
        private final LongMap credits;
        private final LongMap debits;
        private final Random random = new Random(1);

        Ledger(Store store) {
            this.store = store;
            this.credits = store.longMap("credits", Aggregate.SUM);
            this.debits = store.longMap("debits", Aggregate.SUM);
            long[] accounts = LongStream.range(0, ACCOUNTS).toArray();
            long[] amounts = random.longs(ACCOUNTS).toArray();
            store.write(tx -> {
                credits.putAll(tx, accounts, amounts, Long::sum);
                debits.putAll(tx, accounts, LongStream.of(amounts).map(n -> -n).toArray(), Long::sum);
            });
        }

        void transfer() {
            long account = random.nextInt(ACCOUNTS);
            long amount = random.nextLong();
            store.write(tx -> {
                credits.put(tx, account, amount);
                debits.put(tx, account, -amount);
            });
        }

        static void assertBalanced(Path checkpoint) {
            try (Store store = Store.builder().restore(checkpoint);
                    Snapshot now = store.snapshot()) {
                assertThat(now.maps()).extracting(map -> (int) map.size()).containsExactly(ACCOUNTS, ACCOUNTS);
                assertThat(store.longMap("credits", Aggregate.SUM).aggregate(now))
                        .isEqualTo(-store.longMap("debits", Aggregate.SUM).aggregate(now));
            }
        }
    }
}
