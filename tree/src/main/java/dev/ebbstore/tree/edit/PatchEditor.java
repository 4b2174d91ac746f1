package dev.ebbstore.tree.edit;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.Tuple;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Branch;
import dev.ebbstore.tree.node.ByteValues;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.LongValues;
import dev.ebbstore.tree.node.Node;
import dev.ebbstore.tree.node.PackedLongs;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.jspecify.annotations.Nullable;

/**
 * Works out single changes as stores of a {@link Patch}, and changes no live node. A new value of the old size is stored
 * over the old one. Any other change makes a new leaf, and stores the link to it and the sizes above it.
 *
 * <p>Each change is a {@link #seek} and then a {@link #change}. Reusable, for one thread at a time.
 */
public final class PatchEditor {
    private static final VarHandle WORD = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);

    private final Heap heap;
    private final Patch patch;
    private final EditPath path;
    private final Splicer splicer;

    public PatchEditor(Heap heap, Patch patch) {
        this.heap = heap;
        this.patch = patch;
        this.path = new EditPath(heap);
        this.splicer = new Splicer(heap, path, new Loans(heap));
    }

    /** Goes to a key of a tree that is not empty, as the tree is without the patch. Returns whether it is there. */
    public boolean seek(Tree tree, long root, Cell key, Allocator allocator) {
        path.locate(tree, root, key, allocator);
        return path.found;
    }

    /** The leaf that the last seek ended in. */
    public long leaf() {
        return path.nodes[0];
    }

    /** Reads the value that was found. */
    public void read(Tree tree, Cell into) {
        tree.values.read(heap.buffer(leaf()), Ref.offset(leaf()), path.indexes[0], into);
    }

    /**
     * Adds a put of the key that was sought, or without a value its removal. The patch must have no other change of that
     * leaf.
     *
     * @param kept receives the value, a large one as a {@link Blob} that it borrows from the patch
     * @return false if it takes an {@link Editor}: a node is shared, or must split, merge or be encoded anew. Then, and
     *     if this throws, the patch is as it was.
     */
    public boolean change(Tree tree, Cell key, @Nullable Cell value, Cell kept, Allocator allocator) {
        int valueWords = value == null ? 0 : Math.min(value.length, ByteValues.MAX_INLINE) / Long.BYTES;
        if (tree.monoid != null || !patch.hasRoom(valueWords + path.height + 2, path.height + 1)) {
            return false;
        }
        for (int level = path.height; level > 0; level--) {
            if (heap.isShared(path.nodes[level])) {
                return false;
            }
        }
        if (value != null && value.length <= ByteValues.MAX_INLINE) {
            kept.set(value);
        }
        if (value != null && path.found && !heap.isShared(leaf()) && overwrite(tree, value, kept, allocator)) {
            requirePath(0);
            return true;
        }
        return replaceLeaf(tree, key, value, allocator);
    }

    /**
     * In a tree of trees, requires the path to a key to be unshared, and stores a tree as its value, unless it is that
     * already. It counts no reference: the caller gives up the new tree and takes over the old. Returns false if the
     * patch is full.
     */
    public boolean link(Tree tree, long root, Cell key, long inner, Allocator allocator) {
        seek(tree, root, key, allocator);
        if (!patch.hasRoom(1, path.height + 1)) {
            return false;
        }
        if (Tuple.ref(heap.buffer(leaf()), Ref.offset(leaf()), path.indexes[0]) != inner) {
            patch.store(leaf(), refPosition(0), Long.BYTES, inner);
        }
        requirePath(0);
        return true;
    }

    /** If a tree is one leaf, requires that to be unshared, which spares a {@link #link} that would store nothing. */
    public boolean requireIfLeaf(long root) {
        if (Node.height(heap.buffer(root), Ref.offset(root)) > 0 || !patch.hasRoom(0, 1)) {
            return false;
        }
        patch.requireUnshared(root);
        return true;
    }

    private boolean overwrite(Tree tree, Cell value, Cell kept, Allocator allocator) {
        ByteBuffer buffer = heap.buffer(leaf());
        int node = Ref.offset(leaf());
        if (tree.values == LongValues.COLUMN) {
            return overwriteNumber(buffer, node, value.word);
        }
        long old = Node.ref(buffer, node, path.indexes[0]);
        boolean isLarge = value.word != Ref.NULL || value.length > ByteValues.MAX_INLINE;
        if (tree.values != ByteValues.COLUMN || isLarge != (old != Ref.NULL)) {
            return false;
        }
        if (!isLarge) {
            return overwriteBytes(buffer, node, value);
        }
        long blob = value.word != Ref.NULL
                ? heap.retain(value.word)
                : Blob.store(heap, allocator, value.bytes, 0, value.length);
        patch.swap(leaf(), refPosition(0), old, blob);
        kept.setWord(blob);
        return true;
    }

    private boolean overwriteNumber(ByteBuffer buffer, int node, long number) {
        int column = Node.values(buffer, node);
        int form = PackedLongs.form(buffer, column);
        long base = PackedLongs.base(buffer, column);
        if (!PackedLongs.fits(form, base, number)) {
            if (Node.count(buffer, node) > 1) {
                return false;
            }
            // A lone number, such as a total or an offset, can take any value, since nothing else depends on the base.
            base = number;
            patch.store(leaf(), PackedLongs.basePosition(column), Long.BYTES, base);
        }
        patch.store(
                leaf(),
                column + PackedLongs.bytes(form, path.indexes[0]),
                PackedLongs.widthIn(form),
                (number - base) >>> PackedLongs.scaleIn(form));
        return true;
    }

    private boolean overwriteBytes(ByteBuffer buffer, int node, Cell value) {
        if (ByteValues.COLUMN.length(buffer, node, path.indexes[0]) != value.length) {
            return false;
        }
        int position = ByteValues.position(buffer, node, path.indexes[0]);
        // A cell's array has a word of slack after its contents.
        for (int i = 0; i < value.length; i += Long.BYTES) {
            patch.store(leaf(), position + i, Math.min(Long.BYTES, value.length - i), (long) WORD.get(value.bytes, i));
        }
        return true;
    }

    private boolean replaceLeaf(Tree tree, Cell key, @Nullable Cell value, Allocator allocator) {
        // A leaf with references is cheaper to copy on loan, and a root has no parent to store the link in.
        if (path.height == 0
                || Tuple.refsCount(heap.buffer(leaf()), Ref.offset(leaf())) > 0
                || (value != null && value.length > ByteValues.MAX_INLINE)) {
            return false;
        }
        long fresh = splicer.leaf(tree, allocator, false, key, value);
        if (fresh == Ref.NULL) {
            return false;
        }
        patch.swap(path.nodes[1], refPosition(1), leaf(), fresh);
        int growth = (value == null ? 0 : 1) - (path.found ? 1 : 0);
        for (int level = 1; level <= path.height && growth != 0; level++) {
            ByteBuffer buffer = heap.buffer(path.nodes[level]);
            int node = Ref.offset(path.nodes[level]);
            int index = path.indexes[level];
            int width = Branch.sizeWidth(level);
            int position = Branch.sizes(buffer, node) + index * width;
            patch.add(path.nodes[level], position, width, Branch.size(buffer, node, index), growth);
        }
        requirePath(1);
        return true;
    }

    private int refPosition(int level) {
        long node = path.nodes[level];
        return Tuple.refsStart(heap.buffer(node), Ref.offset(node)) + path.indexes[level] * Long.BYTES;
    }

    private void requirePath(int lowest) {
        for (int level = lowest; level <= path.height; level++) {
            patch.requireUnshared(path.nodes[level]);
        }
    }
}
