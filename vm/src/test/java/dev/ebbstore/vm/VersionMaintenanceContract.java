package dev.ebbstore.vm;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.LongConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What all five algorithms promise. Each subclass adds the promises of its own. */
@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class VersionMaintenanceContract {
    private static final LongConsumer DISCARD = root -> {};

    final Algorithm algorithm;
    final VersionMaintenance versions;
    final List<Long> collected = new ArrayList<>();

    VersionMaintenanceContract(Algorithm algorithm) {
        this.algorithm = algorithm;
        versions = algorithm.create(1_024, 0);
    }

    @Test
    void processesAreNumberedLowestFirstUpToTheLimit() {
        for (int limit : new int[] {1, 64, 65, VersionMaintenance.MAX_PROCESSES}) {
            VersionMaintenance limited = algorithm.create(limit, 0);
            assertThat(IntStream.range(0, limit).filter(process -> limited.attach() != process))
                    .isEmpty();
            assertThat(limited.attach()).isEqualTo(-1);
            limited.detach(limit / 2);
            assertThat(limited.attach()).isEqualTo(limit / 2);
            assertThat(limited.acquire(limit - 1)).isZero();
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {-1, 0, VersionMaintenance.MAX_PROCESSES + 1})
    void anImpossibleLimitIsRefused(int limit) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> algorithm.create(limit, 0))
                .withMessageContainingAll("" + limit, "" + VersionMaintenance.MAX_PROCESSES);
    }

    @Test
    void callsOutOfOrderAreRefusedAndHarmless() {
        int process = versions.attach();
        assertThatIllegalStateException().isThrownBy(() -> versions.set(process, 1));
        assertThatIllegalStateException().isThrownBy(() -> release(process));
        assertThatIllegalStateException().isThrownBy(() -> versions.detach(process + 1));
        versions.acquire(process);
        assertThatIllegalStateException().isThrownBy(() -> versions.acquire(process));
        assertThatIllegalStateException().isThrownBy(() -> versions.detach(process));
        release(process);
        assertThat(uncollected()).containsExactly(0L);
    }

    @Test
    void anyLongIsARootAndMayRepeat() {
        List<Long> roots = List.of(0L, 0L, -1L, Long.MIN_VALUE, Long.MAX_VALUE, -1L, -1L, 0L);
        int process = versions.attach();
        for (long root : roots.subList(1, roots.size())) {
            write(process, root);
            assertThat(versions.acquire(process)).isEqualTo(root);
            release(process);
        }
        collected.addAll(uncollected());
        assertThat(collected).containsExactlyInAnyOrderElementsOf(roots);
    }

    @Test
    void aSetFailsAfterAnotherEvenIfTheRootIsTheSame() {
        int winner = versions.attach();
        int loser = versions.attach();
        versions.acquire(winner);
        versions.acquire(loser);
        assertThat(versions.set(winner, 0)).isTrue();
        assertThat(versions.set(loser, 7)).isFalse();
        release(loser);
        release(winner);
        collected.addAll(uncollected());
        assertThat(collected).containsExactly(0L, 0L);
    }

    @Test
    void whatADetachedProcessRetiredIsCollectedByOthers() {
        int survivor = versions.attach();
        int departing = versions.attach();
        write(departing, 1);
        versions.detach(departing);
        for (long root = 2; root < 5; root++) {
            write(survivor, root);
        }
        assertThat(collected).contains(0L);
    }

    @Test
    void aCallbackThatThrowsLosesNoOtherRoot() {
        int process = versions.attach();
        LongConsumer failing = root -> {
            collected.add(root);
            throw new ArithmeticException();
        };
        for (long root = 1; root <= 10; root++) {
            versions.acquire(process);
            versions.set(process, root);
            try {
                versions.release(process, failing);
            } catch (ArithmeticException expected) {
                // The imprecise algorithms do not call back on every release.
            }
        }
        assertThat(collected).isNotEmpty();
        for (long root = 11; root <= 15; root++) {
            write(process, root);
        }
        assertThat(collected).doesNotHaveDuplicates().contains(0L, 1L, 2L, 3L, 4L, 5L, 6L, 7L, 8L, 9L, 10L);
    }

    @Test
    void theCostOfAWriteFollowsTheAttachedProcesses() {
        long withOneProcess = accessesToWrite(1, 0);
        assertThat(accessesToWrite(VersionMaintenance.MAX_PROCESSES, 0)).isLessThanOrEqualTo(withOneProcess);
        assertThat(accessesToWrite(1_024, 1_000)).isLessThanOrEqualTo(withOneProcess);
    }

    private long accessesToWrite(int maxProcesses, int burst) {
        SteppedMemory memory = new SteppedMemory(new SimulatedWords());
        VersionMaintenance counted = algorithm.create(maxProcesses, 0, memory);
        int[] visitors = IntStream.range(0, burst).map(n -> counted.attach()).toArray();
        IntStream.of(visitors).forEach(counted::detach);
        return memory.countAccesses(() -> writeMany(counted, 10));
    }

    @Test
    void noCallAllocatesInSteadyState() {
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long least = Long.MAX_VALUE;
        // The JVM itself allocates a little, once, as it links and compiles.
        for (int round = 0; round < 5; round++) {
            long before = threads.getCurrentThreadAllocatedBytes();
            writeMany(versions, 1_000);
            least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
        }
        assertThat(least).isZero();
    }

    private static void writeMany(VersionMaintenance target, int count) {
        for (int root = 1; root <= count; root++) {
            int process = target.attach();
            target.acquire(process);
            target.set(process, root);
            target.release(process, DISCARD);
            target.detach(process);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 3})
    void threadsSeeOnlyLiveRootsAndEachIsHandedOverOnce(int writers) {
        race(writers, 2, algorithm.writerWaits() ? 100 : 20_000);
    }

    @Tag("stress")
    @Test
    void manyMoreThreadsThanCores() {
        race(4, algorithm.writerWaits() ? 4 : 70, algorithm.writerWaits() ? 1_000 : 200_000);
    }

    /** Writers count the root up to {@code last}, so a lost update or a stale acquire shows. */
    private void race(int writers, int readers, int last) {
        AtomicIntegerArray timesSet = new AtomicIntegerArray(last + 1);
        AtomicIntegerArray timesHandedOver = new AtomicIntegerArray(last + 1);
        LongConsumer collect = root -> timesHandedOver.incrementAndGet((int) root);
        AtomicBoolean stop = new AtomicBoolean();
        List<CompletableFuture<Void>> threads = new ArrayList<>();
        for (int thread = 0; thread < readers + writers; thread++) {
            boolean writes = thread >= readers;
            threads.add(onNewThread(() -> {
                try {
                    int newest = 0;
                    while (newest < last && !stop.get()) {
                        int process = versions.attach();
                        int root = (int) versions.acquire(process);
                        boolean sound = root >= newest;
                        newest = root;
                        if (writes && root < last && versions.set(process, root + 1)) {
                            timesSet.incrementAndGet(++newest);
                        }
                        sound &= timesHandedOver.get(root) == 0;
                        versions.release(process, collect);
                        versions.detach(process);
                        Specification.check(sound, "held a stale or collected root");
                    }
                } finally {
                    stop.set(true);
                }
            }));
        }
        threads.forEach(CompletableFuture::join);

        if (algorithm.isPrecise()) {
            assertThat(uncollected()).containsExactly((long) last);
        }
        versions.forEachUncollected(collect);
        assertThat(IntStream.rangeClosed(1, last).filter(root -> timesSet.get(root) != 1))
                .isEmpty();
        assertThat(IntStream.rangeClosed(0, last).filter(root -> timesHandedOver.get(root) != 1))
                .isEmpty();
    }

    static CompletableFuture<Void> onNewThread(Runnable body) {
        return CompletableFuture.runAsync(body, task -> {
            Thread thread = new Thread(task);
            thread.setDaemon(true);
            thread.start();
        });
    }

    /** Attaches a process that holds the current version. */
    final int openReader() {
        int process = versions.attach();
        versions.acquire(process);
        return process;
    }

    final void write(int process, long root) {
        versions.acquire(process);
        assertThat(versions.set(process, root)).isTrue();
        release(process);
    }

    final void release(int process) {
        versions.release(process, collected::add);
    }

    final List<Long> uncollected() {
        List<Long> roots = new ArrayList<>();
        versions.forEachUncollected(roots::add);
        return roots;
    }
}
