package dev.ebbstore.internal.txn;

import dev.ebbstore.StoreFullException;
import dev.ebbstore.WriteConflictException;
import dev.ebbstore.alloc.Allocator;
import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.OutOfSpaceException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.api.Failures;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.tree.edit.Editor;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The version that a transaction is building, from its beginning through savepoints to its commit. It is reused from
 * one transaction to the next, and used only inside an {@link Access}. Any failure of its {@link Edits} marks it failed,
 * so that half of one can never be committed.
 */
public final class Changes {
    /** For the turn to commit. */
    final Turn.Waiter waiter = new Turn.Waiter();

    /** Null unless writers are concurrent. */
    final @Nullable Notes notes;

    final Edits edits;

    private final Catalog catalog;
    private final Heap heap;
    private final Versions versions;
    private final Outcomes outcomes;
    private final Shortage shortage;

    private final WarmAllocator allocators;
    private final DraftRoots draft;
    private final Mark marks = new Mark();
    private final LongConsumer writerCollects = this::collect;
    private @Nullable Editor editor;
    private @Nullable Rebase rebase;
    private @Nullable String changedMap;
    private @Nullable ViewProcess process;
    private @Nullable Throwable failure;
    private @Nullable Attempt attempt;
    private boolean onlyRemoves;
    private boolean finished;
    private boolean relocated;
    private boolean loads;

    Changes(
            Catalog catalog,
            Versions versions,
            Outcomes outcomes,
            Shortage shortage,
            boolean takesNotes,
            @Nullable ForkJoinPool workers) {
        this.notes = takesNotes ? new Notes(catalog) : null;
        this.catalog = catalog;
        this.heap = catalog.heap;
        this.versions = versions;
        this.outcomes = outcomes;
        this.shortage = shortage;

        this.allocators = new WarmAllocator(heap);
        this.draft = new DraftRoots(catalog);
        this.edits = new Edits(this, catalog, draft, notes, workers);
    }

    /** Explains why this transaction has lost. */
    WriteConflictException conflict(long beganAt) {
        return Failures.conflict(
                "Another transaction "
                        + (changedMap == null ? "committed to " : "changed map \"" + changedMap + "\" of ")
                        + catalog.store + " after this one began at version " + beganAt
                        + ". Begin again, or use Store.write, which does so itself.",
                catalog);
    }

    /** Does all that can fail before a transaction begins. */
    void equip() {
        Allocator allocator = allocators.borrow();
        try {
            if (editor == null) {
                rebase = notes == null ? null : new Rebase(catalog, notes, allocator);
                editor = new Editor(heap, allocator);
            }
            editor.begin(allocator, true);
        } catch (Throwable refusal) {
            allocator.close();
            throw refusal;
        }
    }

    /** The process has acquired its version. */
    void begin(ViewProcess owner) {
        process = owner;
        draft.begin(owner.base());
        if (notes != null) {
            notes.begin(owner.base());
        }
        changedMap = null;
        attempt = null;
        onlyRemoves = true;
        finished = false;
        relocated = false;
        loads = false;
    }

    /** Completes the draft, and returns whether it differs from the version that it began at. */
    boolean prepare() {
        requireSound();
        allocator().useReserve(onlyRemoves || loads);
        attachAll();
        finished = !relocated && !draft.differsFrom(process().base());
        return !finished;
    }

    /** After {@link #prepare}: makes the draft the current version. Returns false if another commit came first. */
    boolean publish() {
        long next;
        try {
            next = draft.toVersion(allocator(), process().version() + 1);
            if (rebase != null && versions.current() != process().version()) {
                next = rebase(rebase, next);
            }
        } catch (OutOfSpaceException e) {
            throw refuse(e);
        }
        finished = true;
        if (next != Ref.NULL && versions.publish(process().number, next)) {
            if (attempt != null) {
                attempt.published();
            }
            return true;
        }
        allocator().release(next);
        outcomes.conflicts.incrementAndGet();
        return false;
    }

    /**
     * Releases everything, the process's version too. What was published lives on through its own references.
     */
    void end() {
        try {
            while (marks.isLinked()) {
                forget(marks.next());
            }
            draft.release(allocator());
            if (rebase != null) {
                rebase.release(allocator());
            }
            failure = null;
            if (!finished && !isTrial()) {
                outcomes.rollbacks.incrementAndGet();
            }
            versions.maintenance.release(process().number, writerCollects);
            versions.freeUnfreed(allocator());
        } finally {
            // After the release, since finishing costs least once the old version has gone.
            editor().finish();
            if (rebase != null) {
                rebase.finish();
            }
            allocator().close();
            if (attempt != null) {
                attempt.ended();
            }
        }
    }

