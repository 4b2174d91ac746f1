package dev.ebbstore.internal.map;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Bounds.End;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.Encoder;
import dev.ebbstore.internal.codec.FixedCodec;
import dev.ebbstore.internal.codec.RawCodec;
import dev.ebbstore.internal.view.View;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.ConcurrentModificationException;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Scan} of a map with codecs, which decodes only what it is asked for. A large value is not in the run: it is
 * fetched when it is read.
 */
public final class TypedScan<K, V> extends Scan {
    /** A short run ends at about this size, if it has not reached {@link #SHORT_RUN} entries. */
    private static final int SHORT_RUN_BYTES = 600;

    /** Encodes one kind of range. It takes the range as an argument, so that a caller need allocate no lambda. */
    public interface RangeEncoder<K, R> {
        Bounds encode(R range, Field<K> keys, Encoder encoder, Bounds into);
    }

    private final TypedMap<K, V> typed;
    private final Cells keys = new Cells(0);
    private final Cells values = new Cells(0);
    private final Bounds sought = new Bounds();
    private @Nullable Decoder decoder;

    /** A seek must follow. */
    public TypedScan(TypedMap<K, V> typed, View view, boolean ascending) {
        super(typed.map, view, ascending);
        this.typed = typed;
    }

    public <R> void seek(View view, RangeEncoder<K, R> kind, R range) {
        long ticket = view.ticket();
        try (Access access = enter(view, ticket)) {
            Scratch scratch = access.scratch();
            start(view, ticket, access, kind.encode(range, typed.keys, scratch.encoder, scratch.bounds));
        }
    }

    /** Seeks a range that stays as it is. */
    public void seek(View view, Bounds range) {
        seek(view, (given, field, encoder, into) -> into.set(given), range);
    }

    /** Each end is included, or null. */
    public void seekBetween(View view, @Nullable K lo, @Nullable K hi) {
        long ticket = view.ticket();
        try (Access access = enter(view, ticket)) {
            Scratch scratch = access.scratch();
            setEnd(scratch, true, lo);
            setEnd(scratch, false, hi);
            start(view, ticket, access, scratch.bounds);
        }
    }

    /** For keys of {@link FixedCodec#LONG}, as is {@link #longKey}. */
    public void seek(View view, long lo, long hi) {
        long ticket = view.ticket();
        try (Access access = enter(view, ticket)) {
            Bounds range = access.scratch().bounds;
            FixedCodec.encodeLong(lo, range.low);
            FixedCodec.encodeLong(hi, range.high);
            range.lowEnd = End.INCLUSIVE;
            range.highEnd = End.INCLUSIVE;
            start(view, ticket, access, range);
        }
    }

    public long longKey() {
        int sequence = sequence();
        int at = indexInRun();
        try {
            return FixedCodec.decodeLong(keys.bytes(), keys.start(at));
        } finally {
            requireNoLockSince(sequence);
        }
    }

    public K key() {
        return decode(typed.keys, keys);
    }

    public V value() {
        return decode(typed.values, values);
    }

    public int readKey(K into) {
        return decodeInto(typed.keys, keys, into);
    }

    public int readValue(V into) {
        return decodeInto(typed.values, values, into);
    }

    public int copyKey(byte[] into, int offset) {
        return copy(typed.keys, keys, into, offset);
    }

    public int copyValue(byte[] into, int offset) {
        return copy(typed.values, values, into, offset);
    }

    public Cell encodedKey(Cell into) {
        int sequence = sequence();
        int at = indexInRun();
        try {
            return keys.get(at, into);
        } finally {
            requireNoLockSince(sequence);
        }
    }

    @Override
    void keep(Bounds range) {
        sought.set(range);
    }

    @Override
    Bounds range(Bounds into) {
        return into.set(sought);
    }

    @Override
    int takeRun(boolean isShort, int expected) {
        int count = position.remaining();
        if (expected > 0) {
            count = Math.min(count, expected);
        } else if (isShort) {
            count = Math.min(Math.min(count, SHORT_RUN), Math.max(1, SHORT_RUN_BYTES / position.entryBytes(map.tree)));
        }
        keys.clear();
        values.clear();
        position.take(map.tree, count, keys, values);
        return count;
    }

    @Override
    Cell keyAt(int at, Cell into) {
        return keys.get(at, into);
    }

    private void setEnd(Scratch scratch, boolean lowSide, @Nullable K key) {
        if (key != null) {
            typed.keys.encode(scratch.encoder, key, scratch.bounds.key(lowSide));
        }
        scratch.bounds.setEnd(lowSide, key == null ? End.NONE : End.INCLUSIVE);
    }

    private <T> T decode(Field<T> field, Cells run) {
        lock();
        try {
            int at = indexInRun();
            if (field.isNumber) {
                return field.box(run.words()[at]);
            }
            if (run.words()[at] == 0) {
                return decoder().decode(field.codec, run.bytes(), run.start(at), run.length(at));
            }
            try (Access access = enter()) {
                return field.decode(access.scratch().decoder, largeValue(access, at));
            }
        } finally {
            unlock();
        }
    }

    private <T> int decodeInto(Field<T> field, Cells run, T into) {
        int sequence = sequence();
        int at = indexInRun();
        // Plain bytes need no decoder, and so no lock, which would cost as much as the copy.
        try {
            if (field.direct != null && run.words()[at] == 0) {
                return field.direct.fill(into, run.bytes(), run.start(at), run.length(at));
            }
        } finally {
            requireNoLockSince(sequence);
        }
        return decodeUnderLock(field, run, into);
    }

    private <T> int decodeUnderLock(Field<T> field, Cells run, T into) {
        lock();
        try {
            int at = indexInRun();
            if (field.isNumber || run.words()[at] == 0) {
                return decoder().decodeInto(field.codec, run.bytes(), run.start(at), run.length(at), into);
            }
            try (Access access = enter()) {
                return field.decodeInto(access.scratch().decoder, largeValue(access, at), into);
            }
        } finally {
            unlock();
        }
    }

    private int copy(Field<?> field, Cells run, byte[] into, int offset) {
        Objects.checkIndex(offset, into.length + 1L);
        lock();
        try {
            int at = indexInRun();
            if (field.isNumber) {
                return Field.copyNumber(run.words()[at], into, offset);
            }
            if (run.words()[at] == 0) {
                RawCodec.requireRoom(run.length(at), into.length - offset);
                System.arraycopy(run.bytes(), run.start(at), into, offset, run.length(at));
                return run.length(at);
            }
            try (Access access = enter()) {
                return field.copy(largeValue(access, at), into, offset);
            }
        } finally {
            unlock();
        }
    }

    /** The value of an entry of the run, by a reference that the view holds. For the holder of the lock. */
    private Cell largeValue(Access access, int at) {
        Scratch scratch = access.scratch();
        if (!isStale()) {
            return values.get(at, scratch.value);
        }
        if (!Queries.find(map, access, keys.get(at, scratch.key), scratch.value)) {
            throw new ConcurrentModificationException("The cursor's entry was removed before its value was read.");
        }
        return scratch.value;
    }

    /** Only threads that race can leave the index outside the run, where the entries of an earlier one lie. */
    private int indexInRun() {
        int at = index();
        if (at >= values.count()) {
            throw inUse();
        }
        return at;
    }

    private Decoder decoder() {
        if (decoder == null) {
            decoder = new Decoder();
        }
        return decoder;
    }
}
