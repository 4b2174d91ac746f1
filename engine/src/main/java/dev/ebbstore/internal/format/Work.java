package dev.ebbstore.internal.format;

/**
 * An estimate of the time that records take to read, in units of about a microsecond. The writer and the reader count
 * alike, so a store knows how long its recovery would take. Not thread-safe.
 */
final class Work {
    /** A reader takes in about this many bytes of keys and values in one unit. */
    private static final int BYTES_PER_UNIT = 1024;

    // In units. Most of the cost of a change is that of copying the branches above it.
    private static final int MAP = 3;
    private static final int LEAF = 1;
    private static final int BRANCH = 4;
    private static final int COPY = 1;
    private static final int SHARE = 4;

    // In bytes. Patches copy each of the lowest branches once at most, and one of those has about 2,048 entries below.
    private static final int PATCHED_LEAF = 512;
    private static final int PATCHED_ENTRY = 256;
    private static final int PATCHED_BRANCH = 1536;
    private static final int ENTRIES_PER_BRANCH = 2048;

    private long bytes;
    private long patchesInMap;

    long units() {
        return bytes / BYTES_PER_UNIT;
    }

    void addMap() {
        add(MAP);
        patchesInMap = 0;
    }

    void addNode(long height) {
        add(height == 0 ? LEAF : BRANCH);
    }

    /** Counts a piece that takes entries from a source. */
    void addTaken(int tag) {
        add(tag == Pieces.SHARE ? SHARE : COPY);
    }

    /** The size is that of the source before any patch. */
    void addPatch(long changes, long sourceSize) {
        boolean copiesBranch = patchesInMap++ <= sourceSize / ENTRIES_PER_BRANCH;
        addBytes(PATCHED_LEAF + changes * PATCHED_ENTRY + (copiesBranch ? PATCHED_BRANCH : 0));
    }

    void addBytes(long count) {
        bytes += count;
    }

    private void add(int units) {
        bytes += (long) units * BYTES_PER_UNIT;
    }
}
