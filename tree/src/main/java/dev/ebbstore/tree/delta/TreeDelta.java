package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.Weight;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Describes a tree as pieces of other trees and new entries, so that a {@link Rebuilder} can build it with the same
 * nodes and the same sharing. It never enters a subtree that a source has. So d changes cost O(d log n), and a copy, a
 * split, a join or a range removal O(log n). Reusable, for one thread at a time. It borrows all trees.
 */
public final class TreeDelta {
    /** Receives the pieces, in key order. */
    public interface Sink {
        /** Whole leaves of a source. */
        void share(DeltaSource source, long rank, long count) throws IOException;

        /** Entries of a source, for the leaf that is being built. */
        void copy(DeltaSource source, long rank, int count) throws IOException;

        /** New entries for that leaf. A large value or a nested tree comes as a reference. */
        void put(Cells keys, Cells values, int from, int to) throws IOException;

        /** An entry of a source for that leaf, whose nested tree has changed. */
        void edit(DeltaSource source, long rank, long nestedBefore, long nestedAfter) throws IOException;

        /** The node of this height is complete. A leaf has height zero. */
        void endNode(int height) throws IOException;
    }

    /** Below this, writing a leaf's new entries costs less than looking for the leaf in other trees. */
    private static final int FEW_ENTRIES = 8;

    private static final long NEW = -1;

    private final Tree tree;
    private final Sink sink;
    private final TreeDiff nestedDiff;

    /** The tree's own earlier version, and the other tree that last had something of it. */
    private final SourceCursor base;

    private final SourceCursor lender;
    private final SourceCursor probe;

    /** The nodes being described, by height. */
    private final long[] opened = new long[Tree.MAX_LEVELS];

    private final Cells keys = new Cells();
    private final Cells values = new Cells();
    private final Cells oldKeys = new Cells();
    private final Cells oldValues = new Cells();
    private final Cell key = new Cell();

    // For each entry of the leaf: where a source has its key and value, and the nested tree there if that differs.
    private final DeltaSource[] origins = new DeltaSource[Weight.MAX_ENTRIES];
    private final long[] ranks = new long[Weight.MAX_ENTRIES];
    private final long[] nestedBefore = new long[Weight.MAX_ENTRIES];

    private @Nullable RelatedTrees lenders;
    private int height;

    // Shared pieces that follow each other become one.
    private DeltaSource sharedFrom = SourceCursor.NOTHING;
    private long sharedRank;
    private long sharedCount;

    /** For trees of one type. */
    public TreeDelta(Tree tree, Sink sink) {
        this.tree = tree;
        this.sink = sink;
        this.base = new SourceCursor(tree);
        this.lender = new SourceCursor(tree);
        this.probe = new SourceCursor(tree);
        this.nestedDiff = new TreeDiff(new Tree(tree.heap, Tree.Keys.LONG, Tree.Values.LONG, null), Ref.NULL, Ref.NULL);
    }

    /** Describes a tree, given its earlier version and, unless it is nested, the other trees that the reader has. */
    public void describe(long root, DeltaSource before, @Nullable RelatedTrees others) throws IOException {
        if (others != lenders) {
            lender.on(SourceCursor.NOTHING);
            lenders = others;
        }
        base.on(before);
        sharedCount = 0;
        height = tree.height(root);
        if (root != Ref.NULL) {
            SourceCursor holder = find(root, height);
            if (holder == null) {
                open(root, height);
            } else {
                share(holder.source, holder.rankOfNode(height), tree.size(root));
            }
        }
        flushShared();
    }

    /** Returns the path that passes a node, if a source has it. If not, the paths lead to the node's least key. */
    private @Nullable SourceCursor find(long ref, int level) {
        tree.edgeKey(ref, true, key);
        return base.seek(key).passes(ref, level) ? base : findElsewhere(ref, level);
    }

    private @Nullable SourceCursor findElsewhere(long ref, int level) {
        if (lenders == null) {
            return null;
        }
        if (lender.seek(key).passes(ref, level)) {
            return lender;
        }
        DeltaSource holder = lenders.holderOf(ref);
        if (holder != null && lends(holder, ref, level)) {
            return lender;
        }
        for (DeltaSource favourite : lenders.favourites()) {
            if (lends(favourite, ref, level)) {
                return lender;
            }
        }
        return null;
    }

