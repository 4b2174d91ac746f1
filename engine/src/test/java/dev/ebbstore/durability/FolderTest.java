package dev.ebbstore.durability;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.Batcher;
import dev.ebbstore.LongMap;
import dev.ebbstore.Producer;
import dev.ebbstore.Store;
import dev.ebbstore.StoreException;
import dev.ebbstore.testing.ChildProgram;
import dev.ebbstore.testing.Contents;
import dev.ebbstore.testing.SampleMaps;
import dev.ebbstore.testing.Stores;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;

/** The public API on the real disk. */
class FolderTest {
    @RegisterExtension
    final Stores stores = new Stores();

    @RegisterExtension
    final Reports reports = new Reports();

    @TempDir
    Path temporary;

    @Test
    void aFolderIsMadeAndVersionsGoOn() {
        Path folder = temporary.resolve("made/with/parents");
        Store first = SampleMaps.fillSmall(Store.builder().open(folder));
        List<String> contents = Contents.of(first);
        long version = Durable.version(first);
        Stores.verifyAndClose(first);

        Store second = stores.watch(Store.builder().maxOpenViews(1).open(folder));
        assertThat(Contents.of(second)).isEqualTo(contents);
        second.longMap("one more");
        assertThat(Durable.version(second)).isEqualTo(version + 1);
        assertThat(reports.take()).isEmpty();
    }

    @Test
    void aSecondOpenerIsRefusedAndLeavesTheLockInPlace() throws Exception {
        Path folder = temporary.resolve("store");
        try (Store store = Store.builder().open(folder)) {
            Path link = Files.createSymbolicLink(temporary.resolve("link"), folder);
            assertThatThrownBy(() -> Store.builder().open(link)).hasMessageContaining("is in use by another store");
            assertThatThrownBy(() -> Store.builder().restore(folder)).hasMessageContaining("is in use");
            String classPath = System.getProperty("java.class.path");
            assertThat(ChildProgram.run(
                            temporary, List.of("-cp", classPath, Opener.class.getName(), folder.toString())))
                    .contains("is in use by another store");
            store.longMap("still writable");
        }
        stores.watch(Store.builder().open(folder));
    }

    static final class Opener {
        public static void main(String[] arguments) {
            try {
                Store.builder().jmx(false).open(Path.of(arguments[0])).close();
            } catch (StoreException refusal) {
                System.out.println(refusal.getMessage());
            }
        }
    }

    @Test
    void whatIsNotAStoresFolderIsRefusedUntouched() throws IOException {
        Path notes = Files.writeString(temporary.resolve("notes.txt"), "mine");
        assertThatThrownBy(() -> Store.builder().open(temporary)).hasMessageContaining("holds \"notes.txt\", which");
        assertThatThrownBy(() -> Store.builder().restore(temporary)).hasMessageContaining("holds no store");
        assertThatThrownBy(() -> Store.builder().open(notes)).hasMessageContaining("it is a file, and not a folder");
        assertThat(temporary.toFile().list()).containsExactly("notes.txt");

        Files.delete(notes);
        Files.createDirectory(temporary.resolve("lost+found"));
        stores.watch(Store.builder().open(temporary));
    }

    @Test
    void restoreAndSalvageChangeNothing() throws IOException {
        Path folder = temporary.resolve("store");
        List<String> contents;
        try (Store store = SampleMaps.fillSmall(Store.builder().open(folder))) {
            contents = Contents.of(store);
        }
        Files.write(folder.resolve("log-0"), new byte[] {1, 2, 3}, StandardOpenOption.APPEND);
        Map<Path, Long> sizes = sizes(folder);

        Store copy = stores.watch(Store.builder().restore(folder));
        assertThat(Contents.of(copy)).isEqualTo(contents);
        assertThat(Durable.version(copy)).isEqualTo(7);
        copy.longMap("in memory only");
        Store.builder().salvage(folder, temporary.resolve("new")).close();
        assertThat(Contents.of(stores.watch(Store.builder().open(temporary.resolve("new")))))
                .isEqualTo(contents);
        assertThat(sizes(folder)).isEqualTo(sizes);
        assertThat(reports.take()).hasSize(2).allMatch(report -> report.contains("3 bytes"));
    }

    @Test
    void anInterruptHarmsNoOtherCall() {
        try (Store store = Store.builder().open(temporary)) {
            LongMap map = store.longMap("map");
            Thread.currentThread().interrupt();
            try {
                store.write(tx -> map.put(tx, 1, 1));
                assertThatThrownBy(store::sync)
                        .isInstanceOf(StoreException.class)
                        .hasMessageContaining("Interrupted");
            } finally {
                assertThat(Thread.interrupted()).isTrue();
            }
            store.write(tx -> map.put(tx, 2, 2));
            Thread.currentThread().interrupt();
        } finally {
            assertThat(Thread.interrupted()).isTrue();
        }
        assertThat(stores.watch(Store.builder().open(temporary)).stats().entriesByMap())
                .containsEntry("map", 2L);
    }

    @Test
    void closingWritesQueuedUpdatesAndLeavesLittle() throws IOException {
        try (Store store = Store.builder().syncInterval(Duration.ofHours(1)).open(temporary)) {
            Batcher batcher = store.batcher(Duration.ofHours(1), 1024);
            Producer producer = batcher.producer();
            producer.put(store.longMap("map"), 1, 1);
        }
        assertThat(sizes(temporary).values().stream().mapToLong(size -> size).sum())
                .isLessThan(300);
        assertThat(stores.watch(Store.builder().open(temporary)).stats().entriesByMap())
                .containsEntry("map", 1L);
    }

    @Test
    void aDroppedStoreIsWrittenAndUnlocked() {
        Store.builder().syncInterval(Duration.ofHours(1)).open(temporary).longMap("dropped");
        Durable.await("the folder to be free", () -> {
            System.gc();
            try (Store again = Store.builder().open(temporary)) {
                assertThat(again.stats().entriesByMap()).containsKey("dropped");
                return true;
            } catch (StoreException inUse) {
                return false;
            }
        });
    }

    @Test
    void anIntervalOutOfRangeIsRefused() {
        for (Duration interval :
                List.of(Duration.ofMillis(-1), Duration.ofNanos(1), Duration.ofSeconds(Long.MAX_VALUE))) {
            assertThatIllegalArgumentException()
                    .isThrownBy(() -> Store.builder().syncInterval(interval))
                    .withMessageContaining("from 1 ms to 24 hours");
        }
    }

    private static Map<Path, Long> sizes(Path folder) throws IOException {
        Map<Path, Long> sizes = new TreeMap<>();
        try (Stream<Path> files = Files.list(folder)) {
            files.forEach(file -> sizes.put(file, file.toFile().length()));
        }
        return sizes;
    }
}
