package dev.ebbstore.tree.delta;

import dev.ebbstore.tree.node.Cells;
import dev.ebbstore.tree.node.Weight;

/**
 * The few puts and removals that turn a leaf into another with the same first and last key. A reader applies them in
 * key order, and they neither split nor merge the leaf, so its tree keeps the writer's shape. Reusable.
 */
public final class LeafPatch {
    /** Beyond this, building the leaf anew is faster. */
    private static final int MOST_CHANGES = 16;

    private final Cells keys;
    private final Cells values;
    private final Cells oldKeys;
    private final Cells oldValues;

    /** For a put, the index of the new entry. For a removal, the complement of the index of the old one. */
    private final int[] changes = new int[MOST_CHANGES];

    private int count;

    /** The cells are where the caller will keep the entries of both leaves. */
    LeafPatch(Cells keys, Cells values, Cells oldKeys, Cells oldValues) {
        this.keys = keys;
        this.values = values;
        this.oldKeys = oldKeys;
        this.oldValues = oldValues;
    }

    /** How many changes there are. */
    public int count() {
        return count;
    }

    /** Whether a change is a removal, which has no value. */
    public boolean removes(int change) {
        return changes[change] < 0;
    }

    /** The cells that hold a change's key. */
    public Cells keys(int change) {
        return removes(change) ? oldKeys : keys;
    }

    /** The cells that hold the values of puts. */
    public Cells values() {
        return values;
    }

    /** Where a change's key and value are in those cells. */
    public int index(int change) {
        return removes(change) ? ~changes[change] : changes[change];
    }

    /** By how many entries the leaf grows. */
    public int growth() {
        return keys.count - oldKeys.count;
    }

    /**
     * Finds the changes, and returns false if no patch will do.
     *
     * @param ranks for each new entry, its rank in the old tree, or a negative number if that lacks the key or value
     * @param firstRank the rank of the old leaf's first entry
     * @param oldWeight the weight of the old leaf
     */
    boolean find(long[] ranks, long firstRank, int oldWeight) {
        if (oldKeys.count == 0
                || TreeDelta.compare(oldKeys, 0, keys, 0) != 0
                || TreeDelta.compare(oldKeys, oldKeys.count - 1, keys, keys.count - 1) != 0) {
            return false;
        }
        count = 0;
        int weight = oldWeight;
        for (int index = 0, old = 0; index < keys.count; ) {
            if (ranks[index] == firstRank + old) {
                index++;
                old++;
                continue;
            }
            int order = TreeDelta.compare(oldKeys, old, keys, index);
            int gain = (order < 0 ? 0 : weightOf(keys, values, index))
                    - (order > 0 ? 0 : weightOf(oldKeys, oldValues, old));
            weight += gain;
            if (count == MOST_CHANGES || weight > Weight.MAX || (gain < 0 && Weight.isTooLight(weight))) {
                return false;
            }
            changes[count++] = order < 0 ? ~old : index;
            index += order < 0 ? 0 : 1;
            old += order > 0 ? 0 : 1;
        }
        return true;
    }

    private static int weightOf(Cells keys, Cells values, int index) {
        return Weight.of(keys.length(index) + values.length(index));
    }
}
