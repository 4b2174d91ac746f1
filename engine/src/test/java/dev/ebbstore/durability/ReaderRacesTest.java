package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Internals;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.internal.Settings;
import dev.ebbstore.internal.log.Disk;
import dev.ebbstore.internal.log.Folder;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** Lets the owner act, or the disk fail, at each call that a reader makes to the disk, and the other way round. */
class ReaderRacesTest {
    @RegisterExtension
    final Reports reports = new Reports();

    @RegisterExtension
    final Stores stores = new Stores();

    private final SimulatedDisk disk = new SimulatedDisk();
    private final Store owner = stores.watch(Durable.open(disk));
    private final LongMap map = owner.longMap("map");
    private volatile long acknowledged = 1;

    @Test
    void aReaderOnlyReadsAndClosesWhatItOpens() {
        commitAndCheckpoint(1);
        int handles = disk.openHandles();
        Set<String> calls = new TreeSet<>();
        disk.watcher = (call, file) -> calls.add(call);
        try (Store reader = openReader()) {
            reader.catchUp();
            reader.verify();
        }
        disk.watcher = (call, file) -> {};
        assertThat(calls).containsExactly("close", "list", "open", "read", "size", "stamp");
        assertThat(disk.openHandles()).isEqualTo(handles);
    }

    @Test
    void betweenAnyTwoStepsOfTheOwnerAReaderFindsAllThatWasAcknowledged() {
        Store follower = stores.watch(openReader());
        Queue<Throwable> failures = new ConcurrentLinkedQueue<>();
        AtomicBoolean isReading = new AtomicBoolean();
        disk.watcher = (call, file) -> {
            if (Set.of("create", "write", "truncate", "rename", "delete").contains(call)
                    && isReading.compareAndSet(false, true)) {
                long least = acknowledged;
                try (Store reader = openReader()) {
                    assertWhole(reader, least);
                    reader.verify();
                    follower.catchUp();
                    assertWhole(follower, least);
                } catch (Throwable failure) {
                    failures.add(failure);
                } finally {
                    isReading.set(false);
                }
            }
        };
        commitAndCheckpoint(3);
        disk.watcher = (call, file) -> {};
        assertThat(failures).isEmpty();
        assertThat(Durable.version(follower)).isEqualTo(4);
    }

    @Test
    void theOwnerMayDeleteAllFilesBetweenAnyTwoStepsOfAReader() {
        atEachCall(() -> commitAndCheckpoint(3), false);
    }

    @Test
    void aFailedCallChangesNothingAndTheNextTrySucceeds() {
        atEachCall(
                () -> {
                    throw new IOException("planted");
                },
                true);
    }

    @Test
    void aReaderFollowsAnOwnerThatHasWrittenItsFolderAnewAfterAFailure() {
        Store follower = stores.watch(openReader());
        disk.watcher = (call, file) -> {
            if (call.equals("write")) {
                throw new IOException("No space left on device");
            }
        };
        assertThatThrownBy(this::commit).isInstanceOf(StoreException.class);
        follower.catchUp();
        assertWhole(follower, 1);
        disk.watcher = (call, file) -> {};
        Durable.await("the owner to recover", () -> !owner.stats().refusingWrites());
        commit();
        assertThat(follower.catchUp()).isEqualTo(3);
        assertWhole(follower, 3);
    }

    @Test
    void aRestoreThatIsCutOffLeavesAWholeStoreOrAFolderToRestoreIntoAgain(@TempDir Path scratch) throws IOException {
        Path backup = scratch.resolve("backup.ebb");
        Store original = SampleMaps.fillSmall(stores.open());
        original.checkpoint(backup);
        SimulatedDisk target = new SimulatedDisk();
        List<SimulatedDisk> remains = new ArrayList<>();
        target.watcher = (call, file) -> remains.addAll(List.of(target.kill(), target.crash()));
        restore(backup, target).close();
        for (SimulatedDisk left : remains) {
            try (Store store = Folder.list(left).isUnused() ? restore(backup, left) : Durable.open(left)) {
                assertThat(Contents.of(store)).isEqualTo(Contents.of(original));
                assertThat(Durable.version(store)).isEqualTo(7);
            }
        }
    }

    private interface Event {
        void happen() throws IOException;
    }

    private void atEachCall(Event event, boolean mayFail) {
        Thread thread = Thread.currentThread();
        Store follower = stores.watch(openReader());
        int handles = disk.openHandles();
        AtomicInteger countdown = new AtomicInteger();
        for (int call = 1; countdown.get() <= 0; call++) {
            commitAndCheckpoint(1);
            commit();
            long least = acknowledged;
            countdown.set(call);
            disk.watcher = (name, file) -> {
                if (Thread.currentThread() == thread && countdown.decrementAndGet() == 0) {
                    event.happen();
                }
            };
            try (Store reader = openReader()) {
                assertWhole(reader, least);
                follower.catchUp();
                assertWhole(follower, least);
            } catch (StoreException failure) {
                assertThat(mayFail).as(failure.toString()).isTrue();
                assertThat(failure).hasMessageContaining("planted");
            }
            disk.watcher = (name, file) -> {};
            assertThat(follower.catchUp()).isEqualTo(acknowledged);
            assertWhole(follower, acknowledged);
            assertThat(disk.openHandles()).isEqualTo(handles);
        }
    }

    /** Each version after the first adds one key. */
    private void commit() {
        owner.write(tx -> map.put(tx, tx.version(), 1));
        acknowledged = Durable.version(owner);
    }

    private void commitAndCheckpoint(int times) {
        for (int i = 0; i < times; i++) {
            commit();
            Durable.checkpoint(owner);
        }
    }

    private static void assertWhole(Store reader, long leastVersion) {
        LongMap read = reader.longMap("map");
        try (Snapshot now = reader.snapshot()) {
            assertThat(now.version()).isGreaterThanOrEqualTo(leastVersion).isEqualTo(read.size(now) + 1);
        }
    }

    private Store openReader() {
        return Internals.open(withoutJmx(), engine -> engine.follow(disk, null));
    }

    private static Store restore(Path backup, Disk target) {
        return Internals.open(withoutJmx(), engine -> engine.restoreInto(backup, null, target, Durable.EACH_COMMIT));
    }

    private static Settings withoutJmx() {
        Settings settings = new Settings();
        settings.jmx = false;
        return settings;
    }
}
