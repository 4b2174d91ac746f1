package dev.ebbstore.bench.experiments;

import dev.ebbstore.Batcher;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.data.YcsbWorkload;
import dev.ebbstore.bench.harness.Jmh;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.EbbstoreLongs;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.suites.YcsbWork;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;

/** Experiment 2: YCSB A, B and C on one store. Ebbstore runs them twice, with and without batching. */
record YcsbJob(PeerKind kind, Plan plan) implements Job {
    static final String BATCHED = "Ebbstore batched";
    static final String UNBATCHED = "Ebbstore unbatched";
    static final String OPERATIONS = "operations/s";
    static final List<String> PERCENTILES = List.of("50", "99", "99.9", "100");

    private static final int WARMUPS = 2;
    /** Each thread draws up to 2^21 requests of 9 bytes, for two workloads at a time. */
    private static final long REQUEST_BYTES_PER_THREAD = 40L << 20;

    static String latency(String percentile) {
        return "update latency p" + percentile + " ns";
    }

    @Override
    public String title() {
        return "YCSB on " + kind.label();
    }

    @Override
    public List<String> jvmFlags() {
        return Plan.storeFlags(
                WorkerJvm.heapBytes(plan.ycsbEntries(), kind.onHeap()) + plan.threads() * REQUEST_BYTES_PER_THREAD);
    }

    @Override
    public void run(Path folder, Consumer<Measurement> results) {
        LongData data = LongData.random(plan.ycsbEntries());
        try (LongPeer peer = kind.openLongs(folder)) {
            peer.load(data);
            for (YcsbWorkload workload : YcsbWorkload.values()) {
                YcsbWork ycsb = new YcsbWork(peer, data, workload, plan.threads());
                String subject = kind.label();
                if (peer instanceof EbbstoreLongs ebbstore) {
                    try (Batcher batcher = ebbstore.store().batcher()) {
                        measure(workload.name(), BATCHED, ycsb.batched(batcher), ycsb.latencies(), results);
                    }
                    subject = UNBATCHED;
                }
                measure(workload.name(), subject, ycsb.direct(), ycsb.latencies(), results);
            }
        }
    }

    private void measure(
            String workload, String subject, Work work, Histogram latencies, Consumer<Measurement> results) {
        Jmh.warmUp(work, plan.timing(WARMUPS));
        latencies.reset();
        List<Map<String, Double>> rounds = Jmh.measure(work, plan.rounds(), plan.roundMillis()).stream()
                .map(round -> Map.of(OPERATIONS, round.perSecond()))
                .toList();
        Experiment.YCSB.rounds(workload, subject, rounds).forEach(results);
        if (latencies.getTotalCount() > 0) {
            for (String percentile : PERCENTILES) {
                double nanos = (double) latencies.getValueAtPercentile(Double.parseDouble(percentile));
                results.accept(Experiment.YCSB.point(workload, subject, latency(percentile), 1, nanos));
            }
        }
    }
}
