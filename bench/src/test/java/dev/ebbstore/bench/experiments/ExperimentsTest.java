package dev.ebbstore.bench.experiments;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.peers.PeerKind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The experiments at a tiny size. No speed is asserted. */
@Timeout(120)
class ExperimentsTest {
    private static final Plan TINY = new Plan(2000, 1000, 50, 1000, 2, 3, 1);

    @TempDir
    Path folder;

    @ParameterizedTest
    @EnumSource(Algorithm.class)
    void aRoundLeavesNothingBehind(Algorithm algorithm) throws InterruptedException {
        try (SumTree tree = new SumTree(2000)) {
            RangeSumRound round = new RangeSumRound(tree, algorithm, 3, 10, 10);
            while (round.inserted.get() < 500) {
                Thread.sleep(1);
            }
            RangeSumRound.Result result = round.finish();
            tree.heap.verify(tree.root);
            switch (algorithm) {
                case BASE -> assertThat(result.mostAfterCommit()).isEqualTo(round.inserted.get() / 10 + 1);
                case PSWF, PSLF -> assertThat(result.mostAfterCommit()).isBetween(2, 3 + 1);
                case HP -> assertThat(result.mostBeforeUpdate()).isEqualTo(2 * 3);
                case EP -> assertThat(result.mostBeforeUpdate()).isGreaterThan(1);
                case RCU -> assertThat(result.mostBeforeUpdate()).isEqualTo(1);
            }
        }
    }

    @Test
    void theJobsFillTheReport() throws InterruptedException {
        List<Reading> all = new ArrayList<>();
        new YcsbJob(PeerKind.EBBSTORE, TINY).run(folder, all::add);
        new InsertJob(TINY).run(folder, all::add);
        Readings readings = new Readings(all);
        Readings batched = readings.setting("A").subject(YcsbJob.BATCHED);
        assertThat(batched.metric(YcsbJob.OPERATIONS).all()).hasSize(TINY.rounds());
        assertThat(batched.metric(YcsbJob.latency("99")).max()).isPositive();
        assertThat(readings.toCsv().lines()).hasSize(all.size() + 1).allMatch(line -> line.split(",").length == 6);
        assertThat(new ExperimentsReport(readings, TINY, List.of("<note>")).toHtml())
                .contains("YCSB A: the paper", "2 threads give 1.5x", "&lt;note&gt;")
                .doesNotContain("NaN", "Inverted index");
    }

    @ParameterizedTest
    @CsvSource({"3, 4, yes, yes", "4, 3, no, no"})
    void theBoundsAreJudgedFromTheReadings(int precise, int hazards, String withinBound, String reaches) {
        String setting = VersionsJob.setting(10, 10);
        Readings readings = new Readings(List.of(
                new Reading(Experiment.VERSIONS, setting, "PSWF", VersionsJob.PEAK_VERSIONS, 1, precise),
                new Reading(Experiment.VERSIONS, setting, "HP", VersionsJob.MOST_VERSIONS, 1, hazards)));
        assertThat(Claims.of(readings, TINY).toText())
                .containsPattern("P \\+ 1 live versions +" + precise + ", with P = 2 +" + withinBound)
                .containsPattern("reach 2P +" + hazards + ", with P = 2 +" + reaches);
        assertThat(new ExperimentsReport(readings, TINY, List.of()).toHtml()).doesNotContain("NaN");
    }

    @ParameterizedTest
    @CsvSource({"101, yes", "50, no"})
    void epochsAreJudgedByWhatTheStallKeptAndNotByOlderGarbage(int kept, String verdict) {
        List<Reading> all = new ArrayList<>();
        for (Algorithm algorithm : Algorithm.collecting()) {
            for (int tick = 0; tick < 2; tick++) {
                String name = algorithm.label();
                all.add(stall(name, VersionsJob.STALLED, tick, 1));
                all.add(stall(name, VersionsJob.INSERTED, tick, algorithm == Algorithm.RCU ? 0 : 1000 * tick));
                all.add(stall(name, VersionsJob.LIVE_VERSIONS, tick, tick == 0 ? 40 : kept));
            }
        }
        assertThat(Claims.of(new Readings(all), TINY).toText())
                .containsPattern(kept + " live after 100 commits +" + verdict)
                .containsPattern("0 updates; PSWF 1,000 +yes");
    }

    private static Reading stall(String subject, String metric, int tick, int value) {
        return new Reading(Experiment.VERSIONS, VersionsJob.STALL, subject, metric, tick, value);
    }

    @Test
    void aRatioIgnoresCommonDriftAndIsNotRaisedByNoise() {
        assertThat(rounds(2, 4, 6).over(rounds(1, 2, 3))).isEqualTo(Estimate.exact(2));
        Estimate noisy = rounds(1, 2, 3).over(rounds(3, 2, 1));
        assertThat(noisy.value()).isEqualTo(1);
        assertThat(noisy.error()).isGreaterThan(1);
    }

    private static Readings rounds(double... values) {
        List<Reading> all = new ArrayList<>();
        for (double value : values) {
            all.add(new Reading(Experiment.INSERT, "", "", "", all.size() + 1, value));
        }
        return new Readings(all);
    }

    @ParameterizedTest
    @CsvSource({"1.7, yes", "1.55, unclear", "1.45, unclear", "1.3, no"})
    void aTargetWithinTheErrorIsUnclear(double value, String verdict) {
        assertThat(Claims.atLeast(new Estimate(value, 0.1), 1.5)).isEqualTo(verdict);
    }
}
