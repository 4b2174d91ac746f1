package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Node;
import java.nio.ByteBuffer;

/** The path to where a key is or would be in a {@link DeltaSource}, with the rank at which each of its nodes begins. */
final class SourcePath {
    /** The height of a large value, which hangs below a leaf. */
    static final int BLOB = -1;

    static final DeltaSource NOTHING = new DeltaSource(-1, Ref.NULL);

    // By height, and valid after a seek in a tree that is not empty.
    final long[] nodes = new long[Tree.MAX_LEVELS];
    final long[] starts = new long[Tree.MAX_LEVELS];
    final int[] indexes = new int[Tree.MAX_LEVELS];

    DeltaSource source = NOTHING;
    int height = -1;
    boolean found;

    private final Tree tree;

    SourcePath(Tree tree) {
        this.tree = tree;
    }

    SourcePath on(DeltaSource other) {
        source = other;
        height = tree.height(other.root());
        found = false;
        return this;
    }

    SourcePath seek(Cell key) {
        long ref = source.root();
        long rank = 0;
        for (int level = height; level >= 0; level--) {
            ByteBuffer buffer = tree.heap.buffer(ref);
            int result = tree.search(buffer, ref, level, key);
            nodes[level] = ref;
            starts[level] = rank;
            if (level == 0) {
                found = result >= 0;
                indexes[0] = found ? result : ~result;
            } else {
                indexes[level] = Branch.route(result);
                rank += Branch.sizeBefore(buffer, Ref.offset(ref), indexes[level]);
                ref = tree.child(ref, indexes[level]);
            }
        }
        return this;
    }

    /** Whether the path passes this very tuple. */
    boolean passes(long ref, int itsHeight) {
        if (itsHeight == BLOB) {
            return found && Node.ref(tree.heap.buffer(nodes[0]), Ref.offset(nodes[0]), indexes[0]) == ref;
        }
        return itsHeight <= height && nodes[itsHeight] == ref;
    }

    /** The rank of the key. */
    long rank() {
        return starts[0] + indexes[0];
    }
}