    private boolean lends(DeltaSource source, long ref, int level) {
        boolean passes = probe.on(source).seek(key).passes(ref, level);
        if (passes) {
            lender.on(source).seek(key);
        }
        return passes;
    }

    private void open(long ref, int level) throws IOException {
        opened[level] = ref;
        if (level == 0) {
            openLeaf(ref);
        } else {
            openBranch(ref, level);
            if (level < height) {
                flushShared();
                sink.endNode(level);
            }
        }
    }

    /** Walks the children beside those of a source's branch, so that a shared child is not even touched. */
    private void openBranch(long ref, int level) throws IOException {
        ByteBuffer buffer = tree.heap.buffer(ref);
        DeltaSource source = SourceCursor.NOTHING;
        long twin = Ref.NULL;
        int next = 0;
        long rank = 0;
        for (int i = 0, count = tree.count(ref); i < count; i++) {
            long child = tree.child(ref, i);
            long size = Branch.size(buffer, Ref.offset(ref), i);
            if (twin != Ref.NULL && next < tree.count(twin) && tree.child(twin, next) == child) {
                share(source, rank, size);
                rank += size;
                next++;
                continue;
            }
            SourceCursor holder = find(child, level - 1);
            SourceCursor path = holder == null ? likeliest() : holder;
            twin = path.height >= level ? path.nodes[level] : Ref.NULL;
            if (twin != Ref.NULL) {
                source = path.source;
                next = path.indexes[level] + 1;
                rank = path.rankOfNode(level - 1) + Branch.size(tree.heap.buffer(twin), Ref.offset(twin), next - 1);
            }
            if (holder == null) {
                open(child, level - 1);
            } else {
                share(holder.source, holder.rankOfNode(level - 1), size);
            }
        }
    }

    /** The source to compare a node with, after a {@link #find} that failed. */
    private SourceCursor likeliest() {
        return !base.found && lenders != null && (lender.found || base.height < 0) ? lender : base;
    }

    private void openLeaf(long ref) throws IOException {
        int count = read(ref, 0, keys, values);
        SourceCursor path = likeliest();
        int fresh = match(path, count);
        if (fresh == 0 && isWholeLeaf(path, count)) {
            // It was only moved, or written with the same values.
            share(path.source, ranks[0], count);
            return;
        }
        if (lenders != null) {
            boolean urgent = fresh >= FEW_ENTRIES || (fresh > 0 && base.height < 0);
            tree.edgeKey(ref, true, key);
            if (lenders.affordsSearch(1 + fresh, urgent)
                    && hasSharedPath()
                    && lenders.search(source -> lends(source, ref, 0))) {
                share(lender.source, lender.rankOfNode(0), count);
                return;
            }
            if (tree.values == ByteValues.COLUMN) {
                findBlobs(lenders, count);
            }
        }
        flushShared();
        emit(count);
    }

    private int read(long leaf, int from, Cells intoKeys, Cells intoValues) {
        ByteBuffer buffer = tree.heap.buffer(leaf);
        int count = tree.count(leaf);
        Node.prefetch(buffer, leaf);
        intoKeys.clear();
        intoValues.clear();
        tree.appendEntries(leaf, from, count, intoKeys, intoValues);
        return count - from;
    }

    /** Finds the leaf's entries in a source, whose path leads to the first. Returns how many it lacks. */
    private int match(SourceCursor path, int count) {
        Arrays.fill(ranks, 0, count, NEW);
        Arrays.fill(origins, 0, count, path.source);
        if (path.height < 0) {
            return count;
        }
        int fresh = count;
        long first = path.rank();
        int held = read(path.nodes[0], path.indexes[0], oldKeys, oldValues);
        for (int i = 0, j = 0; i < count; i++) {
            int order = -1;
            while (j < held && (order = compare(oldKeys, j, keys, i)) < 0) {
                j++;
            }
            if (j == held) {
                if (first + held == tree.size(path.source.root())) {
                    break;
                }
                first = path.seek(keys.get(i, key)).rank();
                held = read(path.nodes[0], path.indexes[0], oldKeys, oldValues);
                j = 0;
                order = path.found ? 0 : 1;
            }
            if (order == 0) {
                if (reuses(j, i)) {
                    ranks[i] = first + j;
                    fresh -= nestedBefore[i] == Ref.NULL ? 1 : 0;
                }
                j++;
            }
        }
        return fresh;
    }

