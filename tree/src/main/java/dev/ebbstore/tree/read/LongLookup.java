package dev.ebbstore.tree.read;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.LongKeys;
import dev.ebbstore.tree.node.LongValues;
import dev.ebbstore.tree.node.Node;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** {@code Tree.get} for {@code long} keys, without cells. Wait-free. */
public final class LongLookup {
    /** About as many cache misses as a core keeps in flight. */
    private static final int GROUP = 16;

    private LongLookup() {}

    /** The value of a key in a tree of numbers. */
    public static long number(Heap heap, long root, long key, long fallback) {
        if (root == Ref.NULL) {
            return fallback;
        }
        long leaf = leafOf(heap, root, key);
        return numberAt(heap, leaf, LongKeys.floor(heap.buffer(leaf), Ref.offset(leaf), key), key, fallback);
    }

    /** Borrows the value of a key in a tree of trees. */
    public static long tree(Heap heap, long root, long key, long fallback) {
        if (root == Ref.NULL) {
            return fallback;
        }
        // Not leafOf: this tree is tiny, and would spoil the JIT's profile of that loop.
        long leaf = root;
        while (Node.height(heap.buffer(leaf), Ref.offset(leaf)) > 0) {
            leaf = childOf(heap, leaf, key);
        }
        ByteBuffer buffer = heap.buffer(leaf);
        int node = Ref.offset(leaf);
        int index = LongKeys.floor(buffer, node, key);
        return LongKeys.key(buffer, node, index) == key ? Tuple.ref(buffer, node, index) : fallback;
    }

    /**
     * Looks up many keys. A group of them descends level by level, so that their cache misses overlap.
     *
     * @param cursors room for {@link #groupSize} words; private, so that no caller can forge one
     */
    public static void numbers(Heap heap, long root, long[] keys, long[] values, long fallback, long[] cursors) {
        if (root == Ref.NULL) {
            Arrays.fill(values, fallback);
            return;
        }
        for (int start = 0; start < keys.length; start += GROUP) {
            int count = Math.min(GROUP, keys.length - start);
            for (int i = 0; i < count; i++) {
                cursors[i] = root;
            }
            int height = Node.height(heap.buffer(root), Ref.offset(root));
            for (; height > Node.COLD_HEIGHT; height--) {
                for (int i = 0; i < count; i++) {
                    cursors[i] = childOf(heap, cursors[i], keys[start + i]);
                }
            }
            for (; height > 0; height--) {
                searchAll(heap, cursors, count, keys, start);
                for (int i = 0; i < count; i++) {
                    cursors[i] =
                            Branch.child(heap.buffer(cursors[i]), Ref.offset(cursors[i]), (int) cursors[GROUP + i]);
                }
            }
            searchAll(heap, cursors, count, keys, start);
            for (int i = 0; i < count; i++) {
                values[start + i] = numberAt(heap, cursors[i], (int) cursors[GROUP + i], keys[start + i], fallback);
            }
        }
    }

    /** Searches cold nodes, and puts each index after the group's references. It loads their keys and no more. */
    private static void searchAll(Heap heap, long[] cursors, int count, long[] keys, int start) {
        Node.prefetchHeaders(heap, cursors, count);
        for (int i = 0; i < count; i++) {
            Node.prefetchKeys(heap.buffer(cursors[i]), Ref.offset(cursors[i]));
        }
        for (int i = 0; i < count; i++) {
            cursors[GROUP + i] = LongKeys.floor(heap.buffer(cursors[i]), Ref.offset(cursors[i]), keys[start + i]);
        }
    }

    /** The length of the array that {@link #numbers} works in. */
    public static int groupSize() {
        return 2 * GROUP;
    }

    private static long leafOf(Heap heap, long root, long key) {
        long ref = root;
        for (int height = Node.height(heap.buffer(root), Ref.offset(root)); height > 0; height--) {
            ref = childOf(heap, ref, key);
            if (height - 1 <= Node.COLD_HEIGHT) {
                Node.prefetch(heap.buffer(ref), ref);
            }
        }
        return ref;
    }

    private static long childOf(Heap heap, long branch, long key) {
        ByteBuffer buffer = heap.buffer(branch);
        int node = Ref.offset(branch);
        return Branch.child(buffer, node, LongKeys.floor(buffer, node, key));
    }

    private static long numberAt(Heap heap, long leaf, int index, long key, long fallback) {
        ByteBuffer buffer = heap.buffer(leaf);
        int node = Ref.offset(leaf);
        return LongKeys.key(buffer, node, index) == key ? LongValues.value(buffer, node, index) : fallback;
    }
}
