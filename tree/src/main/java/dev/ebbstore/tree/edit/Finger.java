package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.KeyColumn;
import dev.ebbstore.tree.node.LongKeys;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.PackedLongs;
import dev.ebbstore.tree.node.Weight;
import java.nio.ByteBuffer;

/**
 * An owned leaf of numbers, with its bounds and its layout at hand, so that a change of it needs no descent. Reusable.
 *
 * <p>The slot's spare bytes are shared between the two columns, so a change at the leaf's end moves nothing. The tree is
 * whole after each change. One that needs a split, a merge or another encoding is declined, and then nothing has changed.
 */
final class Finger {
    private final Heap heap;

    // By level above the leaf: the branch, the index of the child that leads here, and where that child's size is.
    private final long[] ancestors = new long[Tree.MAX_LEVELS];
    private final int[] children = new int[Tree.MAX_LEVELS];
    private final ByteBuffer[] branches = new ByteBuffer[Tree.MAX_LEVELS];
    private final int[] sizeWords = new int[Tree.MAX_LEVELS];
    private int height;

    // The keys that belong to the leaf, both included.
    private long least;
    private long greatest;

    private long leaf;
    private ByteBuffer buffer = ByteBuffer.allocate(0);
    private int node;
    private int count;
    private int keyBytes;
    private int keyForm;
    private int valueForm;
    private long keyBase;
    private long valueBase;

    /** How many entries fit without moving the value column. */
    private int capacity;

    // The leaf has no key between these two, and one that comes there goes to this index. So a rising series needs no
    // search, even in the middle of a leaf.
    private long newest;
    private long gapEnd;
    private int gap;

    Finger(Heap heap) {
        this.heap = heap;
    }

    /** Points at the leaf of a path that is owned and has a branch. */
    void point(EditPath path) {
        height = path.height;
        least = Long.MIN_VALUE;
        greatest = Long.MAX_VALUE;
        for (int level = height; level > 0; level--) {
            ByteBuffer branch = heap.buffer(path.nodes[level]);
            int at = Ref.offset(path.nodes[level]);
            int index = path.indexes[level];
            ancestors[level] = path.nodes[level];
            children[level] = index;
            branches[level] = branch;
            sizeWords[level] = Branch.sizeWord(branch, at, level, index);
            if (index > 0) {
                least = Math.max(least, LongKeys.key(branch, at, index));
            }
            if (index + 1 < Node.count(branch, at)) {
                greatest = Math.min(greatest, LongKeys.key(branch, at, index + 1) - 1);
            }
        }
        readLayout(path.nodes[0]);
    }

    /** Makes a path lead to this leaf, so that a change which was declined needs no descent either. */
    void restore(EditPath path) {
        for (int level = 1; level <= height; level++) {
            path.nodes[level] = ancestors[level];
            path.indexes[level] = children[level];
        }
        path.nodes[0] = leaf;
        path.resume(height, greatest == Long.MAX_VALUE);
    }

    long least() {
        return least;
    }

    long parent() {
        return ancestors[1];
    }

    boolean covers(long key) {
        return key >= least && key <= greatest;
    }

    /** As {@link KeyColumn#search}, but it first tries the places where a series goes on. */
    int search(Cell key) {
        if (key.word > newest && key.word < gapEnd) {
            return ~gap;
        }
        int keys = node + Node.KEYS;
        long first = PackedLongs.get(buffer, keys, keyForm, keyBase, 0);
        if (key.word <= first) {
            return key.word == first ? 0 : ~0;
        }
        long last = PackedLongs.get(buffer, keys, keyForm, keyBase, count - 1);
        if (key.word >= last) {
            return key.word == last ? count - 1 : ~count;
        }
        return LongKeys.COLUMN.search(buffer, node, key);
    }

    boolean overwrite(int index, long value) {
        boolean fits = PackedLongs.fits(valueForm, valueBase, value);
        if (fits) {
            int values = node + Node.KEYS + keyBytes;
            PackedLongs.set(buffer, values, valueForm, valueBase, index, value);
        }
        return fits;
    }

