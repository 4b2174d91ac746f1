package dev.ebbstore.internal.batch;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.map.Queries;
import dev.ebbstore.tree.node.Cell;
import java.util.List;
import java.util.Objects;
import java.util.function.LongBinaryOperator;
import org.jspecify.annotations.Nullable;

/** Applies queued updates to a transaction, with the same result as if they ran one after another. Reusable, on one thread. */
final class BatchApplier implements UpdateBuffer.Reader {
    private final BatchProgress progress;
    private final PendingEdits pending = new PendingEdits();
    private final Cell keyCell = new Cell();
    private final Cell valueCell = new Cell();
    private final Cell stored = new Cell();
    private final Decoder decoder = new Decoder();
    private final Encoder encoder = new Encoder();
    private @Nullable Access access;
    private boolean inBulk;

    BatchApplier(BatchProgress progress) {
        this.progress = progress;
    }

    /** Applies what was taken from each ring: in bulk, or else by the very calls that a user's transaction makes. */
    void apply(Access transaction, List<UpdateRing> rings, boolean bulk) {
        access = transaction;
        inBulk = bulk;
        try {
            for (int i = 0; i < rings.size(); i++) {
                rings.get(i).readTaken(keyCell, valueCell, this);
            }
            drain();
        } finally {
            pending.clear();
            valueCell.shrink();
            stored.shrink();
        }
    }

    @Override
    public void read(MapHandle map, Cell key, @Nullable Cell value, @Nullable Object function) {
        if (value != null && function != null && find(map, key)) {
            merge(function, value);
        }
        if (inBulk && (value == null || value.length() <= PendingEdits.MOST_VALUE_BYTES)) {
            pending.set(map, key, value);
            if (pending.isFull()) {
                drain();
            }
            return;
        }
        drain();
        if (value == null) {
            access().edits().remove(map, key);
        } else {
            access().edits().put(map, key, value);
        }
    }

    /** Whether the key has a value after the updates so far, which is then left in {@link #stored}. */
    private boolean find(MapHandle map, Cell key) {
        PendingEdits.State state = pending.lookUp(map, key, stored);
        return state == PendingEdits.State.UNTOUCHED
                ? Queries.find(map, access(), key, stored)
                : state == PendingEdits.State.PUT;
    }

    private void merge(Object function, Cell operand) {
        if (function instanceof ValueMerge<?> typed) {
            typed.apply(stored, operand, decoder, encoder);
        } else {
            operand.setWord(((LongBinaryOperator) function).applyAsLong(stored.word(), operand.word()));
        }
        progress.step();
    }

    private void drain() {
        pending.drainTo(access().edits());
        progress.step();
    }

    private Access access() {
        return Objects.requireNonNull(access);
    }
}
