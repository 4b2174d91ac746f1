package dev.ebbstore.bench.footprint;

import dev.ebbstore.bench.peers.PeerKind;

/**
 * A store's memory at one moment. Heap and resident bytes are the growth since the store was opened empty.
 *
 * @param passes how many times every entry has been replaced or overwritten in this phase
 * @param heapBytes heap in use after a full collection
 * @param reservedBytes all that the store holds outside the heap
 * @param liveBytes the part of that which is in use
 */
record Sample(
        PeerKind peer,
        Phase phase,
        int passes,
        long heapBytes,
        long reservedBytes,
        long liveBytes,
        long residentBytes) {
    enum Phase {
        LOADED("after loading"),
        CHURNED("after churn"),
        HELD("snapshot held"),
        RELEASED("snapshot closed");

        final String label;

        Phase(String label) {
            this.label = label;
        }
    }

    long totalBytes() {
        return heapBytes + reservedBytes;
    }
}
