package dev.ebbstore.internal.access;

import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.edit.Patch;
import dev.ebbstore.tree.edit.PatchEditor;
import dev.ebbstore.tree.node.Cell;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A transaction's first few changes, kept as a {@link Patch} to its version so that they can commit in place. Each is also
 * kept as a key and a value, to be repeated on the draft if they cannot. They lie in different leaves, of maps that the
 * draft has not changed.
 */
final class DeferredEdits {
    private static final int MOST = 16;

    /** So that a long transaction soon stops paying for the attempt. */
    private static final int MOST_SEEKS = 3 * MOST;

    private final Catalog catalog;
    private final Patch patch;
    private final PatchEditor editor;
    private final Cell id = new Cell();
    private final Edit[] edits = new Edit[MOST + 1];
    private int count;
    private int seeksLeft;

    /** The root that the last seek began at, if the editor still stands there. Its key is in the next free edit. */
    private long soughtIn;

    private boolean found;

    private static final class Edit {
        final Cell key = new Cell();
        final Cell value = new Cell();

        @SuppressWarnings("NullAway.Init") // Set before the edit is counted.
        MapHandle map;

        long root;
        long leaf;
        boolean removes;
    }

    DeferredEdits(Catalog catalog, Patch patch) {
        this.catalog = catalog;
        this.patch = patch;
        this.editor = new PatchEditor(catalog.heap, patch);
        Arrays.setAll(edits, i -> new Edit());
    }

    /** Lets the transaction that begins defer its changes. */
    void open() {
        seeksLeft = MOST_SEEKS;
        soughtIn = Ref.NULL;
    }

    boolean isOpen() {
        return seeksLeft > 0;
    }

    boolean isEmpty() {
        return count == 0;
    }

    boolean changes(long mapId) {
        for (int i = 0; i < count; i++) {
            if (edits[i].map.id == mapId) {
                return true;
            }
        }
        return false;
    }

    /** Goes to a key of a map. Returns false if its leaf has a deferred change, which the tree does not show. */
    boolean seek(MapHandle map, long root, Cell key, Allocator allocator) {
        Cell sought = edits[count].key;
        if (soughtIn != root || Tree.compare(sought, key) != 0) {
            seeksLeft--;
            soughtIn = Ref.NULL;
            found = editor.seek(map.tree, root, key, allocator);
            sought.set(key);
            soughtIn = root;
        }
        for (int i = 0; i < count; i++) {
            if (edits[i].leaf == editor.leaf() && edits[i].map.id == map.id) {
                return false;
            }
        }
        return true;
    }

    /** Whether the key that was sought is there. If so, its value is left in the cell, if there is one. */
    boolean read(MapHandle map, @Nullable Cell value) {
        if (found && value != null) {
            editor.read(map.tree, value);
        }
        return found;
    }

    /** Defers a put of the key that was sought, or without a value its removal. Returns false if it cannot. */
    boolean add(MapHandle map, @Nullable Cell value, Allocator allocator) {
        if (value == null && !found) {
            return true;
        }
        Edit edit = edits[count];
        if (count == MOST || !editor.change(map.tree, edit.key, value, edit.value, allocator)) {
            return false;
        }

        if (edit.map != map) {
            edit.map = map;
        }
        edit.root = soughtIn;
        edit.leaf = editor.leaf();
        edit.removes = value == null;
        count++;
        soughtIn = Ref.NULL;
        return true;
    }

    /** Adds the catalog's part to the patch: see {@link PatchEditor#link}. Returns false if there is no room. */
    boolean link(long roots, long mapId, long root, Allocator allocator) {
        soughtIn = Ref.NULL;
        return editor.link(catalog.rootsTree, roots, id.setWord(mapId), root, allocator);
    }

    /** As {@link #link}, for each map that has deferred changes. */
    boolean linkAll(long roots, Allocator allocator) {
        if (count > 0 && editor.requireIfLeaf(roots)) {
            return true;
        }
        for (int i = 0; i < count; i++) {
            Edit edit = edits[i];
            if ((i == 0 || edit.map.id != edits[i - 1].map.id) && !link(roots, edit.map.id, edit.root, allocator)) {
                return false;
            }
        }
        return true;
    }

    /** Makes the changes in the draft by path copying, and defers no more. */
    void repeatOn(DraftRoots draft, Editor copier) {
        Allocator allocator = copier.allocator();
        boolean mayUseReserve = allocator.mayUseReserve();
        try {
            for (int i = 0; i < count; i++) {
                Edit edit = edits[i];
                allocator.useReserve(edit.removes);
                draft.change(copier, edit.map, edit.key, edit.removes ? null : edit.value);
            }
            allocator.useReserve(mayUseReserve);
        } finally {
            clear(allocator, false);
        }
    }

    /** Forgets the changes, and defers no more. */
    void clear(Allocator allocator, boolean applied) {
        count = 0;
        seeksLeft = 0;
        patch.clear(allocator, applied);
    }
}
