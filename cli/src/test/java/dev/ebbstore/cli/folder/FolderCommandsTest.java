package dev.ebbstore.cli.folder;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.Aggregate;
import dev.ebbstore.LongMap;
import dev.ebbstore.Snapshot;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FolderCommandsTest {
    private static final int KEYS = 20;

    @TempDir
    Path scratch;

    private Path folder;

    @BeforeEach
    void nameTheFolder() {
        folder = scratch.resolve("store");
    }

    @Test
    void readingChangesNothing() throws IOException {
        crashAfterCommits();
        Map<Path, String> before = files();
        assertThat(Ebb.run("verify", folder))
                .isEqualTo(new Ebb(0, folder + ": OK, 20 keys in 1 map at version 21\n", ""));
        assertThat(Ebb.run("inspect", folder).out()).containsPattern("1 map at version 21, [0-9.]+ \\w+ in the folder");
        assertThat(Ebb.run("get", folder, "map", 3).out()).isEqualTo("30\n");
        assertThat(Ebb.run("scan", folder, "map", "--from=18").out()).isEqualTo("18\t180\n19\t190\n");
        assertThat(Ebb.run("export", folder, "map").out().lines()).hasSize(KEYS + 1);
        assertFails(Ebb.run("get", folder, "other", 3), "the folder has no map");
        assertThat(files()).isEqualTo(before);
    }

    @Test
    void tornTailIsANoteAndStaysInTheFolder() throws IOException {
        crashAfterCommits();
        Files.write(folder.resolve("log-0"), new byte[] {1, 2, 3, 4, 5}, StandardOpenOption.APPEND);
        Map<Path, String> before = files();
        Ebb result = Ebb.run("verify", folder);
        assertThat(result.out()).contains("OK, 20 keys");
        assertThat(result.err())
                .startsWith("ebb: Log ")
                .contains("a crash tore")
                .hasLineCount(1);
        assertThat(files()).isEqualTo(before);
    }

    @Test
    void aCommandThatNeedsTheFolderForItselfSaysThatItIsInUse() throws IOException {
        try (Store open = Store.builder().open(folder)) {
            for (Ebb result : List.of(
                    Ebb.run("salvage", folder, scratch.resolve("new")),
                    Ebb.run("demo", "--folder", folder),
                    importText(folder, "key,value\na,b\n"))) {
                assertFails(result, "Folder " + folder + " is in use");
            }
        }
    }

    @Test
    void folderOfOtherThingsIsRefusedAndLeftAlone() throws IOException {
        Files.writeString(Files.createDirectory(folder).resolve("notes.txt"), "mine");
        Map<Path, String> before = files();
        assertFails(Ebb.run("inspect", folder), "holds no store");
        assertFails(importText(folder, "key,value\na,b\n"), "notes.txt");
        assertThat(files()).isEqualTo(before);
    }

    @Test
    void importMakesAFolderForANameWithASlashAndAddsToIt() throws IOException {
        assertThat(importText(folder + "/", "key,value\na,1\n").status()).isZero();
        assertThat(folder).isDirectory();
        assertThat(importText(folder, "key,value\nb,2\n").status()).isZero();
        assertThat(Ebb.run("scan", folder, "map").out()).isEqualTo("a\t1\nb\t2\n");
    }

    @Test
    void failedImportLeavesNeitherEntriesNorItsNewMap() throws IOException {
        Files.createDirectory(folder);
        assertFails(importText(folder, "key,value\n1,1\nx,2\n", "--key-codec=long"), "line 3");
        assertThat(Ebb.run("verify", folder).out()).contains("0 keys in 0 maps");
        assertThat(importText(folder, "key,value\nx,1\n").status()).isZero();
        assertFails(importText(folder, "key,value\ny,1\ny,2\n", "--replace"), "nothing was imported");
        assertThat(Ebb.run("scan", folder, "map").out()).isEqualTo("x\t1\n");
    }

    @Test
    void importDoesNotSpoilAnAggregateThatItDoesNotKnow() throws IOException {
        Aggregate xor = Aggregate.of("xor", 0, (a, b) -> a ^ b);
        try (Store store = Store.builder().open(folder)) {
            LongMap map = store.longMap("map", xor);
            store.write(tx -> {
                for (int key = 0; key < 1000; key++) {
                    map.put(tx, key, 1);
                }
            });
        }
        assertThat(importText(folder, "key,value\n-1,6\n").status()).isZero();
        try (Store store = Store.builder().open(folder)) {
            LongMap map = store.longMap("map", xor);
            try (Snapshot now = store.snapshot()) {
                assertThat(map.aggregate(now)).isEqualTo(6);
            }
        }
    }

    @Test
    void salvageSavesTheVersionBeforeTheDamage() throws IOException {
        long[] logBytes = crashAfterCommits();
        Path log = folder.resolve("log-0");
        byte[] bytes = Files.readAllBytes(log);
        bytes[(int) (logBytes[6] + logBytes[7]) / 2] ^= 1;
        Files.write(log, bytes);
        Map<Path, String> before = files();
        assertFails(Ebb.run("verify", folder), "Version 8 can be salvaged");

        Path saved = scratch.resolve("saved");
        Ebb result = Ebb.run("salvage", folder, saved);
        assertThat(result.out()).isEqualTo("Salvaged version 8, with 7 keys in 1 map, into " + saved + ".\n");
        assertThat(result.err())
                .startsWith("ebb: ")
                .contains("log-0", "at byte")
                .hasLineCount(1);
        assertThat(Ebb.run("verify", saved).out()).endsWith("OK, 7 keys in 1 map at version 8\n");

        assertFails(Ebb.run("salvage", folder, saved), "holds a store already");
        assertFails(Ebb.run("salvage", folder, folder.resolve("inside")), "must lie outside");
        assertFails(Ebb.run("salvage", scratch.resolve("missing"), scratch.resolve("new")), "missing");
        assertThat(scratch.resolve("new")).doesNotExist();
        assertThat(files()).isEqualTo(before);
    }

    /** Leaves a folder as a crash would, and returns the log's length after each key's commit. */
    private long[] crashAfterCommits() throws IOException {
        Path running = scratch.resolve("running");
        long[] logBytes = new long[KEYS];
        try (Store store = Store.builder().open(running)) {
            LongMap map = store.longMap("map");
            for (int i = 0; i < KEYS; i++) {
                long key = i;
                store.write(tx -> map.put(tx, key, 10 * key));
                logBytes[i] = store.stats().logBytes();
            }
            Files.createDirectory(folder);
            for (String name : List.of("checkpoint-0.ebb", "log-0")) {
                Files.copy(running.resolve(name), folder.resolve(name));
            }
        }
        return logBytes;
    }

    private Map<Path, String> files() throws IOException {
        Map<Path, String> contents = new TreeMap<>();
        try (Stream<Path> files = Files.list(folder)) {
            for (Path file : files.toList()) {
                contents.put(file, HexFormat.of().formatHex(Files.readAllBytes(file)));
            }
        }
        return contents;
    }

    private Ebb importText(Object store, String text, String... options) throws IOException {
        Path table = Files.writeString(scratch.resolve("table.csv"), text);
        return Ebb.run(Stream.concat(Stream.of("import", store, "map", table), Stream.of(options))
                .toArray());
    }

    private static void assertFails(Ebb result, String message) {
        assertThat(result.err()).startsWith("ebb: ").contains(message).doesNotContain("Exception");
        assertThat(result.status()).isEqualTo(1);
        assertThat(result.out()).isEmpty();
    }
}
