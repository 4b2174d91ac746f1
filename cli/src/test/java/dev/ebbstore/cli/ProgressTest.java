package dev.ebbstore.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ProgressTest {
    @ParameterizedTest
    @CsvSource({"200,50/200 rows", "-1,50/? rows"})
    void drawsOnOneLineAndErasesIt(long total, String shown) {
        ByteArrayOutputStream screen = new ByteArrayOutputStream();
        try (Progress progress = Progress.start(new PrintStream(screen, true, UTF_8), "Loading", total, " rows", 1)) {
            progress.update(50);
        }
        assertThat(screen.toString(UTF_8))
                .contains("Loading", shown)
                .doesNotContain("\n")
                .endsWith("\r\033[K");
    }

    @Test
    void followsWorkThatDoesNotReport() throws InterruptedException {
        ByteArrayOutputStream screen = new ByteArrayOutputStream();
        try (Progress progress = Progress.start(new PrintStream(screen, true, UTF_8), "Loading", -1, " rows", 1)) {
            progress.following(() -> 70);
            while (!screen.toString(UTF_8).contains("70/? rows")) {
                Thread.sleep(10);
            }
        }
        assertThat(screen.toString(UTF_8)).endsWith("\r\033[K");
    }
}
