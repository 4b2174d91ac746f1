package dev.ebbstore.internal.format;

import dev.ebbstore.alloc.Heap;
import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.MapRecord;
import dev.ebbstore.internal.catalog.MapType;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.io.RecordOutput;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.DeltaSource;
import dev.ebbstore.tree.delta.RelatedTrees;
import dev.ebbstore.tree.delta.SearchBudget;
import dev.ebbstore.tree.delta.TreeDiff;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.agrona.collections.Long2ObjectHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Writes versions as pieces, each as its difference from the one before, in time that follows that difference. A
 * snapshot is the difference from nothing. It borrows the versions, and is of no use after a failure. See
 * {@link LoadedMaps}.
 */
public final class DeltaWriter {
    private final RecordOutput out;
    private final Catalog catalog;
    private final Heap heap;
    private final MapIds ids;
    private final Work work = new Work();
    private final TreeDiff rootsDiff;
    private final TreeDiff namesDiff;

    /** The maps of the version that the reader has, by the catalog's id. */
    private final Long2ObjectHashMap<MapRecord> maps = new Long2ObjectHashMap<>();

    private final Map<MapType, Kind> kinds = new HashMap<>();

    /** A map whose root differs. A root is {@link Catalog#ABSENT} in the version that lacks the map. */
    private record Change(MapRecord map, long before, long after) {}

    /** What is kept for each type of map, since only maps of one type share tuples. */
    private static final class Kind {
        final PieceWriter writer;
        final SearchBudget searches = new SearchBudget();
        int maps;

        // For one version.
        int unwritten;

        @Nullable
        RelatedTrees related;

        Kind(PieceWriter writer) {
            this.writer = writer;
        }
    }

    /** A writer for a reader that has this version, or nothing if it is {@link Ref#NULL}. */
    public DeltaWriter(RecordOutput out, Catalog catalog, MapIds ids, long version) {
        this.out = out;
        this.catalog = catalog;
        this.heap = catalog.heap;
        this.ids = ids;
        this.rootsDiff = new TreeDiff(catalog.rootsTree, Ref.NULL, Ref.NULL);
        this.namesDiff = new TreeDiff(catalog.namesTree, Ref.NULL, Ref.NULL);
        catalog.list(names(version)).forEach(this::remember);
    }

    /** Writes what turns the reader's version into another. Returns the reader's work, as {@link LoadedMaps#work}. */
    public long write(long before, long after) throws IOException {
        out.putUnsigned(before == Ref.NULL ? Records.SNAPSHOT : Records.DIFF);
        out.putUnsigned(VersionRoot.number(heap, after));
        if (before != Ref.NULL) {
            out.putUnsigned(VersionRoot.number(heap, before));
        }
        out.putUnsigned(heap.liveBytes());
        List<Change> changes = changes(before, after, putRenames(before, after));
        long workBefore = work.units();
        for (Change change : changes) {
            putMap(change, roots(before));
        }
        out.putUnsigned(Records.END);
        changes.forEach(this::settle);
        return 1 + work.units() - workBefore;
    }

    /** Returns the maps that are new, by id. */
    private Map<Long, MapRecord> putRenames(long before, long after) throws IOException {
        Map<Long, MapRecord> made = new HashMap<>();
        for (namesDiff.reset(names(before), names(after)); namesDiff.next(); ) {
            if (!namesDiff.inAfter()) {
                continue;
            }
            MapRecord map = MapRecord.decode(catalog.namesTree.load(namesDiff.after()));
            if (maps.containsKey(map.id())) {
                maps.put(map.id(), map);
                begin(Pieces.RENAME, map);
                Records.putName(out, map.name());
            } else {
                made.put(map.id(), map);
            }
        }
        return made;
    }

    private List<Change> changes(long before, long after, Map<Long, MapRecord> made) {
        List<Change> changes = new ArrayList<>();
        for (rootsDiff.reset(roots(before), roots(after)); rootsDiff.next(); ) {
            long id = rootsDiff.key().word();
            MapRecord map = Objects.requireNonNull(rootsDiff.inBefore() ? maps.get(id) : made.get(id));
            changes.add(new Change(
                    map,
                    rootsDiff.inBefore() ? rootsDiff.before().word() : Catalog.ABSENT,
                    rootsDiff.inAfter() ? rootsDiff.after().word() : Catalog.ABSENT));
            kindOf(map).unwritten += rootsDiff.inAfter() ? 1 : 0;
        }
        return changes;
    }

    private void putMap(Change change, long rootsBefore) throws IOException {
        MapRecord map = change.map;
        if (change.after == Catalog.ABSENT) {
            begin(Records.REMOVE, map);
            return;
        }
        boolean isNew = change.before == Catalog.ABSENT;
        begin(isNew ? Records.PUT : Records.EDIT, map);
        if (isNew) {
            Records.putName(out, map.name());
            Records.putType(out, map.type());
        } else {
            out.putUnsigned(catalog.rootsTree.size(change.before));
        }
        Kind kind = kindOf(map);
        RelatedTrees related = relatedTrees(kind, map.type(), rootsBefore, isNew);
        DeltaSource before = source(map, false, isNew ? Ref.NULL : change.before);
        kind.unwritten--;
        if (related != null) {
            related.next(kind.unwritten == 0 ? null : source(map, true, change.after), before, isNew);
        }
        work.addMap();
        kind.writer.putTree(change.after, before, related);
    }

    /** Null if the map has nobody to share with. No operation shares between maps of nested trees. */
    private @Nullable RelatedTrees relatedTrees(Kind kind, MapType type, long rootsBefore, boolean isNew) {
        boolean isAlone = kind.unwritten == 1 && kind.maps == (isNew ? 0 : 1);
        if (kind.related == null && !isAlone && type.values() != Tree.Values.TREE) {
            kind.related = new RelatedTrees(
                    heap,
                    kind.searches,
                    kind.maps,
                    () -> maps.values().stream()
                            .filter(other -> other.type().equals(type))
                            .map(other -> source(other, false, catalog.root(rootsBefore, other.id())))
                            .toList());
        }
        return kind.related;
    }

    private void settle(Change change) {
        Kind kind = kindOf(change.map);
        kind.related = null;
        if (change.before == Catalog.ABSENT) {
            remember(change.map);
        } else if (change.after == Catalog.ABSENT) {
            maps.remove(change.map.id());
            if (--kind.maps == 0) {
                kinds.remove(change.map.type());
            }
        }
    }

    private void remember(MapRecord map) {
        maps.put(map.id(), map);
        kindOf(map).maps++;
    }

    private Kind kindOf(MapRecord map) {
        return kinds.computeIfAbsent(map.type(), type -> new Kind(new PieceWriter(out, catalog, type, work)));
    }

    private void begin(int tag, MapRecord map) throws IOException {
        out.putUnsigned(tag);
        out.putUnsigned(ids.of(map.id()));
    }

    private DeltaSource source(MapRecord map, boolean isNew, long root) {
        return new DeltaSource(Pieces.source(ids.of(map.id()), isNew), root);
    }

    private long roots(long version) {
        return version == Ref.NULL ? Ref.NULL : VersionRoot.roots(heap, version);
    }

    private long names(long version) {
        return version == Ref.NULL ? Ref.NULL : VersionRoot.names(heap, version);
    }
}
