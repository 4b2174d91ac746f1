package dev.ebbstore.durability;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.durability.KilledWritersTest.Books;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.Stores;
import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Reads and backs up a folder whose owner, in another process, makes checkpoints all the time and is then killed. */
@Timeout(600)
class KilledOwnerTest {
    @RegisterExtension
    final Reports reports = new Reports();

    @TempDir
    Path scratch;

    private final Random random = new Random();
    private final AtomicLongArray acknowledged = new AtomicLongArray(KilledWritersTest.WRITERS);
    private int restores;

    @Test
    void everyReadingIsAWholeVersionWithAllThatWasAcknowledged() throws Exception {
        killAndRead(2);
    }

    @Test
    @Tag("stress")
    void andAfterManyKills() throws Exception {
        killAndRead(20);
    }

    private void killAndRead(int rounds) throws Exception {
        Path folder = scratch.resolve("store");
        try (Store first = Store.builder().open(folder)) {
            new Books(first);
        }
        Store follower = Store.builder().openReadOnly(folder);
        for (int round = 0; round < rounds; round++) {
            Process owner = KilledWritersTest.startWriters(folder, round % 2 == 0 ? 0 : 5);
            try {
                FutureTask<Integer> killer = listenAndKill(owner, 100 + random.nextInt(400));
                while (!killer.isDone()) {
                    readOnce(folder, follower);
                }
                assertThat(killer.get())
                        .as("acknowledgements before the owner ended")
                        .isGreaterThanOrEqualTo(100);
            } finally {
                owner.destroyForcibly().waitFor();
            }
            readOnce(folder, follower);
        }
        follower.catchUp();
        try (Store recovered = Store.builder().open(folder)) {
            assertThat(Contents.of(follower)).isEqualTo(Contents.of(recovered));
        }
        Stores.verifyAndClose(follower);
    }

    private void readOnce(Path folder, Store follower) {
        long[] least = IntStream.range(0, acknowledged.length())
                .mapToLong(acknowledged::get)
                .toArray();
        int way = random.nextInt(8);
        if (way > 2) {
            follower.catchUp();
            assertWhole(follower, least);
            return;
        }
        try (Store read = way == 0 ? backUpAndRestore(folder) : Store.builder().openReadOnly(folder)) {
            assertWhole(read, least);
            read.verify();
            Store.history(folder, (time, version) -> {});
        }
    }

    private Store backUpAndRestore(Path folder) {
        Path backup = scratch.resolve("backup.ebb");
        try (Store reader = Store.builder().openReadOnly(folder)) {
            reader.checkpoint(backup);
        }
        return Store.builder().restore(backup, scratch.resolve("restored " + restores++));
    }

    private static void assertWhole(Store store, long[] least) {
        Books books = new Books(store);
        try (Snapshot now = store.snapshot()) {
            long commits = 0;
            for (int writer = 0; writer < least.length; writer++) {
                long count = books.counts().getOrDefault(now, writer, 0);
                assertThat(count).isGreaterThanOrEqualTo(least[writer]);
                commits += count;
            }
            assertThat(books.balances().aggregate(now)).isEqualTo(commits);
            assertThat(now.version()).isEqualTo(commits + 2);
        }
    }

    private FutureTask<Integer> listenAndKill(Process owner, int afterLines) {
        FutureTask<Integer> task = new FutureTask<>(() -> {
            int lines = 0;
            try (BufferedReader out = new BufferedReader(new InputStreamReader(owner.getInputStream(), UTF_8))) {
                for (String line = out.readLine(); line != null; line = out.readLine()) {
                    String[] words = line.split(" ", -1);
                    acknowledged.set(Integer.parseInt(words[0]), Long.parseLong(words[1]));
                    if (++lines == afterLines) {
                        owner.toHandle().destroyForcibly();
                    }
                }
            }
            return lines;
        });
        new Thread(task).start();
        return task;
    }
}
