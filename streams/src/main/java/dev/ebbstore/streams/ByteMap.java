package dev.ebbstore.streams;

import dev.ebbstore.Codecs;
import dev.ebbstore.Cursor;
import dev.ebbstore.KeyRange;
import dev.ebbstore.OrderedMap;
import dev.ebbstore.ReadView;
import dev.ebbstore.Store;
import dev.ebbstore.Transaction;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.streams.KeyValue;
import org.jspecify.annotations.Nullable;

/**
 * An ordered map of byte keys of any length, made of two of the engine's maps. For one thread at a time.
 *
 * <p>A key shorter than {@link #PIECE} is in {@code entries} as it is. A longer one is cut into pieces, which form a
 * trie: each full piece leads to a branch in {@code tails}, and the last piece, which may be empty, to the value. A
 * branch's id starts as its keys do, so that one range removal finds both.
 */
final class ByteMap {
    static final int PIECE = 4000;

    /** How much of a key {@link #removeBelow} looks at. */
    static final int STEM = 8;

    private static final int BRANCH = STEM + Long.BYTES;
    private static final byte[] EMPTY = {};

    /** Is shown the entries of a scan. */
    interface Visitor {
        /** Returns whether to go on. The cursor is good only for its value. */
        boolean visit(byte[] key, Cursor<byte[], byte[]> at);
    }

    private final OrderedMap<byte[], byte[]> entries;
    private final OrderedMap<byte[], byte[]> tails;
    private @Nullable Cursor<byte[], byte[]> rising;
    private @Nullable Cursor<byte[], byte[]> falling;

    private ByteMap(OrderedMap<byte[], byte[]> entries, OrderedMap<byte[], byte[]> tails) {
        this.entries = entries;
        this.tails = tails;
    }

    static ByteMap open(Store store) {
        return new ByteMap(
                store.map("entries", Codecs.BYTES, Codecs.BYTES), store.map("long keys", Codecs.BYTES, Codecs.BYTES));
    }

    ByteMap forAnotherThread() {
        return new ByteMap(entries, tails);
    }

    /** O(1). */
    ByteMap copy(Transaction tx, String name) {
        return new ByteMap(entries.copy(tx, name), tails.copy(tx, name + " (long keys)"));
    }

    void drop(Transaction tx) {
        tx.dropMap(entries.name());
        tx.dropMap(tails.name());
    }

    void clear(Transaction tx) {
        entries.clear(tx);
        tails.clear(tx);
    }

    boolean isEmpty(ReadView view) {
        return entries.size(view) == 0;
    }

    /** O(1) without long keys, and otherwise a descent for each branch. */
    long size(ReadView view) {
        long size = entries.size(view) + tails.size(view);
        for (byte[] key = tails.firstKey(view); key != null; key = tails.higherKey(view, endOf(branchOf(key)))) {
            size--;
        }
        return size;
    }

    byte @Nullable [] get(ReadView view, byte[] key) {
        if (key.length < PIECE) {
            return entries.get(view, key);
        }
        byte[] found = entries.get(view, piece(EMPTY, key, 0));
        for (int at = PIECE; found != null && at <= key.length; at += PIECE) {
            found = tails.get(view, piece(found, key, at));
        }
        return found;
    }

    /** A null value removes the key. Returns the length of the key and the value. */
    long put(Transaction tx, byte[] key, byte @Nullable [] value) {
        if (value == null) {
            remove(tx, key, EMPTY, 0);
            return key.length;
        }
        byte[] branch = EMPTY;
        long lastNumber = key.length < PIECE ? 0 : lastBranchNumber(tx, key);
        int at = 0;
        for (; key.length - at >= PIECE; at += PIECE) {
            byte[] fresh = branchId(key, ++lastNumber);
            byte[] known = mapOf(branch).putIfAbsent(tx, piece(branch, key, at), fresh);
            branch = known == null ? fresh : known;
        }
        mapOf(branch).put(tx, piece(branch, key, at), value);
        return key.length + (long) value.length;
    }

    /** Has the effect of {@link #put} for each change in turn. */
    long putAll(Transaction tx, List<KeyValue<byte[], byte @Nullable []>> changes) {
        List<Map.Entry<byte[], byte[]>> puts = new ArrayList<>(changes.size());
        Set<ByteBuffer> removals = new HashSet<>();
        long bytes = 0;
        for (KeyValue<byte[], byte @Nullable []> change : changes) {
            byte[] value = change.value;
            bytes += change.key.length + (value == null ? 0L : value.length);
            if (change.key.length >= PIECE) {
                put(tx, change.key, value);
            } else if (value == null) {
                removals.add(ByteBuffer.wrap(change.key));
            } else {
                puts.add(Map.entry(change.key, value));
                if (!removals.isEmpty()) {
                    removals.remove(ByteBuffer.wrap(change.key));
                }
            }
        }
        entries.putAll(tx, puts, (earlier, later) -> later);
        if (!removals.isEmpty()) {
            entries.removeAll(tx, removals.stream().map(ByteBuffer::array).toList());
        }
        return bytes;
    }

