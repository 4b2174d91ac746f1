package dev.ebbstore.bench.footprint;

import dev.ebbstore.bench.data.KeyWindow;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.Json;
import dev.ebbstore.bench.harness.Measurement;
import dev.ebbstore.bench.harness.ProcessUsage;
import dev.ebbstore.bench.harness.WorkerJvm;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.LongSession;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Figures;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** Takes one store through the phases, and samples its memory. */
record FootprintJob(PeerKind peer, LongData data, int passes) implements Job {
    // The metrics, named as in footprint.json. Heap and resident bytes are the growth since the store was opened empty.
    static final String HEAP = "heapBytes";
    static final String RESERVED = "reservedBytes";
    static final String LIVE = "liveBytes";
    static final String RESIDENT = "residentBytes";

    static final int TRANSACTION_SIZE = 1000;

    /** G1 returns memory to the system in the background, after the collection that freed it. */
    private static final long SETTLE_MILLIS = 150;

    @Override
    public String title() {
        return peer.label();
    }

    /** The heap follows what is alive, so that resident memory shows the store and not the collector's slack. */
    @Override
    public List<String> jvmFlags() {
        return List.of(
                "-Xms16m",
                "-Xmx" + (WorkerJvm.heapBytes(data.size(), peer.needsLargeHeap()) >> 20) + "m",
                "-XX:MinHeapFreeRatio=10",
                "-XX:MaxHeapFreeRatio=20",
                "-XX:MarkSweepDeadRatio=0");
    }

    @Override
    public void run(Path folder, Consumer<Measurement> results) throws InterruptedException {
        // Made before the baseline is taken and used until after the last sample, so it is in no figure.
        long[] churnedKeys = data.sortedKeys(data.size());
        try (LongPeer store = peer.openLongs(folder)) {
            Sampler sampler = new Sampler(peer, store, results);
            store.load(data);
            sampler.sample(Phase.LOADED, 0);
            try (LongSession writer = store.session();
                    LongSession reader = store.session()) {
                churn(writer);
                sampler.sample(Phase.CHURNED, 1);
                if (peer.hasSnapshots()) {
                    store.shrink();
                    reader.beginRead();
                    sampler.sample(Phase.HELD, 0);
                    for (int pass = 1; pass <= passes; pass++) {
                        overwrite(writer, churnedKeys, pass);
                        sampler.sample(Phase.HELD, pass);
                    }
                    check(reader, churnedKeys, 0);
                    reader.endRead();
                    store.shrink();
                    sampler.sample(Phase.RELEASED, 0);
                }
                reader.beginRead();
                check(reader, churnedKeys, peer.hasSnapshots() ? passes : 0);
                reader.endRead();
            }
        }
    }

    private void churn(LongSession writer) {
        KeyWindow keys = KeyWindow.of(data);
        inTransactions(writer, step -> {
            long key = keys.admit();
            writer.put(key, data.value(key));
            writer.remove(keys.evict());
        });
    }

    /** In key order, which copies each page only once a pass: the best case for a store that cannot reuse pages. */
    private void overwrite(LongSession writer, long[] keys, int pass) {
        inTransactions(writer, step -> writer.put(keys[step], data.value(keys[step], pass)));
    }

    private void inTransactions(LongSession writer, IntConsumer steps) {
        for (int first = 0; first < data.size(); first += TRANSACTION_SIZE) {
            writer.beginWrite();
            for (int step = first; step < Math.min(data.size(), first + TRANSACTION_SIZE); step++) {
                steps.accept(step);
            }
            writer.commit();
        }
    }

    /** A store must not look small because it lost the snapshot or the writes. */
    private void check(LongSession reader, long[] keys, int pass) {
        for (long key : keys) {
            if (reader.get(key) != data.value(key, pass)) {
                throw new IllegalStateException("Key " + key + " does not have its value of pass " + pass + ".");
            }
        }
    }

    private static final class Sampler {
        private final PeerKind peer;
        private final LongPeer store;
        private final Consumer<Measurement> results;
        private final long emptyHeap;
        private final long emptyResident;

        Sampler(PeerKind peer, LongPeer store, Consumer<Measurement> results) throws InterruptedException {
            this.peer = peer;
            this.store = store;
            this.results = results;
            emptyHeap = settledHeap();
            emptyResident = ProcessUsage.residentBytes();
        }

        void sample(Phase phase, int passes) throws InterruptedException {
            long heap = Math.max(0, settledHeap() - emptyHeap);
            long resident = Math.max(0, ProcessUsage.residentBytes() - emptyResident);
            long reserved = store.reservedBytes();
            new TreeMap<>(Map.of(HEAP, heap, RESERVED, reserved, LIVE, store.liveBytes(), RESIDENT, resident))
                    .forEach((metric, bytes) -> results.accept(Measurement.point(
                            Json.spell(phase), "", peer.label(), metric, passes, bytes.doubleValue())));
            System.out.println(phase.label + (phase == Phase.HELD ? ", pass " + passes : "") + ": "
                    + Figures.mebibytes((double) (heap + reserved)) + " MiB");
        }

        private static long settledHeap() throws InterruptedException {
            long heap = ProcessUsage.heapAfterCollection();
            Thread.sleep(SETTLE_MILLIS);
            return heap;
        }
    }
}
