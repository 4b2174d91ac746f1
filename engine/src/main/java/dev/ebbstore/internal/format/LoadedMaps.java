package dev.ebbstore.internal.format;

import dev.ebbstore.StoreException;
import dev.ebbstore.StoreFullException;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.alloc.compact.Loading;
import dev.ebbstore.internal.access.Access;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.io.RecordInput;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.edit.Editor;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The maps that a series of versions in format 2 or 3 has led to. They live in a transaction's memory, and become its maps
 * at the end. Each version is applied whole or not at all. See {@link DeltaWriter}.
 */
public final class LoadedMaps implements AutoCloseable {
    /** The root is owned. */
    private record Loaded(String name, MapType type, long root) {}

    private final Access access;
    private final Catalog catalog;
    private final Editor editor;
    private final Loading loading;

    // By the file's ids.
    private final Map<Long, Loaded> maps = new TreeMap<>();
    private final Set<String> names = new HashSet<>();

    /** The names of the transaction's maps by the file's ids, if it has a version that is to be continued. */
    private final @Nullable Map<Long, String> stored;

    /** Those of them that a record has referred to. Only they are in {@link #maps}, so the others cost nothing. */
    private final Map<Long, String> fetched = new HashMap<>();

    private final Set<String> fetchedNames = new HashSet<>();

    /** What the version that is being read has made of maps so far. A dropped one is null. */
    private Map<Long, @Nullable Loaded> changed = new HashMap<>();

    private final Map<MapType, PieceReader> readers = new HashMap<>();
    private @Nullable RecordInput readersInput;
    private long version;

    /** The most memory that the writer had in use at any version so far, be it applied or only noted. */
    private long mostLiveBytes;

    private final Work work = new Work();
    private long applied;

    private boolean isSalvaging;

    /** The name of the map in which salvaging met the damage. */
    private @Nullable String cutShort;

    /** Starts from nothing. The access is to a transaction, and outlives this. */
    public LoadedMaps(Access access) {
        this(access, null);
    }

    /** Goes on from the transaction's version, given what {@link #updateNames} has made of all earlier readings. */
    public LoadedMaps(Access access, @Nullable Map<Long, String> stored) {
        this.stored = stored;
        this.version = stored == null ? VersionReader.NO_VERSION : access.version();
        this.access = access;
        this.catalog = access.catalog;
        this.editor = new Editor(catalog.heap, access.changes().allocator());
        this.loading = new Loading(catalog.heap, editor.allocator());
    }

    /** The number of the last version that was applied, or {@link VersionReader#NO_VERSION}. */
    public long version() {
        return version;
    }

    /** The memory that the store has in use now. */
    public long liveBytes() {
        return catalog.heap.liveBytes();
    }

    /** The most memory that the writer had in use at any of the versions. */
    public long mostLiveBytes() {
        return mostLiveBytes;
    }

    /** How long all this took to read, in units of about a microsecond. */
    public long work() {
        return applied + work.units();
    }

    /** Stands in for the snapshot of a store that nothing was written to. */
    public void startEmpty() {
        version = 0;
    }

    /** Reads a version to its end. The first must be a snapshot, and each later one a diff from the one before. */
    public void apply(RecordInput in) {
        boolean isFirst = version == VersionReader.NO_VERSION;
        if (in.getUnsigned() != (isFirst ? Records.SNAPSHOT : Records.DIFF)) {
            throw in.damaged(isFirst ? "it is not a snapshot" : "it is not a diff");
        }
        long next = in.getAtMost(Pieces.MAX_ID, "the version");
        long from = isFirst ? version : in.getAtMost(Pieces.MAX_ID, "the version");
        if (from != version || next <= from) {
            throw in.damaged("it leads from version " + from + " to " + next + ", and the store is at " + version);
        }
        long liveBytes = noteLiveBytes(in);
        if (canMove() && loading.needsRoom(liveBytes)) {
            move(roots -> loading.makeRoom(roots, liveBytes));
        }
        try {
            for (int tag = getTag(in); tag != Records.END; tag = getTag(in)) {
                applyMap(in, tag, in.getAtMost(Pieces.MAX_ID, "the id of a map"));
            }
            in.finish();
            accept(in);
            version = next;
            applied++;
        } finally {
            changed.values().forEach(this::release);
            changed = new HashMap<>();
        }
    }

