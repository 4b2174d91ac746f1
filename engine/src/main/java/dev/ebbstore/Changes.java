package dev.ebbstore;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.tree.Bulk;
import dev.ebbstore.tree.Cell;
import dev.ebbstore.tree.Editor;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The version that a slot's transaction is building. It is reused from one transaction to the next, and used only
 * inside an {@link Access}. Any failure of a change marks it failed, so that half of one can never be committed.
 */
final class Changes {
    /** The roots of the maps in use stay out of the catalog, so that a put copies or walks one tree and not two. */
    private static final int MAX_DETACHED = 16;

    /** Makes an owned tree from a borrowed one. */
    interface Rewrite {
        long apply(Bulk bulk, long root);
    }

    /** What a {@link Savepoint} keeps. It does not refer to the transaction, or {@link Leaks} could never find that. */
    static final class Mark {
        private final long roots;
        private final long names;
        private final boolean onlyRemoves;

        private Mark(long roots, long names, boolean onlyRemoves) {
            this.roots = roots;
            this.names = names;
            this.onlyRemoves = onlyRemoves;
        }
    }

    private final Slot slot;
    private final Engine engine;
    private final Heap heap;
    private final Cell idCell = new Cell();
    private final Cell rootCell = new Cell();

    // All of these references are owned.
    private final long[] detachedIds = new long[MAX_DETACHED];
    private final long[] detachedRoots = new long[MAX_DETACHED];
    private final List<Mark> marks = new ArrayList<>();
    private int detached;
    private long roots;
    private long names;

    private @Nullable Editor editor;
    private @Nullable Throwable failure;
    private boolean onlyRemoves;
    private boolean finished;
    private boolean relocated;

    Changes(Slot slot) {
        this.slot = slot;
        this.engine = slot.engine;
        this.heap = engine.heap;
    }

    void borrow(Allocator allocator) {
        if (editor == null) {
            editor = new Editor(heap, allocator);
            // With other writers about, a new version could be edited or collected before it was finished.
            if (engine.writers.exclusive) {
                editor.deferCounts();
            }
        }
        editor.use(allocator);
    }

    Editor editor() {
        return Objects.requireNonNull(editor);
    }

    Allocator allocator() {
        return editor().allocator();
    }

    void begin() {
        roots = heap.retain(VersionRoot.roots(heap, slot.base));
        names = heap.retain(VersionRoot.names(heap, slot.base));
        onlyRemoves = true;
        finished = false;
        relocated = false;
    }

    /** Releases everything. What a commit has published lives on through its own references. */
    void end() {
        while (!marks.isEmpty()) {
            forget(marks.get(marks.size() - 1));
        }
        releaseTrees();
        failure = null;
        if (!finished) {
            engine.rollbacks.incrementAndGet();
        }
    }

    /** Borrows a map's root, or returns {@link Catalog#ABSENT}. */
    long root(long id) {
        requireSound();
        int index = indexOf(id);
        return index >= 0 ? detachedRoots[index] : engine.catalog.root(roots, id);
    }

    long names() {
        requireSound();
        return names;
    }

