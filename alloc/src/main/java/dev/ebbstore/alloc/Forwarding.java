package dev.ebbstore.alloc;

import java.util.Arrays;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The copies that compaction has made of shared tuples, so that every parent of an original gets the same copy. One
 * thread at a time adds and clears. Any thread that collects may {@link #take} an entry.
 */
public final class Forwarding {
    // An entry owns a reference to the copy and none to the original, so it keeps no old version alive. The original's
    // count carries a flag instead. That makes it look shared, so it never changes in place and stays equal to its
    // copy, and it tells whoever collects the original to take the entry and release the copy.
    //
    // A table is pairs of an original and its copy, with open addressing. An entry that was taken keeps its place and
    // has no copy. A full table is followed by a larger one and never rehashed, so taking needs no lock.

    private static final int FIRST_PAIRS = 256;
    private static final AtomicLongArray[] NO_TABLES = {};

    private final Heap heap;
    private volatile AtomicLongArray[] tables = NO_TABLES;

    /** How many more entries the last table takes before it is half full. */
    private int room;

    Forwarding(Heap heap) {
        this.heap = heap;
    }

    /** Both are borrowed. The original must be its own {@link #latest}. */
    public void add(long original, long copy) {
        if (room == 0) {
            AtomicLongArray[] more = Arrays.copyOf(tables, tables.length + 1);
            int pairs = FIRST_PAIRS << tables.length;
            more[tables.length] = new AtomicLongArray(2 * pairs);
            tables = more;
            room = pairs / 2;
        }
        AtomicLongArray table = tables[tables.length - 1];
        int at = home(table, original);
        while (table.get(at) != Ref.NULL) {
            at = following(table, at);
        }
        room--;
        table.set(at + 1, heap.retain(copy));
        table.set(at, original);
        Counts.flag(heap.buffer(original), original);
    }

    /** Borrows the newest copy of a borrowed tuple, or the tuple itself. */
    public long latest(long ref) {
        long latest = ref;
        for (long copy = copyOf(ref); copy != Ref.NULL; copy = copyOf(copy)) {
            latest = copy;
        }
        return latest;
    }

    /** Drops all entries. The caller must be allowed to change counts. Blocking. */
    public void clear(Allocator allocator) {
        // Another thread may collect an original meanwhile. The lock keeps its slab, and so its count, in place.
        heap.supply.lock.lock();
        try {
            for (AtomicLongArray table : tables) {
                for (int at = 0; at < table.length(); at += 2) {
                    if (table.get(at + 1) != Ref.NULL) {
                        Counts.unflag(heap.buffer(table.get(at)), table.get(at));
                        allocator.release(table.getAndSet(at + 1, Ref.NULL));
                    }
                }
            }
            tables = NO_TABLES;
            room = 0;
        } finally {
            heap.supply.lock.unlock();
        }
    }

    /** Borrows the copy of a borrowed tuple, or returns NULL. */
    long copyOf(long ref) {
        return Counts.isFlagged(heap.buffer(ref), ref) ? find(ref, false) : Ref.NULL;
    }

    /** Removes the entry of a dead original, and returns its owned copy, or NULL if it was cleared. Wait-free. */
    long take(long original) {
        return find(original, true);
    }

    /** Every reference that this owns. */
    LongStream copies() {
        return Arrays.stream(tables)
                .flatMapToLong(table -> IntStream.range(0, table.length() / 2).mapToLong(i -> table.get(2 * i + 1)));
    }

    private long find(long original, boolean removes) {
        AtomicLongArray[] all = tables;
        for (int i = all.length - 1; i >= 0; i--) {
            AtomicLongArray table = all[i];
            for (int at = home(table, original); table.get(at) != Ref.NULL; at = following(table, at)) {
                if (table.get(at) == original && table.get(at + 1) != Ref.NULL) {
                    return removes ? table.getAndSet(at + 1, Ref.NULL) : table.get(at + 1);
                }
            }
        }
        return Ref.NULL;
    }

    private static int home(AtomicLongArray table, long original) {
        return (int) ((original * 0x9E37_79B9_7F4A_7C15L) >>> Integer.SIZE) & (table.length() - 2);
    }

    private static int following(AtomicLongArray table, int at) {
        return (at + 2) & (table.length() - 1);
    }
}
