package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Codecs;
import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Log;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.Contents;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls to the disk fail for a while. Nothing that was acknowledged is lost, and the store goes on by itself. */
class PassingTroubleTest {
    private static final String CAUSE = "No space left on device";

    @RegisterExtension
    final Reports reports = new Reports();

    private final SimulatedDisk disk = new SimulatedDisk();

    @Test
    void aCallFromEachPlaceFailsOnce() {
        List<Integer> firstCalls = callsOfALife(true);
        assertThat(firstCalls).hasSizeGreaterThan(40);
        firstCalls.forEach(call -> new Episode(call, 1, 0).live());
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 7})
    @Tag("stress")
    void eachCallFailsAndThePowerMayFailAtAnyLaterOne(int failures) {
        callsOfALife(false).forEach(call -> new Episode(call, failures, 11).live());
    }

    @Test
    void thePowerMayFailWhileAFailedForceIsMended() {
        Episode episode = new Episode(0, 1, 1) {
            @Override
            boolean beginsTrouble(int number, String call, String file) {
                return call.equals("force") && file.equals("log-1") && life.acknowledged == 4;
            }
        };
        episode.live();
        assertThat(episode.hasBegun).isTrue();
    }

    @Test
    void aFullDiskRefusesWritesUntilThereIsRoomAndLeavesNoRowOfFiles() {
        try (Store store = Durable.open(disk)) {
            LongMap map = store.longMap("map");
            AtomicInteger attempts = new AtomicInteger();
            disk.watcher = (call, file) -> {
                if (call.equals("write") && (file.equals("log-0") || file.endsWith(".tmp"))) {
                    attempts.incrementAndGet();
                    throw new IOException(CAUSE);
                }
            };
            assertFails(Kind.OUTCOME_UNKNOWN, () -> store.write(tx -> map.put(tx, 1, 1)));
            assertFails(Kind.DISK_FAILED, () -> store.write(tx -> map.put(tx, 2, 2)));
            assertFails(Kind.OUTCOME_UNKNOWN, store::sync);
            Durable.await("several attempts", () -> attempts.get() > 4);
            assertThat(disk.files().keySet()).isSubsetOf("checkpoint-0.ebb", "log-0", "log-1", "checkpoint-1.tmp");

            disk.watcher = (call, file) -> {};
            Durable.await("the store to recover", () -> !store.stats().refusingWrites());
            store.write(tx -> map.put(tx, 3, 3));
            assertComesBack(store);
            assertThat(store.stats().entriesByMap()).containsEntry("map", 2L);
            assertThat(reports.take()).hasSize(2);
        }
    }

    @Test
    void failedCheckpointsStopNoCommitUntilTheFolderReachesItsBound() {
        long slack = 50_000;
        try (Store store = Durable.open(disk, Durable.withSlack(Duration.ZERO, slack))) {
            OrderedMap<Long, byte[]> map = store.map("map", Codecs.LONG, Codecs.BYTES);
            disk.watcher = (call, file) -> {
                if (call.equals("rename")) {
                    throw new IOException(CAUSE);
                }
            };
            assertFails(Kind.DISK_FAILED, () -> {
                for (int size = 5000; size < 6000; size++) {
                    byte[] value = new byte[size];
                    store.write(tx -> map.put(tx, 1L, value));
                }
            });
            assertThat(store.stats().logBytes()).isGreaterThan(3 * slack - 1000);
            assertThat(store.stats().failure()).contains("checkpoint", CAUSE, "bound");
            assertComesBack(store);

            disk.watcher = (call, file) -> {};
            Durable.await("the store to recover", () -> !store.stats().refusingWrites());
            store.write(tx -> map.put(tx, 2L, new byte[1]));
            assertComesBack(store);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"isHeld", "write", "force", "stamp"})
    void aFullJavaHeapRefusesNoLaterWrite(String failing) {
        try (Store store = Durable.open(disk)) {
            LongMap map = store.longMap("map");
            runOutOfHeapOnceAt(failing);
            assertThatThrownBy(() -> store.write(tx -> map.put(tx, 1, 1)))
                    .isInstanceOfSatisfying(
                            StoreException.class, e -> assertThat(e.kind()).isEqualTo(Kind.OUTCOME_UNKNOWN));
            store.write(tx -> map.put(tx, 2, 2));
            assertComesBack(store);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"isHeld", "write"})
    void norDoesItStopTheWritingInTheBackground(String failing) {
        try (Store store = Durable.open(disk, Log.Options.withInterval(1_000_000))) {
            runOutOfHeapOnceAt(failing);
            store.longMap("map");
            Durable.await("the commit to be written", () -> store.stats().unsyncedCommits() == 0);
            assertComesBack(store);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1})
    void writersThatRaceWithFailuresAndCheckpointsLoseNothingAcknowledged(int intervalMillis) {
        Set<Long> acknowledged = ConcurrentHashMap.newKeySet();
        try (Store store = Durable.open(disk, Durable.withSlack(Duration.ofMillis(intervalMillis), 2000))) {
            LongMap map = store.longMap("map");
            AtomicInteger calls = new AtomicInteger();
            disk.watcher = (call, file) -> {
                if (calls.incrementAndGet() % 211 == 0) {
                    throw new IOException(CAUSE);
                }
            };
            Background.runAll(6, thread -> {
                for (long i = 0; i < 60; i++) {
                    long key = thread * 1000L + i;
                    try {
                        store.write(tx -> map.put(tx, key, key));
                        store.sync();
                        acknowledged.add(key);
                    } catch (StoreException failure) {
                        assertThat(failure).hasStackTraceContaining(CAUSE);
                        assertThat(map.asConcurrentMap().containsKey(key))
                                .isEqualTo(failure.kind() == Kind.OUTCOME_UNKNOWN);
                        Durable.await("writes", () -> !store.stats().refusingWrites());
                    }
                    if (i % 20 == 19) {
                        Set<Long> before = Set.copyOf(acknowledged);
                        try (Store recovered = Durable.open(disk.crash(new Random(key), 0.5, 0.5))) {
                            assertThat(recovered
                                            .longMap("map")
                                            .asConcurrentMap()
                                            .keySet())
                                    .containsAll(before);
                        }
                    }
                }
            });
            disk.watcher = (call, file) -> {};
            assertThat(calls.get()).isGreaterThan(211);
            store.verify();
        }
        assertThat(acknowledged).isNotEmpty();
        assertThat(disk.openHandles()).isZero();
    }

    private void runOutOfHeapOnceAt(String failing) {
        AtomicBoolean hasFailed = new AtomicBoolean();
        disk.watcher = (call, file) -> {
            if (call.equals(failing) && !hasFailed.getAndSet(true)) {
                throw new OutOfMemoryError("planted");
            }
        };
    }

    private void assertComesBack(Store store) {
        try (Store recovered = Durable.open(disk.crash())) {
            assertThat(Contents.of(recovered)).isEqualTo(Contents.of(store));
        }
    }

    private static void assertFails(Kind kind, Runnable call) {
        assertThatThrownBy(call::run)
                .hasRootCauseMessage(CAUSE)
                .isInstanceOfSatisfying(
                        StoreException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }

    /** The numbers of the calls that a life without trouble makes, or only of the first from each place in the code. */
    private static List<Integer> callsOfALife(boolean onePerPlace) {
        Queue<Integer> numbers = new ConcurrentLinkedQueue<>();
        Set<String> places = new HashSet<>();
        new Episode(0, 0, 0) {
            @Override
            boolean beginsTrouble(int number, String call, String file) {
                if (places.add(place()) || !onePerPlace) {
                    numbers.add(number);
                }
                return false;
            }
        }.live();
        return List.copyOf(numbers);
    }

    private static String place() {
        return StackWalker.getInstance()
                .walk(frames -> frames.filter(frame -> frame.getClassName().startsWith(Disk.class.getPackageName()))
                        .limit(2)
                        .map(Object::toString)
                        .collect(Collectors.joining()));
    }

    /** Two openings of a folder, during which a run of calls fails. */
    private static class Episode {
        final Crashes.Life life = Crashes.Life.first();

        private final SimulatedDisk disk = new SimulatedDisk();
        private final Queue<Crashes.Moment> moments = new ConcurrentLinkedQueue<>();
        private final int firstFailing;

        /** The power fails before one in so many of the calls that follow the first failure. Zero is never. */
        private final int crashPeriod;

        private int callsSinceTrouble;
        private int failuresLeft;
        volatile boolean hasBegun;
        private int calls;

        Episode(int firstFailing, int failures, int crashPeriod) {
            this.firstFailing = firstFailing;
            this.failuresLeft = failures;
            this.crashPeriod = crashPeriod;
        }

        boolean beginsTrouble(int number, String call, String file) {
            return number == firstFailing;
        }

        void live() {
            disk.watcher = this::before;
            life.runner = this::persist;
            persist(() -> life.open(disk));
            life.liveLong();
            close();
            persist(() -> life.open(disk));
            life.liveBriefly();
            disk.watcher = (call, file) -> {};
            moments.add(new Crashes.Moment(disk.kill(), life.acknowledged));
            life.store.verify();
            close();
            Crashes checks = new Crashes(firstFailing, 0, () -> false);
            if (crashPeriod > 0) {
                moments.forEach(moment -> checks.checkEachFate(life, moment));
            } else {
                Crashes.Life next = new Crashes.Life(life.history, life.acknowledged);
                next.open(moments.remove().disk().crash());
                next.store.close();
            }
        }

        private void before(String call, String file) throws IOException {
            boolean fails;
            synchronized (this) {
                hasBegun |= beginsTrouble(++calls, call, file);
                fails = hasBegun && failuresLeft > 0;
                failuresLeft -= fails ? 1 : 0;
            }
            if (crashPeriod > 0 && hasBegun && ++callsSinceTrouble <= 100 && calls % crashPeriod == 0) {
                long acknowledged = life.acknowledged;
                moments.add(new Crashes.Moment(disk.kill(), acknowledged));
            }
            if (fails) {
                throw new IOException(CAUSE);
            }
        }

        /** As a careful user would: repeats a call that changed nothing, once the store takes writes again. */
        private void persist(Runnable step) {
            for (int tries = 0; tries < 20; tries++) {
                long before = life.store == null ? 0 : Durable.version(life.store);
                try {
                    step.run();
                    return;
                } catch (StoreException failure) {
                    assertThat(failure).hasStackTraceContaining(CAUSE);
                    if (life.store != null) {
                        Durable.await("writes", () -> !life.store.stats().refusingWrites());
                        if (Durable.version(life.store) > before) {
                            return;
                        }
                    }
                }
            }
            throw new AssertionError("The trouble from call " + firstFailing + " on did not pass");
        }

        private void close() {
            life.store.close();
            assertThat(Internals.heap(life.store).reservedBytes()).isZero();
            assertThat(disk.openHandles()).isZero();
            life.store = null;
        }
    }
}
