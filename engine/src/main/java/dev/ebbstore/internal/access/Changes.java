package dev.ebbstore.internal.access;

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
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.version.StoreProcess;
import dev.ebbstore.internal.version.Versions;
import dev.ebbstore.internal.version.WarmAllocator;
import dev.ebbstore.tree.edit.Editor;
import dev.ebbstore.tree.node.Cell;
import java.util.Objects;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The version that a transaction is building, from its beginning through savepoints to its commit. It is reused from
 * one transaction to the next, and used only inside an {@link Access}. Any failure of its {@link Edits} marks it failed,
 * so that half of one can never be committed.
 */
public class Changes {
    final Edits edits;
    final Tracker tracker;

    private final Catalog catalog;
    private final Heap heap;
    protected final Versions versions;
    private final Outcomes outcomes;
    private final Refusals refusals;

    private final WarmAllocator allocators;
    protected final DraftRoots draft;
    private final Mark marks = new Mark();
    private final LongConsumer writerCollects = this::collect;
    private @Nullable Editor editor;

    /** The map in which another commit came first, if that is known. */
    protected @Nullable String changedMap;

    private @Nullable StoreProcess process;
    private @Nullable Throwable failure;
    private @Nullable Attempt attempt;
    private long advance;
    private boolean onlyRemoves;
    private boolean finished;
    private boolean alwaysPublishes;
    private boolean loads;

    public Changes(Workspace workspace, Tracker tracker) {
        this.tracker = tracker;
        this.catalog = workspace.catalog();
        this.heap = catalog.heap;
        this.versions = workspace.versions();
        this.outcomes = workspace.outcomes();
        this.refusals = workspace.refusals();
        this.allocators = new WarmAllocator(heap);
        this.draft = new DraftRoots(catalog);
        this.edits = new Edits(this, catalog, draft, tracker, workspace.workers());
    }

    /** Explains why this transaction has lost. */
    public WriteConflictException conflict(long beganAt) {
        return Failures.conflict(
                "Another transaction "
                        + (changedMap == null ? "committed to " : "changed map \"" + changedMap + "\" of ")
                        + catalog.store + " after this one began at version " + beganAt
                        + ". Begin again, or use Store.write, which does so itself.",
                catalog);
    }

    /** Does all that can fail before a transaction begins. */
    public void equip() {
        Allocator allocator = allocators.borrow();
        try {
            if (editor == null) {
                editor = new Editor(heap, allocator);
            }
            editor.begin(allocator, true);
        } catch (Throwable refusal) {
            allocator.close();
            throw refusal;
        }
    }

    /** The process has acquired its version. */
    public void begin(StoreProcess owner) {
        if (process != owner) { // A store of a reference into an old object costs the collector's fence.
            process = owner;
        }
        draft.begin(owner.base());

        changedMap = null;
        attempt = null;
        advance = 1;
        onlyRemoves = true;
        finished = false;
        alwaysPublishes = false;
        loads = false;
    }

    /** Completes the draft, and returns whether it differs from the version that it began at. */
    public boolean prepare() {
        requireSound();
        undeferAll();
        allocator().useReserve(onlyRemoves || loads);
        attachAll();
        finished = !alwaysPublishes && !draft.differsFrom(process().base());
        return !finished;
    }

    /** After {@link #prepare}: makes the changes in the current version itself. Returns false if that cannot be done. */
    public boolean publishInPlace() {
        return false;
    }

    /**
     * After {@link #prepare}: makes a new version of the draft, and has it replace the current one. Returns false if
     * another commit came first.
     */
    public boolean publish() {
        long next;
        try {
            next = nextVersion();
        } catch (OutOfSpaceException e) {
            throw refuse(e);
        }
        if (next != Ref.NULL && heap.tidier.isDue()) {
            next = heap.tidier.tidy(allocator(), next);
        }
        finished = true;
        if (next != Ref.NULL && versions.publish(process().number, next, advance)) {
            heap.tidier.endStep(allocator(), true);
            published();
            return true;
        }
        allocator().release(next);
        outcomes.conflicts.incrementAndGet();
        return false;
    }

    /** Returns an owned {@link VersionRoot} to publish, or NULL if the transaction is known to have lost. */
    protected long nextVersion() {
        return draft.toVersion(allocator(), nextNumber());
    }

