package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Node;
import java.nio.ByteBuffer;

/**
 * The path from a root to where an {@link Editor}'s key is or would be. After an edit the editor owns all of it, and may
 * keep it: a key that falls in the same leaf then needs no descent, and no look at the counts.
 */
final class EditPath {
    /** By height: the leaf is at 0, and the root at {@link #height}. */
    final long[] nodes = new long[Tree.MAX_LEVELS];

    final int[] indexes = new int[Tree.MAX_LEVELS];
    int height;

    /** Whether the key is there. */
    boolean found;

    private final Heap heap;

    /** The nodes are those of a live tree, and only the editor can reach them. */
    private boolean kept;

    /** The last two keys fell in one leaf. Only then is that leaf tried first, so scattered keys do not pay for it. */
    private boolean sameLeaf;

    /** The last edit added {@link #last} at the end of its leaf. A higher key then needs no search. */
    private boolean appending;

    private final Cell last = new Cell();

    /** No branch of the path bounds it from above. False until that is known. */
    private boolean rightmost;

    EditPath(Heap heap) {
        this.heap = heap;
    }

    /** Says that an edit of this key has left the whole path owned. */
    void keep(Cell key, boolean appended) {
        kept = true;
        appending = appended && sameLeaf;
        if (appending) {
            last.set(key);
        }
    }

    /** Says that the caller has filled in the nodes and branch indexes of an owned path, which the next key will need. */
    void resume(int rootHeight, boolean isRightmost) {
        height = rootHeight;
        kept = true;
        sameLeaf = true;
        appending = false;
        rightmost = isRightmost;
    }

    void forget() {
        kept = false;
    }

    boolean isKept() {
        return kept;
    }

    /** Whether the last edit of this tree added a key at the end of its leaf, and this key is higher. */
    private boolean isNext(long root, Cell key) {
        return kept && appending && root == nodes[height] && Tree.compare(key, last) > 0;
    }

    /** Goes to a key of a tree that is not empty. The allocator is the one that would copy the path. */
    void locate(Tree tree, long root, Cell key, Allocator allocator) {
        if (!staysFor(tree, root, key)) {
            descend(tree, root, key, allocator);
        }
    }

    /** Goes to a key if that is quick, because it falls in the leaf of the kept path. */
    boolean staysFor(Tree tree, long root, Cell key) {
        if (!kept || !sameLeaf || root != nodes[height]) {
            return false;
        }
        if (isNext(root, key) && isWithinBound(tree, key, true)) {
            arrive(~(indexes[0] + 1));
            return true;
        }
        ByteBuffer buffer = heap.buffer(nodes[0]);
        int leaf = Ref.offset(nodes[0]);
        int result = tree.keys.search(buffer, leaf, key);
        boolean past = result == ~Node.count(buffer, leaf);
        if ((past || result == ~0) && !isWithinBound(tree, key, past)) {
            return false;
        }
        arrive(result);
        return true;
    }

    /** Goes to a key by the children that {@code route[start + level]} names. */
    void follow(Tree tree, long root, Cell key, byte[] route, int start) {
        long before = nodes[0];
        start(tree, root);
        for (int level = height; level > 0; level--) {
            indexes[level] = route[start + level];
            nodes[level - 1] = tree.child(nodes[level], indexes[level]);
        }
        arrive(tree.keys.search(heap.buffer(nodes[0]), Ref.offset(nodes[0]), key));
        compareLeaves(before);
    }

    private void descend(Tree tree, long root, Cell key, Allocator allocator) {
        long before = nodes[0];
        start(tree, root);
        long ref = root;
        for (int level = height; ; level--) {
            ByteBuffer buffer = heap.buffer(ref);
            if (level <= Node.COLD_HEIGHT && level < height) {
                // The node, its count and the slot for its copy are far apart. Their cache misses can overlap.
                heap.requireLive(ref);
                allocator.prefetchSlotLike(ref);
                Node.prefetchForSearch(buffer, ref);
            }
            if (level == 0) {
                arrive(tree.keys.search(buffer, Ref.offset(ref), key));
                compareLeaves(before);
                return;
            }
            indexes[level] = tree.keys.route(buffer, Ref.offset(ref), key);
            ref = Branch.child(buffer, Ref.offset(ref), indexes[level]);
            nodes[level - 1] = ref;
        }
    }

    private void start(Tree tree, long root) {
        kept &= root == nodes[height];
        rightmost = false;
        height = tree.height(root);
        nodes[height] = root;
    }

    private void arrive(int searchResult) {
        appending = false;
        found = searchResult >= 0;
        indexes[0] = found ? searchResult : ~searchResult;
    }

    private void compareLeaves(long before) {
        if (kept) {
            sameLeaf = nodes[0] == before;
            kept = sameLeaf;
        }
    }

    /** Whether a key beyond one end of the leaf still belongs to it. The lowest branch with a bound there decides. */
    private boolean isWithinBound(Tree tree, Cell key, boolean above) {
        if (above && rightmost) {
            return true;
        }
        for (int level = 1; level <= height; level++) {
            ByteBuffer buffer = heap.buffer(nodes[level]);
            int node = Ref.offset(nodes[level]);
            if (indexes[level] != (above ? Node.count(buffer, node) - 1 : 0)) {
                return tree.keys.route(buffer, node, key) == indexes[level];
            }
        }
        rightmost |= above;
        return true;
    }
}
