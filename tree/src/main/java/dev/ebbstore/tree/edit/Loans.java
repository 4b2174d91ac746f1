package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.RefValues;
import java.nio.ByteBuffer;

/**
 * Keeps the reference counts for an {@link Editor}'s copies of nodes, and says which nodes it may change in place.
 *
 * <p>Counting a copy's references costs an atomic update for each, and collecting the original a moment later costs as
 * many to undo them. So the copy may borrow them instead. If at {@link #settle} nothing else holds the original, the
 * copy just inherits its references; otherwise they are counted then. These are all the rules:
 *
 * <ol>
 *   <li>A loan holds one reference to the original, which keeps what is borrowed alive, and one to the copy, so that
 *       the collector never meets an uncounted reference.
 *   <li>What is borrowed is shared, whatever its count says.
 *   <li>A node that borrows has nothing to lend.
 *   <li>Any thread may read an unsettled copy, and another editor may copy from it. To that editor the copy is shared,
 *       since the loan holds it, so the editor changes nothing below it without first counting or borrowing that.
 *   <li>Settling is correct at any time between edits. It is cheap once the originals' trees have been released.
 * </ol>
 */
final class Loans {
    private static final int NONE = -1;

    /** Enough for the nodes that a few thousand scattered puts copy, and it bounds what loans keep alive. */
    private static final int MOST = 4096;

    private static final int FIRST_CAPACITY = 16;

    /** Fewer references are cheaper to count. */
    private static final int LEAST_BORROWED = 3;

    /** Added to the height of a node of a tree of trees, since its nested trees hang below it. */
    private static final int OUTER_LEVEL = Long.SIZE / 2;

    private final Heap heap;
    private long[] copies = new long[FIRST_CAPACITY];
    private long[] originals = new long[FIRST_CAPACITY];

    // A bit for each reference on loan, by its index in the copy and in the original. Their order is the same in both.
    private long[] borrowed = new long[FIRST_CAPACITY];
    private long[] lent = new long[FIRST_CAPACITY];

    /** A loan at a higher level is settled first, since an original that dies may leave those below it unshared. */
    private byte[] levels = new byte[FIRST_CAPACITY];

    /** Open addressing from a copy to its loan's index plus one. */
    private char[] table = new char[2 * FIRST_CAPACITY];

    /** Where each loan is in the table. One that has ended stays there, with no copy, so that probes go on. */
    private char[] places = new char[FIRST_CAPACITY];

    private int count;
    private long levelsInUse;
    private boolean allowed;

    Loans(Heap heap) {
        this.heap = heap;
    }

    void allow(boolean lends) {
        allowed = lends;
    }

    /** Makes room for the loans of one edit of a path. It settles the present ones if there are too many. */
    void reserve(EditPath path, Allocator allocator) {
        if (allowed && count + path.height >= copies.length) {
            settle(allocator);
            grow();
        }
    }

    private void grow() {
        if (copies.length < MOST) {
            int capacity = 4 * copies.length;
            table = new char[2 * capacity];
            originals = new long[capacity];
            borrowed = new long[capacity];
            lent = new long[capacity];
            levels = new byte[capacity];
            places = new char[capacity];
            copies = new long[capacity];
        }
    }

    /** The lowest level of a path that only its root's holder can reach. It is above the root if there is none. */
    int lowestOwned(EditPath path) {
        for (int level = path.height; level >= 0; level--) {
            int references = heap.references(path.nodes[level]);
            int loan = references == 2 ? find(path.nodes[level]) : NONE;
            if (references > 1 && loan == NONE) {
                return level + 1;
            }
            if (level > 0 && loan != NONE && (borrowed[loan] & (1L << path.indexes[level])) != 0) {
                return level;
            }
        }
        return 0;
    }

    /**
     * Gives a new copy its share in the original's references. It has all but {@code removed} of them at the index,
     * where the caller puts {@code added} that it owns.
     */
    void copied(Tree tree, long original, long copy, int index, int removed, int added) {
        long header = Node.header(heap.buffer(original), Ref.offset(original));
        int refs = Node.refsIn(header);
        long shared = below(refs) & ~(below(removed) << index);
        if (!allowed || refs - removed < LEAST_BORROWED || find(original) != NONE) {
            retain(original, shared);
            return;
        }
        int level = Math.min(Node.heightIn(header), OUTER_LEVEL - 1);
        heap.retain(original);
        add(
                copy,
                original,
                splice(shared, index, removed, added),
                shared,
                tree.values == RefValues.COLUMN ? OUTER_LEVEL + level : level);
    }

