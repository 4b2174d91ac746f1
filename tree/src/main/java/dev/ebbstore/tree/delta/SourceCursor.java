package dev.ebbstore.tree.delta;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.read.TreeCursor;

/** A {@link TreeCursor} that knows which {@link DeltaSource} it is in, and whether its last seek found the key. */
final class SourceCursor extends TreeCursor {
    /** The height of a large value, which hangs below a leaf. */
    static final int BLOB = -1;

    static final DeltaSource NOTHING = new DeltaSource(-1, Ref.NULL);

    DeltaSource source = NOTHING;
    boolean found;

    SourceCursor(Tree tree) {
        super(tree);
    }

    SourceCursor on(DeltaSource other) {
        on(tree, other.root());
        source = other;
        found = false;
        return this;
    }

    /** Goes to where a key is or would be. */
    SourceCursor seek(Cell key) {
        found = height >= 0 && locate(key);
        return this;
    }

    /** Whether the path to the key passes through this very tuple. */
    boolean passes(long ref, int itsHeight) {
        if (itsHeight == BLOB) {
            return found && Node.ref(tree.heap.buffer(nodes[0]), Ref.offset(nodes[0]), indexes[0]) == ref;
        }
        return itsHeight <= height && nodes[itsHeight] == ref;
    }
}
