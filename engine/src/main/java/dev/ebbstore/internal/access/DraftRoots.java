package dev.ebbstore.internal.access;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import org.jspecify.annotations.Nullable;

/**
 * The roots of the version that a transaction is building: the catalog's two, and those of the maps that it is changing.
 * These stay out of the catalog until they are needed there, so that a put copies or walks one tree and not two.
 *
 * <p>An {@link Editor} must settle when one of its trees is shared or given up between two edits. The methods here that
 * share or give up a tree do that, so no caller has to.
 */
public final class DraftRoots {
    private static final int MAX_DETACHED = 16;

    private final Catalog catalog;
    private final Heap heap;
    private final Cell idCell = new Cell();
    private final Cell rootCell = new Cell();
    private final long[] detachedIds = new long[MAX_DETACHED];

    /** Owned. */
    private final long[] detachedRoots = new long[MAX_DETACHED];

    /** What the tree of roots still has for each. */
    private final long[] attachedRoots = new long[MAX_DETACHED];

    private int detached;

    // Each is borrowed from the transaction's version until it must change, which saves two atomic updates.
    private long roots;
    private long names;
    private boolean ownsRoots;
    private boolean ownsNames;

    // The last answer of untouchedRoot, since a read and a change of one map often come together.
    private long untouchedId;
    private long untouchedRoot;

    DraftRoots(Catalog catalog) {
        this.catalog = catalog;
        this.heap = catalog.heap;
    }

    /** Starts from a version that outlives this draft. */
    public void begin(long version) {
        roots = VersionRoot.roots(heap, version);
        names = VersionRoot.names(heap, version);
        untouchedId = -1;
    }

    /** Drops the draft, and goes on from two borrowed trees. */
    void replace(Editor editor, long newRoots, long newNames) {
        release(editor.allocator());
        roots = newRoots;
        names = newNames;
        ownRoots();
        ownNames();
        editor.settle();
    }

    /** Shares the whole draft with a savepoint. Like {@link #attachAll}, this can fail. */
    Mark mark(Editor editor, boolean onlyRemoves, int lastWrite) {
        attachAll(editor);
        editor.settle();
        Mark mark = new Mark(roots, names, onlyRemoves, lastWrite);
        heap.retain(roots);
        heap.retain(names);
        return mark;
    }

    void forget(Editor editor, Mark mark) {
        editor.allocator().release(mark.roots);
        editor.allocator().release(mark.names);
        editor.settle(); // Or a loan would keep alive what only the savepoint held.
    }

    long names() {
        return names;
    }

    /** Borrows a map's root, or returns {@link Catalog#ABSENT}. */
    long root(long id) {
        int index = indexOf(id);
        return index >= 0 ? detachedRoots[index] : catalog.root(roots, id);
    }

    /** Borrows the root of a map that this draft has not touched, or returns NULL. */
    long untouchedRoot(long id) {
        if (ownsRoots || indexOf(id) >= 0) {
            return Ref.NULL;
        }
        if (untouchedId != id) {
            long root = catalog.root(roots, id);
            untouchedRoot = root == Catalog.ABSENT ? Ref.NULL : root;
            untouchedId = id;
        }
        return untouchedRoot;
    }

    /** Returns the index under which a map's root can be changed, or -1 if there is no such map. */
    public int detach(Editor editor, long id) {
        int index = indexOf(id);
        if (index >= 0) {
            return index;
        }
        if (detached == MAX_DETACHED) {
            attachAll(editor);
        }
        long root = catalog.root(roots, id);
        if (root == Catalog.ABSENT) {
            return -1;
        }
        detachedIds[detached] = id;
        attachedRoots[detached] = root;
        detachedRoots[detached] = heap.retain(root);
        return detached++;
    }

    public long get(int index) {
        return detachedRoots[index];
    }

    /** As {@link #get}, for a caller that may share the tree's nodes with another tree. */
    long share(Editor editor, int index) {
        editor.settle();
        return detachedRoots[index];
    }