    /** Whether an entry can be made from the source's entry of the same key. */
    private boolean reuses(int old, int index) {
        long before = oldValues.words[old];
        long after = values.words[index];
        nestedBefore[index] = Ref.NULL;
        if (before == after) {
            return compare(oldValues, old, values, index) == 0;
        }
        if (!tree.values.holdsRefs() || before == Ref.NULL || after == Ref.NULL) {
            return false;
        }
        // Compaction moves both kinds of value without changing them.
        if (tree.values == ByteValues.COLUMN) {
            return TreeDiff.sameBlob(tree.heap, before, after);
        }
        if (tree.size(before) != tree.size(after)
                || nestedDiff.reset(before, after).next()) {
            nestedBefore[index] = before;
        }
        return true;
    }

    private static int compare(Cells a, int i, Cells b, int j) {
        int order = Long.compare(a.words[i], b.words[j]);
        if (order != 0 || (a.length(i) | b.length(j)) == 0) {
            return order;
        }
        return Arrays.compareUnsigned(a.bytes, a.starts[i], a.starts[i + 1], b.bytes, b.starts[j], b.starts[j + 1]);
    }

    /** After a match of every entry: whether they are all of the leaf that the path ends in. */
    private boolean isWholeLeaf(SourceCursor path, int count) {
        return ranks[0] == path.rankOfNode(0)
                && ranks[count - 1] == ranks[0] + count - 1
                && tree.count(path.nodes[0]) == count;
    }

    /** A leaf that another tree has is shared itself, or lies below a branch that is. */
    private boolean hasSharedPath() {
        for (int level = 0; level <= height; level++) {
            if (tree.heap.isShared(opened[level])) {
                return true;
            }
        }
        return false;
    }

    /** Trees may share large values though they share no leaf. */
    private void findBlobs(RelatedTrees others, int count) {
        for (int i = 0; i < count; i++) {
            long blob = values.words[i];
            if (ranks[i] != NEW || blob == Ref.NULL || !tree.heap.isShared(blob)) {
                continue;
            }
            keys.get(i, key);
            if (findElsewhere(blob, SourceCursor.BLOB) != null
                    || (others.affordsSearch(FEW_ENTRIES, true)
                            && others.search(source -> lends(source, blob, SourceCursor.BLOB)))) {
                origins[i] = lender.source;
                ranks[i] = lender.rank();
                nestedBefore[i] = Ref.NULL;
            }
        }
    }

    private void emit(int count) throws IOException {
        for (int from = 0, to; from < count; from = to) {
            to = from + 1;
            if (ranks[from] == NEW) {
                while (to < count && ranks[to] == NEW) {
                    to++;
                }
                sink.put(keys, values, from, to);
            } else if (nestedBefore[from] != Ref.NULL) {
                sink.edit(origins[from], ranks[from], nestedBefore[from], values.words[from]);
            } else {
                while (to < count && continuesCopy(to)) {
                    to++;
                }
                sink.copy(origins[from], ranks[from], to - from);
            }
        }
        sink.endNode(0);
    }

    private boolean continuesCopy(int index) {
        return ranks[index] == ranks[index - 1] + 1
                && nestedBefore[index] == Ref.NULL
                && origins[index].name() == origins[index - 1].name();
    }

    private void share(DeltaSource source, long rank, long count) throws IOException {
        if (sharedCount == 0 || source.name() != sharedFrom.name() || rank != sharedRank + sharedCount) {
            flushShared();
            sharedFrom = source;
            sharedRank = rank;
        }
        sharedCount += count;
    }

    private void flushShared() throws IOException {
        if (sharedCount > 0) {
            sink.share(sharedFrom, sharedRank, sharedCount);
            sharedCount = 0;
        }
    }
}
