package dev.ebbstore.bench.checkpoint;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Results;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckpointJobTest {
    @Test
    void measuresEntriesThatDoNotPackWell(@TempDir Path folder) throws IOException {
        List<Measurement> rounds = new ArrayList<>();
        new CheckpointJob(1000, 2).run(folder, rounds::add);
        // A value has 64 random bits, and one of 1,000 sorted keys has 54, so no format can take less.
        assertThat(new Results(rounds).metric(CheckpointJob.FILE_BYTES).values())
                .hasSize(2)
                .allMatch(perEntry -> perEntry > (64 + 54) / 8.0);
    }
}
