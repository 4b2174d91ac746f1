package dev.ebbstore.internal.occ;

import dev.ebbstore.alloc.Ref;
import dev.ebbstore.internal.access.Read;
import dev.ebbstore.internal.catalog.Catalog;
import dev.ebbstore.internal.catalog.VersionRoot;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.internal.codec.Decoder;
import dev.ebbstore.internal.codec.StringCodec;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.ChangedRanges;
import dev.ebbstore.tree.delta.TreeDiff;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.read.StoredValue;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Checks that what a transaction read is the same in a newer version as in the one that it began at (Kung and Robinson,
 * 1981). It borrows both. Reusable, for one thread at a time.
 */
final class Validation {
    private final Catalog catalog;
    private final ReadWriteSet used;
    private final ChangedRanges divergence;
    private final Cell key = new Cell();
    private final Cell before = new Cell();
    private final Cell after = new Cell();

    Validation(Catalog catalog, ReadWriteSet used) {
        this.catalog = catalog;
        this.used = used;
        this.divergence = new ChangedRanges(catalog.rootsTree);
    }

    /** Whether two values of a tree are equal. A large one may be in other pages, after compaction, or not yet in any. */
    static boolean sameValue(Tree tree, Cell a, Cell b) {
        return Tree.compare(a, b) == 0 || StoredValue.sameBytes(tree, a, b);
    }

    /** Returns the name of a map that has changed under the transaction, or null if none has. */
    @Nullable
    String changedMap(long origin, long newest) {
        long originRoots = VersionRoot.roots(catalog.heap, origin);
        long newestRoots = VersionRoot.roots(catalog.heap, newest);
        for (int i = 0; i < used.mapCount(); i++) {
            MapUse map = used.map(i);
            long was = catalog.root(originRoots, map.map.id);
            long is = catalog.root(newestRoots, map.map.id);
            if (was != is && (is == Catalog.ABSENT || readsDiffer(map, was == Catalog.ABSENT ? Ref.NULL : was, is))) {
                return map.map.name;
            }
        }
        return changedName(VersionRoot.names(catalog.heap, origin), VersionRoot.names(catalog.heap, newest));
    }

    private @Nullable String changedName(long was, long is) {
        if (was == is) {
            return null;
        }
        if (used.readAllNames) {
            TreeDiff names = new TreeDiff(catalog.namesTree, was, is);
            return names.next() ? new Decoder().decode(StringCodec.INSTANCE, names.key()) : null;
        }
        for (String name : used.names) {
            if (!Objects.equals(catalog.find(was, name), catalog.find(is, name))) {
                return name;
            }
        }
        return null;
    }

    private boolean readsDiffer(MapUse map, long was, long is) {
        return map.readWhole ? map.diff(was, is).next() : keysDiffer(map, was, is) || rangesDiffer(map, was, is);
    }

    private boolean keysDiffer(MapUse map, long was, long is) {
        Tree tree = map.map.tree;
        if (map.keyReads != KeyList.NONE) {
            divergence.find(tree, was, is);
        }
        for (int read = map.keyReads; read != KeyList.NONE; read = used.reads.previous(read)) {
            if (divergence.mayInclude(used.reads.key(read, key))) {
                boolean wasThere = tree.get(was, key, before);
                if (wasThere != tree.get(is, key, after)
                        || (wasThere && used.readsValue(read) && !sameValue(tree, before, after))) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean rangesDiffer(MapUse map, long was, long is) {
        Tree tree = map.map.tree;
        boolean needsDiff = false;
        for (int read = map.rangeReads; read != KeyList.NONE; read = used.range(read).previous) {
            Bounds bounds = used.range(read).bounds;
            Read kind = used.range(read).read;
            if (kind == Read.AGGREGATE
                    ? bounds.aggregate(tree, was) != bounds.aggregate(tree, is)
                    : bounds.count(tree, was) != bounds.count(tree, is)) {
                return true;
            }
            needsDiff |= kind == Read.KEYS || kind == Read.ENTRIES;
        }
        for (TreeDiff diff = map.diff(was, is); needsDiff && diff.next(); ) {
            if (isInRange(map, diff.key(), diff.inBefore() != diff.inAfter())) {
                return true;
            }
        }
        return false;
    }

    private boolean isInRange(MapUse map, Cell changed, boolean cameOrWent) {
        for (int read = map.rangeReads; read != KeyList.NONE; read = used.range(read).previous) {
            ReadWriteSet.Range range = used.range(read);
            if ((range.read == Read.ENTRIES || (range.read == Read.KEYS && cameOrWent))
                    && range.bounds.contains(changed)) {
                return true;
            }
        }
        return false;
    }
}
