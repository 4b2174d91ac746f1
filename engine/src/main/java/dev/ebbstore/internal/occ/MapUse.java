package dev.ebbstore.internal.occ;

import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.delta.TreeDiff;
import org.jspecify.annotations.Nullable;

/** What a {@link ReadWriteSet} knows of one map. Reusable. */
final class MapUse {
    final int index;
    MapHandle map;

    /** Any change to the map is a conflict. */
    boolean readWhole;

    /** The map's chains of keys that were read, and of ranges. */
    int keyReads;

    int rangeReads;
    boolean written;

    /** Some writes have no note, and must be found by comparing the draft with its origin. */
    boolean hasUnnotedWrites;

    /** During a rebase: whether the draft's tree goes into the new version as it is. */
    boolean takenWhole;

    private @Nullable TreeDiff diff;
    private @Nullable Tree diffType;

    MapUse(int index, MapHandle map) {
        this.index = index;
        this.map = map;
    }

    MapUse reset(MapHandle next) {
        map = next;
        readWhole = false;
        keyReads = KeyList.NONE;
        rangeReads = KeyList.NONE;
        written = false;
        hasUnnotedWrites = false;
        takenWhole = false;
        return this;
    }

    /** The differences between two trees of this map. */
    TreeDiff diff(long before, long after) {
        if (diff == null || diffType != map.tree) {
            diff = new TreeDiff(map.tree, before, after);
            diffType = map.tree;
        }
        return diff.reset(before, after);
    }
}
