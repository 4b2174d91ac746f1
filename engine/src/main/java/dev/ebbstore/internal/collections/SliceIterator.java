package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.map.TypedScan;
import dev.ebbstore.tree.node.Cell;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;

/**
 * A cursor as an iterator. To answer {@link #hasNext} the cursor must move ahead; if the transaction changes anything
 * before {@link #next}, that move is made again from the last key returned, or a key put in between would be skipped.
 */
public final class SliceIterator<K, V, T> implements Iterator<T> {
    private enum State {
        BEHIND,
        AHEAD,
        FINISHED
    }

    private final Slice<K, V> slice;
    private final Function<TypedScan<K, V>, T> reader;
    private final Cell lastKey = new Cell(0);
    private final TypedScan<K, V> cursor;
    private State state = State.BEHIND;
    private long stampAhead;
    private boolean started;
    private boolean canRemove;

    public SliceIterator(Slice<K, V> slice, Function<TypedScan<K, V>, T> reader) {
        this.slice = slice;
        this.reader = reader;
        this.cursor = slice.cursor();
    }

    @Override
    public boolean hasNext() {
        slice.requireOpen();
        if (state == State.AHEAD && stampAhead != slice.view.process.stamp()) {
            slice.resume(cursor, started ? lastKey : null);
            state = State.BEHIND;
        }
        if (state == State.BEHIND) {
            state = cursor.next() ? State.AHEAD : State.FINISHED;
            stampAhead = slice.view.process.stamp();
        }
        return state == State.AHEAD;
    }

    @Override
    public T next() {
        boolean promised = state == State.AHEAD;
        if (!hasNext()) {
            throw promised
                    ? new ConcurrentModificationException("The remaining entries were removed after hasNext().")
                    : new NoSuchElementException();
        }
        T item = reader.apply(cursor);
        if (slice.view.isTransaction) {
            cursor.encodedKey(lastKey);
        }
        state = State.BEHIND;
        started = true;
        canRemove = true;
        return item;
    }

    @Override
    public void remove() {
        MapHandle map = slice.owner.map;
        try (Access access = slice.writer().enter(map)) {
            if (!canRemove) {
                throw new IllegalStateException("Each remove() must follow its own next().");
            }
            // A copy, since a thread that shares this iterator could change the key in mid-edit.
            access.edits().remove(map, access.scratch().key.set(lastKey));
            canRemove = false;
        }
    }
}
