package dev.ebbstore.internal.access;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.tree.bulk.Bulk;
import dev.ebbstore.tree.bulk.BulkEdit;
import dev.ebbstore.tree.bulk.Merge;
import dev.ebbstore.tree.edit.Combiner;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Blob;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.concurrent.ForkJoinPool;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The changes that a transaction can make to its maps. Each goes into the draft of its {@link Changes}, and is
 * reported to the {@link Tracker}.
 */
public final class Edits {
    /** The combiner of puts that do not read what they replace. */
    public static final Combiner LATER_WINS = (editor, earlier, later) -> {
        earlier.set(later);
        return true;
    };

    /** Makes an owned tree from a borrowed one. */
    public interface Rewrite {
        long apply(Bulk bulk, long root);
    }

    /** Consumes a tree, even when it fails, and returns an owned one. */
    private interface Edit {
        long apply(BulkEdit bulk, long root);
    }

    private final Changes changes;
    private final Catalog catalog;
    private final Heap heap;
    private final DraftRoots draft;
    private final Tracker tracker;
    private final @Nullable ForkJoinPool workers;

    Edits(Changes changes, Catalog catalog, DraftRoots draft, Tracker tracker, @Nullable ForkJoinPool workers) {
        this.changes = changes;
        this.catalog = catalog;
        this.heap = catalog.heap;
        this.draft = draft;
        this.tracker = tracker;
        this.workers = workers;
    }

    /** Returns whether the key was there before. */
    public boolean put(MapHandle map, Cell key, Cell value) {
        if (changes.seek(map, key) && changes.deferSought(map, value)) {
            return changes.readSought(map, null);
        }
        int index = changes.startChange(map, false);
        try {
            tracker.write(map, key, value);

            draft.set(index, changes.editor().put(map.tree, draft.get(index), key, value));
            return changes.editor().found();
        } catch (Throwable e) {
            changes.fail(e);
            throw e;
        }
    }

    /** Returns an owned blob, to put into a map. A buffer that throws has changed nothing, and fails nothing. */
    public <T> long storeBlob(Blob.Source<T> source, T buffer, int start, int length) {
        changes.startChange(false);
        try {
            return Blob.store(heap, changes.allocator(), source, buffer, start, length);
        } catch (OutOfSpaceException e) {
            changes.fail(e);
            throw e;
        }
    }

    /**
     * Puts a number, or if the key has one, {@code combine(it, value)}, and returns what it put. A function that throws
     * has changed nothing, and fails nothing.
     */
    public long merge(MapHandle map, Cell key, Cell value, LongBinaryOperator combine) {
        if (changes.seek(map, key)) {
            long given = value.word();
            if (changes.readSought(map, value)) {
                value.setWord(combine.applyAsLong(value.word(), given));
            }
            put(map, key, value);
            return value.word();
        }
        int index = changes.startChange(map, false);
        Editor editor = changes.editor();
        tracker.readKey(map, Read.ENTRIES, key);
        long stored = editor.seekNumber(map.tree, draft.get(index), key);
        if (editor.found()) {
            value.setWord(combine.applyAsLong(stored, value.word()));
        }
        try {
            tracker.write(map, key, value);
            draft.set(index, editor.putHere(map.tree, draft.get(index), key, value));
            return value.word();
        } catch (Throwable e) {
            changes.fail(e);
            throw e;
        }
    }

    /** Returns whether the key was there. */
    public boolean remove(MapHandle map, Cell key) {
        if (changes.seek(map, key) && changes.deferSought(map, null)) {
            return changes.readSought(map, null);
        }
        int index = changes.startChange(map, true);
        try {
            tracker.readKey(map, Read.KEYS, key);
            tracker.write(map, key, null);

            draft.set(index, changes.editor().remove(map.tree, draft.get(index), key));
            return changes.editor().found();
        } catch (Throwable e) {
            changes.fail(e);
            throw e;
        }
    }

    /** Puts unsorted entries. The combiner makes one value of those that a key has, the stored one first. */
    public void putAll(MapHandle map, Cells keys, Cells values, Combiner combiner) {
        if (combiner == LATER_WINS) {
            tracker.writeAll(map, keys, values);
        } else {
            tracker.readAndWrite(map, Read.ENTRIES, keys);
        }
        edit(map, false, (bulk, root) -> bulk.putAll(root, keys, values, combiner));
    }

    /** Removes unsorted keys. */
    public void removeAll(MapHandle map, Cells keys) {
        tracker.readAndWrite(map, Read.KEYS, keys);

        edit(map, true, (bulk, root) -> bulk.removeAll(root, keys));
    }

    /** Merges a borrowed tree of the same type into a map. */
    public void merge(MapHandle map, long other, Merge merge) {
        tracker.readAndWriteWhole(map);

        edit(map, merge.equals(Merge.DIFFERENCE), (bulk, root) -> bulk.merge(root, other, merge));
    }

    /** Replaces a map's tree. A rewrite that only removes entries may use the memory that is kept for that. */
    public void rewrite(MapHandle map, boolean removes, Rewrite rewrite) {
        tracker.readAndWriteWhole(map);

        replaceTree(map, removes, rewrite);
    }

    public void clear(MapHandle map) {
        tracker.clear(map);

        replaceTree(map, true, (bulk, root) -> Ref.NULL);
    }

    public void removeRange(MapHandle map, Bounds bounds) {
        tracker.removeRange(map, bounds);

        replaceTree(map, true, (bulk, root) -> bulk.cut(root, bounds.from(map.tree, root), bounds.to(map.tree, root)));
    }

    /** Adds an empty map. No other may have its name. */
    public MapHandle create(String name, MapType type) {
        MapRecord record = new MapRecord(name, catalog.newId(), type);
        changes.startChange(false);
        changes.guarded(() -> {
            draft.addRoot(changes.editor(), record.id());
            draft.addName(changes.editor(), record);
        });
        return new MapHandle(catalog, record, changes.version(), true);
    }

    /** Returns whether there was such a map. */
    public boolean drop(String name) {
        MapRecord record = changes.find(name);
        if (record != null) {
            changes.startChange(true);
            changes.undeferAll();
            changes.guarded(() -> {
                draft.dropRoot(changes.editor(), record.id());
                draft.dropName(changes.editor(), record);
            });
        }
        return record != null;
    }

    /** The handle must have the map's present name, and no map the new one. The id stays, and so handles work on. */
    public void rename(MapHandle map, String newName) {
        changes.startChange(false);
        changes.guarded(() -> {
            draft.dropName(changes.editor(), new MapRecord(map.name, map.id, map.type));
            draft.addName(changes.editor(), new MapRecord(newName, map.id, map.type));
        });
    }

    private void replaceTree(MapHandle map, boolean removes, Rewrite rewrite) {
        int index = changes.startChange(map, removes);
        changes.guarded(() -> {
            long old = draft.share(changes.editor(), index);
            draft.set(index, rewrite.apply(new Bulk(map.tree, changes.editor(), pool()), old));
            changes.allocator().release(old);
        });
    }

    private void edit(MapHandle map, boolean removes, Edit edit) {
        int index = changes.startChange(map, removes);
        try {
            BulkEdit bulk = new BulkEdit(map.tree, changes.editor(), pool());
            long old = draft.get(index);
            draft.set(index, Ref.NULL);
            draft.set(index, edit.apply(bulk, old));
        } catch (Throwable e) {
            changes.fail(e);
            throw e;
        }
    }

    private ForkJoinPool pool() {
        return workers == null ? ForkJoinPool.commonPool() : workers;
    }
}
