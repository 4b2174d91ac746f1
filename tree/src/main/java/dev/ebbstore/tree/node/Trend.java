package dev.ebbstore.tree.node;

/** At which end of a leaf the next entries are expected. It decides where room is left, and nothing else. */
public enum Trend {
    NONE,
    RISING,
    FALLING;

    /** What an insertion at this index of a leaf with so many entries suggests. */
    public static Trend of(int index, int count) {
        if (index == count) {
            return RISING;
        }
        return index == 0 ? FALLING : NONE;
    }
}
