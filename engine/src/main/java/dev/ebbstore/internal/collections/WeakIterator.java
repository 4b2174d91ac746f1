package dev.ebbstore.internal.collections;

import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.map.Field;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.read.TreeCursor;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/**
 * Walks a {@link ConcurrentView}. It copies a run of entries from the current version, and the next run from whichever
 * is current then, starting after the last key. So it holds no version between calls, and can be abandoned.
 *
 * <p>Keys and numbers become objects only when they are asked for, where the JIT can often do without them.
 */
abstract class WeakIterator<K, V, T> implements Iterator<T> {
    // A short walk reads little that it does not need, and a long one seldom seeks.
    private static final int FIRST_RUN = 12;
    private static final int LONGEST_RUN = 384;
    private static final int RUN_BYTES = 64 << 10;

    private final ConcurrentView<K, V> map;
    private final boolean readsValues;
    private final boolean allNumbers;
    private final Cells keys = new Cells(FIRST_RUN);

    // The run's values are in the first if both they and the keys are numbers, and otherwise in the second.
    private final Cells numbers;
    private final List<V> decoded = new ArrayList<>();

    private @Nullable Decoder decoder;

    /** The key of the last entry before this run. */
    private @Nullable Cell before;

    private int next;
    private int runLength = FIRST_RUN;
    private boolean isLastRun;
    private boolean canRemove;

    private WeakIterator(ConcurrentView<K, V> map, boolean readsValues) {
        this.map = map;
        this.readsValues = readsValues;
        this.allNumbers = map.owner.keys.isNumber && map.owner.values.isNumber;
        this.numbers = new Cells(allNumbers ? FIRST_RUN : 0);
    }

    static <K, V> Iterator<K> ofKeys(ConcurrentView<K, V> map) {
        return new WeakIterator<K, V, K>(map, false) {
            @Override
            public K next() {
                return key(advance());
            }
        };
    }

    static <K, V> Iterator<V> ofValues(ConcurrentView<K, V> map) {
        return new WeakIterator<K, V, V>(map, true) {
            @Override
            public V next() {
                return value(advance());
            }
        };
    }

    static <K, V, T> Iterator<T> ofEntries(ConcurrentView<K, V> map, BiFunction<K, V, T> entry) {
        return new WeakIterator<K, V, T>(map, true) {
            @Override
            public T next() {
                int index = advance();
                return entry.apply(key(index), value(index));
            }
        };
    }

    @Override
    public boolean hasNext() {
        if (next == keys.count() && !isLastRun) {
            map.reading(this::readRun);
        }
        return next < keys.count();
    }

    @Override
    public void remove() {
        if (!canRemove) {
            throw new IllegalStateException("Each remove() must follow its own next().");
        }
        map.writing(access -> {
            Cell key = access.scratch().key;
            return access.edits()
                    .remove(
                            map.owner.map,
                            next > 0 ? keys.get(next - 1, key) : key.set(Objects.requireNonNull(before)));
        });
        canRemove = false;
    }

    /** Returns the next entry's index in the run. */
    final int advance() {
        if (!hasNext()) {
            throw new NoSuchElementException();
        }
        canRemove = true;
        return next++;
    }

    final K key(int index) {
        Field<K> field = map.owner.keys;
        if (field.isNumber) {
            return field.box(keys.words()[index]);
        }
        if (decoder == null) {
            decoder = new Decoder();
        }
        return decoder.decode(field.codec, keys.bytes(), keys.start(index), keys.length(index));
    }

    final V value(int index) {
        return allNumbers ? map.owner.values.box(numbers.words()[index]) : decoded.get(index);
    }

    private @Nullable Void readRun(Access access) {
        if (next > 0) {
            before = keys.get(next - 1, before == null ? new Cell() : before);
        }
        keys.clear();
        numbers.clear();
        decoded.clear();
        next = 0;
        Scratch scratch = access.scratch();
        TreeCursor first = map.span.walk(access, before == null ? null : scratch.key.set(before));
        isLastRun = (allNumbers ? readNumbers(first, scratch) : readEntries(first, scratch)) == null;
        runLength = Math.min(2 * runLength, LONGEST_RUN);
        return null;
    }

    /** Returns the cursor at the entry after the run, or null if there is none. So does {@link #readEntries}. */
    private @Nullable TreeCursor readNumbers(@Nullable TreeCursor first, Scratch scratch) {
        Span<K, V> span = map.span;
        TreeCursor at = first;
        for (; at != null && keys.count() < runLength; at = span.step(at, scratch)) {
            at.appendNumbers(span.ascending, runLength - keys.count(), keys, numbers);
        }
        while (keys.count() > 0 && !span.covers(keys.get(keys.count() - 1, scratch.key))) {
            keys.removeLast();
        }
        return at;
    }

    private @Nullable TreeCursor readEntries(@Nullable TreeCursor first, Scratch scratch) {
        TreeCursor at = first;
        int bytes = 0;
        for (; at != null && keys.count() < runLength && bytes < RUN_BYTES; at = map.span.step(at, scratch)) {
            if (readsValues) {
                // A large value is loaded into the cell first, so that its length counts towards the run.
                Cell value = map.owner.map.tree.load(at.value(scratch.value));
                bytes += value.length();
                decoded.add(map.owner.values.decode(scratch.decoder, value));
            }
            keys.add(scratch.key);
            bytes += scratch.key.length();
        }
        return at;
    }
}
