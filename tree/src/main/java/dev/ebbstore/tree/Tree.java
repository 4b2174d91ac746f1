package dev.ebbstore.tree;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.ByteKeys;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.KeyColumn;
import dev.ebbstore.tree.node.LongKeys;
import dev.ebbstore.tree.node.LongValues;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.RefValues;
import dev.ebbstore.tree.node.UnsignedArray;
import dev.ebbstore.tree.node.ValueColumn;
import dev.ebbstore.tree.node.Weight;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One type of B+-tree in one heap, and the queries on trees of that type. A tree itself is just the reference to
 * its root, and the empty tree is {@link Ref#NULL}. Immutable; every query borrows its root, is wait-free, and takes
 * O(log n).
 */
public final class Tree {
    /** Three entries with the longest keys and inline values must fit in one tuple. */
    public static final int MAX_KEY_BYTES = 4096;

    /** A value passes through one Java array. */
    public static final int MAX_VALUE_BYTES = 1 << 30;

    /** A longer byte value lies out of line, as a {@link Blob}. */
    public static final int MAX_INLINE_BYTES = ByteValues.MAX_INLINE;

    /** No leaf has more entries. */
    public static final int MAX_LEAF_ENTRIES = Weight.MAX_ENTRIES;

    /** Every branch has two children at least, and a heap holds fewer than 2^34 tuples. */
    public static final int MAX_LEVELS = 36;

    /** What the keys are. */
    public enum Keys {
        LONG,
        BYTES
    }

    /** What the values are. */
    public enum Values {
        LONG,
        BYTES,
        TREE
    }

    public final Heap heap;
    public final KeyColumn keys;
    public final ValueColumn values;
    public final @Nullable Monoid monoid;

    /** Only {@link Values#LONG} may have a monoid. */
    public Tree(Heap heap, Keys keys, Values values, @Nullable Monoid monoid) {
        if (monoid != null && values != Values.LONG) {
            throw new IllegalArgumentException("Only numbers can be aggregated");
        }
        this.heap = heap;
        this.keys = keys == Keys.LONG ? LongKeys.COLUMN : ByteKeys.COLUMN;
        this.values = switch (values) {
            case LONG -> LongValues.COLUMN;
            case BYTES -> ByteValues.COLUMN;
            case TREE -> RefValues.COLUMN;
        };
        this.monoid = monoid;
    }

    /** The order of keys of either kind. */
    public static int compare(Cell a, Cell b) {
        int order = Long.compare(a.word, b.word);
        return order != 0 ? order : Arrays.compareUnsigned(a.bytes, 0, a.length, b.bytes, 0, b.length);
    }

    /** Whether both keys and values are numbers. */
    public boolean holdsNumbers() {
        return keys == LongKeys.COLUMN && values == LongValues.COLUMN;
    }

    /** The number of entries. O(1). */
    public long size(long root) {
        if (root == Ref.NULL) {
            return 0;
        }
        ByteBuffer buffer = heap.buffer(root);
        int node = Ref.offset(root);
        int count = Node.count(buffer, node);
        return Node.height(buffer, node) == 0 ? count : Branch.sizeBefore(buffer, node, count);
    }

    /** Finds a key, and reads its value if asked to. A large value comes as a reference: see {@link #load}. */
    public boolean get(long root, Cell key, @Nullable Cell value) {
        long ref = root;
        for (int height = height(root); height >= 0; height--) {
            ByteBuffer buffer = heap.buffer(ref);
            int node = Ref.offset(ref);
            int index = search(buffer, ref, height, key);
            if (height == 0) {
                if (index >= 0 && value != null) {
                    values.read(buffer, node, index, value);
                }
                return index >= 0;
            }
            ref = Branch.child(buffer, node, Branch.route(index));
        }
        return false;
    }

    /** Fetches the bytes of a value that was read as a reference to a {@link Blob}. Others stay as they are. */
    public Cell load(Cell value) {
        return values == ByteValues.COLUMN ? Blob.load(heap, value) : value;
    }

    /** The number of keys below the given one, or with {@code inclusive} at or below it. */
    public long rank(long root, Cell key, boolean inclusive) {
        long rank = 0;
        long ref = root;
        for (int height = height(root); height >= 0; height--) {
            ByteBuffer buffer = heap.buffer(ref);
            int node = Ref.offset(ref);
            int index = search(buffer, ref, height, key);
            if (height == 0) {
                return rank + (index < 0 ? ~index : index + (inclusive ? 1 : 0));
            }
            rank += Branch.sizeBefore(buffer, node, Branch.route(index));
            ref = Branch.child(buffer, node, Branch.route(index));
        }
        return 0;
    }

    /** The aggregate of all values. O(1). */
    public long aggregate(long root) {
        return aggregate(root, 0, Long.MAX_VALUE);
    }

    /** The aggregate of the values whose ranks lie in {@code [from, to)}. */
    public long aggregate(long root, long from, long to) {
        Monoid sum = Objects.requireNonNull(monoid);
        return root == Ref.NULL || from >= to ? sum.identity() : fold(sum, sum.identity(), root, from, to);
    }

    private long fold(Monoid sum, long soFar, long ref, long from, long to) {
        ByteBuffer buffer = heap.buffer(ref);
        int node = Ref.offset(ref);
        int count = Node.count(buffer, node);
        long total = soFar;
        if (Node.height(buffer, node) == 0) {
            int end = (int) Math.min(to, count);
            for (int i = (int) Math.max(0, Math.min(from, end)); i < end; i++) {
                total = sum.function().applyAsLong(total, LongValues.value(buffer, node, i));
            }
            return total;
        }
        int sizes = Branch.sizes(buffer, node);
        int sizeWidth = Branch.sizeWidth(Node.height(buffer, node));
        int aggregates = Branch.aggregates(buffer, node);
        long start = 0;
        for (int i = 0; i < count && start < to; i++) {
            long end = start + UnsignedArray.get(buffer, sizes, sizeWidth, i);
            if (from <= start && end <= to) {
                total = sum.function().applyAsLong(total, UnsignedArray.get(buffer, aggregates, Long.BYTES, i));
            } else if (from < end) {
                total = fold(sum, total, Branch.child(buffer, node, i), from - start, to - start);
            }
            start = end;
        }
        return total;
    }

    public int search(ByteBuffer buffer, long ref, int height, Cell key) {
        if (height <= Node.COLD_HEIGHT) {
            Node.prefetchForSearch(buffer, ref);
        }
        return keys.search(buffer, Ref.offset(ref), key);
    }

    public int count(long ref) {
        return Node.count(heap.buffer(ref), Ref.offset(ref));
    }

    /** Zero for a leaf, and -1 for the empty tree. */
    public int height(long ref) {
        return ref == Ref.NULL ? -1 : Node.height(heap.buffer(ref), Ref.offset(ref));
    }

    public long child(long ref, int index) {
        return Branch.child(heap.buffer(ref), Ref.offset(ref), index);
    }

    public boolean isTooLight(long ref) {
        return Weight.isTooLight(Node.weight(heap.buffer(ref), Ref.offset(ref)));
    }

    /** Appends entries {@code [from, to)} of a leaf to the cells. Every cursor copies its runs this way. */
    public void appendEntries(long leaf, int from, int to, Cells intoKeys, @Nullable Cells intoValues) {
        if (from < to) {
            ByteBuffer buffer = heap.buffer(leaf);
            keys.read(buffer, Ref.offset(leaf), from, to, intoKeys);
            if (intoValues != null) {
                values.read(buffer, Ref.offset(leaf), from, to, intoValues);
            }
        }
    }

    /** Reads the least or the greatest key below a node. */
    public Cell edgeKey(long ref, boolean least, Cell into) {
        long leaf = ref;
        while (height(leaf) > 0) {
            leaf = child(leaf, least ? 0 : count(leaf) - 1);
        }
        keys.read(heap.buffer(leaf), Ref.offset(leaf), least ? 0 : count(leaf) - 1, into);
        return into;
    }
}
