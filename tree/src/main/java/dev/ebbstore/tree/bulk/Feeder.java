package dev.ebbstore.tree.bulk;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Assembler;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.UnsignedArray;
import dev.ebbstore.tree.read.TreeCursor;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/**
 * Walks a tree forwards, and hands what it passes to an assembler in the largest whole subtrees. Passing d entries
 * climbs only as high as it must, and so costs O(log d).
 */
final class Feeder {
    final TreeCursor cursor;
    private final Tree tree;
    private boolean atEntry;

    Feeder(Tree tree, long root, long rank) {
        this.tree = tree;
        this.cursor = new TreeCursor(tree).on(tree, root);
        this.atEntry = cursor.select(rank);
    }

    boolean atEntry() {
        return atEntry;
    }

    /** Passes the entries below a key, which must be above the current one. */
    void passBelow(Cell key, @Nullable Assembler out) {
        long before = cursor.indexes[0];
        for (int level = 0; ; level++) {
            long ref = cursor.nodes[level];
            ByteBuffer buffer = tree.heap.buffer(ref);
            int node = Ref.offset(ref);
            if (level > 0) {
                before += Branch.sizeBefore(buffer, node, cursor.indexes[level]);
            }
            int found = tree.keys.search(buffer, node, key);
            if (found != ~Node.count(buffer, node) || level == cursor.height) {
                long rank = level > 0 ? tree.rank(ref, key, false) : Math.max(found, ~found);
                pass(rank - before, out);
                return;
            }
        }
    }

    /** Passes so many entries, or all that are left. Without an assembler they are skipped. */
    void pass(long entries, @Nullable Assembler out) {
        long left = entries;
        int level = 0;
        int from = cursor.indexes[0];
        while (atEntry) {
            long ref = cursor.nodes[level];
            ByteBuffer buffer = tree.heap.buffer(ref);
            int node = Ref.offset(ref);
            int count = Node.count(buffer, node);
            int to = from;
            if (level == 0) {
                to += (int) Math.min(left, count - from);
                left -= to - from;
            } else {
                int sizes = Branch.sizes(buffer, node);
                int width = Branch.sizeWidth(level);
                for (long size; to < count && (size = UnsignedArray.get(buffer, sizes, width, to)) <= left; to++) {
                    left -= size;
                }
            }
            if (out != null) {
                out.addRun(ref, from, to);
            }
            if (to == count) {
                atEntry = level < cursor.height;
                from = cursor.indexes[++level] + 1;
            } else if (level > 0) {
                cursor.enter(level--, to);
                from = 0;
            } else {
                cursor.indexes[0] = to;
                return;
            }
        }
    }
}
