package dev.ebbstore.tree.node;

/**
 * When nodes split and merge. Each entry has a weight, and every node but a root weighs more than {@link #MIN} and
 * at most {@link #MAX}. One measure thus bounds both the number of entries and their bytes.
 */
public final class Weight {
    /** A write copies a whole leaf, so this trades the speed of writes against the height of the tree. */
    public static final int MAX = 3072;

    /** Also the most that an entry weighs. So a branch has two children at least, and halves are never too light. */
    public static final int MIN = MAX / 3;

    /** Enough that a leaf's header and its place in a branch cost about a byte an entry. A loan has a bit for each. */
    public static final int MAX_ENTRIES = 64;

    private Weight() {}

    /** The weight of an entry whose key and inline value have this many bytes. Numbers count as none. */
    public static int of(int bytes) {
        return Math.min(MIN, Math.max(bytes, MAX / MAX_ENTRIES));
    }

    public static boolean isTooLight(int weight) {
        return weight <= MIN;
    }
}
