package dev.ebbstore.durability;

import static java.nio.file.StandardCopyOption.REPLACE_EXISTING;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.StoreException.Kind;
import dev.ebbstore.WriterMode;
import dev.ebbstore.testing.Background;
import dev.ebbstore.testing.ChildProgram;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What people and programs do to the real folder of an open store. Windows lets them do little of it. */
@DisabledOnOs(OS.WINDOWS)
class OwnershipTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    @TempDir
    Path temporary;

    private Path folder;

    @BeforeEach
    void nameFolder() {
        folder = temporary.resolve("store");
    }

    @Test
    void anotherProcessIsRefusedAfterTheLockFileWasReadAndDeleted() throws Exception {
        Store store = stores.watch(Store.builder().open(folder));
        contents(folder);
        Files.delete(folder.resolve("lock"));
        String classPath = System.getProperty("java.class.path");
        assertThat(ChildProgram.run(
                        temporary, List.of("-cp", classPath, FolderTest.Opener.class.getName(), folder.toString())))
                .contains("in use by another store, in process "
                        + ProcessHandle.current().pid());
        assertFails(Kind.LOCKED, "in use", () -> Store.builder().open(folder));
        put(store, 1);
    }

    @Test
    void anOwnerThatWasOustedWritesNothingMore() throws IOException {
        Store first = Store.builder().open(folder);
        put(first, 1);
        Files.delete(folder.resolve("lock"));
        Files.delete(folder.resolve("owner"));
        try (Store second = Store.builder().open(folder)) {
            put(second, 2);
            Map<String, String> before = contents(folder);
            assertFails(Kind.OUTCOME_UNKNOWN, "belongs to another store", () -> put(first, 3));
            assertFails(Kind.DISK_FAILED, "belongs to another store", () -> put(first, 4));
            assertFails(Kind.OUTCOME_UNKNOWN, "belongs to another store", first::close);
            assertThat(contents(folder)).isEqualTo(before);
        }
        assertThat(keysIn(folder)).containsExactly(1L, 2L);
    }

    @Test
    void aDeletedRecordOfTheOwnerIsWrittenAgain() throws IOException {
        Store store = stores.watch(Store.builder().open(folder));
        put(store, 1);
        Files.delete(folder.resolve("lock"));
        Files.delete(folder.resolve("owner"));
        put(store, 2);
        assertFails(Kind.LOCKED, "in use", () -> Store.builder().open(folder));
    }

    @Test
    void aStaleRecordKeepsNobodyOutEvenWithTheSameProcessId() throws IOException {
        byte[] record;
        try (Store store = Store.builder().open(folder)) {
            put(store, 1);
            record = Files.readAllBytes(folder.resolve("owner"));
        }
        Files.write(folder.resolve("owner"), record);
        assertThat(keysIn(folder)).containsExactly(1L);
    }

    @Test
    void aFolderThatIsMovedIsMissedUntilItIsBack() throws IOException {
        Path elsewhere = temporary.resolve("elsewhere");
        try (Store store = Store.builder().open(folder)) {
            put(store, 1);
            Files.move(folder, elsewhere);
            assertFails(Kind.OUTCOME_UNKNOWN, "deleted, moved or replaced", store::sync);
            assertFails(Kind.DISK_FAILED, "checkpoint(file)", () -> put(store, 2));
            assertThat(folder).doesNotExist();
            Files.move(elsewhere, folder);
            Durable.await("the store to recover", () -> !store.stats().refusingWrites());
            put(store, 3);
        }
        assertThat(keysIn(folder)).containsExactly(1L, 3L);
    }

    @Test
    void closingTellsOfADeletedFolder() throws IOException {
        Store store = Store.builder().open(folder);
        put(store, 1);
        for (Path file : files(folder)) {
            Files.delete(file);
        }
        assertFails(Kind.OUTCOME_UNKNOWN, "Even commits that were on disk", store::close);
        assertThat(folder).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(strings = {"deleted", "replaced", "overwritten", "emptied"})
    void aLogThatIsTamperedWithIsWrittenAnew(String fate) throws IOException {
        Path log = folder.resolve("log-0");
        try (Store store = Store.builder().open(folder)) {
            put(store, 1);
            Path older = Files.copy(log, temporary.resolve("older"));
            put(store, 2);
            switch (fate) {
                case "deleted" -> Files.delete(log);
                case "replaced" -> Files.move(older, log, REPLACE_EXISTING);
                case "overwritten" -> Files.write(log, Files.readAllBytes(older));
                default -> Files.write(log, new byte[0]);
            }
            assertFails(Kind.OUTCOME_UNKNOWN, "log-0 was", () -> put(store, 3));
        }
        assertThat(keysIn(folder)).containsExactly(1L, 2L, 3L);
    }

    @Test
    void aStoreStaysWithItsFolderWhenALinkIsSwitched() throws IOException {
        Path other = temporary.resolve("other");
        Store.builder().open(other).close();
        Map<String, String> before = contents(other);
        Path link = Files.createSymbolicLink(temporary.resolve("link"), Files.createDirectory(folder));
        try (Store store = Store.builder().open(link)) {
            Files.delete(link);
            Files.createSymbolicLink(link, other);
            put(store, 1);
            store.compact();
        }
        assertThat(contents(other)).isEqualTo(before);
        assertThat(keysIn(folder)).containsExactly(1L);
    }

    @Test
    void foreignFilesAndBackupsInTheFolderDoNoHarm() throws IOException {
        try (Store store = Store.builder().open(folder)) {
            put(store, 1);
            Files.writeString(folder.resolve("notes.txt"), "mine");
            store.checkpoint(folder.resolve("backup.ebb"));
            Path link = Files.createSymbolicLink(temporary.resolve("link"), folder.resolve("log-0"));
            Stream.concat(
                            Stream.of("lock", "owner", "log-0", "checkpoint-9.ebb", "Checkpoint-1.TMP")
                                    .map(folder::resolve),
                            Stream.of(link))
                    .forEach(file -> assertThatIllegalArgumentException()
                            .isThrownBy(() -> store.checkpoint(file))
                            .withMessageContaining("Choose another name"));
            store.compact();
        }
        assertThat(keysIn(folder)).containsExactly(1L);
        assertThat(contents(folder)).containsKeys("notes.txt", "backup.ebb");
    }

    @Test
    void newFilesKeepTheModeOfThoseThatTheyReplace() throws IOException {
        Store store = stores.watch(Store.builder().open(folder));
        for (Path file : files(folder)) {
            Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rw-rw----"));
        }
        store.compact();
        assertThat(folder.resolve("log-0")).doesNotExist();
        for (Path file : files(folder)) {
            assertThat(Files.getPosixFilePermissions(file)).isEqualTo(PosixFilePermissions.fromString("rw-rw----"));
        }
    }

    @Test
    void openExistingCreatesNothing() throws IOException {
        assertFails(
                Kind.NOT_FOUND, "no such file or folder", () -> Store.builder().openExisting(folder));
        assertThat(folder).doesNotExist();
        Files.createDirectory(folder);
        assertFails(Kind.NOT_FOUND, "holds no store", () -> Store.builder().openExisting(folder));
        assertThat(folder).isEmptyDirectory();
        Store.builder().open(folder).close();
        put(stores.watch(Store.builder().openExisting(folder)), 1);
    }

    @Test
    void lockTimeoutWaitsForThePreviousOwner() {
        Store previous = Store.builder().open(folder);
        assertFails(
                Kind.LOCKED,
                "wait longer",
                () -> Store.builder().lockTimeout(Duration.ofMillis(30)).open(folder));
        Store.Builder patient = Store.builder().lockTimeout(Duration.ofSeconds(Long.MAX_VALUE));
        Background interrupted =
                new Background(() -> assertFails(Kind.OTHER, "Interrupted", () -> patient.open(folder)));
        interrupted.thread.interrupt();
        interrupted.finish();
        Background next = new Background(() -> {
            try (Store store = patient.open(folder)) {
                assertThat(store.stats().entriesByMap()).containsEntry("map", 1L);
            }
        });
        Durable.await("the next owner to wait", () -> next.thread.getState() == Thread.State.TIMED_WAITING);
        put(previous, 1);
        previous.close();
        next.finish();

        assertThatIllegalArgumentException().isThrownBy(() -> patient.lockTimeout(Duration.ofMillis(-1)));
        assertThatIllegalArgumentException().isThrownBy(() -> patient.keepHistory(Duration.ofMillis(-1)));
    }

    @Test
    void anOrderlyExitWritesAllCommitsEvenThoseOfOtherHooks() throws Exception {
        String classPath = System.getProperty("java.class.path");
        ChildProgram.run(temporary, List.of("-cp", classPath, Exiting.class.getName(), folder.toString()));
        assertThat(keysIn(folder)).containsExactly(1L, 2L);
    }

    /** Exits inside a transaction. Its own hook commits after the store's has finished. */
    static final class Exiting {
        public static void main(String[] arguments) {
            Store store = Store.builder()
                    .jmx(false)
                    .writerMode(WriterMode.OPTIMISTIC)
                    .syncInterval(Duration.ofHours(1))
                    .open(Path.of(arguments[0]));
            store.longMap("map").asConcurrentMap().put(1L, 1L);
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                Durable.await("the store's hook", () -> store.stats().unsyncedCommits() == 0);
                store.longMap("map").asConcurrentMap().put(2L, 2L);
            }));
            store.write(tx -> System.exit(0));
        }
    }

    private static void put(Store store, long key) {
        store.longMap("map").asConcurrentMap().put(key, key);
    }

    private static List<Long> keysIn(Path folder) {
        try (Store store = Store.builder().openExisting(folder)) {
            return List.copyOf(store.longMap("map").asConcurrentMap().keySet());
        }
    }

    private static void assertFails(Kind kind, String message, Runnable call) {
        assertThatThrownBy(call::run)
                .hasMessageContaining(message)
                .isInstanceOfSatisfying(
                        StoreException.class, e -> assertThat(e.kind()).isEqualTo(kind));
    }

    private static List<Path> files(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }

    private static Map<String, String> contents(Path folder) throws IOException {
        Map<String, String> contents = new TreeMap<>();
        for (Path file : files(folder)) {
            contents.put(file.getFileName().toString(), HexFormat.of().formatHex(Files.readAllBytes(file)));
        }
        return contents;
    }
}
