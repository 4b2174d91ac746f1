package dev.ebbstore.internal.occ;

import dev.ebbstore.internal.access.Read;
import dev.ebbstore.internal.access.Tracker;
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
 * What a transaction in concurrent mode has read and written, for {@link Validation} and {@link Rebase}. It is
 * bounded: a read for which there is no room counts as one of its whole map. Reusable, and free of allocation once warm.
 */
final class ReadWriteSet extends Tracker {

    private static final Bounds ALL = new Bounds();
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

    final KeyList reads = new KeyList();
    final Set<String> names = new HashSet<>();

    /** A rollback returns to an earlier end of the one chain here, and so forgets the writes since. */
    final KeyList writes = new KeyList();

    int lastWrite = KeyList.NONE;
    boolean readAllNames;

    /** Any commit at all is a conflict. */
    boolean readEverything;

    private final Catalog catalog;
    private final List<MapUse> maps = new ArrayList<>();
    private final Long2ObjectHashMap<MapUse> byId = new Long2ObjectHashMap<>();
    private final List<Range> ranges = new ArrayList<>();
    private final Bounds spare = new Bounds();
    private final Cell key = new Cell();
    private final Cell value = new Cell();
    private final Cell given = new Cell();
    private @Nullable MapUse latest;
    private int rangeCount;

    /** The tree of roots of the version that the transaction began at, borrowed. */
    private long originRoots;

    ReadWriteSet(Catalog catalog) {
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

    @Override
    public boolean isActive() {
        return true;
    }

    @Override
    public void readKey(MapHandle map, Read read, Cell readKey) {
        MapUse use = of(map);
        use.readWhole |= reads.isFull();
        if (!use.readWhole) {
            use.keyReads = reads.add(use.keyReads, readKey, read == Read.ENTRIES ? WITH_VALUE : 0);
        }
    }

    @Override
    public void readNumber(MapHandle map, long readKey) {
        readKey(map, Read.ENTRIES, key.setWord(readKey));
    }

    @Override
    public int readRange(MapHandle map, Read read, Bounds bounds, int note) {
        MapUse use = of(map);
        use.readWhole |= note == NEW && rangeCount == MOST_RANGES;
        if (use.readWhole) {
            return note;
        }
        int index = note == NEW ? addRange(use) : note;
        Range range = ranges.get(index);
        range.bounds.set(bounds);
        // A figure that has the transaction's own writes in it can change while that of the versions does not.
        range.read = switch (read) {
            case COUNT -> use.written ? Read.KEYS : read;
            case AGGREGATE -> use.written ? Read.ENTRIES : read;
            case KEYS, ENTRIES -> read;
        };
        return index;
    }

    @Override
    public void readNumbers(MapHandle map, long lo, long hi) {
        readRange(map, Read.ENTRIES, spare.closed(lo, hi), NEW);
    }

    @Override
    public void readRank(MapHandle map, Cell ranked) {
        readRange(map, Read.COUNT, spare.set(ALL).end(false, ranked, false), NEW);
    }

    @Override
    public void readEdge(MapHandle map, Bounds bounds, boolean least, @Nullable Cell found) {
        readRange(map, Read.KEYS, found == null ? bounds : spare.set(bounds).end(!least, found, true), NEW);
    }

    @Override
    protected void readAllNames() {
        readAllNames = true;
    }

    @Override
    protected void readEverything() {
        readEverything = true;
    }

    @Override
    protected void readWhole(MapHandle map) {
        of(map).readWhole = true;
    }

    @Override
    protected void readName(String name) {
        readAllNames |= names.size() == MOST_NAMES;
        if (!readAllNames) {
            names.add(name);
        }
    }

    @Override
    protected void write(MapHandle map, Cell writtenKey, @Nullable Cell newValue) {
        MapUse use = of(map);
        use.written = true;
        if (use.readWhole) {
            return;
        }
        // The second half of the list is kept for the writes that a comparison with the origin would not find.
        if (writes.isHalfFull() && differsFromOrigin(map, writtenKey, newValue)) {
            use.hasUnnotedWrites = true;
        } else {
            addWrite(use, writtenKey, 0);
        }
    }

    @Override
    protected void readAndWrite(MapHandle map, Read read, Cells keys) {
        MapUse use = of(map);
        use.written = true;
        for (int i = 0; i < keys.count() && !use.readWhole; i++) {
            readKey(map, read, keys.get(i, key));
            addWrite(use, key, 0);
        }
    }

    @Override
    protected void writeAll(MapHandle map, Cells keys, Cells values) {
        for (int i = 0; i < keys.count(); i++) {
            write(map, keys.get(i, key), values.get(i, given));
        }
    }

    @Override
    protected void removeRange(MapHandle map, Bounds bounds) {
        readRange(map, Read.KEYS, bounds, NEW);
        of(map).written = true;
        of(map).hasUnnotedWrites = true;
    }

    @Override
    protected void clear(MapHandle map) {
        of(map).written = true;
        addWrite(of(map), key.setWord(0), CLEARED);
    }

    @Override
    protected void readAndWriteWhole(MapHandle map) {
        of(map).written = true;
        readWhole(map);
    }

    @Override
    protected int lastWrite() {
        return lastWrite;
    }

    @Override
    protected void forgetWritesAfter(int write) {
        lastWrite = write;
    }

    int mapCount() {
        return byId.size();
    }

    MapUse map(int index) {
        return maps.get(index);
    }

    MapUse mapOfWrite(int write) {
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

    private void addWrite(MapUse use, Cell writtenKey, int flags) {
        use.readWhole |= writes.isFull();
        if (!use.readWhole) {
            lastWrite = writes.add(lastWrite, writtenKey, use.index << 1 | flags);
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

    private int addRange(MapUse use) {
        if (rangeCount == ranges.size()) {
            ranges.add(new Range());
        }
        ranges.get(rangeCount).previous = use.rangeReads;
        use.rangeReads = rangeCount;
        return rangeCount++;
    }

    private MapUse of(MapHandle map) {
        if (latest != null && latest.map.id == map.id) {
            return latest;
        }
        MapUse use = byId.get(map.id);
        if (use == null) {
            if (byId.size() == maps.size()) {
                maps.add(new MapUse(maps.size(), map));
            }
            use = maps.get(byId.size()).reset(map);
            byId.put(map.id, use);
        }
        latest = use;
        return use;
    }
}