    /** Lets go of the version that the process holds, and frees it if nobody else does. */
    protected void releaseVersion() {
        versions.release(process().number, writerCollects);
    }

    /** Settles the loans. That costs least once the old version has gone. */
    protected void finishEditing() {
        editor().finish();
    }

    /**
     * Releases everything, the process's version too. What was published lives on through its own references.
     */
    public void end() {
        try {
            while (marks.isLinked()) {
                forget(marks.next());
            }
            dropDeferred();
            draft.release(allocator());

            failure = null;
            if (!finished && !isTrial()) {
                outcomes.rollbacks.incrementAndGet();
            }
            releaseVersion();
            versions.freeUnfreed(allocator());
        } finally {
            heap.tidier.endStep(allocator(), false);
            finishEditing();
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

    /** Has the commit make a version of this number, which must be above the current one, even if no entry differs. */
    public void publishAs(long number) {
        if (number <= version()) {
            throw new IllegalArgumentException("Version " + number + " cannot follow version " + version() + ".");
        }
        advance = number - version();
        alwaysPublishes = true;
    }

    /** The number of the version that the commit makes. */
    public long nextNumber() {
        return version() + advance;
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
        undefer(id);
        return draft.root(id);
    }

    /** The map that this transaction sees under a name, if any. */
    @Nullable
    MapRecord find(String name) {
        tracker.readName(name);

        return catalog.find(names(), name);
    }

    long names() {
        requireSound();
        return draft.names();
    }

    /** Takes borrowed copies of the catalog's trees. The commit makes a version even if only its root must move. */
    public void relocate(long movedRoots, long movedNames) {
        startChange(true);
        dropDeferred();
        draft.replace(editor(), movedRoots, movedNames);
        alwaysPublishes = true;
        tracker.readEverything();
    }

    public Mark mark() {
        requireSound();
        undeferAll();
        try {
            Mark mark = draft.mark(editor(), onlyRemoves, tracker.lastWrite());
            marks.add(mark);
            return mark;
        } catch (Throwable e) {
            fail(e);
            throw e;
        }
    }

    /** Returns false if its savepoint is closed. */
    public boolean rollBackTo(Mark mark) {
        if (!mark.isLinked()) {
            return false;
        }
        process().changed();
        dropDeferred();
        draft.replace(editor(), mark.roots, mark.names);
        onlyRemoves = mark.onlyRemoves;
        tracker.forgetWritesAfter(mark.lastWrite);

        failure = null;
        return true;
    }

    public void forget(Mark mark) {
        if (mark.isLinked()) {
            mark.unlink();
            draft.forget(editor(), mark);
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

    // The next six let a subclass defer changes. This class makes each at once.

    /** Goes to a key whose change could be deferred. Returns false if the caller must use the draft's tree. */
    boolean seek(MapHandle map, Cell key) {
        return false;
    }

    /** After {@link #seek}: whether the key is there. If so, its value is left in the cell, if there is one. */
    boolean readSought(MapHandle map, @Nullable Cell value) {
        return false;
    }

    /** After {@link #seek}: defers a put, or without a value a removal. Returns false if the caller must make it. */
    boolean deferSought(MapHandle map, @Nullable Cell value) {
        return false;
    }

    /** Brings the draft's tree of a map up to date. */
    void undefer(long mapId) {}

    /** Brings the whole draft up to date. */
    void undeferAll() {}

    void dropDeferred() {}

    /** Whether the commit needs a version root of its own, as one that takes a step of compaction does. */
    final boolean mustCopy() {
        return alwaysPublishes || heap.tidier.isDue();
    }

    final void published() {
        finished = true;
        if (attempt != null) {
            attempt.published();
        }
    }

    Editor editor() {
        return Objects.requireNonNull(editor);
    }

    /** The number of the version that the draft began at. */
    long version() {
        return process().version();
    }

    protected StoreProcess process() {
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
        undefer(map.id);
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
        return refusals.explain(lack, allocator().mayUseReserve() && !loads);
    }

    private boolean isTrial() {
        return attempt != null && attempt.isTrial();
    }

    final void requireSound() {
        if (failure != null) {
            throw new IllegalStateException(
                    "An earlier change of this transaction failed. Close it, or roll back to a savepoint.", failure);
        }
    }
}
