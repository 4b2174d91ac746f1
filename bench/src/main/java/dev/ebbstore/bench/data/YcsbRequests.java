package dev.ebbstore.bench.data;

import site.ycsb.generator.DiscreteGenerator;
import site.ycsb.generator.ScrambledZipfianGenerator;

/**
 * One thread's requests, drawn ahead of time by YCSB's own generators (scrambled Zipfian, constant 0.99). Immutable.
 * YCSB takes no seed, so two draws agree in their distribution and their hot keys, not in their sequence.
 */
public final class YcsbRequests {
    private static final int MAX_REQUESTS = 1 << 21;
    private static final String READ = "READ";
    private static final String UPDATE = "UPDATE";

    private final long[] keys;
    private final boolean[] updates;

    /** Draws as many requests as the data set has entries, rounded up to a power of two, and at most 2^21. */
    public YcsbRequests(YcsbWorkload workload, LongData data) {
        int count = Integer.highestOneBit(2 * Math.min(data.size(), MAX_REQUESTS) - 1);
        ScrambledZipfianGenerator indexes = new ScrambledZipfianGenerator(data.size());
        DiscreteGenerator kinds = new DiscreteGenerator();
        kinds.addValue(1 - workload.updateShare(), READ);
        if (workload.updateShare() > 0) {
            kinds.addValue(workload.updateShare(), UPDATE);
        }
        keys = new long[count];
        updates = new boolean[count];
        for (int request = 0; request < count; request++) {
            keys[request] = data.key(indexes.nextValue());
            updates[request] = kinds.nextValue().equals(UPDATE);
        }
    }

    /** Returns the key of a request. The requests repeat, so any position is valid. */
    public long key(int position) {
        return keys[position & (keys.length - 1)];
    }

    /** Tells whether a request overwrites its key or reads it. */
    public boolean isUpdate(int position) {
        return updates[position & (updates.length - 1)];
    }
}
