package dev.ebbstore.cli.folder;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.ebbstore.LongMap;
import dev.ebbstore.Store;
import dev.ebbstore.cli.Ebb;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Each command runs while the folder's store is open. */
class BackupCommandsTest {
    private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

    @TempDir
    Path scratch;

    private Path folder;
    private Path backup;
    private Path target;
    private Store running;

    @BeforeEach
    void runAStore() throws InterruptedException {
        folder = scratch.resolve("store");
        backup = scratch.resolve("backup.ebb");
        target = scratch.resolve("new");
        running = Store.builder().keepHistory(Duration.ofDays(1)).open(folder);
        LongMap map = running.longMap("map");
        for (long key : List.of(1L, 2L, 3L)) {
            Thread.sleep(3);
            running.write(tx -> map.put(tx, key, 10 * key));
        }
    }

    @AfterEach
    void closeIt() {
        running.close();
    }

    @Test
    void theCommandsThatReadSeeItsLastCommit() {
        assertThat(Ebb.run("verify", folder))
                .isEqualTo(new Ebb(0, folder + ": OK, 3 keys in 1 map at version 4\n", ""));
        assertThat(Ebb.run("inspect", folder).out()).contains("1 map at version 4");
        assertThat(Ebb.run("get", folder, "map", 3)).isEqualTo(new Ebb(0, "30\n", ""));
        assertThat(Ebb.run("scan", folder, "map").out()).isEqualTo("1\t10\n2\t20\n3\t30\n");
        assertThat(Ebb.run("export", folder, "map").out().lines()).hasSize(4);
    }

    @Test
    void aBackupRestoresWithItsVersion() {
        assertThat(Ebb.run("backup", folder, backup).out())
                .startsWith("Backed up version 4, with 3 keys in 1 map, to " + backup + " (");
        running.longMap("later");
        assertThat(Ebb.run("backup", folder, backup).out()).startsWith("Backed up version 5");
        assertThat(Ebb.run("restore", backup, target))
                .isEqualTo(new Ebb(0, "Restored version 5, with 3 keys in 2 maps, into " + target + ".\n", ""));
        assertThat(Ebb.run("verify", target).out()).endsWith("3 keys in 2 maps at version 5\n");
        assertFails(1, "holds a store already", "restore", backup, target);
        assertFails(1, "holds a store already", "restore", backup, folder);
    }

    @Test
    void aLineOfTheHistoryChoosesAVersion() {
        List<String> lines = Ebb.run("history", folder).out().lines().toList();
        assertThat(lines).hasSize(5).allMatch(line -> line.matches("\\d\t20[-\\d]{8}T[:\\d]{8}\\.\\d{3}Z"));
        String time = lines.get(3).substring(2);
        assertThat(Ebb.run("history", folder, "--since", time).out().lines()).isEqualTo(lines.subList(3, 5));
        assertThat(Ebb.run("history", folder, "--until", time).out().lines()).isEqualTo(lines.subList(0, 4));
        assertThat(Ebb.run("history", folder, "--until", "2001-01-01 00:00").err())
                .contains("no version");

        assertThat(Ebb.run("restore", folder, target, "--time", time).out()).startsWith("Restored version 3, with 2");
        assertThat(Ebb.run("restore", folder, scratch.resolve("other"), "--version", 2)
                        .out())
                .startsWith("Restored version 2, with 1 key");
        assertThat(Ebb.run("restore", "--help").out()).contains("--version=N", "--time=T");
    }

    @Test
    void mistakesAreNamedAndLeaveNothingBehind() throws IOException {
        assertFails(1, "newest that it keeps is version 4", "restore", folder, target, "--version", 5);
        assertFails(1, "oldest that it keeps is version 0", "restore", folder, target, "--time", "2001-01-01T00:00Z");
        assertFails(2, "not both", "restore", folder, target, "--version=1", "--time=2001-01-01T00:00Z");
        assertFails(2, "0 or more", "restore", folder, target, "--version=-1");
        assertFails(2, "not a date with a time", "restore", folder, target, "--time=yesterday");
        assertFails(1, "no such folder", "backup", target, backup);
        assertFails(1, "no such folder", "history", target);
        assertFails(1, "holds no store", "backup", scratch, backup);
        assertFails(1, "is a folder", "backup", folder, scratch);
        assertFails(1, "there is no folder", "backup", folder, target.resolve("backup.ebb"));
        assertFails(1, "checkpoint-0.ebb", "backup", folder, folder.resolve("checkpoint-0.ebb"));
        assertThat(backup).doesNotExist();

        running.checkpoint(backup);
        assertFails(1, "it is a file", "history", backup);
        byte[] bytes = Files.readAllBytes(backup);
        Files.write(backup, Arrays.copyOf(bytes, bytes.length - 1));
        assertFails(1, "is truncated", "restore", backup, target);
        assertThat(target).doesNotExist();
    }

    @Test
    void verifyFailsOnADamagedFileThatLoadingCanDoWithout() throws IOException {
        Files.write(folder.resolve("checkpoint-0.ebb"), new byte[20]);
        assertThat(Ebb.run("get", folder, "map", 3).out()).isEqualTo("30\n");
        assertFails(1, "checkpoint-0.ebb", "verify", folder);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "2026-03-01T13:30:00.000Z",
                "2026-03-01t13:30z",
                "2026-03-01 13:30:00 UTC",
                "2026-03-01 14:30",
                " 2026-03-01  14:30:00\r",
                "2026-03-01T14:30+01",
                "2026-03-01 14:30:00 +0100",
                "2026-03-01T08:30:00-05:00"
            })
    void timesAreReadAsPeopleAndToolsWriteThem(String text) {
        assertThat(Times.parse(text, BERLIN)).isEqualTo(Instant.parse("2026-03-01T13:30:00Z"));
    }

    @Test
    void aTimeThatIsNotOneMomentIsRefused() {
        assertThatThrownBy(() -> Times.parse("2026-10-25 02:30", BERLIN)).hasMessageContaining("comes twice");
        assertThatThrownBy(() -> Times.parse("2026-03-29 02:30", BERLIN)).hasMessageContaining("never comes");
        for (String text : List.of("2026-03-01", "2026-02-30 10:00", "01/03/2026 10:00", "")) {
            assertThatThrownBy(() -> Times.parse(text, BERLIN)).hasMessageContaining("not a date with a time");
        }
    }

    private static void assertFails(int status, String message, Object... arguments) {
        Ebb result = Ebb.run(arguments);
        assertThat(result.err()).startsWith("ebb: ").contains(message).doesNotContain("Exception");
        assertThat(result.status()).isEqualTo(status);
        assertThat(result.out()).isEmpty();
    }
}
