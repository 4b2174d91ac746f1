package dev.ebbstore.bench.experiments;

import dev.ebbstore.bench.harness.Timing;
import dev.ebbstore.bench.harness.WorkerJvm;
import java.util.ArrayList;
import java.util.List;

/**
 * The sizes of a run.
 *
 * @param entries the tree's size in the range-sum experiment
 * @param ycsbEntries each store's size under YCSB
 * @param documents the size of the inverted index
 * @param inserted the entries of one multi-insert
 * @param threads the threads that run at once, a writer included
 * @param rounds the rounds that count, after the warm-up
 * @param roundMillis the length of a round
 */
record Plan(int entries, int ycsbEntries, int documents, int inserted, int threads, int rounds, int roundMillis) {
    /** The flags of a JVM whose stores copy in every commit, as the paper's do. */
    static List<String> storeFlags(long heapBytes) {
        List<String> flags = new ArrayList<>(WorkerJvm.fixedHeap(heapBytes));
        flags.add("-Debbstore.inPlace=false");
        return flags;
    }

    Timing timing(int warmups) {
        return new Timing(warmups, rounds, roundMillis);
    }
}
