package dev.ebbstore.internal.occ;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.DraftRoots;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.tree.delta.TreeDiff;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import org.jspecify.annotations.Nullable;

/**
 * Moves a transaction that others have overtaken to the newest version: it checks the reads, and repeats the writes
 * there with the values that the first draft ended with. It runs under the commit lock. Reusable.
 */
final class Rebase {
    private final Catalog catalog;
    private final Heap heap;
    private final ReadWriteSet used;
    private final Validation validation;
    private final Cell key = new Cell();
    private final Cell value = new Cell();

    /** Its own, so that the first draft's loans need not be counted before that draft is thrown away. */
    private final Editor editor;

    // Two owned version roots, from start to release.
    private long origin = Ref.NULL;
    private long firstDraft = Ref.NULL;

    Rebase(Catalog catalog, ReadWriteSet used, Allocator allocator) {
        this.catalog = catalog;
        this.heap = catalog.heap;
        this.used = used;
        this.validation = new Validation(catalog, used);
        this.editor = new Editor(heap, allocator);
    }

    /** Borrows the version that the transaction began at, and consumes the one that it built. */
    void start(long beganAt, long built) {
        origin = heap.retain(beganAt);
        firstDraft = built;
    }

    /** Returns the name of a map in which something that was read has changed, or null. */
    @Nullable
    String changedMap(long newest) {
        return validation.changedMap(origin, newest);
    }

    /** Makes an empty draft the newest version with the transaction's changes. */
    void replay(DraftRoots draft, long newest, Allocator allocator) {
        editor.begin(allocator, true);
        draft.begin(newest);
        replayCatalog(draft);
        for (int write = used.lastWrite; write != KeyList.NONE; write = used.writes.previous(write)) {
            used.mapOfWrite(write).takenWhole |= used.clears(write);
        }
        for (int i = 0; i < used.mapCount(); i++) {
            if (used.map(i).written) {
                replayMap(draft, used.map(i), newest);
            }
        }
        for (int write = used.lastWrite; write != KeyList.NONE; write = used.writes.previous(write)) {
            MapUse map = used.mapOfWrite(write);
            if (!map.takenWhole) {
                boolean isThere = map.map.tree.get(root(firstDraft, map), used.writes.key(write, key), value);
                draft.change(editor, map.map, key, isThere ? value : null);
            }
        }
        draft.attachAll(editor);
    }

    /** Lets go of both versions. */
    void release(Allocator allocator) {
        allocator.release(firstDraft);
        allocator.release(origin);
        firstDraft = Ref.NULL;
        origin = Ref.NULL;
    }

    /** As {@link Editor#finish}. */
    void finish() {
        editor.finish();
    }

    private void replayCatalog(DraftRoots draft) {
        long was = VersionRoot.names(heap, origin);
        long is = VersionRoot.names(heap, firstDraft);
        if (was == is) {
            return;
        }
        for (TreeDiff names = new TreeDiff(catalog.namesTree, was, is); names.next(); ) {
            MapRecord gone = names.inBefore() ? record(names.before()) : null;
            MapRecord come = names.inAfter() ? record(names.after()) : null;
            // A map that was renamed keeps its id and its root.
            if (gone != null) {
                draft.dropName(editor, gone);
                if (root(firstDraft, gone.id()) == Catalog.ABSENT) {
                    draft.dropRoot(editor, gone.id());
                }
            }
            if (come != null) {
                draft.addName(editor, come);
                if (root(origin, come.id()) == Catalog.ABSENT) {
                    draft.addRoot(editor, come.id());
                }
            }
        }
    }

    private MapRecord record(Cell stored) {
        return MapRecord.decode(catalog.namesTree.load(new Cell().set(stored)));
    }

    private void replayMap(DraftRoots draft, MapUse map, long newest) {
        long was = root(origin, map);
        long built = root(firstDraft, map);
        map.takenWhole |= built == Catalog.ABSENT || map.readWhole || was == root(newest, map);
        if (map.takenWhole && built != Catalog.ABSENT) {
            int index = draft.detach(editor, map.map.id);
            editor.allocator().release(draft.get(index));
            draft.set(index, heap.retain(built));
        } else if (!map.takenWhole && map.hasUnnotedWrites) {
            for (TreeDiff diff = map.diff(was, built); diff.next(); ) {
                draft.change(editor, map.map, diff.key(), diff.inAfter() ? diff.after() : null);
            }
        }
    }

    private long root(long version, MapUse map) {
        return root(version, map.map.id);
    }

    private long root(long version, long id) {
        return catalog.root(VersionRoot.roots(heap, version), id);
    }
}
