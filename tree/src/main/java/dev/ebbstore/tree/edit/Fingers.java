package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import org.jspecify.annotations.Nullable;

/**
 * The leaves of one tree of numbers at which series of keys are arriving or leaving, each under a {@link Finger}. A finger
 * holds while no branch above it gains, loses or moves a child, and nothing but its {@link Editor} touches the tree.
 */
final class Fingers {
    private static final int MOST = 64;

    private final Heap heap;
    private final EditPath path;

    /** The first {@link #count} are in use, in key order. The others are spare, or not made yet. */
    private final Finger[] fingers = new Finger[MOST];

    /** The least key that belongs to the leaf of each finger in use. */
    private final long[] starts = new long[MOST];

    private int count;
    private long root = Ref.NULL;

    Fingers(Heap heap, EditPath path) {
        this.heap = heap;
        this.path = path;
    }

    void forget() {
        count = 0;
    }

    /** Says that the leaf of the path, which leads to this key, is about to change without a finger. */
    void forgetLeaf(Cell key) {
        // The edit of another tree may put this one in a value, and so share it.
        if (path.nodes[path.height] != root) {
            count = 0;
        }
        int index = find(key.word);
        if (index >= 0) {
            drop(index);
        }
    }

    /** Says that the lowest branch of the path is about to gain, lose or move a child. */
    void forgetSiblings() {
        for (int i = count - 1; i >= 0; i--) {
            if (fingers[i].parent() == path.nodes[1]) {
                drop(i);
            }
        }
    }

    /** Keeps the leaf of the path, which is owned, if it is of a kind that a finger can change. */
    void keepLeaf(Tree tree) {
        if (count == MOST || path.height == 0 || !tree.holdsNumbers() || tree.monoid != null) {
            return;
        }
        Finger finger = fingers[count] == null ? new Finger(heap) : fingers[count];
        root = path.nodes[path.height];
        finger.point(path);
        int index = count++;
        for (; index > 0 && starts[index - 1] > finger.least(); index--) {
            fingers[index] = fingers[index - 1];
            starts[index] = starts[index - 1];
        }
        fingers[index] = finger;
        starts[index] = finger.least();
    }

    /** Puts a key, or without a value removes it, if a finger can. The path then says only whether it was found. */
    boolean edit(Allocator allocator, long itsRoot, Cell key, @Nullable Cell value) {
        int covering = itsRoot == root ? find(key.word) : -1;
        if (covering < 0) {
            return false;
        }
        Finger finger = fingers[covering];
        int index = finger.search(key);
        path.forget();
        path.found = index >= 0;
        boolean done;
        if (value == null) {
            done = index < 0 || finger.remove(allocator, index);
        } else if (index < 0) {
            done = finger.insert(allocator, ~index, key.word, value.word);
        } else {
            done = finger.overwrite(index, value.word);
        }
        if (!done) {
            finger.restore(path);
        }
        return done;
    }

    /** The index of the finger whose leaf a key belongs to, or -1. */
    private int find(long key) {
        int index = 0;
        for (int left = count, half = left >>> 1; half > 0; left -= half, half = left >>> 1) {
            index = starts[index + half] <= key ? index + half : index;
        }
        return count > 0 && fingers[index].covers(key) ? index : -1;
    }

    private void drop(int index) {
        Finger spare = fingers[index];
        count--;
        for (int i = index; i < count; i++) {
            fingers[i] = fingers[i + 1];
            starts[i] = starts[i + 1];
        }
        fingers[count] = spare;
    }
}
