package dev.ebbstore.streams;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class InternalsTest {
    @Test
    void twoClassesUseKafkasInternalsAndNoneTheEngines() throws IOException {
        List<String> users = new ArrayList<>();
        try (Stream<Path> files = Files.walk(Path.of("src/main/java"))) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                String source = Files.readString(file);
                assertThat(source).doesNotContainPattern("dev\\.ebbstore\\.(internal|alloc|tree|vm)");
                if (source.lines().anyMatch(line -> line.matches(".*org\\.apache\\..*\\.internals\\..*"))) {
                    users.add(file.getFileName().toString());
                }
            }
        }
        assertThat(users).containsExactlyInAnyOrder("KafkaInternals.java", "OffsetBridge.java");
    }
}
