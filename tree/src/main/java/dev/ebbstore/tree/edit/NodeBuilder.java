package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.RefValues;
import dev.ebbstore.tree.node.Trend;
import dev.ebbstore.tree.node.ValueColumn;
import dev.ebbstore.tree.node.Weight;
import java.nio.ByteBuffer;

/** Entries on the Java heap that wait to become nodes of one height. A builder owns the references in it. */
final class NodeBuilder {
    /** An assembler lets a builder reach 4/3 of a node before it adds at most one more. */
    private static final int CAPACITY = 3 * Weight.MAX_ENTRIES;

    final Cells keys = new Cells();
    private final Cells values = new Cells();
    private final long[] sizes;
    private final long[] aggregates;
    private final Cell bound = new Cell();
    private final Cell below = new Cell();
    private final int height;
    private int weight;

    /** The entries whose references are owned. The cells may be ahead of this if the Java heap ran out. */
    private int count;

    NodeBuilder(int height) {
        this.height = height;
        this.sizes = new long[height == 0 ? 0 : CAPACITY];
        this.aggregates = new long[sizes.length];
    }

    int count() {
        return count;
    }

    int weight() {
        return weight;
    }

    /** Adds a leaf entry, and retains its reference. */
    void addEntry(Tree tree, Cell key, Cell value) {
        keys.add(key);
        values.add(value);
        admit(tree);
    }

    /** Adds leaf entries, and retains their references. */
    void addEntries(Tree tree, Cells newKeys, Cells newValues) {
        keys.addAll(newKeys);
        values.addAll(newValues);
        admit(tree);
    }

    /** Adds a subtree under a key that bounds it, and retains it. The key's cell may be shortened. */
    void addChild(Tree tree, Cell key, long child) {
        sizes[count] = tree.size(child);
        aggregates[count] = tree.monoid == null ? 0 : tree.aggregate(child);
        addBound(tree, key);
        values.append(child, 0);
        admit(tree);
    }

    /** Adds entries {@code [from, to)} of a node of this height, and retains their references. */
    void addRun(Tree tree, long ref, int from, int to) {
        ByteBuffer buffer = tree.heap.buffer(ref);
        int node = Ref.offset(ref);
        if (height > 0 && from == 0) {
            // A branch's first key bounds nothing, and here it may come to stand behind others.
            addBound(tree, tree.edgeKey(ref, true, bound));
            tree.keys.read(buffer, node, 1, to, keys);
        } else {
            tree.keys.read(buffer, node, from, to, keys);
        }
        column(tree).read(buffer, node, from, to, values);
        for (int i = from; height > 0 && i < to; i++) {
            sizes[count + i - from] = Branch.size(buffer, node, i);
            aggregates[count + i - from] = tree.monoid == null ? 0 : Branch.aggregate(buffer, node, i);
        }
        admit(tree);
    }

    /** Adds all of another builder's entries, and retains their references. */
    void addAll(Tree tree, NodeBuilder other) {
        if (height > 0) {
            System.arraycopy(other.sizes, 0, sizes, count, other.count);
            System.arraycopy(other.aggregates, 0, aggregates, count, other.count);
        }
        keys.addAll(other.keys);
        values.addAll(other.values);
        admit(tree);
    }

    /** Takes off the last child of a branch builder. The caller owns it. */
    long removeLast() {
        weight -= weightOf(--count);
        keys.count = count;
        values.count = count;
        return values.words[count];
    }

    /** How many of the first entries weigh no more than the limit. */
    int countWithin(int limit) {
        int taken = 0;
        for (int total = 0; taken < count && total + weightOf(taken) <= limit; taken++) {
            total += weightOf(taken);
        }
        return taken;
    }

    /**
     * Where to cut a builder that is too heavy for one node. The parts are closest in weight, unless keys are rising or
     * falling: then the part that they leave behind is as full as it can be.
     */
    int cut(Trend trend) {
        return switch (trend) {
            case RISING -> countWithin(weight - Weight.MIN - 1);
            case FALLING -> countWithin(Weight.MIN) + 1;
            case NONE -> middle();
        };
    }

    private int middle() {
        int taken = 0;
        for (int total = 0; 2 * total + weightOf(taken) < weight; taken++) {
            total += weightOf(taken);
        }
        return taken;
    }

    /** Turns the first entries into a node, which the caller owns. If there is no room, they stay. */
    long emit(Tree tree, Allocator allocator, int taken, Trend trend) {
        if (height > 0) {
            tree.keys.shortenFirst(keys, taken);
        }
        ValueColumn column = column(tree);
        int valueBytes = height == 0 ? column.measure(values, taken) : Branch.bytes(height, taken, tree.monoid != null);
        int keyBytes = tree.keys.measure(keys, taken);
        int refs = column.refs(values, taken);
        long ref = Node.allocate(allocator, keyBytes, valueBytes, refs);
        ByteBuffer buffer = tree.heap.buffer(ref);
        int node = Ref.offset(ref);
        int takenWeight = taken == count ? weight : weightOf(0, taken);
        Node.setHeader(buffer, node, keyBytes, refs, taken, height, takenWeight);
        tree.keys.write(keys, buffer, node, trend);
        column.write(values, buffer, node, trend);
        for (int i = 0; height > 0 && i < taken; i++) {
            Branch.setSize(buffer, node, i, sizes[i]);
            if (tree.monoid != null) {
                Branch.setAggregate(buffer, node, i, aggregates[i]);
            }
        }
        count -= taken;
        weight -= takenWeight;
        keys.removeFirst(taken);
        values.removeFirst(taken);
        if (height > 0) {
            System.arraycopy(sizes, taken, sizes, 0, count);
            System.arraycopy(aggregates, taken, aggregates, 0, count);
        }
        return ref;
    }

    /** Empties the builder and releases its references. */
    void discard(Tree tree, Allocator allocator) {
        for (int i = 0; i < count && column(tree).holdsRefs(); i++) {
            allocator.release(values.words[i]);
        }
        keys.clear();
        values.clear();
        count = 0;
        weight = 0;
    }

    /** Short bounds keep branches small, and so in the cache. */
    private void addBound(Tree tree, Cell key) {
        if (count > 0) {
            tree.keys.shorten(key, tree.edgeKey(values.words[count - 1], false, below));
        }
        keys.add(key);
    }

    private void admit(Tree tree) {
        weight += weightOf(count, values.count);
        for (int i = count; i < values.count && column(tree).holdsRefs(); i++) {
            tree.heap.retain(values.words[i]);
        }
        count = values.count;
    }

    private int weightOf(int from, int to) {
        if (keys.starts[to] + values.starts[to] == 0) {
            return (to - from) * Weight.of(0);
        }
        int total = 0;
        for (int i = from; i < to; i++) {
            total += weightOf(i);
        }
        return total;
    }

    private int weightOf(int index) {
        return Weight.of(keys.length(index) + values.length(index));
    }

    private ValueColumn column(Tree tree) {
        return height == 0 ? tree.values : RefValues.COLUMN;
    }
}
