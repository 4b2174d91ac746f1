package dev.ebbstore.vm;

import java.util.Arrays;
import org.agrona.collections.LongArrayList;

/** The whole state of a simulation, as numbered words, with undo and a 64-bit fingerprint. */
final class SimulatedWords {
    private final LongArrayList journal = new LongArrayList();
    private long[] values = new long[0];
    private long fingerprint;

    /** Adds zeroed cells, and returns the number of the first. */
    int add(int count) {
        values = Arrays.copyOf(values, values.length + count);
        return values.length - count;
    }

    long get(int cell) {
        return values[cell];
    }

    void set(int cell, long value) {
        journal.addLong(cell);
        journal.addLong(values[cell]);
        replace(cell, value);
    }

    int savepoint() {
        return journal.size();
    }

    void rollBackTo(int savepoint) {
        while (journal.size() > savepoint) {
            long value = journal.removeAt(journal.size() - 1);
            replace((int) journal.removeAt(journal.size() - 1), value);
        }
    }

    long fingerprint() {
        return fingerprint;
    }

    private void replace(int cell, long value) {
        fingerprint ^= hash(cell, values[cell]) ^ hash(cell, value);
        values[cell] = value;
    }

    private static long hash(int cell, long value) {
        return value == 0 ? 0 : mix(mix(value) + cell);
    }

    private static long mix(long bits) {
        long mixed = (bits ^ (bits >>> 30)) * 0xbf58476d1ce4e5b9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
        return mixed ^ (mixed >>> 31);
    }
}
