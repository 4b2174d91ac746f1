package dev.ebbstore.vm;

import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.LongConsumer;

/**
 * Numbered, reusable version records, for the algorithms with no small bound on uncollected versions. It grows by
 * doubling and never shrinks. All methods are lock-free.
 *
 * <pre>
 * record     | root | next record in its list | state: FREE, TAKEN, or the mark of a process |
 * list head  | tally: 36 bits | first record: 28 bits |
 * </pre>
 *
 * <p>A push adds one to the tally. For a list that is only ever emptied whole, that is its length. The free list, which
 * is popped, never lowers it, so there it is the stamp that defeats ABA.
 */
final class VersionPool {
    /** The end of a list. Records are numbered from 1. */
    static final int END = 0;

    private static final long EMPTY_LIST = 0;
    private static final int ID_BITS = 28;
    private static final long TALLY_UNIT = 1L << ID_BITS;
    private static final int MAX_ID = (1 << ID_BITS) - 1;

    private static final int ROOT = 0;
    private static final int NEXT = 1;
    private static final int STATE = 2;
    private static final int RECORD_WORDS = 3;

    private static final long FREE = 0;
    private static final long TAKEN = 1;
    private static final long FIRST_MARK = 2;

    private final Words.Memory memory;
    private final Words freeList;
    private final Words lastId;

    /** Segment s has the records from 2^s up to 2^(s + 1). */
    private final AtomicReferenceArray<Words> segments = new AtomicReferenceArray<>(ID_BITS);

    VersionPool(Words.Memory memory) {
        this.memory = memory;
        freeList = memory.padded("freeList", 1);
        lastId = memory.padded("lastId", 1);
    }

    private static int first(long list) {
        return (int) (list & MAX_ID);
    }

    static long length(long list) {
        return list >>> ID_BITS;
    }

    int allocate(long root) {
        int id = popFree();
        if (id == END) {
            id = grow();
        }
        write(id, ROOT, root);
        write(id, STATE, TAKEN);
        return id;
    }

    /** Returns the root that the record had. */
    long free(int id) {
        long root = root(id);
        write(id, STATE, FREE);
        push(freeList, 0, id);
        return root;
    }

    long root(int id) {
        return read(id, ROOT);
    }

    int next(int id) {
        return (int) read(id, NEXT);
    }

    /** Only the owner of a record may link, mark or unmark it. */
    void link(int id, int next) {
        write(id, NEXT, next);
    }

    void mark(int id, int process) {
        write(id, STATE, FIRST_MARK + process);
    }

    void unmark(int id) {
        write(id, STATE, TAKEN);
    }

    boolean isMarked(int id, int process) {
        return read(id, STATE) == FIRST_MARK + process;
    }

    void push(Words lists, int list, int id) {
        long head;
        do {
            head = lists.get(list);
            link(id, first(head));
        } while (!lists.compareAndSet(list, head, startingAt(head, id) + TALLY_UNIT));
    }

    /** Empties a list, and returns its chain of records, which the caller now owns. */
    static int takeAll(Words lists, int list) {
        long head;
        do {
            head = lists.get(list);
        } while (!lists.compareAndSet(list, head, EMPTY_LIST));
        return first(head);
    }

    /** Frees a chain of records and hands over their roots. If {@code collect} throws, the rest go on the list. */
    void handOver(int chain, LongConsumer collect, Words lists, int list) {
        int rest = chain;
        try {
            while (rest != END) {
                int id = rest;
                rest = next(id);
                collect.accept(free(id));
            }
        } finally {
            while (rest != END) {
                int id = rest;
                rest = next(id);
                push(lists, list, id);
            }
        }
    }

    void forEachTaken(LongConsumer action) {
        for (int id = (int) lastId.get(0); id != END; id--) {
            if (read(id, STATE) != FREE) {
                action.accept(root(id));
            }
        }
    }

    private int popFree() {
        while (true) {
            long head = freeList.get(0);
            int id = first(head);
            if (id == END || freeList.compareAndSet(0, head, startingAt(head, next(id)))) {
                return id;
            }
        }
    }

    private int grow() {
        while (true) {
            int id = (int) lastId.get(0) + 1;
            if (id > MAX_ID) {
                throw new IllegalStateException(
                        MAX_ID + " versions are uncollected, which is the limit. Release the oldest reader.");
            }
            // The segment comes first, so running out of heap changes nothing.
            int segment = segment(id);
            if (segments.get(segment) == null) {
                Words records = memory.dense("records" + segment, RECORD_WORDS << segment);
                records.prepare(records.length() - 1);
                segments.compareAndSet(segment, null, records);
            }
            if (lastId.compareAndSet(0, id - 1, id)) {
                return id;
            }
        }
    }

    private long read(int id, int field) {
        return segments.get(segment(id)).get(offset(id, field));
    }

    private void write(int id, int field, long value) {
        segments.get(segment(id)).setRelease(offset(id, field), value);
    }

    private static long startingAt(long head, int id) {
        return (head & -TALLY_UNIT) | id;
    }

    private static int segment(int id) {
        return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(id);
    }

    private static int offset(int id, int field) {
        return (id - Integer.highestOneBit(id)) * RECORD_WORDS + field;
    }
}
