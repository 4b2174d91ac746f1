package dev.ebbstore.bench.speed;

import static org.assertj.core.api.Assertions.assertThat;

import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Interval;
import dev.ebbstore.bench.peers.PeerKind;
import java.util.List;
import org.junit.jupiter.api.Test;

class ScorecardTest {
    @Test
    void aTargetIsJudgedOnlyAgainstAPeerThatRan() {
        assertThat(judge(
                        timed(Row.GET, PeerKind.EBBSTORE, 100, 0),
                        timed(Row.GET, PeerKind.LMDB, 300, 0),
                        timed(Row.GET, PeerKind.MVSTORE, 490, 20),
                        timed(Row.PUT_1, PeerKind.LMDB, 900, 0)))
                .containsExactly("get lmdbjava 2.5x: 3.0 met", "get MVStore 5x: 4.9 inconclusive");
    }

    @Test
    void theBestPeerIsTheCheapestAndAPartialFieldIsNamed() {
        assertThat(judge(
                        timed(Row.SCAN, PeerKind.EBBSTORE, 4, 0),
                        timed(Row.SCAN, PeerKind.LMDB, 40, 0),
                        timed(Row.SCAN, PeerKind.MVSTORE, 10, 0)))
                .containsExactly("scan MVStore 3x the best of 2 run: 2.5 MISSED");
    }

    @Test
    void aLeadThatTheErrorCouldUndoIsNotMet() {
        assertThat(judge(timed(Row.GET, PeerKind.EBBSTORE, 100, 0), timed(Row.GET, PeerKind.LMDB, 260, 20)))
                .containsExactly("get lmdbjava 2.5x: 2.6 inconclusive");
    }

    @Test
    void latencyIsJudgedByTheMedianRoundAgainstEveryPeersInterval() {
        Measurement ours = latency(PeerKind.EBBSTORE, new Interval(20, 18, 25));
        // The long side of this interval points away from Ebbstore, so it casts no doubt.
        Measurement clear = latency(PeerKind.LMDB, new Interval(30, 26, 3000));
        assertThat(judge(ours, clear))
                .containsExactly(
                        "latency lmdbjava 1x the best of 1 run, by the median p99.9: 1.5 met",
                        "latency-growth null at most 2x alone, by the median p99.9: 2.0 inconclusive");
        assertThat(judge(ours, clear, latency(PeerKind.MAPDB, new Interval(40, 22, 50))))
                .contains("latency MapDB 1x the best of 2 run, by the median p99.9: 2.0 inconclusive");
        assertThat(judge(ours, clear, latency(PeerKind.MAPDB, new Interval(15, 14, 17))))
                .contains("latency MapDB 1x the best of 2 run, by the median p99.9: 0.75 MISSED");
    }

    @Test
    void sizesAndHeapAreUpperBounds() {
        assertThat(judge(
                        timed(Row.SIZE, PeerKind.EBBSTORE, 19, 0),
                        timed(Row.DENSE_SIZE, PeerKind.EBBSTORE, 11, 0),
                        new Measurement(Row.GET, Scorecard.OURS, Estimate.exact(1), 0.01, null),
                        new Measurement(Row.PUT_1, Scorecard.OURS, Estimate.exact(100e6 / 8192), 17.0, null)))
                .containsExactly(
                        "size null at most 20 B: 19.0 met",
                        "dense-size null at most 10 B: 11.0 MISSED",
                        "heap null 0 B, rounded: 16.0 MISSED");
    }

    @Test
    void whatJmhAllocatesInAShortRoundIsNotChargedToEbbstore() {
        assertThat(judge(new Measurement(Row.PUT_1, Scorecard.OURS, Estimate.exact(20_000), 1.2, null)))
                .containsExactly("heap null 0 B, rounded: 0.0 met");
    }

    private static Measurement timed(Row row, PeerKind peer, double cost, double error) {
        return new Measurement(row, peer.label(), new Estimate(cost, error), null, null);
    }

    private static Measurement latency(PeerKind peer, Interval besideWriter) {
        Estimate pooled = new Estimate(5000, 9000);
        Percentiles alone = new Percentiles(1, 2, 3, pooled, new Interval(10, 9, 11), 6000, 7000);
        Percentiles beside = new Percentiles(1, 2, 3, pooled, besideWriter, 6000, 7000);
        return Measurement.ofLatency(Row.LATENCY, peer.label(), new Latency(1, 6, 1, alone, beside, 0, 1, 0, 0, 1, 1));
    }

    private static List<String> judge(Measurement... measurements) {
        return new Scorecard(List.of(measurements), 100)
                .verdicts().stream()
                        .map(verdict -> verdict.work() + " " + verdict.peer() + " " + verdict.target() + ": "
                                + verdict.measured().value() + " "
                                + verdict.outcome().label())
                        .toList();
    }
}