    /**
     * Reads a snapshot as far as it is intact, and says in a sentence what it has saved and what is missing. An index is
     * saved whole or not at all. Returns null if there is nothing to save.
     */
    public @Nullable String salvage(RecordInput in) {
        if (in.getUnsigned() != Records.SNAPSHOT) {
            return null;
        }
        long number = in.getAtMost(Pieces.MAX_ID, "the version");
        noteLiveBytes(in);
        isSalvaging = true;
        try {
            String rest = salvageMaps(in);
            int whole = changed.size() - (cutShort == null ? 0 : 1);
            if (changed.isEmpty()) {
                return null;
            }
            accept(in);
            version = number;
            return "Of version " + number + ", " + whole + " map(s) are salvaged whole" + rest;
        } finally {
            changed.values().forEach(this::release);
            changed = new HashMap<>();
        }
    }

    private String salvageMaps(RecordInput in) {
        try {
            for (int tag = getTag(in); tag != Records.END; tag = getTag(in)) {
                long id = in.getAtMost(Pieces.MAX_ID, "the id of a map");
                applyMap(in, tag, id);
                if (cutShort != null) {
                    long entries = catalog.rootsTree.size(Objects.requireNonNull(changed.get(id)).root);
                    return String.format(
                            Locale.ROOT,
                            ", and the first %,d entries of map \"%s\". Its other entries are missing, and so are any"
                                    + " maps that follow it in the file.",
                            entries,
                            cutShort);
                }
            }
            return ", which are all that it had.";
        } catch (StoreException | UncheckedIOException damage) {
            if (damage instanceof StoreFullException) {
                throw damage;
            }
            return ". Any maps that follow them in the file are missing.";
        }
    }

    /** Reads only how much memory a diff needs, and skips the rest. */
    public void note(RecordInput in) {
        for (int field = 0; field < 3; field++) {
            in.getUnsigned();
        }
        noteLiveBytes(in);
        in.skipToEnd();
    }

    /**
     * Runs the reading, and makes its result the transaction's only maps. One whose name and type stay the same keeps
     * its handles. The subject is what a message calls the input.
     */
    public MapIds load(String subject, Runnable reading) {
        try {
            access.changes().guarded(reading);
            if (canMove() && applied > 1) {
                move(loading::shrink);
            }
            return install();
        } catch (StoreFullException full) {
            throw Needs.explain(subject, catalog.heap, Needs.toHold(mostLiveBytes), full);
        }
    }

    private MapIds install() {
        for (String name :
                stored == null ? access.maps().stream().map(MapRecord::name).toList() : fetchedNames) {
            if (!names.contains(name)) {
                access.edits().drop(name);
            }
        }
        Map<Long, Long> ids = new HashMap<>();
        maps.forEach((id, loaded) -> {
            MapHandle map = VersionReader.findOrReplace(access, loaded.name, loaded.type);
            access.edits().rewrite(map, false, (bulk, old) -> catalog.heap.retain(loaded.root));
            ids.put(map.id, id);
        });
        return new MapIds(ids);
    }

    /** Once the transaction has committed: brings a table of its maps' names, by the file's ids, up to date. */
    public void updateNames(Map<Long, String> table) {
        if (stored == null) {
            table.clear();
        }
        fetched.keySet().forEach(table::remove);
        maps.forEach((id, map) -> table.put(id, map.name));
    }

    @Override
    public void close() {
        loading.close();
        maps.replaceAll((id, map) -> {
            release(map);
            return new Loaded(map.name, map.type, Ref.NULL);
        });
    }

    /** A map as it was before the version that is being read. */
    private @Nullable Loaded before(long id) {
        String name = stored == null || fetched.containsKey(id) ? null : stored.get(id);
        if (name != null) {
            MapHandle map = Objects.requireNonNull(access.find(name));
            maps.put(id, new Loaded(name, map.type, catalog.heap.retain(access.root(map))));
            fetched.put(id, name);
            fetchedNames.add(name);
            names.add(name);
        }
        return maps.get(id);
    }

