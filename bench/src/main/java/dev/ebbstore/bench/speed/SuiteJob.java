package dev.ebbstore.bench.speed;

import dev.ebbstore.bench.data.ByteData;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.data.WordList;
import dev.ebbstore.bench.data.YcsbWorkload;
import dev.ebbstore.bench.harness.Estimate;
import dev.ebbstore.bench.harness.Jmh;
import dev.ebbstore.bench.harness.Job;
import dev.ebbstore.bench.harness.ProcessMemory;
import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.Work;
import dev.ebbstore.bench.peers.BytePeer;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.LongSession;
import dev.ebbstore.bench.peers.Peer;
import dev.ebbstore.bench.peers.PeerKind;
import dev.ebbstore.bench.report.Figures;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Loads one data set into one store, and runs the chosen rows on it. */
record SuiteJob(Suite suite, PeerKind peer, List<Row> rows, int entries, String wordFile, Timing timing)
        implements Job<Measurement> {
    static final String MACHINE = "this machine";

    private static final int YCSB_THREADS = 2;

    @Override
    public String title() {
        return suite == Suite.MACHINE ? suite.title : peer.label() + ", " + suite.title;
    }

    @Override
    public Class<Measurement> resultType() {
        return Measurement.class;
    }

    @Override
    public void run(Path folder, Consumer<Measurement> sink) throws IOException {
        Consumer<Measurement> results = sink.andThen(
                result -> System.out.println(result.row().id() + ", " + result.subject() + ": " + result.formatCost()));
        switch (suite) {
            case LONGS -> runLongs(folder, LongData.random(entries), results);
            case DENSE -> runLongs(folder, new LongData(entries, LongData.Shape.DENSE), results);
            case WORDS -> runBytes(folder, ByteData.words(WordList.read(Path.of(wordFile)), entries), results);
            case RECORDS -> runBytes(folder, ByteData.records(entries), results);
            case MACHINE -> rows.forEach(row -> results.accept(measureMachine(row)));
            case ALLOCATOR -> {
                for (Row row : rows) {
                    AllocatorWork.of(row).forEach((subject, work) -> results.accept(time(row, subject, work)));
                }
            }
        }
    }

    private Measurement measureMachine(Row row) {
        return switch (row) {
            case CACHE_MISS -> time(row, MACHINE, MachineWork.cacheMiss(entries));
            case PLAIN_PASS -> time(row, MACHINE, MachineWork.plainPass(entries));
            case LATENCY_CONTROL -> Measurement.ofLatency(row, MACHINE, LatencyRun.ofMachine(timing));
            default -> throw new IllegalArgumentException(row + " does not measure the machine.");
        };
    }

    private void runLongs(Path folder, LongData data, Consumer<Measurement> results) {
        try (LongPeer store = peer.openLongs(folder)) {
            long heapBefore = ProcessMemory.heapAfterCollection();
            load(data.size(), () -> store.load(data));
            // This collection also moves an on-heap store out of the young generation before anything is timed.
            long heapGrowth = ProcessMemory.heapAfterCollection() - heapBefore;
            long bytes = peer.onHeap() ? heapGrowth : store.reservedBytes();
            LongWork work = new LongWork(store, data);
            for (Row row : rows) {
                if (row.isSize()) {
                    Estimate perEntry = Estimate.exact((double) bytes / data.size());
                    results.accept(new Measurement(row, peer.label(), perEntry, null, null));
                } else if (row == Row.LATENCY) {
                    results.accept(Measurement.ofLatency(row, peer.label(), LatencyRun.ofStore(store, data, timing)));
                } else {
                    results.accept(time(row, peer.label(), choose(row, work)));
                }
            }
            checkSize(store, data.size());
        }
    }

    private static Work choose(Row row, LongWork work) {
        return switch (row) {
            case GET -> work.get();
            case GET_BATCH -> work.getBatch();
            case SNAPSHOT_GET -> work.snapshotGet();
            case SCAN -> work.scan(LongSession::scan);
            case CURSOR -> work.scan(LongSession::scanByCursor);
            case PUT_1 -> work.putOne();
            case PUT_1000 -> work.putThousand();
            case CHURN -> work.churn();
            case YCSB_A -> work.ycsb(YcsbWorkload.A, YCSB_THREADS);
            case YCSB_B -> work.ycsb(YcsbWorkload.B, YCSB_THREADS);
            case YCSB_C -> work.ycsb(YcsbWorkload.C, YCSB_THREADS);
            default -> throw new IllegalArgumentException(row + " is not timed on long pairs.");
        };
    }

    private void runBytes(Path folder, ByteData data, Consumer<Measurement> results) {
        try (BytePeer store = peer.openBytes(folder)) {
            load(data.size(), () -> store.load(data));
            ByteWork work = new ByteWork(store, data);
            System.gc();
            for (Row row : rows) {
                results.accept(time(row, peer.label(), choose(row, work)));
            }
            checkSize(store, data.size());
        }
    }

    private static Work choose(Row row, ByteWork work) {
        return switch (row) {
            case WORDS_GET, RECORDS_GET -> work.get();
            case WORDS_PUT_1, RECORDS_PUT_1 -> work.put(1);
            case WORDS_PUT_1000, RECORDS_PUT_1000 -> work.put(1000);
            default -> throw new IllegalArgumentException(row + " is not timed on byte keys.");
        };
    }

    private Measurement time(Row row, String subject, Work work) {
        return Measurement.timed(row, subject, Jmh.measure(work, timing));
    }

    private static void load(int entries, Runnable loading) {
        long start = System.nanoTime();
        loading.run();
        System.out.println("loaded " + Figures.count(entries) + " entries in "
                + Figures.number((System.nanoTime() - start) / 1e9) + " s");
    }

    private static void checkSize(Peer store, int expected) {
        long size = store.size();
        if (size != expected) {
            throw new IllegalStateException("The store ended with " + size + " entries, not " + expected + ".");
        }
    }
}
