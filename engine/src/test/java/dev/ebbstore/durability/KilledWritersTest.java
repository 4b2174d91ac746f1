package dev.ebbstore.durability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Aggregate;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.internal.log.RealDisk;
import dev.ebbstore.testing.Stores;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.ThreadLocalRandom;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Kills a process whose writers say what was acknowledged, while checkpoints follow each other closely. */
@Timeout(600)
class KilledWritersTest {
    static final int WRITERS = 4;

    @RegisterExtension
    final Reports reports = new Reports();

    @TempDir
    Path folder;

    @Test
    void nothingThatWasAcknowledgedIsMissing() throws Exception {
        killAndCheck(2);
    }

    @Test
    @Tag("stress")
    void norAfterManyKills() throws Exception {
        killAndCheck(40);
    }

    private void killAndCheck(int rounds) throws Exception {
        Random random = new Random();
        long[] acknowledged = new long[WRITERS];
        for (int round = 0; round < rounds; round++) {
            runAndKill(round % 2 == 0 ? 0 : 5, 20 + random.nextInt(600), acknowledged);
            Store store = Store.builder().open(folder);
            Books books = new Books(store);
            try (Snapshot now = store.snapshot()) {
                long commits = 0;
                for (int writer = 0; writer < WRITERS; writer++) {
                    long count = books.counts.getOrDefault(now, writer, 0);
                    assertThat(count).isGreaterThanOrEqualTo(acknowledged[writer]);
                    commits += count;
                }
                assertThat(books.balances.aggregate(now)).isEqualTo(commits).isPositive();
                assertThat(now.version()).isEqualTo(commits + 2);
            }
            Stores.verifyAndClose(store);
        }
    }

    /** The process prints a line with a writer and its count, after each acknowledgement. */
    static Process startWriters(Path folder, int intervalMillis) throws IOException {
        return new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-XX:+UseSerialGC",
                        "-cp",
                        System.getProperty("java.class.path"),
                        Books.class.getName(),
                        folder.toString(),
                        Integer.toString(intervalMillis))
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
    }

    private void runAndKill(int intervalMillis, int afterLines, long[] acknowledged) throws Exception {
        Process child = startWriters(folder, intervalMillis);
        int lines = 0;
        try (BufferedReader out = new BufferedReader(new InputStreamReader(child.getInputStream(), UTF_8))) {
            for (String line = out.readLine(); line != null; line = out.readLine()) {
                String[] words = line.split(" ", -1);
                acknowledged[Integer.parseInt(words[0])] = Long.parseLong(words[1]);
                if (++lines == afterLines) {
                    // The handle's, since the process's own would also close the pipe.
                    child.toHandle().destroyForcibly();
                }
            }
        } finally {
            child.destroyForcibly().waitFor();
        }
        assertThat(lines).as("acknowledgements before the child ended").isGreaterThanOrEqualTo(afterLines);
    }

    /** Each commit adds one to its writer's count, and one to some balance. */
    record Books(LongMap counts, LongMap balances) {
        Books(Store store) {
            this(store.longMap("counts"), store.longMap("balances", Aggregate.SUM));
        }

        public static void main(String[] arguments) {
            Duration interval = Duration.ofMillis(Integer.parseInt(arguments[1]));
            Store store = Durable.open(new RealDisk(Path.of(arguments[0])), Durable.withSlack(interval, 2000));
            Books books = new Books(store);
            for (int i = 0; i < WRITERS; i++) {
                int writer = i;
                new Thread(() -> books.writeForEver(store, writer, interval.isZero())).start();
            }
        }

        private void writeForEver(Store store, int writer, boolean commitsWait) {
            long[] count = new long[1];
            while (!System.out.checkError()) {
                for (int commits = commitsWait ? 1 : 10; commits > 0; commits--) {
                    long account = ThreadLocalRandom.current().nextInt(2000);
                    store.write(tx -> {
                        count[0] = counts.getOrDefault(tx, writer, 0) + 1;
                        counts.put(tx, writer, count[0]);
                        balances.put(tx, account, balances.getOrDefault(tx, account, 0) + 1);
                    });
                }
                if (!commitsWait) {
                    store.sync();
                }
                System.out.print(writer + " " + count[0] + "\n");
            }
        }
    }
}
