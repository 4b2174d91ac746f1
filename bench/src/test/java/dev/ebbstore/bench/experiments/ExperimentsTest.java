package dev.ebbstore.bench.experiments;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Results;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.simulation.Durations;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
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
            if (!algorithm.readersFree()) {
                assertThat(result.readersFreeing()).isZero();
            }
            switch (algorithm) {
                case BASE -> assertThat(result.mostAfterCommit()).isEqualTo(round.inserted.get() / 10 + 1);
                case PSWF, PSLF, PSWF_WRITER ->
                    assertThat(result.mostAfterCommit()).isBetween(2, 3 + 1);
                case HP -> assertThat(result.mostBeforeUpdate()).isEqualTo(2 * 3);
                case EP -> assertThat(result.mostBeforeUpdate()).isGreaterThan(1);
                case RCU -> assertThat(result.mostBeforeUpdate()).isEqualTo(1);
            }
        }
    }

    @Test
    void theJobsFillTheReport() throws InterruptedException {
        List<Measurement> all = new ArrayList<>();
        new YcsbJob(PeerKind.EBBSTORE, TINY).run(folder, all::add);
        new InsertJob(TINY).run(folder, all::add);
        Results results = new Results(all);
        Results batched = results.setting("A").subject(YcsbJob.BATCHED);
        assertThat(batched.metric(YcsbJob.OPERATIONS).values()).hasSize(TINY.rounds());
        assertThat(batched.metric(YcsbJob.latency("99")).max()).isPositive();
        assertThat(ExperimentsCsv.write(results).lines())
                .hasSize(results.values().size() + 1)
                .allMatch(line -> line.split(",").length == 6);
        assertThat(new ExperimentsReport(results, TINY, List.of("<note>"))
                        .report()
                        .toHtml())
                .contains("YCSB A: the paper", "Speed-up on 2 threads", "&lt;note&gt;")
                .doesNotContain("NaN", "Inverted index");
    }

    @Test
    void theMostVersionsComeFromTheReadings() {
        String setting = VersionsJob.setting(10, 10);
        Results results = new Results(List.of(
                Experiment.VERSIONS.point(VersionsJob.SIZES, "all", VersionsJob.PROCESSES, 1, 5),
                Experiment.VERSIONS.point(setting, "PSWF", VersionsJob.PEAK_VERSIONS, 1, 6),
                Experiment.VERSIONS.point(setting, "HP", VersionsJob.MOST_VERSIONS, 1, 10)));
        assertThat(Findings.of(results, TINY).toText())
                .containsPattern("under PSWF +6, with P = 5")
                .containsPattern("under hazard pointers +10, with P = 5");
        assertThat(new ExperimentsReport(results, TINY, List.of()).report().toHtml())
                .doesNotContain("NaN");
    }

    @Test
    void aStallShowsWhatEpochsKeptAndWhatTheWritersDid() {
        List<Measurement> all = new ArrayList<>();
        for (Algorithm algorithm : Algorithm.collecting()) {
            for (int tick = 0; tick < 2; tick++) {
                String name = algorithm.label();
                all.add(stall(name, VersionsJob.STALLED, tick, 1));
                all.add(stall(name, VersionsJob.INSERTED, tick, algorithm == Algorithm.RCU ? 0 : 1000 * tick));
                all.add(stall(name, VersionsJob.LIVE_VERSIONS, tick, tick == 0 ? 40 : 101));
            }
        }
        assertThat(Findings.of(new Results(all), TINY).toText())
                .contains("101 after 100 commits", "0, and 1,000 under PSWF");
    }

    @Test
    void aSimulationTakesTheDurationsOfASavedRunAndFillsItsReport() {
        List<Measurement> all = new ArrayList<>(steadyRun());
        Results saved = ExperimentsCsv.read(
                "\uFEFF" + ExperimentsCsv.write(new Results(all)).replace("\n", "\r\n"));
        assertThat(saved.all()).isEqualTo(all);
        Measured measured = Measured.in(saved);
        // Two readers, who each free for a quarter of their time, beside a writer that frees for half of its own.
        assertThat(measured.durations(Algorithm.PSLF, 1000, 10)).isEqualTo(new Durations(1000, 5000, 10_000, 1000, 48));

        new SimulationJob(1, true, measured).run(folder, all::add);
        ExperimentsReport report = new ExperimentsReport(new Results(all), TINY, List.of());
        assertThat(report.report().toHtml())
                .contains("checked against the real run")
                .doesNotContain("NaN");
        assertThat(report.report().toText()).contains("Simulation, P = 141", "Simulation, P = 3");
        assertThat(report.simulation().files().values())
                .hasSize(6)
                .allSatisfy(chart -> assertThat(chart.toSvg()).contains("<title>Simulation"));
    }

    @Test
    void aRunThatBrokeOffGivesNoDurations() {
        List<Measurement> all = steadyRun();
        assertThat(Measured.in(new Results(all.subList(0, all.size() / 2)))).isNull();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "experiment;setting;subject;metric;step;value | its first line is not",
                "experiment,setting,subject,metric,step,value/versions,a,b,c,1,2,5 | line 2 is not",
                "experiment,setting,subject,metric,step,value//versions,a,b,c,1,NaN | line 3 is not",
                "experiment,setting,subject,metric,step,value/other,a,b,c,1,2 | line 2 is not"
            })
    void aChangedFileIsRefusedWithItsCause(String lines, String cause) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> ExperimentsCsv.read(lines.replace('/', '\n')))
                .withMessageContaining(cause);
    }

    private static List<Measurement> steadyRun() {
        List<Measurement> all = new ArrayList<>();
        all.add(Experiment.VERSIONS.point(VersionsJob.SIZES, "all", VersionsJob.PROCESSES, 1, 3));
        all.add(Experiment.VERSIONS.point(VersionsJob.SIZES, "all", VersionsJob.ENTRIES, 1, 1000));
        for (String setting : Paper.QUERIES.keySet()) {
            for (Algorithm algorithm : Algorithm.values()) {
                Map.of(
                                VersionsJob.QUERIES, 2e6,
                                VersionsJob.UPDATES, 1e5,
                                VersionsJob.READERS_FREEING, 0.25,
                                VersionsJob.WRITER_FREEING, 0.5)
                        .forEach((metric, value) ->
                                all.add(Experiment.VERSIONS.point(setting, algorithm.label(), metric, 1, value)));
            }
        }
        return all;
    }

    private static Measurement stall(String subject, String metric, int tick, int value) {
        return Experiment.VERSIONS.point(VersionsJob.STALL, subject, metric, tick, value);
    }

    @Test
    void aRatioIgnoresCommonDriftAndIsNotRaisedByNoise() {
        assertThat(rounds(2, 4, 6).over(rounds(1, 2, 3))).isEqualTo(Estimate.exact(2));
        Estimate noisy = rounds(1, 2, 3).over(rounds(3, 2, 1));
        assertThat(noisy.value()).isEqualTo(1);
        assertThat(noisy.error()).isGreaterThan(1);
    }

    private static Results rounds(double... values) {
        List<Measurement> all = new ArrayList<>();
        for (double value : values) {
            all.add(Experiment.INSERT.point("", "", "", all.size() + 1, value));
        }
        return new Results(all);
    }
}
