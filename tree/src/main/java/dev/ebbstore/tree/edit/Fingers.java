package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.LongKeys;
import dev.ebbstore.tree.node.LongValues;
import org.jspecify.annotations.Nullable;

/**
 * The leaves of one tree of numbers at which series of keys are arriving or leaving, each under a {@link Finger}. A finger
 * holds while no branch above it gains, loses or moves a child, and nothing but its {@link Editor} touches the tree.
 */
final class Fingers {
    /** Each key that falls in none of the leaves is compared with them all. */
    private static final int MOST = 16;

    private final Heap heap;
    private final EditPath path;
    private final Finger[] fingers = new Finger[MOST];
    private int count;
    private long root = Ref.NULL;

    Fingers(Heap heap, EditPath path) {
        this.heap = heap;
        this.path = path;
    }

    void forget() {
        count = 0;
    }

    /** Says that a leaf or a lowest branch of the path is about to change in another way. */
    void forget(long node) {
        // An edit of another tree may share this one.
        if (path.nodes[path.height] != root) {
            count = 0;
        }
        for (int i = count - 1; i >= 0; i--) {
            Finger finger = fingers[i];
            if (finger.leaf() == node || finger.parent() == node) {
                fingers[i] = fingers[--count];
                fingers[count] = finger;
            }
        }
    }

    /** Keeps the leaf of the path, which is owned, if it is of a kind that a finger can change. */
    void keepLeaf(Tree tree) {
        if (count == MOST
                || path.height == 0
                || tree.keys != LongKeys.COLUMN
                || tree.values != LongValues.COLUMN
                || tree.monoid != null) {
            return;
        }
        if (fingers[count] == null) {
            fingers[count] = new Finger(heap);
        }
        root = path.nodes[path.height];
        fingers[count++].point(path);
    }

    /** Puts a key, or without a value removes it, if a finger can. The path then says only whether it was found. */
    boolean edit(Allocator allocator, long itsRoot, Cell key, @Nullable Cell value) {
        for (int i = 0; i < count && itsRoot == root; i++) {
            if (fingers[i].covers(key.word)) {
                return edit(allocator, fingers[i], key, value);
            }
        }
        return false;
    }

    private boolean edit(Allocator allocator, Finger finger, Cell key, @Nullable Cell value) {
        int index = finger.search(key);
        path.forget();
        path.found = index >= 0;
        if (value == null) {
            return index < 0 || finger.remove(allocator, index);
        }
        return index < 0 ? finger.insert(allocator, ~index, key.word, value.word) : finger.overwrite(index, value.word);
    }
}
