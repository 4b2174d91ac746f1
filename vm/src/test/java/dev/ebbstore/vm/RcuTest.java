package dev.ebbstore.vm;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class RcuTest extends VersionMaintenanceContract {
    RcuTest() {
        super(Algorithm.RCU);
    }

    @Test
    void aWriterParksUntilTheEarlierReadersLeaveButIgnoresLaterOnes() throws InterruptedException {
        int earlier = openReader();
        Thread writer = startAndAwaitParking(() -> write(versions.attach(), 1));
        assertThat(versions.acquire(versions.attach())).isEqualTo(1);
        writer.join(20);
        assertThat(writer.isAlive()).isTrue();
        assertThat(collected).isEmpty();

        release(earlier);
        writer.join();
        assertThat(collected).containsExactly(0L);
    }

    @Test
    void anInterruptedWriterStillParksAndKeepsItsFlag() throws InterruptedException {
        int reader = openReader();
        CompletableFuture<Boolean> flagAfterwards = new CompletableFuture<>();
        Thread writer = startAndAwaitParking(() -> {
            Thread.currentThread().interrupt();
            write(versions.attach(), 1);
            flagAfterwards.complete(Thread.currentThread().isInterrupted());
        });
        assertThat(writer.isInterrupted())
                .as("a flag that would defeat parking")
                .isFalse();

        release(reader);
        writer.join();
        assertThat(flagAfterwards).isCompletedWithValue(true);
    }

    @Test
    void twoWritersDoNotWaitForEachOther() throws InterruptedException {
        int first = openReader();
        assertThat(versions.set(first, 1)).isTrue();
        int second = openReader();
        assertThat(versions.set(second, 2)).isTrue();

        Thread waiting = startAndAwaitParking(() -> versions.release(first, root -> {}));
        release(second);
        waiting.join();
        assertThat(uncollected()).containsExactly(2L);
    }

    private Thread startAndAwaitParking(Runnable body) throws InterruptedException {
        Thread thread = new Thread(body);
        thread.setDaemon(true);
        thread.start();
        while (LockSupport.getBlocker(thread) != versions) {
            assertThat(thread.isAlive()).as("the writer waits").isTrue();
            thread.join(1);
        }
        return thread;
    }
}
