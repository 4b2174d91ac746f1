package dev.ebbstore.bench.suites;

import dev.ebbstore.bench.data.LoadOrder;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.bench.harness.ProcessUsage;
import dev.ebbstore.bench.peers.EbbstoreLongs;
import dev.ebbstore.bench.peers.LongPeer;
import dev.ebbstore.bench.peers.PeerKind;
import java.nio.file.Path;

/**
 * A store that has been loaded with {@code long} pairs.
 *
 * @param bytes the memory that it took after the load
 */
record LoadedLongs(LongPeer store, LongData data, LongWork work, long bytes) implements Fixture {
    static LoadedLongs random(Setup setup, Path folder) {
        return open(setup.peer(), LongData.random(setup.entries()), setup.load(), folder);
    }

    static LoadedLongs open(PeerKind kind, LongData data, LoadOrder order, Path folder) {
        return load(kind, kind.openLongs(folder), data, order);
    }

    /** Loads random pairs into an empty store that was opened in some special way. */
    static LoadedLongs load(LongPeer store, Setup setup) {
        return load(setup.peer(), store, LongData.random(setup.entries()), setup.load());
    }

    private static LoadedLongs load(PeerKind kind, LongPeer store, LongData data, LoadOrder order) {
        long heapBefore = kind.onHeap() ? ProcessUsage.heapAfterCollection() : 0;
        Fixture.load(data.size(), order == LoadOrder.SORTED ? () -> store.load(data) : () -> store.loadAtRandom(data));
        // This collection also moves a store or its cache out of the young generation before anything is timed.
        long heapGrowth = kind.needsLargeHeap() ? ProcessUsage.heapAfterCollection() - heapBefore : 0;
        return new LoadedLongs(
                store, data, new LongWork(store, data), kind.onHeap() ? heapGrowth : store.reservedBytes());
    }

    @Override
    public int entries() {
        return data.size();
    }

    /** Returns the store, in a row that only Ebbstore runs. */
    EbbstoreLongs ebbstore() {
        return (EbbstoreLongs) store;
    }

    void reportSize(Meter meter) {
        meter.size(entries(), (double) bytes / entries(), null);
    }

    @Override
    public void close() {
        Fixture.closeWithSize(store, entries());
    }
}
