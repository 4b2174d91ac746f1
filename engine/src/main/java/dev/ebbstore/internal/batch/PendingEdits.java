package dev.ebbstore.internal.batch;

import dev.ebbstore.internal.access.Edits;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.io.BigEndian;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.Arrays;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.agrona.collections.IntArrayList;
import org.agrona.collections.Long2LongHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The net effect of a run of updates, by map and key. However its puts and removes alternate, a map then takes one
 * multi-remove and one multi-insert, and a key that changed many times is written once. Reusable, and of bounded size.
 */
final class PendingEdits {
    /** What {@link #lookUp} knows of a key. */
    enum State {
        UNTOUCHED,
        PUT,
        REMOVED
    }

    /** A larger value gains nothing from multi-insert that would pay for copying it here. */
    static final int MOST_VALUE_BYTES = 4096;

    /** A multi-insert of fewer than 8,192 entries sorts them in arrays that it keeps, and so makes no garbage. */
    private static final int MOST_KEYS = 8000;

    private static final int MOST_BYTES = 1 << 19;
    private static final int BUCKETS = 1 << 14;
    private static final int NONE = -1;
    private static final long GOLDEN_RATIO = 0x9E3779B97F4A7C15L;

    /** Random, so that no choice of keys makes the table slow. */
    private final long seed = ThreadLocalRandom.current().nextLong();

    /** An open-addressed table of entries. An entry is a number that stands for one key of one map. */
    private final int[] table = new int[BUCKETS];

    // By entry.
    private final Cells keys = new Cells();
    private final @Nullable MapHandle[] maps = new MapHandle[MOST_KEYS];
    private final int[] hashes = new int[MOST_KEYS];
    private final int[] buckets = new int[MOST_KEYS];
    private final int[] nextOfMap = new int[MOST_KEYS];

    /** Where the entry's value is in {@link #values}, or NONE if the key is removed. */
    private final int[] latest = new int[MOST_KEYS];

    private final Cells values = new Cells();
    private final IntArrayList firstOfEachMap = new IntArrayList();
    private final Long2LongHashMap lastByMapId = new Long2LongHashMap(NONE);
    private int bytes;

    private final Cells putKeys = new Cells();
    private final Cells putValues = new Cells();
    private final Cells removedKeys = new Cells();
    private final Cell cell = new Cell();

    PendingEdits() {
        Arrays.fill(table, NONE);
    }

    boolean isFull() {
        return keys.count() == MOST_KEYS || bytes >= MOST_BYTES;
    }

    /** It must not be full. A null value is a removal. */
    void set(MapHandle map, Cell key, @Nullable Cell value) {
        int hash = hash(map, key);
        int bucket = bucketOf(map, key, hash);
        int entry = table[bucket] == NONE ? add(map, key, hash, bucket) : table[bucket];
        latest[entry] = value == null ? NONE : values.count();
        if (value != null) {
            values.add(value);
            bytes += Long.BYTES + value.length();
        }
    }

    /** If the key was put, its value is left in the cell. */
    State lookUp(MapHandle map, Cell key, Cell value) {
        int entry = table[bucketOf(map, key, hash(map, key))];
        if (entry == NONE || latest[entry] == NONE) {
            return entry == NONE ? State.UNTOUCHED : State.REMOVED;
        }
        values.get(latest[entry], value);
        return State.PUT;
    }

    /** Makes the edits, and forgets them. */
    void drainTo(Edits edits) {
        for (int i = 0; i < firstOfEachMap.size(); i++) {
            editOneMap(edits, firstOfEachMap.getInt(i));
        }
        clear();
    }

    void clear() {
        if (keys.count() == 0) {
            return;
        }
        for (int entry = 0; entry < keys.count(); entry++) {
            table[buckets[entry]] = NONE;
        }
        keys.clear();
        values.clear();
        firstOfEachMap.clear();
        lastByMapId.clear();
        bytes = 0;
    }

    private int add(MapHandle map, Cell key, int hash, int bucket) {
        int entry = keys.count();
        keys.add(key);
        bytes += key.length();
        table[bucket] = entry;
        buckets[entry] = bucket;
        hashes[entry] = hash;
        nextOfMap[entry] = NONE;
        if (maps[entry] != map) {
            maps[entry] = map;
        }
        int last = (int) lastByMapId.put(map.id, entry);
        if (last == NONE) {
            firstOfEachMap.addInt(entry);
        } else {
            nextOfMap[last] = entry;
        }
        return entry;
    }

    private void editOneMap(Edits edits, int first) {
        putKeys.clear();
        putValues.clear();
        removedKeys.clear();
        for (int entry = first; entry != NONE; entry = nextOfMap[entry]) {
            if (latest[entry] == NONE) {
                removedKeys.add(keys.get(entry, cell));
            } else {
                putKeys.add(keys.get(entry, cell));
                putValues.add(values.get(latest[entry], cell));
            }
        }
        if (removedKeys.count() > 0) {
            edits.removeAll(mapOf(first), removedKeys);
        }
        if (putKeys.count() > 0) {
            edits.putAll(mapOf(first), putKeys, putValues, Edits.LATER_WINS);
        }
    }

    private MapHandle mapOf(int entry) {
        return Objects.requireNonNull(maps[entry]);
    }

    /** Where the key is in the table, or else where it would go. */
    private int bucketOf(MapHandle map, Cell key, int hash) {
        int bucket = hash & (BUCKETS - 1);
        while (table[bucket] != NONE && !(hashes[table[bucket]] == hash && matches(table[bucket], map, key))) {
            bucket = (bucket + 1) & (BUCKETS - 1);
        }
        return bucket;
    }

    private boolean matches(int entry, MapHandle map, Cell key) {
        keys.get(entry, cell);
        return mapOf(entry).id == map.id
                && cell.word() == key.word()
                && Arrays.equals(cell.bytes(), 0, cell.length(), key.bytes(), 0, key.length());
    }

    private int hash(MapHandle map, Cell key) {
        long hash = mix(mix(seed + map.id) ^ (key.word() + key.length()));
        int at = 0;
        for (; at + Long.BYTES <= key.length(); at += Long.BYTES) {
            hash = mix(mix(hash) ^ (long) BigEndian.LONG.get(key.bytes(), at));
        }
        long rest = 0;
        for (; at < key.length(); at++) {
            rest = rest << Byte.SIZE | Byte.toUnsignedInt(key.bytes()[at]);
        }
        return (int) mix(mix(hash) ^ rest);
    }

    private static long mix(long bits) {
        long product = bits * GOLDEN_RATIO;
        return product ^ (product >>> Integer.SIZE);
    }
}
