package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.Weight;
import java.util.Arrays;

/**
 * Merges sorted entries into a much larger tree, as edits. Each changes one leaf, and leaves its neighbours undecoded.
 * What it gains over a loop of puts is that a group of keys descends together, so that their cache misses overlap.
 */
public final class BatchEditor {
    /** About as many cache misses as a core keeps in flight. */
    private static final int GROUP = 16;

    /** Entries with distinct keys, in rising order. */
    public interface Source {
        /** Reads the next entry, if there is one. A reference in the value is borrowed. */
        boolean next(Cell key, Cell value);
    }

    private final Editor editor;
    private final Heap heap;
    private final Cell[] keys = new Cell[GROUP];
    private final Cell[] values = new Cell[GROUP];
    private final Cell stored = new Cell();

    /** The node that each key of the group has reached. */
    private final long[] nodes = new long[GROUP];

    /** For each key of the group, the child to take at each level. */
    private final byte[] routes = new byte[GROUP * Tree.MAX_LEVELS];

    /** The tree so far, which is owned. */
    private long root;

    private Combiner combiner = Combiner.DROP;
    private boolean addsKeys;

    BatchEditor(Editor editor, Heap heap) {
        this.editor = editor;
        this.heap = heap;
        Arrays.setAll(keys, i -> new Cell());
        Arrays.setAll(values, i -> new Cell());
    }

    /**
     * Consumes the root, even when it fails. The tree's values must not be trees.
     *
     * @param rule decides on each key that the tree has already
     * @param inserts whether the other keys are added
     */
    public long merge(Tree tree, long oldRoot, Source source, Combiner rule, boolean inserts) {
        root = oldRoot;
        combiner = rule;
        addsKeys = inserts;
        try {
            for (int count; (count = readGroup(tree, source)) > 0; ) {
                mergeGroup(tree, count);
            }
            return root;
        } catch (Throwable failure) {
            editor.settle();
            editor.allocator().release(root);
            throw failure;
        } finally {
            combiner = Combiner.DROP;
            forgetLargeValues(tree);
        }
    }

    /** Returns how many entries it has read. Those that fall in the last leaf are merged at once instead. */
    private int readGroup(Tree tree, Source source) {
        int count = 0;
        while (count < GROUP && source.next(keys[count], values[count])) {
            if (count == 0 && editor.path.staysFor(tree, root, keys[0])) {
                mergeHere(tree, keys[0], values[0]);
            } else if (values[count++].length > Weight.MAX) {
                // Copying it takes longer than a cache miss, and a group of such values would fill the Java heap.
                break;
            }
        }
        return count;
    }

    private void mergeGroup(Tree tree, int count) {
        boolean routed = count > 1 && tree.height(root) > 0;
        if (routed) {
            findRoutes(tree, count);
        }
        int reshapes = editor.reshapes();
        for (int i = 0; i < count; i++) {
            if (routed && editor.reshapes() == reshapes) {
                editor.path.follow(tree, root, keys[i], routes, i * Tree.MAX_LEVELS);
            } else {
                editor.locate(tree, root, keys[i]);
            }
            mergeHere(tree, keys[i], values[i]);
        }
    }

    private void mergeHere(Tree tree, Cell key, Cell value) {
        EditPath path = editor.path;
        if (path.found) {
            tree.values.read(heap.buffer(path.nodes[0]), Ref.offset(path.nodes[0]), path.indexes[0], stored);
            boolean stays = combiner.combine(editor.nested(), stored, value);
            root = stays ? editor.putHere(tree, root, key, stored) : editor.removeHere(tree, root, key);
        } else if (addsKeys) {
            root = editor.putHere(tree, root, key, value);
        }
    }

    /** Takes the group down level by level, and loads what its edits will touch. */
    private void findRoutes(Tree tree, int count) {
        Arrays.fill(nodes, root);
        for (int level = tree.height(root); level > 0; level--) {
            // The keys are in order, so all go where the first and the last both do.
            int first = route(tree, 0);
            boolean together = nodes[0] == nodes[count - 1] && first == route(tree, count - 1);
            for (int i = 0; i < count; i++) {
                int child = together || i == 0 ? first : route(tree, i);
                routes[i * Tree.MAX_LEVELS + level] = (byte) child;
                nodes[i] = tree.child(nodes[i], child);
            }
            if (level - 1 <= Node.COLD_HEIGHT) {
                prefetch(count);
            }
        }
    }

    private int route(Tree tree, int index) {
        return tree.keys.route(heap.buffer(nodes[index]), Ref.offset(nodes[index]), keys[index]);
    }

    private void prefetch(int count) {
        Node.prefetchHeaders(heap, nodes, count);
        for (int i = 0; i < count; i++) {
            heap.requireLive(nodes[i]);
        }
        for (int i = 0; i < count; i++) {
            if (i == 0 || nodes[i] != nodes[i - 1]) {
                Node.prefetch(heap.buffer(nodes[i]), nodes[i]);
            }
        }
    }

    private void forgetLargeValues(Tree tree) {
        if (tree.values == ByteValues.COLUMN) {
            stored.shrink();
            for (Cell value : values) {
                value.shrink();
            }
        }
    }
}
