package dev.ebbstore.internal.access;

import dev.ebbstore.alloc.Ref;

/**
 * What a savepoint keeps: the catalog's two trees, owned. A transaction's open marks form a ring, so that any of them
 * closes in O(1). A mark does not refer to its transaction, or a dropped transaction could never be found.
 */
public final class Mark {
    final long roots;
    final long names;
    final boolean onlyRemoves;

    /** See {@link Tracker#lastWrite}. */
    final int lastWrite;

    private Mark previous = this;
    private Mark next = this;

    /** The head of an empty ring, which keeps nothing itself. */
    Mark() {
        this(Ref.NULL, Ref.NULL, true, Tracker.NEW);
    }

    Mark(long roots, long names, boolean onlyRemoves, int lastWrite) {
        this.lastWrite = lastWrite;
        this.roots = roots;
        this.names = names;
        this.onlyRemoves = onlyRemoves;
    }

    void add(Mark mark) {
        mark.previous = this;
        mark.next = next;
        next.previous = mark;
        next = mark;
    }

    /** Whether this mark is open, or this head has any marks. */
    boolean isLinked() {
        return next != this;
    }

    Mark next() {
        return next;
    }

    void unlink() {
        previous.next = next;
        next.previous = previous;
        previous = this;
        next = this;
    }
}