    /** Gives up the references that an owned node is about to lose, as {@link #copied} describes them. */
    void changing(long node, int index, int removed, int added, Allocator allocator) {
        int loan = find(node);
        for (int i = index + removed - 1; i >= index; i--) {
            if (loan != NONE && (borrowed[loan] & (1L << i)) != 0) {
                giveBack(loan, i);
            } else {
                allocator.release(Tuple.ref(heap.buffer(node), Ref.offset(node), i));
            }
        }
        if (loan != NONE) {
            borrowed[loan] = splice(borrowed[loan], index, removed, added);
        }
    }

    /** Frees an owned node whose references, and loan if it has one, have gone to another slot. */
    void moved(long node, long to, boolean holdsRefs, Allocator allocator) {
        int loan = holdsRefs ? find(node) : NONE;
        if (loan != NONE) {
            copies[loan] = Ref.NULL;
            add(to, originals[loan], borrowed[loan], lent[loan], levels[loan]);
            allocator.release(node);
        }
        allocator.freeShallow(node);
    }

    /** Settles the loan, if any, of a node that has left its tree. It would keep a whole dead subtree alive. */
    void dropped(long node, Allocator allocator) {
        int loan = find(node);
        if (loan != NONE) {
            settle(loan, allocator);
        }
    }

    /** Makes every count exact. */
    void settle(Allocator allocator) {
        for (; levelsInUse != 0; levelsInUse ^= Long.highestOneBit(levelsInUse)) {
            int level = Long.SIZE - 1 - Long.numberOfLeadingZeros(levelsInUse);
            for (int loan = 0; loan < count; loan++) {
                if (levels[loan] == level && copies[loan] != Ref.NULL) {
                    settle(loan, allocator);
                }
            }
        }
        while (count > 0) {
            table[places[--count]] = 0;
        }
    }

    private void settle(int loan, Allocator allocator) {
        long copy = copies[loan];
        long original = originals[loan];
        copies[loan] = Ref.NULL;
        if (!heap.isShared(original)) {
            freeAllBut(original, lent[loan], allocator);
            allocator.release(copy);
        } else if (!heap.isShared(copy)) {
            freeAllBut(copy, borrowed[loan], allocator);
            allocator.release(original);
        } else {
            retain(original, lent[loan]);
            allocator.release(original);
            allocator.release(copy);
        }
    }

    private void add(long copy, long original, long borrowedBits, long lentBits, int level) {
        int place = place(copy);
        copies[count] = heap.retainNew(copy);
        originals[count] = original;
        borrowed[count] = borrowedBits;
        lent[count] = lentBits;
        levels[count] = (byte) level;
        levelsInUse |= 1L << level;
        places[count] = (char) place;
        table[place] = (char) ++count;
    }

    private void giveBack(int loan, int index) {
        long rest = lent[loan];
        if (rest == borrowed[loan]) {
            rest = 1L << index;
        } else {
            for (int before = Long.bitCount(borrowed[loan] & below(index)); before > 0; before--) {
                rest &= rest - 1;
            }
        }
        lent[loan] ^= Long.lowestOneBit(rest);
        borrowed[loan] ^= 1L << index;
    }

    private void retain(long node, long which) {
        ByteBuffer buffer = heap.buffer(node);
        int start = Tuple.refsStart(buffer, Ref.offset(node));
        for (long rest = which; rest != 0; rest &= rest - 1) {
            heap.retain(buffer.getLong(start + Long.numberOfTrailingZeros(rest) * Long.BYTES));
        }
    }

    /** Frees a node, and releases its references but those that the other party of its loan holds. */
    private void freeAllBut(long node, long spared, Allocator allocator) {
        ByteBuffer buffer = heap.buffer(node);
        long header = Node.header(buffer, Ref.offset(node));
        int start = Node.valuesOf(Ref.offset(node), header);
        for (long rest = below(Node.refsIn(header)) & ~spared; rest != 0; rest &= rest - 1) {
            allocator.release(buffer.getLong(start + Long.numberOfTrailingZeros(rest) * Long.BYTES));
        }
        allocator.freeShallow(node);
    }

    /** The loan of which a node is the copy, or {@link #NONE}. */
    private int find(long node) {
        return count == 0 ? NONE : table[place(node)] - 1;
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

    /** The bits of the indexes below this one, which may be 64. */
    private static long below(int index) {
        return index == Long.SIZE ? -1 : (1L << index) - 1;
    }

    /** Replaces {@code removed} bits at the index with {@code added} zeros. */
    private static long splice(long bits, int index, int removed, int added) {
        return (bits & below(index)) | (bits & ~below(index + removed)) >>> removed << added;
    }
}
