package dev.ebbstore.bench.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointJobTest {
    @Test
    void measuresEntriesThatDoNotPackWell(@TempDir Path folder) throws IOException {
        List<CheckpointJob.Round> rounds = new ArrayList<>();
        new CheckpointJob(1000, 2).run(folder, rounds::add);
        assertThat(rounds).hasSize(2).allMatch(round -> round.fileBytes() > 16 * 1000);
    }
}