    boolean insert(Allocator allocator, int index, long key, long value) {
        if (count == Weight.MAX_ENTRIES
                || !PackedLongs.fits(keyForm, keyBase, key)
                || !PackedLongs.fits(valueForm, valueBase, value)) {
            return false;
        }
        if (count == capacity) {
            spread(slotFor(allocator, count + 1), allocator);
        }
        int keys = node + Node.KEYS;
        if (index != gap) {
            gapEnd = index == count ? Long.MAX_VALUE : PackedLongs.get(buffer, keys, keyForm, keyBase, index);
        }
        newest = key;
        gap = index + 1;
        shift(index, index + 1);
        PackedLongs.set(buffer, keys, keyForm, keyBase, index, key);
        PackedLongs.set(buffer, keys + keyBytes, valueForm, valueBase, index, value);
        recount(1);
        return true;
    }

    boolean remove(Allocator allocator, int index) {
        if (Weight.isTooLight((count - 1) * Weight.of(0))) {
            return false;
        }
        long slot = slotFor(allocator, count - 1);
        forgetGap();
        shift(index + 1, index);
        recount(-1);
        if (slot != leaf) {
            spread(slot, allocator);
        }
        return true;
    }

    private void readLayout(long ref) {
        moveTo(ref);
        forgetGap();
        int keys = node + Node.KEYS;
        long header = Node.header(buffer, node);
        count = Node.countIn(header);
        capacity = count;
        keyBytes = Node.keyBytesIn(header);
        keyForm = PackedLongs.form(buffer, keys);
        keyBase = PackedLongs.base(buffer, keys);
        valueForm = PackedLongs.form(buffer, keys + keyBytes);
        valueBase = PackedLongs.base(buffer, keys + keyBytes);
    }

    private void moveTo(long ref) {
        leaf = ref;
        buffer = heap.buffer(ref);
        node = Ref.offset(ref);
    }

    private void forgetGap() {
        gap = -1;
        newest = Long.MAX_VALUE;
    }

    private int bytesFor(int entries) {
        return Node.KEYS + PackedLongs.bytes(keyForm, entries) + PackedLongs.bytes(valueForm, entries);
    }

    /**
     * The slot for so many entries: the leaf's own, or a new one. It is the smallest that fits, except at the two ends of a
     * large tree. There a series would pass through every size, and the spare bytes count for nothing.
     */
    private long slotFor(Allocator allocator, int entries) {
        int bytes = bytesFor(entries);
        if (height > 1 && (least == Long.MIN_VALUE || greatest == Long.MAX_VALUE)) {
            return bytes <= Ref.slotBytes(leaf) ? leaf : allocator.allocate(bytesFor(Weight.MAX_ENTRIES), 0, 0);
        }
        return Tuple.belongsIn(leaf, bytes, 0) ? leaf : allocator.allocate(bytes, 0, 0);
    }

    /** Lays the columns out to fill a slot, which takes the leaf's place if it is another. */
    private void spread(long slot, Allocator allocator) {
        ByteBuffer to = heap.buffer(slot);
        int values = node + Node.KEYS + keyBytes;
        capacity = Math.min(Weight.MAX_ENTRIES, (Ref.slotBytes(slot) - bytesFor(0)) / (bytesFor(1) - bytesFor(0)));
        keyBytes = PackedLongs.bytes(keyForm, capacity);
        if (slot != leaf) {
            Node.copy(buffer, node, Node.KEYS + PackedLongs.bytes(keyForm, count), to, Ref.offset(slot));
        }
        to.put(Ref.offset(slot) + Node.KEYS + keyBytes, buffer, values, PackedLongs.bytes(valueForm, count));
        if (slot != leaf) {
            Branch.setChild(branches[1], Ref.offset(parent()), children[1], slot);
            allocator.freeShallow(leaf);
            moveTo(slot);
        }
        writeHeader();
    }

    /** Moves the entries from an index on, so that they start at another. */
    private void shift(int from, int to) {
        if (from < count) {
            int keys = node + Node.KEYS;
            PackedLongs.move(buffer, keys, keyForm, from, to, count - from);
            PackedLongs.move(buffer, keys + keyBytes, valueForm, from, to, count - from);
        }
    }

    private void recount(int growth) {
        count += growth;
        writeHeader();
        for (int level = 1; level <= height; level++) {
            Branch.addToSize(branches[level], sizeWords[level], level, growth);
        }
    }

    private void writeHeader() {
        Node.setHeader(buffer, node, keyBytes, 0, count, 0, count * Weight.of(0));
    }
}
