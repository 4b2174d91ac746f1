package dev.ebbstore.internal.txn;

import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * What a transaction in concurrent mode has read and written, for {@link Validation} and {@link Rebase}. The notes are
 * bounded: a read for which there is no room counts as one of its whole map. Reusable, and free of allocation once warm.
 */
public final class Notes {
    /** For {@link #readRange}: no earlier note. */
    public static final int NEW = -1;

    private static final int MOST_RANGES = 1024;
    private static final int MOST_NAMES = 1024;
    private static final int KEPT_MAPS = 64;

    /** A bit of a write's tag, whose other bits are the map's index: the map was cleared. */
    private static final int CLEARED = 1;

    /** The tag of a key whose value was read, and not only its presence. */
    private static final int WITH_VALUE = 1;

    /** A range that was read, and the one before it in the same map. */
    static final class Range {
        final Bounds bounds = new Bounds();
        Read read = Read.ENTRIES;
        int previous;
    }

    /** For a caller to build a range in, just before it notes that. */
    public final Bounds spareBounds = new Bounds();

    final KeyList reads = new KeyList();
    final Set<String> names = new HashSet<>();

    /** A rollback returns to an earlier end of the one chain here, and so forgets the writes since. */
    final KeyList writes = new KeyList();

    int lastWrite = KeyList.NONE;
    boolean readAllNames;

    /** Any commit at all is a conflict. */
    boolean readEverything;

    private final Catalog catalog;
    private final List<MapNotes> maps = new ArrayList<>();
    private final Long2ObjectHashMap<MapNotes> byId = new Long2ObjectHashMap<>();
    private final List<Range> ranges = new ArrayList<>();
    private final Cell key = new Cell();
    private final Cell value = new Cell();
    private final Cell given = new Cell();
    private @Nullable MapNotes latest;
    private int rangeCount;

    /** The tree of roots of the version that the transaction began at, borrowed. */
    private long originRoots;

    Notes(Catalog catalog) {
        this.catalog = catalog;
    }

    /** Forgets the last transaction. */
    void begin(long version) {
        originRoots = VersionRoot.roots(catalog.heap, version);
        if (maps.size() > KEPT_MAPS) {
            maps.clear();
            byId.clear();
            byId.compact();
        }
        byId.clear();
        latest = null;
        given.shrink();
        reads.clear();
        writes.clear();
        names.clear();
        rangeCount = 0;
        lastWrite = KeyList.NONE;
        readAllNames = false;
        readEverything = false;
    }

    public void readKey(MapHandle map, Read read, Cell readKey) {
        MapNotes notes = of(map);
        notes.readWhole |= reads.isFull();
        if (!notes.readWhole) {
            notes.keyReads = reads.add(notes.keyReads, readKey, read == Read.ENTRIES ? WITH_VALUE : 0);
        }
    }

    public void readKey(MapHandle map, long readKey) {
        readKey(map, Read.ENTRIES, key.setWord(readKey));
    }

    /** Notes a range, or widens the note that an earlier call returned. */
    public int readRange(MapHandle map, Read read, Bounds bounds, int note) {
        MapNotes notes = of(map);
        notes.readWhole |= note == NEW && rangeCount == MOST_RANGES;
        if (notes.readWhole) {
            return note;
        }
        int index = note == NEW ? addRange(notes) : note;
        Range range = ranges.get(index);
        range.bounds.set(bounds);
        // A figure that has the transaction's own writes in it can change while that of the versions does not.
        range.read = switch (read) {
            case COUNT -> notes.written ? Read.KEYS : read;
            case AGGREGATE -> notes.written ? Read.ENTRIES : read;
            case KEYS, ENTRIES -> read;
        };
        return index;
    }

    void readWhole(MapHandle map) {
        of(map).readWhole = true;
    }

    void readName(String name) {
        readAllNames |= names.size() == MOST_NAMES;
        if (!readAllNames) {
            names.add(name);
        }
    }

    /** Notes a put, or without a value a removal. */
    void write(MapHandle map, Cell writtenKey, @Nullable Cell newValue) {
        MapNotes notes = of(map);
        notes.written = true;
        if (notes.readWhole) {
            return;
        }
        // The second half of the list is kept for the writes that a comparison with the origin would not find.
        if (writes.isHalfFull() && differsFromOrigin(map, writtenKey, newValue)) {
            notes.hasUnnotedWrites = true;
        } else {
            addWrite(notes, writtenKey, 0);
        }
    }

    /** Notes a bulk operation that reads and writes each of its keys. */
    void readAndWrite(MapHandle map, Read read, Cells keys) {
        MapNotes notes = of(map);
        notes.written = true;
        for (int i = 0; i < keys.count() && !notes.readWhole; i++) {
            readKey(map, read, keys.get(i, key));
            addWrite(notes, key, 0);
        }
    }

    void writeAll(MapHandle map, Cells keys, Cells values) {
        for (int i = 0; i < keys.count(); i++) {
            write(map, keys.get(i, key), values.get(i, given));
        }
    }

    void removeRange(MapHandle map, Bounds bounds) {
        readRange(map, Read.KEYS, bounds, NEW);
        of(map).written = true;
        of(map).hasUnnotedWrites = true;
    }

    void writeCleared(MapHandle map) {
        of(map).written = true;
        addWrite(of(map), key.setWord(0), CLEARED);
    }

    void readAndWriteWhole(MapHandle map) {
        of(map).written = true;
        readWhole(map);
    }

    int mapCount() {
        return byId.size();
    }

    MapNotes map(int index) {
        return maps.get(index);
    }

    MapNotes mapOfWrite(int write) {
        return maps.get(writes.tag(write) >>> 1);
    }

    boolean clears(int write) {
        return (writes.tag(write) & CLEARED) != 0;
    }

    boolean readsValue(int read) {
        return reads.tag(read) == WITH_VALUE;
    }

    Range range(int index) {
        return ranges.get(index);
    }

    private void addWrite(MapNotes notes, Cell writtenKey, int flags) {
        notes.readWhole |= writes.isFull();
        if (!notes.readWhole) {
            lastWrite = writes.add(lastWrite, writtenKey, notes.index << 1 | flags);
        }
    }

    private boolean differsFromOrigin(MapHandle map, Cell writtenKey, @Nullable Cell newValue) {
        long origin = catalog.root(originRoots, map.id);
        boolean wasThere = origin != Catalog.ABSENT && map.tree.get(origin, writtenKey, value);
        if (!wasThere || newValue == null) {
            return wasThere != (newValue != null);
        }
        return !Validation.sameValue(map.tree, value, newValue);
    }

    private int addRange(MapNotes notes) {
        if (rangeCount == ranges.size()) {
            ranges.add(new Range());
        }
        ranges.get(rangeCount).previous = notes.rangeReads;
        notes.rangeReads = rangeCount;
        return rangeCount++;
    }

    private MapNotes of(MapHandle map) {
        if (latest != null && latest.map.id == map.id) {
            return latest;
        }
        MapNotes notes = byId.get(map.id);
        if (notes == null) {
            if (byId.size() == maps.size()) {
                maps.add(new MapNotes(maps.size(), map));
            }
            notes = maps.get(byId.size()).reset(map);
            byId.put(map.id, notes);
        }
        latest = notes;
        return notes;
    }
}
