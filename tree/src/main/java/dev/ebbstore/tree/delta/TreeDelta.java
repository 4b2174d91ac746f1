package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.RefValues;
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

        /** Changes to one leaf of the next {@link #share}, which begins at this rank and counts entries as they were. */
        void patch(DeltaSource source, long rank, LeafPatch patch) throws IOException;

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

    /** The leaves of a tree that shares nothing are loaded so many at a time, so that their cache misses overlap. */
    private static final int READ_AHEAD = 8;

    private static final long NEW = -1;

    private final Tree tree;
    private final Sink sink;
    private final TreeDiff nestedDiff;

    /** The tree's own earlier version, and the other tree that last had something of it. */
    private final SourceCursor base;

    private final SourceCursor other;
    private final SourceCursor probe;

    /** The nodes being described, by height. */
    private final long[] opened = new long[Tree.MAX_LEVELS];

    private final Cells keys = new Cells();
    private final Cells values = new Cells();
    private final Cells oldKeys = new Cells();
    private final Cells oldValues = new Cells();
    private final Cell key = new Cell();
    private final LeafPatch patch = new LeafPatch(keys, values, oldKeys, oldValues);

    // For each entry of the leaf: where a source has its key and value, and the nested tree there if that differs.
    private final DeltaSource[] origins = new DeltaSource[Weight.MAX_ENTRIES];
    private final long[] ranks = new long[Weight.MAX_ENTRIES];
    private final long[] nestedBefore = new long[Weight.MAX_ENTRIES];

    private @Nullable RelatedTrees related;
    private int height;

    // Shared pieces that follow each other become one.
    private DeltaSource sharedFrom = SourceCursor.NOTHING;
    private long sharedRank;
    private long sharedCount;

    /** How many leaves were described entry by entry, and how many entries of sources were shared. */
    private long builtLeaves;

    private long sharedTotal;

    /** For trees of one type. */
    public TreeDelta(Tree tree, Sink sink) {
        this.tree = tree;
        this.sink = sink;
        this.base = new SourceCursor(tree);
        this.other = new SourceCursor(tree);
        this.probe = new SourceCursor(tree);
        this.nestedDiff = new TreeDiff(new Tree(tree.heap, Tree.Keys.LONG, Tree.Values.LONG, null), Ref.NULL, Ref.NULL);
    }

    /** Describes a tree, given its earlier version and, unless it is nested, the other trees that the reader has. */
    public void describe(long root, DeltaSource before, @Nullable RelatedTrees others) throws IOException {
        if (others != related) {
            other.on(SourceCursor.NOTHING);
            related = others;
        }
        base.on(before);
        sharedCount = 0;
        height = tree.height(root);
        if (root != Ref.NULL && base.height < 0 && others == null) {
            putWhole(root, height);
        } else if (root != Ref.NULL) {
            SourceCursor holder = find(root, height);
            if (holder == null) {
                open(root, height);
            } else {
                share(holder.source, holder.rankOfNode(height), tree.size(root));
            }
        }
        flushShared();
    }

    /** With no source there is nothing to match. */
    private void putWhole(long ref, int level) throws IOException {
        if (level == 0) {
            sink.put(keys, values, 0, read(ref, 0, keys, values));
        }
        for (int i = 0, count = level == 0 ? 0 : tree.count(ref); i < count; i++) {
            if (level == 1 && i % READ_AHEAD == 0) {
                Node.prefetchChildren(tree.heap, ref, i, Math.min(i + READ_AHEAD, count));
            }
            putWhole(tree.child(ref, i), level - 1);
        }
        if (level == 0 || level < height) {
            sink.endNode(level);
        }
    }

    /** Returns the path that passes a node, if a source has it. If not, the paths lead to the node's least key. */
    private @Nullable SourceCursor find(long ref, int level) {
        tree.edgeKey(ref, true, key);
        return base.seek(key).passes(ref, level) ? base : findElsewhere(ref, level);
    }

    private @Nullable SourceCursor findElsewhere(long ref, int level) {
        if (related == null) {
            return null;
        }
        if (other.seek(key).passes(ref, level)) {
            return other;
        }
        DeltaSource holder = related.holderOf(ref);
        if (holder != null && isIn(holder, ref, level)) {
            return other;
        }
        for (DeltaSource favourite : related.favourites()) {
            if (isIn(favourite, ref, level)) {
                return other;
            }
        }
        return null;
    }

    private boolean isIn(DeltaSource source, long ref, int level) {
        boolean passes = probe.on(source).seek(key).passes(ref, level);
        if (passes) {
            other.on(source).seek(key);
        }
        return passes;
    }

    private void open(long ref, int level) throws IOException {
        opened[level] = ref;
        if (level == 0) {
            openLeaf(ref);
        } else if (level == height) {
            openBranch(ref, level);
        } else if (!openAsTwin(ref, level)) {
            flushShared();
            sink.endNode(level);
        }
    }

    /** Opens a branch. Returns whether it came out as exactly one branch of a source, which the reader will share. */
    private boolean openAsTwin(long ref, int level) throws IOException {
        SourceCursor path = likeliest();
        long source = path.source.name();
        long size = path.height < level ? Long.MAX_VALUE : tree.size(path.nodes[level]);
        long rank = path.height < level ? 0 : path.rankOfNode(level);
        long builtBefore = builtLeaves;
        long sharedBefore = sharedTotal;
        openBranch(ref, level);
        return builtLeaves == builtBefore
                && sharedTotal - sharedBefore == size
                && sharedCount >= size
                && sharedFrom.name() == source
                && sharedRank + sharedCount == rank + size;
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
            if (level == 1 && base.height < 0 && twin == Ref.NULL && i % READ_AHEAD == 0) {
                Node.prefetchChildren(tree.heap, ref, i, Math.min(i + READ_AHEAD, count));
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
        return !base.found && related != null && (other.found || base.height < 0) ? other : base;
    }

    private void openLeaf(long ref) throws IOException {
        int count = read(ref, 0, keys, values);
        SourceCursor path = likeliest();
        DeltaSource source = path.source;
        long oldLeaf = path.found && path.indexes[0] == 0 ? path.nodes[0] : Ref.NULL;
        long firstRank = path.height < 0 ? 0 : path.rank();
        int fresh = match(path, firstRank, count);
        if (fresh == 0 && isWholeLeaf(path, count)) {
            // It was only moved, or written with the same values.
            share(path.source, ranks[0], count);
            return;
        }
        if (related != null) {
            boolean urgent = fresh >= FEW_ENTRIES || (fresh > 0 && base.height < 0);
            tree.edgeKey(ref, true, key);
            if (related.affordsSearch(1 + fresh, urgent)
                    && hasSharedPath()
                    && related.search(any -> isIn(any, ref, 0))) {
                share(other.source, other.rankOfNode(0), count);
                return;
            }
        }
        boolean sharesBlobs = related != null && tree.values == ByteValues.COLUMN && findBlobs(related, count);
        if (!sharesBlobs && findPatch(oldLeaf, firstRank)) {
            share(source, firstRank, oldKeys.count);
            sink.patch(source, sharedRank, patch);
        } else {
            flushShared();
            emit(count);
        }
    }

    /** After a match that began at the first entry of the old leaf, if there is one. Nested trees are not patched. */
    private boolean findPatch(long oldLeaf, long firstRank) {
        return oldLeaf != Ref.NULL
                && tree.values != RefValues.COLUMN
                && patch.find(ranks, firstRank, Node.weight(tree.heap.buffer(oldLeaf), Ref.offset(oldLeaf)));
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
    private int match(SourceCursor path, long firstRank, int count) {
        Arrays.fill(ranks, 0, count, NEW);
        Arrays.fill(origins, 0, count, path.source);
        if (path.height < 0) {
            return count;
        }
        int fresh = count;
        long first = firstRank;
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

    static int compare(Cells a, int i, Cells b, int j) {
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

    /** Trees may share large values though they share no leaf. Returns whether the leaf has such a value. */
    private boolean findBlobs(RelatedTrees others, int count) {
        boolean found = false;
        for (int i = 0; i < count; i++) {
            long blob = values.words[i];
            if (ranks[i] != NEW || blob == Ref.NULL || !tree.heap.isShared(blob)) {
                continue;
            }
            keys.get(i, key);
            if (findElsewhere(blob, SourceCursor.BLOB) != null
                    || (others.affordsSearch(FEW_ENTRIES, true)
                            && others.search(source -> isIn(source, blob, SourceCursor.BLOB)))) {
                origins[i] = other.source;
                ranks[i] = other.rank();
                nestedBefore[i] = Ref.NULL;
                found = true;
            }
        }
        return found;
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
        builtLeaves++;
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
        sharedTotal += count;
    }

    private void flushShared() throws IOException {
        if (sharedCount > 0) {
            sink.share(sharedFrom, sharedRank, sharedCount);
            sharedCount = 0;
        }
    }
}
