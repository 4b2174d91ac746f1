package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Trend;
import dev.ebbstore.tree.node.Weight;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Builds a balanced tree from entries and whole subtrees, given in rising key order. It serves a bulk load, a union
 * and a range removal, and also a put or a removal that splits or merges a branch.
 *
 * <p>It borrows what it is given, and shares a subtree unless a neighbour is too light to stand alone. Get one from
 * {@link Editor#assemble} and close it, which frees whatever {@link #finish} did not hand over.
 */
public final class Assembler implements AutoCloseable {
    // The tree so far is the builders read from the highest to the lowest. So a subtree can be added only once the
    // builders below its parent's level have become nodes. A builder that is too light for that takes the subtree's
    // first entries instead or, at the end, the last entries of what precedes it.

    /** Past this, a full node can leave a builder and the rest still weigh enough. */
    private static final int SPILL_WEIGHT = Weight.MAX + Weight.MIN;

    /**
     * The weights to which {@link #leaveRoom} fills leaves, in turn: from 75% to 97%. Full leaves would all split at the
     * first inserts, and leaves of one size would all split at about the same time.
     */
    private static final int[] ROOMY_WEIGHTS = IntStream.rangeClosed(24, 31)
            .map(thirtySeconds -> Weight.MAX * thirtySeconds / 32)
            .toArray();

    private final @Nullable NodeBuilder[] builders = new NodeBuilder[Tree.MAX_LEVELS];
    private final @Nullable NodeBuilder[] spares = new NodeBuilder[Tree.MAX_LEVELS];
    private final Cell bound = new Cell();
    private final Cell blob = new Cell();
    private Tree tree;
    private Allocator allocator;

    /** No builder at or above this height has entries. */
    private int levels;

    private boolean leavesRoom;
    private int nextWeight;

    Assembler(Tree tree, Allocator allocator) {
        this.tree = tree;
        this.allocator = allocator;
    }

    Assembler begin(Tree type, Allocator source) {
        tree = type;
        allocator = source;
        leavesRoom = false;
        return this;
    }

    /** Leaves room for later inserts in the new leaves of this tree, which are otherwise full. */
    public Assembler leaveRoom() {
        leavesRoom = true;
        nextWeight = 0;
        return this;
    }

    /** Adds an entry whose key is above all so far. Amortized O(1). */
    public void add(Cell key, Cell value) {
        if (value.length <= ByteValues.MAX_INLINE) {
            builder(0).addEntry(tree, key, value);
        } else {
            blob.setWord(Blob.store(tree.heap, allocator, value.bytes, 0, value.length));
            try {
                builder(0).addEntry(tree, key, blob);
            } finally {
                allocator.release(blob.word);
            }
        }
        spill(0);
    }

    /** Adds at most a leaf's number of entries, whose keys rise and are above all so far. Large values are blobs. */
    public void addAll(Cells keys, Cells values) {
        builder(0).addEntries(tree, keys, values);
        spill(0);
    }

    /** Adds a tree whose keys are above all so far. O(log n). */
    public void addTree(long root) {
        if (root != Ref.NULL) {
            addRun(root, 0, tree.count(root));
        }
    }

    /**
     * Adds entries or children {@code [from, to)} of a node. If they are a branch's and {@code from} is not zero,
     * the branch's key at {@code from} must be above all keys so far.
     */
    public void addRun(long ref, int from, int to) {
        int height = tree.height(ref);
        if (from == 0 && to == tree.count(ref) && !tree.isTooLight(ref) && flushBelow(height + 1)) {
            builder(height + 1).addChild(tree, tree.edgeKey(ref, true, bound), ref);
            spill(height + 1);
            return;
        }
        int next = from;
        for (; next < to && !flushBelow(height); next++) {
            addTree(tree.child(ref, next));
        }
        if (next < to) {
            builder(height).addRun(tree, ref, next, to);
            spill(height);
        }
    }

    /** Adds entries {@code [from, to)} of a leaf, and copies them even if they are all that it has. */
    public void addToLeaf(long leaf, int from, int to) {
        builder(0).addRun(tree, leaf, from, to);
        spill(0);
    }

    /** Lets the next entry begin new nodes up to this height, unless one is too light to end. */
    public void endNode(int height) {
        flushBelow(Math.min(height + 1, levels));
    }

    /** Returns the tree, which the caller owns, and leaves the assembler empty. */
    public long finish() {
        for (int height = 0; ; height++) {
            while (builder(height).count() > 0
                    && Weight.isTooLight(builder(height).weight())
                    && hasAbove(height)) {
                reopenLast(height);
            }
            NodeBuilder builder = builder(height);
            if (!hasAbove(height) && builder.weight() <= Weight.MAX) {
                if (builder.count() == 0) {
                    return Ref.NULL;
                }
                return height > 0 && builder.count() == 1
                        ? builder.removeLast()
                        : builder.emit(tree, allocator, builder.count(), Trend.NONE);
            }
            flush(height);
        }
    }

    @Override
    public void close() {
        for (int height = 0; height < levels; height++) {
            builder(height).discard(tree, allocator);
        }
        levels = 0;
    }

    /** Turns the builders below a height into nodes, unless one is too light, and says whether all are now empty. */
    private boolean flushBelow(int limit) {
        for (int height = 0; height < limit; height++) {
            NodeBuilder builder = builder(height);
            if (builder.count() > 0 && Weight.isTooLight(builder.weight())) {
                return false;
            }
            flush(height);
        }
        return true;
    }

    private void flush(int height) {
        NodeBuilder builder = builder(height);
        if (builder.weight() > Weight.MAX) {
            promote(height, builder.cut(Trend.NONE));
        }
        if (builder.count() > 0) {
            promote(height, builder.count());
        }
    }

    private void spill(int height) {
        NodeBuilder builder = builder(height);
        while (builder.weight() > SPILL_WEIGHT) {
            promote(height, builder.countWithin(height == 0 && leavesRoom ? nextRoomyWeight() : Weight.MAX));
        }
    }

    private int nextRoomyWeight() {
        nextWeight = (nextWeight + 1) % ROOMY_WEIGHTS.length;
        return ROOMY_WEIGHTS[nextWeight];
    }

    /** Moves a builder's first entries, as one node, to the builder above. */
    private void promote(int height, int count) {
        NodeBuilder builder = builder(height);
        builder.keys.get(0, bound);
        long node = builder.emit(tree, allocator, count, Trend.NONE);
        try {
            builder(height + 1).addChild(tree, bound, node);
        } finally {
            allocator.release(node);
        }
        spill(height + 1);
    }

    /** Puts the entries of the last node of this height back at the front of the builder. */
    private void reopenLast(int height) {
        if (builder(height + 1).count() == 0) {
            reopenLast(height + 1);
        }
        NodeBuilder old = builder(height);
        NodeBuilder joined = spares[height] == null ? new NodeBuilder(height) : spares[height];
        long node = builder(height + 1).removeLast();
        builders[height] = joined;
        spares[height] = old;
        try {
            joined.addRun(tree, node, 0, tree.count(node));
            joined.addAll(tree, old);
        } finally {
            old.discard(tree, allocator);
            allocator.release(node);
        }
    }

    private boolean hasAbove(int height) {
        for (int above = height + 1; above < levels; above++) {
            if (builder(above).count() > 0) {
                return true;
            }
        }
        return false;
    }

    private NodeBuilder builder(int height) {
        NodeBuilder builder = builders[height];
        if (builder == null) {
            builder = new NodeBuilder(height);
            builders[height] = builder;
        }
        levels = Math.max(levels, height + 1);
        return builder;
    }
}
