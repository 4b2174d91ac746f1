package dev.ebbstore.internal.batch;

/** Consecutive whole groups of one {@link UpdateBuffer}: a producer's share of a batch. Reusable. */
final class BufferSlice {
    private long start;
    private long end;
    private int updates;
    private int groups;

    void emptyAt(long position) {
        start = position;
        extendTo(position, 0, 0);
    }

    void extendTo(long position, int updateCount, int groupCount) {
        end = position;
        updates = updateCount;
        groups = groupCount;
    }

    long start() {
        return start;
    }

    long end() {
        return end;
    }

    int updates() {
        return updates;
    }

    int groups() {
        return groups;
    }
}
