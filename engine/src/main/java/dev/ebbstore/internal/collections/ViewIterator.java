package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.map.TypedScan;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.node.Cell;
import java.util.ConcurrentModificationException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;

/**
 * Walks a {@link ViewMap} with a cursor. To answer {@link #hasNext} the cursor must move ahead; if the transaction changes anything
 * before {@link #next}, that move is made again from the last key returned, or a key put in between would be skipped.
 */
final class ViewIterator<K, V, T> implements Iterator<T> {
    private enum State {
        BEHIND,
        AHEAD,
        FINISHED
    }

    private final ViewMap<K, V> map;
    private final View view;
    private final Function<TypedScan<K, V>, T> reader;
    private final Cell lastKey = new Cell(0);
    private final TypedScan<K, V> cursor;
    private State state = State.BEHIND;
    private long stampAhead;
    private boolean started;
    private boolean canRemove;

    ViewIterator(ViewMap<K, V> map, Function<TypedScan<K, V>, T> reader) {
        this.map = map;
        this.view = map.view;
        this.reader = reader;
        this.cursor = new TypedScan<>(map.typed, view, map.range.ascending);
        cursor.seek(view, map.range.bounds);
    }

    @Override
    public boolean hasNext() {
        view.requireOpen(view.ticket());
        if (state == State.AHEAD && stampAhead != view.process.stamp()) {
            cursor.seek(
                    view, (after, keys, encoder, into) -> map.range.rest(started ? after : null, false, into), lastKey);
            state = State.BEHIND;
        }
        if (state == State.BEHIND) {
            state = cursor.next() ? State.AHEAD : State.FINISHED;
            stampAhead = view.process.stamp();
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
        if (view.isTransaction) {
            cursor.encodedKey(lastKey);
        }
        state = State.BEHIND;
        started = true;
        canRemove = true;
        // Last, so that after a codec has thrown the caller can remove that entry, or go on.
        return reader.apply(cursor);
    }

    @Override
    public void remove() {
        map.write(access -> {
            if (!canRemove) {
                throw new IllegalStateException("Each remove() must follow its own next().");
            }
            // A copy, since a thread that shares this iterator could change the key in mid-edit.
            access.edits().remove(map.typed.map, access.scratch().key.set(lastKey));
            canRemove = false;
            return null;
        });
    }
}