    private boolean isTaken(String name) {
        return names.contains(name) || (stored != null && !fetchedNames.contains(name) && access.find(name) != null);
    }

    private long noteLiveBytes(RecordInput in) {
        long bytes = in.getAtMost(Pieces.MAX_ID, "the memory in use");
        mostLiveBytes = Math.max(mostLiveBytes, bytes);
        return bytes;
    }

    /** Moving frees nothing that the version which is being continued holds too. */
    private boolean canMove() {
        return stored == null && !maps.isEmpty();
    }

    /** Lets compaction replace the maps' roots. */
    private void move(Consumer<long[]> compaction) {
        long[] roots = maps.values().stream().mapToLong(Loaded::root).toArray();
        try {
            compaction.accept(roots);
        } finally {
            int next = 0;
            for (Map.Entry<Long, Loaded> map : maps.entrySet()) {
                map.setValue(new Loaded(map.getValue().name, map.getValue().type, roots[next++]));
            }
        }
    }

    private static int getTag(RecordInput in) {
        return (int) in.getAtMost(Pieces.RENAME, "the tag of a map");
    }

    private void applyMap(RecordInput in, int tag, long id) {
        Loaded map = changed.containsKey(id) ? changed.get(id) : before(id);
        if (tag == Records.PUT) {
            if (changed.containsKey(id) || map != null) {
                throw in.damaged("two maps have the id " + id);
            }
            change(id, getTree(in, new Loaded(Records.getName(in), Records.getType(in), Ref.NULL), id));
        } else if (map == null) {
            throw in.damaged("no map has the id " + id);
        } else if (tag == Records.REMOVE) {
            change(id, null);
        } else if (tag == Pieces.RENAME) {
            change(id, new Loaded(Records.getName(in), map.type, catalog.heap.retain(map.root)));
        } else if (in.getUnsigned() == catalog.rootsTree.size(map.root)) {
            change(id, getTree(in, map, id));
        } else {
            throw in.damaged("map \"" + map.name + "\" had another size where this diff begins");
        }
    }

    private Loaded getTree(RecordInput in, Loaded map, long id) {
        if (in != readersInput) {
            readers.clear();
            readersInput = in;
        }
        PieceReader reader =
                readers.computeIfAbsent(map.type, type -> new PieceReader(in, catalog, type, editor, work));
        long root = reader.getTree(
                map.name,
                map.root,
                name -> {
                    Loaded source = Pieces.isNew(name) ? changed.get(Pieces.idOf(name)) : before(Pieces.idOf(name));
                    if (source == null || !source.type.equals(map.type)) {
                        throw in.damaged("map " + id + " takes entries from map " + Pieces.idOf(name)
                                + ", which is no such map");
                    }
                    return source.root;
                },
                damage -> keepsPart(map, damage));
        work.addMap();
        return new Loaded(map.name, map.type, root);
    }

    private boolean keepsPart(Loaded map, RuntimeException damage) {
        if (isSalvaging && map.type.values() != Tree.Values.TREE && !(damage instanceof StoreFullException)) {
            cutShort = map.name;
        }
        return cutShort != null;
    }

    private void change(long id, @Nullable Loaded map) {
        release(changed.put(id, map));
    }

    /** Exchanges the changed maps for what they replace, which the caller then releases. */
    private void accept(RecordInput in) {
        Set<String> freed = new HashSet<>();
        changed.keySet().stream().map(maps::get).filter(Objects::nonNull).forEach(old -> freed.add(old.name));
        Set<String> taken = new HashSet<>();
        for (Loaded map : changed.values()) {
            if (map != null && (!taken.add(map.name) || (isTaken(map.name) && !freed.contains(map.name)))) {
                throw in.damaged("two maps are named \"" + map.name + "\"");
            }
        }
        freed.forEach(names::remove);
        names.addAll(taken);
        changed.replaceAll((id, map) -> map == null ? maps.remove(id) : maps.put(id, map));
    }

    private void release(@Nullable Loaded map) {
        if (map != null) {
            editor.allocator().release(map.root);
        }
    }
}
