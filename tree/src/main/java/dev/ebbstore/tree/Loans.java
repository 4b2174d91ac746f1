package dev.ebbstore.tree;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import java.nio.ByteBuffer;

/**
 * Copies of branches that have not yet counted their references to the children that they share with the original.
 *
 * <p>Counting them costs an atomic update a child, and collecting the original a moment later costs as many to undo
 * them. So the copy borrows them instead. If at {@link #settle} nothing else holds the original, the copy just
 * inherits its references; otherwise they are counted then.
 *
 * <p>A loan holds one reference to the original, which keeps the children alive, and one to the copy, so that the
 * collector never meets an uncounted reference. Until they are settled, no other thread may edit or collect the
 * copies; any may read them.
 */
final class Loans {
    static final int NONE = -1;

    /** Enough for the branches that a few thousand scattered puts touch, and it bounds what loans keep alive. */
    private static final int MOST = 4096;

    private static final int FIRST_CAPACITY = 16;

    private final Heap heap;
    private long[] copies = new long[FIRST_CAPACITY];
    private long[] originals = new long[FIRST_CAPACITY];

    /** A bit for each child that is still borrowed. */
    private long[] borrowed = new long[FIRST_CAPACITY];

    private byte[] heights = new byte[FIRST_CAPACITY];

    /** Open addressing from a copy to its loan's index plus one. */
    private char[] table = new char[2 * FIRST_CAPACITY];

    /** Where each loan is in the table. One that has ended stays there, with no copy, so that probes go on. */
    private char[] places = new char[FIRST_CAPACITY];

    private int count;

    Loans(Heap heap) {
        this.heap = heap;
    }

    /** Makes room for so many more loans. It settles the present ones if there are too many. */
    void reserve(int more, Allocator allocator) {
        if (count + more <= copies.length) {
            return;
        }
        settle(allocator);
        if (copies.length < MOST) {
            int capacity = 4 * copies.length;
            table = new char[2 * capacity];
            originals = new long[capacity];
            borrowed = new long[capacity];
            heights = new byte[capacity];
            places = new char[capacity];
            copies = new long[capacity];
        }
    }

    /** Records that a new copy borrows all of its original's children but one. */
    void add(long copy, long original, int height, int children, int replaced) {
        copies[count] = heap.retain(copy);
        originals[count] = heap.retain(original);
        borrowed[count] = (-1L >>> (Long.SIZE - children)) & ~(1L << replaced);
        heights[count] = (byte) height;
        places[count] = (char) place(copy);
        table[places[count]] = (char) (count + 1);
        count++;
    }

    /** The loan of which a node is the copy, or {@link #NONE}. */
    int find(long node) {
        return table[place(node)] - 1;
    }

    boolean borrows(int loan, int child) {
        return loan != NONE && (borrowed[loan] & (1L << child)) != 0;
    }

    /** Records that the copy now has a child of its own there. */
    void replace(int loan, int child) {
        borrowed[loan] &= ~(1L << child);
    }

    /** Settles the loan, if any, of a node that is being replaced. It would keep a whole dead subtree alive. */
    void end(long node, Allocator allocator) {
        int loan = find(node);
        if (loan != NONE) {
            settle(loan, allocator);
            copies[loan] = Ref.NULL;
            heights[loan] = 0;
        }
    }

    /** Makes every count exact. Parents come first, since an original that dies may leave its children unshared. */
    void settle(Allocator allocator) {
        int top = 0;
        for (int loan = count - 1; loan >= 0; loan--) {
            top = Math.max(top, heights[loan]);
            table[places[loan]] = 0;
        }
        for (int height = top; height > 0; height--) {
            for (int loan = 0; loan < count; loan++) {
                if (heights[loan] == height) {
                    settle(loan, allocator);
                }
            }
        }
        count = 0;
    }

    private void settle(int loan, Allocator allocator) {
        long original = originals[loan];
        ByteBuffer buffer = heap.buffer(original);
        int node = Ref.offset(original);
        if (!heap.isShared(original)) {
            long all = -1L >>> (Long.SIZE - Node.count(buffer, node));
            for (long rest = all & ~borrowed[loan]; rest != 0; rest &= rest - 1) {
                allocator.release(Branch.child(buffer, node, Long.numberOfTrailingZeros(rest)));
            }
            allocator.freeShallow(original);
        } else {
            for (long rest = borrowed[loan]; rest != 0; rest &= rest - 1) {
                heap.retain(Branch.child(buffer, node, Long.numberOfTrailingZeros(rest)));
            }
            allocator.release(original);
        }
        allocator.release(copies[loan]);
    }

    /** Where a copy is in the table, or would go. */
    private int place(long copy) {
        int mask = table.length - 1;
        int place = (int) ((copy * 0x9E37_79B9_7F4A_7C15L) >>> 48) & mask;
        while (table[place] != 0 && copies[table[place] - 1] != copy) {
            place = (place + 1) & mask;
        }
        return place;
    }
}