    /** Has this transaction say how far it gets. */
    public void reportTo(Attempt its) {
        attempt = its;
    }

    public Allocator allocator() {
        return editor().allocator();
    }

    /** For filling a new store: the one that wrote its entries may have had some in the memory kept for removals. */
    public void useReserveThroughout() {
        loads = true;
        allocator().useReserve(true);
    }

    /** Borrows a map's root, or returns {@link Catalog#ABSENT}. */
    long root(long id) {
        requireSound();
        return draft.root(id);
    }

    /** The map that this transaction sees under a name, if any. */
    @Nullable
    MapRecord find(String name) {
        if (notes != null) {
            notes.readName(name);
        }
        return catalog.find(names(), name);
    }

    long names() {
        requireSound();
        return draft.names();
    }

    /** Takes borrowed copies of the catalog's trees. The commit makes a version even if only its root must move. */
    public void relocate(long movedRoots, long movedNames) {
        startChange(true);
        draft.replace(allocator(), movedRoots, movedNames);
        editor().checkpoint();
        relocated = true;
        if (notes != null) {
            notes.readEverything = true;
        }
    }

    public Mark mark() {
        requireSound();
        attachAll();
        editor().checkpoint();
        Mark mark = new Mark(draft.roots(), draft.names(), onlyRemoves, notes == null ? KeyList.NONE : notes.lastWrite);
        heap.retain(mark.roots);
        heap.retain(mark.names);
        marks.add(mark);
        return mark;
    }

    /** Returns false if its savepoint is closed. */
    public boolean rollBackTo(Mark mark) {
        if (!mark.isLinked()) {
            return false;
        }
        process().changed();
        draft.replace(allocator(), mark.roots, mark.names);
        editor().checkpoint();
        onlyRemoves = mark.onlyRemoves;
        if (notes != null) {
            notes.lastWrite = mark.lastWrite;
        }
        failure = null;
        return true;
    }

    public void forget(Mark mark) {
        if (mark.isLinked()) {
            mark.unlink();
            allocator().release(mark.roots);
            allocator().release(mark.names);
            // What only the savepoint held must not stay on loan.
            editor().checkpoint();
        }
    }

    /** Runs steps that must all happen or else fail the transaction. */
    public void guarded(Runnable steps) {
        try {
            steps.run();
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    /** Consumes the first draft, and returns the same changes on the newest version, or NULL after a conflict. */
    private long rebase(Rebase mover, long firstDraft) {
        mover.start(process().base(), firstDraft);
        versions.maintenance.release(process().number, writerCollects);
        process().acquireNewest();
        changedMap = mover.changedMap(process().base());
        if (changedMap != null || Objects.requireNonNull(notes).readEverything) {
            return Ref.NULL;
        }
        mover.replay(draft, process().base(), allocator());
        return draft.toVersion(allocator(), process().version() + 1);
    }

    Editor editor() {
        return Objects.requireNonNull(editor);
    }

    /** The number of the version that the draft began at. */
    long version() {
        return process().version();
    }

    private ViewProcess process() {
        return Objects.requireNonNull(process);
    }

    private void collect(long root) {
        versions.collect(allocator(), root);
    }

    void startChange(boolean removes) {
        requireSound();
        process().changed();
        onlyRemoves &= removes;
        allocator().useReserve(removes || loads);
    }

    /** Returns the index of the map's root in the draft. */
    int startChange(MapHandle map, boolean removes) {
        startChange(removes);
        int index;
        try {
            index = draft.detach(editor(), map.id);
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
        if (index < 0) {
            if (!process().predates(map)) {
                throw map.dropped();
            }
            // It began before the map was made, and so has lost already.
            changedMap = map.name;
            throw conflict(process().version());
        }
        return index;
    }

    private void attachAll() {
        try {
            draft.attachAll(editor());
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    /** Throws the public form of a lack of memory. The caller rethrows any other failure. */
    void fail(Throwable cause) {
        failure = cause;
        process().changed();
        if (cause instanceof OutOfSpaceException lack) {
            StoreFullException full = refuse(lack);
            failure = full;
            throw full;
        }
    }

    private StoreFullException refuse(OutOfSpaceException lack) {
        if (!isTrial()) {
            outcomes.refusals.incrementAndGet();
        }
        return shortage.explain(lack, allocator().mayUseReserve() && !loads);
    }

    private boolean isTrial() {
        return attempt != null && attempt.isTrial();
    }

    private void requireSound() {
        if (failure != null) {
            throw new IllegalStateException(
                    "An earlier change of this transaction failed. Close it, or roll back to a savepoint.", failure);
        }
    }
}
