package dev.ebbstore.internal.collections;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.access.Scratch;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.map.Field;
import dev.ebbstore.internal.map.RangeCursor;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import org.agrona.collections.Int2ObjectHashMap;
import org.agrona.collections.IntArrayList;
import org.jspecify.annotations.Nullable;

/**
 * Walks an {@link AutoCommitMap}. It copies a run of entries from the current version, and the next run from whichever
 * is current then, starting after the last key. So it holds no version between calls, and can be abandoned.
 *
 * <p>An entry is decoded only when it is returned. If its codec throws, the walk can remove it, or go on.
 */
abstract class WeakIterator<K, V, T> implements Iterator<T> {
    // A short walk reads little that it does not need, and a long one seldom seeks.
    private static final int FIRST_RUN = 12;
    private static final int LONGEST_RUN = 2048;
    private static final int RUN_BYTES = 64 << 10;

    final AutoCommitMap<K, V> map;

    // The run. Its leaves follow each other in the order of the walk, but within each the keys rise.
    final Cells keys = new Cells(FIRST_RUN);
    final Cells values;

    private final boolean readsValues;
    private final int step;

    /** The index after each segment of the run. Going down, each leaf is a segment, and going up the whole run is one. */
    private final IntArrayList segmentEnds = new IntArrayList();

    /** The bytes of the run's large values, by index. */
    private @Nullable Int2ObjectHashMap<Cell> largeValues;

    private @Nullable Decoder decoder;

    /** The key of the last entry before this run. */
    private @Nullable Cell before;

    /** The index of the entry that was last returned, or -1 if that was in an earlier run. */
    private int last = -1;

    /** The index of the next entry, and the index at which the walk leaves that entry's segment. */
    private int next;

    private int stop;
    private int segmentsEntered;
    private int runLength = FIRST_RUN;
    private boolean isLastRun;
    private boolean canRemove;

    private WeakIterator(AutoCommitMap<K, V> map, boolean readsValues) {
        this.map = map;
        this.readsValues = readsValues;
        this.values = new Cells(readsValues ? FIRST_RUN : 0);
        this.step = map.range.ascending ? 1 : -1;
    }

    static <K, V> Iterator<K> ofKeys(AutoCommitMap<K, V> map) {
        return new WeakIterator<K, V, K>(map, false) {
            @Override
            public K next() {
                return key(advance());
            }
        };
    }

    static <K, V> Iterator<V> ofValues(AutoCommitMap<K, V> map) {
        return new WeakIterator<K, V, V>(map, true) {
            @Override
            public V next() {
                return value(advance());
            }
        };
    }

    static <K, V> Iterator<Map.Entry<K, V>> ofEntries(AutoCommitMap<K, V> map) {
        if (map.typed.keys.isNumber && map.typed.values.isNumber) {
            return new WeakIterator<K, V, Map.Entry<K, V>>(map, true) {
                @Override
                public Map.Entry<K, V> next() {
                    int index = advance();
                    return new LiveEntry.Numbers<>(map, keys.words()[index], values.words()[index]);
                }
            };
        }
        return new WeakIterator<K, V, Map.Entry<K, V>>(map, true) {
            @Override
            public Map.Entry<K, V> next() {
                int index = advance();
                return LiveEntry.of(map, key(index), () -> value(index));
            }
        };
    }

    @Override
    public final boolean hasNext() {
        return next != stop || enterSegment();
    }

    @Override
    public final void remove() {
        if (!canRemove) {
            throw new IllegalStateException("Each remove() must follow its own next().");
        }
        map.write(access -> {
            Cell key = access.scratch().key;
            return access.edits()
                    .remove(map.typed.map, last >= 0 ? keys.get(last, key) : key.set(Objects.requireNonNull(before)));
        });
        canRemove = false;
    }

    /** Returns the next entry's index in the run. */
    final int advance() {
        // Not hasNext(), whose profile would make the JIT compile the reading of a run into next(). That would then be
        // too large to inline, and every entry and its boxes would be allocated.
        if (next == stop && !enterSegment()) {
            throw new NoSuchElementException();
        }
        int index = next;
        next = index + step;
        last = index;
        canRemove = true;
        return index;
    }

    final K key(int index) {
        return decode(map.typed.keys, keys, index);
    }

    final V value(int index) {
        Cell large = largeValues == null ? null : largeValues.get(index);
        return large == null
                ? decode(map.typed.values, values, index)
                : map.typed.values.decodeLoaded(decoder(), large);
    }

    private <F> F decode(Field<F> field, Cells run, int index) {
        return field.isNumber
                ? field.box(run.words()[index])
                : decoder().decode(field.codec, run.bytes(), run.start(index), run.length(index));
    }

    private Decoder decoder() {
        if (decoder == null) {
            decoder = new Decoder();
        }
        return decoder;
    }

    private boolean enterSegment() {
        if (segmentsEntered == segmentEnds.size() && !isLastRun) {
            map.read(this::readRun);
        }
        if (segmentsEntered == segmentEnds.size()) {
            return false;
        }
        int start = segmentsEntered == 0 ? 0 : segmentEnds.getInt(segmentsEntered - 1);
        int end = segmentEnds.getInt(segmentsEntered++);
        next = step > 0 ? start : end - 1;
        stop = step > 0 ? end : start - 1;
        return true;
    }

    private @Nullable Void readRun(Access access) {
        if (last >= 0) {
            before = keys.get(last, before == null ? new Cell(0) : before);
        }
        last = -1;
        segmentsEntered = 0;
        segmentEnds.clear();
        keys.clear();
        values.clear();
        largeValues = null;
        Tree tree = map.typed.map.tree;
        long root = access.unnotedRoot(map.typed.map);
        Scratch scratch = access.scratch();
        Bounds rest = map.range.rest(before, false, scratch.bounds);
        RangeCursor cursor = new RangeCursor(step > 0);
        cursor.seek(tree, root, rest);
        if (runLength == LONGEST_RUN) {
            cursor.expectLongWalk();
        }
        long bytes = 0;
        while (keys.count() < runLength && bytes < RUN_BYTES) {
            if (cursor.remaining() > 0) {
                bytes += take(tree, cursor);
                if (step < 0) {
                    segmentEnds.addInt(keys.count());
                }
            } else if (cursor.nextLeaf(tree, root, scratch.key)) {
                cursor.limit(tree, rest);
            } else {
                break;
            }
        }
        if (step > 0 && keys.count() > 0) {
            segmentEnds.addInt(keys.count());
        }
        isLastRun = cursor.isAtEnd();
        runLength = Math.min(2 * runLength, LONGEST_RUN);
        return null;
    }

    /** Adds entries of the cursor's leaf to the run, and returns how many bytes that has copied. */
    private int take(Tree tree, RangeCursor cursor) {
        int first = keys.count();
        // One at a time, since any of them may fill the run.
        boolean mayBeLarge = readsValues && cursor.leafHasReferences(tree);
        cursor.take(
                tree,
                mayBeLarge ? 1 : Math.min(cursor.remaining(), runLength - first),
                keys,
                readsValues ? values : null);
        int bytes = keys.start(keys.count()) - keys.start(first);
        if (!readsValues) {
            return bytes;
        }
        if (mayBeLarge && values.words()[first] != Ref.NULL) {
            if (largeValues == null) {
                largeValues = new Int2ObjectHashMap<>();
            }
            Cell large = tree.load(values.get(first, new Cell(0)));
            largeValues.put(first, large);
            return bytes + large.length();
        }
        return bytes + values.start(values.count()) - values.start(first);
    }
}
