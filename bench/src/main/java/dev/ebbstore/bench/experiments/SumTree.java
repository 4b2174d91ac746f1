package dev.ebbstore.bench.experiments;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.bench.data.LongData;
import dev.ebbstore.tree.Monoid;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;

/**
 * The tree that every range-sum round starts from. No copy of it is kept during a round, since that would spare the
 * collectors from freeing its nodes. Instead each round's insertions are taken out again.
 */
final class SumTree implements AutoCloseable {
    final Heap heap = new Heap(Heap.MAX_BYTES);
    final Tree tree = new Tree(heap, Tree.Keys.LONG, Tree.Values.LONG, new Monoid(0, Long::sum));
    final LongData data;

    /** Owned. A round takes it over, and gives back its last version. */
    long root;

    /** The index of the first key that no round has inserted yet. */
    long nextIndex;

    private final long total;

    SumTree(int entries) {
        data = LongData.random(entries);
        nextIndex = entries;
        Cell key = new Cell();
        Cell value = new Cell();
        try (Allocator allocator = heap.borrow();
                Assembler out = new Editor(heap, allocator).assemble(tree)) {
            for (long sorted : data.sortedKeys(0)) {
                out.add(key.setWord(sorted), value.setWord(data.value(sorted)));
            }
            root = out.finish();
        }
        total = tree.aggregate(root);
    }

    /** Takes a round's last version, removes what the round inserted, and checks that nothing else changed. */
    void restore(long last, long inserted) {
        root = last;
        requireSize(data.size() + inserted);
        Cell key = new Cell();
        try (Allocator allocator = heap.borrow()) {
            Editor editor = new Editor(heap, allocator);
            for (long i = 0; i < inserted; i++) {
                root = editor.remove(tree, root, key.setWord(data.key(nextIndex++)));
            }
        }
        requireSize(data.size());
        if (tree.aggregate(root) != total) {
            throw new IllegalStateException("A round changed the sum from " + total + " to " + tree.aggregate(root));
        }
    }

    private void requireSize(long expected) {
        if (tree.size(root) != expected) {
            throw new IllegalStateException("The tree has " + tree.size(root) + " entries, not " + expected + ".");
        }
    }

    @Override
    public void close() {
        heap.close();
    }
}