    /** Takes an owned root. The caller has consumed the old one. */
    public void set(int index, long root) {
        detachedRoots[index] = root;
    }

    /** Puts a key in a map that the draft has, or without a value removes it. */
    public void change(Editor editor, MapHandle map, Cell key, @Nullable Cell value) {
        int index = detach(editor, map.id);
        long root = detachedRoots[index];
        detachedRoots[index] =
                value == null ? editor.remove(map.tree, root, key) : editor.put(map.tree, root, key, value);
    }

    public void addRoot(Editor editor, long id) {
        roots = editor.put(catalog.rootsTree, ownRoots(), idCell.setWord(id), rootCell.setWord(Ref.NULL));
    }

    public void addName(Editor editor, MapRecord map) {
        names = editor.put(catalog.namesTree, ownNames(), MapRecord.key(map.name()), map.encode());
    }

    public void dropRoot(Editor editor, long id) {
        attachAll(editor);
        roots = editor.remove(catalog.rootsTree, ownRoots(), idCell.setWord(id));
        editor.settle();
    }

    public void dropName(Editor editor, MapRecord map) {
        names = editor.remove(catalog.namesTree, ownNames(), MapRecord.key(map.name()));
    }

    /** Moves the detached roots into the catalog. */
    public void attachAll(Editor editor) {
        for (; detached > 0; detached--) {
            idCell.setWord(detachedIds[detached - 1]);
            rootCell.setWord(detachedRoots[detached - 1]);
            if (attachedRoots[detached - 1] != rootCell.word()) {
                roots = editor.put(catalog.rootsTree, ownRoots(), idCell, rootCell);
            }
            editor.allocator().release(rootCell.word());
        }
    }

    /** After {@link #attachAll}: whether a version has other trees than this draft. */
    boolean differsFrom(long version) {
        return roots != VersionRoot.roots(heap, version) || names != VersionRoot.names(heap, version);
    }

    /** Whether the catalog's trees are still those of the version, so that only detached roots can differ from it. */
    boolean borrowsCatalog() {
        return !ownsRoots && !ownsNames;
    }

    boolean hasNewRoots() {
        for (int i = 0; i < detached; i++) {
            if (detachedRoots[i] != attachedRoots[i]) {
                return true;
            }
        }
        return false;
    }

    /** In place of {@link #attachAll}: adds the new roots to a patch of the catalog. Returns false if there is no room. */
    boolean linkAll(DeferredEdits patch, Allocator allocator) {
        for (int i = 0; i < detached; i++) {
            if (!patch.link(roots, detachedIds[i], detachedRoots[i], allocator)) {
                return false;
            }
        }
        return patch.linkAll(roots, allocator);
    }

    /** Once that patch is applied, the catalog owns the new roots, and this draft the ones that they replaced. */
    void linked() {
        System.arraycopy(attachedRoots, 0, detachedRoots, 0, detached);
    }

    /** After {@link #attachAll}: returns an owned {@link VersionRoot}, which takes over the draft's references. */
    long toVersion(Allocator allocator, long number) {
        long version = VersionRoot.allocate(allocator);
        VersionRoot.fill(heap, version, number, ownRoots(), ownNames());
        ownsRoots = false;
        ownsNames = false;
        return version;
    }

    void release(Allocator allocator) {
        for (; detached > 0; detached--) {
            allocator.release(detachedRoots[detached - 1]);
        }
        allocator.release(ownsRoots ? roots : Ref.NULL);
        allocator.release(ownsNames ? names : Ref.NULL);
        ownsRoots = false;
        ownsNames = false;
    }

    private long ownRoots() {
        if (!ownsRoots) {
            heap.retain(roots);
            ownsRoots = true;
        }
        return roots;
    }

    private long ownNames() {
        if (!ownsNames) {
            heap.retain(names);
            ownsNames = true;
        }
        return names;
    }

    private int indexOf(long id) {
        for (int i = detached - 1; i >= 0; i--) {
            if (detachedIds[i] == id) {
                return i;
            }
        }
        return -1;
    }
}