    /** Removes the keys below one of {@link #STEM} bytes. O(log n), plus what is freed. */
    void removeBelow(Transaction tx, byte[] stem) {
        entries.removeRange(tx, KeyRange.lessThan(stem));
        tails.removeRange(tx, KeyRange.lessThan(stem));
    }

    /** The least key that is not below a stem, cut to its first piece. */
    byte @Nullable [] firstFrom(ReadView view, byte[] stem) {
        return entries.ceilingKey(view, stem);
    }

    /** The greatest key, cut to its first piece. */
    byte @Nullable [] last(ReadView view) {
        return entries.lastKey(view);
    }

    /** Counts the keys from one short key up to another, which is excluded. Long keys that begin alike count once. */
    long count(ReadView view, byte[] from, byte[] to) {
        return entries.rank(view, to) - entries.rank(view, from);
    }

    /** Visits a span's entries in order, and returns whether the visitor saw them all. */
    boolean scan(ReadView view, Span span, boolean ascending, Visitor visitor) {
        return scan(view, EMPTY, EMPTY, span, ascending, visitor);
    }

    /** Scans one branch, whose keys all begin with {@code head}. So do the span's ends, unless they are null. */
    private boolean scan(ReadView view, byte[] branch, byte[] head, Span span, boolean ascending, Visitor visitor) {
        byte[] low = span.low();
        byte[] high = span.high();
        Cursor<byte[], byte[]> cursor = cursor(view, branch, ascending)
                .seek(
                        view,
                        low == null ? branch : piece(branch, low, head.length),
                        high != null ? piece(branch, high, head.length) : branch.length > 0 ? endOf(branch) : null);
        while (cursor.next()) {
            byte[] stored = cursor.key();
            byte[] key = branch.length == 0 ? stored : join(head, stored, BRANCH, stored.length);
            boolean goesOn = stored.length - branch.length < PIECE
                    ? visitor.visit(key, cursor)
                    : scan(view, cursor.value(), key, span.under(key), ascending, visitor);
            if (!goesOn) {
                return false;
            }
        }
        return true;
    }

    private Cursor<byte[], byte[]> cursor(ReadView view, byte[] branch, boolean ascending) {
        Cursor<byte[], byte[]> cursor = branch.length > 0 ? null : ascending ? rising : falling;
        if (cursor == null) {
            cursor = ascending ? mapOf(branch).cursor(view) : mapOf(branch).descendingCursor(view, KeyRange.all());
            if (branch.length == 0 && ascending) {
                rising = cursor;
            } else if (branch.length == 0) {
                falling = cursor;
            }
        }
        return cursor;
    }

    private void remove(Transaction tx, byte[] key, byte[] branch, int at) {
        byte[] piece = piece(branch, key, at);
        if (key.length - at >= PIECE) {
            byte[] child = mapOf(branch).get(tx, piece);
            if (child == null) {
                return;
            }
            remove(tx, key, child, at + PIECE);
            if (tails.count(tx, KeyRange.prefix(child)) > 0) {
                return;
            }
        }
        mapOf(branch).remove(tx, piece);
    }

    private long lastBranchNumber(ReadView view, byte[] key) {
        byte[] last = tails.lowerKey(view, branchId(key, Long.MAX_VALUE));
        return last != null && Arrays.equals(last, 0, STEM, key, 0, STEM)
                ? ByteBuffer.wrap(last).getLong(STEM)
                : 0;
    }

    private OrderedMap<byte[], byte[]> mapOf(byte[] branch) {
        return branch.length == 0 ? entries : tails;
    }

    private static byte[] branchId(byte[] key, long number) {
        return ByteBuffer.allocate(BRANCH).put(key, 0, STEM).putLong(number).array();
    }

    private static byte[] branchOf(byte[] stored) {
        return Arrays.copyOf(stored, BRANCH);
    }

    /** The greatest key that a branch can have. */
    private static byte[] endOf(byte[] branch) {
        byte[] end = Arrays.copyOf(branch, BRANCH + PIECE);
        Arrays.fill(end, BRANCH, end.length, (byte) 0xff);
        return end;
    }

    private static byte[] piece(byte[] branch, byte[] key, int at) {
        return at == 0 && key.length <= PIECE ? key : join(branch, key, at, Math.min(key.length, at + PIECE));
    }

    private static byte[] join(byte[] first, byte[] second, int from, int to) {
        byte[] both = Arrays.copyOf(first, first.length + to - from);
        System.arraycopy(second, from, both, first.length, to - from);
        return both;
    }
}