    /** Returns whether the key was there before. */
    boolean put(MapHandle map, Cell key, Cell value) {
        int index = startChange(map, false);
        try {
            detachedRoots[index] = editor().put(map.tree, detachedRoots[index], key, value);
            return editor().found();
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    /** Returns whether the key was there. */
    boolean remove(MapHandle map, Cell key) {
        int index = startChange(map, true);
        try {
            detachedRoots[index] = editor().remove(map.tree, detachedRoots[index], key);
            return editor().found();
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    /** Replaces a map's tree. A rewrite that only removes entries may use the memory that is kept for that. */
    void rewrite(MapHandle map, boolean removes, Rewrite rewrite) {
        int index = startChange(map, removes);
        editor().settle();
        guarded(() -> {
            long old = detachedRoots[index];
            detachedRoots[index] = rewrite.apply(new Bulk(map.tree, editor(), engine.pool()), old);
            allocator().release(old);
        });
    }

    /** Adds an empty map. No other may have its name. */
    MapHandle create(String name, MapType type) {
        MapRecord record = new MapRecord(name, engine.catalog.newId(), type);
        startChange(false);
        guarded(() -> {
            roots = editor().put(
                            engine.catalog.rootsTree, roots, idCell.setWord(record.id()), rootCell.setWord(Ref.NULL));
            names = editor().put(engine.catalog.namesTree, names, MapRecord.key(name), record.encode());
        });
        return new MapHandle(engine, record, slot);
    }

    /** Returns whether there was such a map. */
    boolean drop(String name) {
        MapRecord record = engine.catalog.find(names(), name);
        if (record != null) {
            startChange(true);
            attachAll();
            guarded(() -> {
                roots = editor().remove(engine.catalog.rootsTree, roots, idCell.setWord(record.id()));
                names = editor().remove(engine.catalog.namesTree, names, MapRecord.key(name));
            });
        }
        return record != null;
    }

    /** Takes borrowed copies of the catalog's trees. The commit makes a version even if only its root must move. */
    void relocate(long movedRoots, long movedNames) {
        startChange(true);
        releaseTrees();
        roots = heap.retain(movedRoots);
        names = heap.retain(movedNames);
        relocated = true;
    }

    Mark mark() {
        requireSound();
        attachAll();
        Mark mark = new Mark(roots, names, onlyRemoves);
        marks.add(mark);
        heap.retain(roots);
        heap.retain(names);
        return mark;
    }

    /** Returns false if its savepoint is closed. */
    boolean rollBackTo(Mark mark) {
        if (marks.lastIndexOf(mark) < 0) {
            return false;
        }
        slot.stamp++;
        releaseTrees();
        editor().settle();
        roots = heap.retain(mark.roots);
        names = heap.retain(mark.names);
        onlyRemoves = mark.onlyRemoves;
        failure = null;
        return true;
    }

    void forget(Mark mark) {
        int index = marks.lastIndexOf(mark);
        if (index >= 0) {
            marks.remove(index);
            allocator().release(mark.roots);
            allocator().release(mark.names);
        }
    }

    /** Publishes the changes, if there are any. Returns false if another commit came first. */
    boolean commit() {
        requireSound();
        allocator().useReserve(onlyRemoves);
        attachAll();
        if (!relocated && roots == VersionRoot.roots(heap, slot.base) && names == VersionRoot.names(heap, slot.base)) {
            finished = true;
            return true;
        }
        if (engine.callerHoldsUpCommits(slot)) {
            throw engine.heldUpByCaller();
        }
        long next;
        try {
            next = VersionRoot.create(heap, allocator(), slot.version + 1, roots, names);
        } catch (OutOfSpaceException e) {
            throw Shortage.of(engine, e, onlyRemoves);
        }
        finished = true;
        if (!engine.versions.set(slot.process, next)) {
            allocator().release(next);
            engine.conflicts.incrementAndGet();
            return false;
        }
        engine.liveVersions.incrementAndGet();
        engine.commits.incrementAndGet();
        return true;
    }

    /** Runs steps that must all happen or else fail the transaction. */
    void guarded(Runnable steps) {
        try {
            steps.run();
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    private void startChange(boolean removes) {
        requireSound();
        slot.stamp++;
        onlyRemoves &= removes;
        allocator().useReserve(removes);
    }

    /** Returns where the map's root is among the detached ones. */
    private int startChange(MapHandle map, boolean removes) {
        startChange(removes);
        int index = indexOf(map.id);
        if (index >= 0) {
            return index;
        }
        if (detached == MAX_DETACHED) {
            attachAll();
        }
        long root = engine.catalog.root(roots, map.id);
        if (root == Catalog.ABSENT) {
            // An optimistic transaction that began before the map was made has lost already.
            throw map.isNewerThan(slot) ? conflict() : map.dropped();
        }
        detachedIds[detached] = map.id;
        detachedRoots[detached] = heap.retain(root);
        return detached++;
    }

    WriteConflictException conflict() {
        return new WriteConflictException(
                "Another transaction committed to " + engine + " after this one began at version " + slot.version
                        + ". Begin again, or use Store.write, which does so itself.",
                engine);
    }

    private int indexOf(long id) {
        for (int i = detached - 1; i >= 0; i--) {
            if (detachedIds[i] == id) {
                return i;
            }
        }
        return -1;
    }

    /** Moves the detached roots into the catalog. */
    private void attachAll() {
        try {
            for (; detached > 0; detached--) {
                idCell.setWord(detachedIds[detached - 1]);
                rootCell.setWord(detachedRoots[detached - 1]);
                if (engine.catalog.root(roots, idCell.word()) != rootCell.word()) {
                    roots = editor().put(engine.catalog.rootsTree, roots, idCell, rootCell);
                }
                allocator().release(rootCell.word());
            }
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    private void releaseTrees() {
        for (; detached > 0; detached--) {
            allocator().release(detachedRoots[detached - 1]);
        }
        allocator().release(roots);
        allocator().release(names);
    }

    /** Throws the public form of a lack of memory. The caller rethrows any other failure. */
    private void fail(Throwable cause) {
        failure = cause;
        slot.stamp++;
        if (cause instanceof OutOfSpaceException shortage) {
            StoreFullException full = Shortage.of(engine, shortage, allocator().mayUseReserve());
            failure = full;
            throw full;
        }
    }

    private void requireSound() {
        if (failure != null) {
            throw new IllegalStateException(
                    "An earlier change of this transaction failed. Close it, or roll back to a savepoint.", failure);
        }
    }
}
