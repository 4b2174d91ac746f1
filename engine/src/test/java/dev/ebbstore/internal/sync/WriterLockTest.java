package dev.ebbstore.internal.sync;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.testing.Background;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WriterLockTest {
    private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

    private final WriterLock lock = new WriterLock(() -> {});

    @Test
    void aWaiterIsOvertakenOnlyWithinItsSlice() throws InterruptedException {
        CountDownLatch inLookout = new CountDownLatch(1);
        CountDownLatch goOn = new CountDownLatch(1);
        // The lookout holds the waiter still in the queue, as a busy scheduler would.
        WriterLock contested = new WriterLock(() -> {
            inLookout.countDown();
            try {
                goOn.await();
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        });
        long beforeQueueing = System.nanoTime();
        assertThat(contested.tryTake(beforeQueueing)).isTrue();
        Background waiter = new Background(
                        () -> assertThat(contested.take(new WriterLock.Waiter(), WriterLock.FOR_EVER))
                                .isTrue())
                .awaitParked();
        inLookout.await();
        contested.give();
        assertThat(contested.tryTake(beforeQueueing))
                .as("overtakes within the slice")
                .isTrue();
        contested.give();
        assertThat(contested.tryTake(System.nanoTime()))
                .as("overtakes after it")
                .isFalse();
        goOn.countDown();
        waiter.finish();
    }

    @Test
    void aWaiterThatIsAwakeEndsItsSliceOnTime() throws InterruptedException {
        CountDownLatch inSecondLookout = new CountDownLatch(2);
        Semaphore goOn = new Semaphore(1);
        WriterLock contested = new WriterLock(() -> {
            inSecondLookout.countDown();
            goOn.acquireUninterruptibly();
        });
        assertThat(contested.tryTake(System.nanoTime())).isTrue();
        Background waiter = new Background(
                        () -> assertThat(contested.take(new WriterLock.Waiter(), WriterLock.FOR_EVER))
                                .isTrue())
                .awaitParked();
        long afterQueueing = System.nanoTime();
        inSecondLookout.await();
        contested.give();
        assertThat(contested.tryTake(afterQueueing + SECOND / 1000)).isFalse();
        goOn.release();
        waiter.finish();
    }

    @Test
    void waitersAreServedInOrder() {
        lock.tryTake(System.nanoTime());
        List<Integer> served = new CopyOnWriteArrayList<>();
        List<Background> waiters = IntStream.range(0, 8)
                .mapToObj(number -> new Background(() -> {
                            lock.take(new WriterLock.Waiter(), WriterLock.FOR_EVER);
                            served.add(number);
                            lock.give();
                        })
                        .awaitParked())
                .toList();
        lock.give();
        waiters.forEach(Background::finish);
        assertThat(served).containsExactly(0, 1, 2, 3, 4, 5, 6, 7);
    }

    @Test
    void onlyTheFirstWaiterWakesToCheckForLeaks() throws InterruptedException {
        List<Thread> woken = new CopyOnWriteArrayList<>();
        Semaphore checks = new Semaphore(0);
        WriterLock contested = new WriterLock(() -> {
            woken.add(Thread.currentThread());
            checks.release();
        });
        contested.tryTake(System.nanoTime());
        List<Background> waiters = IntStream.range(0, 4)
                .mapToObj(number -> new Background(() -> {
                            contested.take(new WriterLock.Waiter(), WriterLock.FOR_EVER);
                            contested.give();
                        })
                        .awaitParked())
                .toList();
        checks.acquire(2);
        assertThat(woken).containsOnly(waiters.get(0).thread);
        contested.give();
        waiters.forEach(Background::finish);
    }

    @Test
    void thoseWhoGiveUpStrandNobody() {
        lock.tryTake(System.nanoTime());
        Background interrupted = new Background(
                        () -> assertThat(lock.take(new WriterLock.Waiter(), WriterLock.FOR_EVER))
                                .isFalse())
                .awaitParked();
        Background patient = new Background(() -> assertThat(lock.take(new WriterLock.Waiter(), WriterLock.FOR_EVER))
                        .isTrue())
                .awaitParked();
        assertThat(lock.take(new WriterLock.Waiter(), SECOND / 100)).isFalse();
        interrupted.thread.interrupt();
        interrupted.finish();
        lock.give();
        patient.finish();
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 8, 32})
    void oneThreadHasItAtATime(int threads) {
        long[] count = new long[1];
        Background.runAll(threads, thread -> {
            WriterLock.Waiter waiter = new WriterLock.Waiter();
            for (int i = 0; i < 20_000; i++) {
                assertThat(lock.tryTake(System.nanoTime()) || lock.take(waiter, 100 * SECOND))
                        .isTrue();
                count[0]++;
                lock.give();
            }
        });
        assertThat(count[0]).isEqualTo(20_000L * threads);
    }
}
