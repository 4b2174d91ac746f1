package dev.ebbstore.internal.codec;

import dev.ebbstore.tree.Tree;
import dev.ebbstore.tree.node.Cell;

/** A range of encoded keys, which a tree turns into a range of ranks. Mutable and reusable. */
public final class Bounds {
    public final Cell low;
    public final Cell high;
    public End lowEnd = End.NONE;
    public End highEnd = End.NONE;

    /** How a range ends on one side. */
    public enum End {
        NONE,
        INCLUSIVE,
        EXCLUSIVE
    }

    /** Every key. The cells grow as they need to. */
    public Bounds() {
        low = new Cell(0);
        high = new Cell(0);
    }

    public Cell key(boolean lowSide) {
        return lowSide ? low : high;
    }

    public End end(boolean lowSide) {
        return lowSide ? lowEnd : highEnd;
    }

    public void setEnd(boolean lowSide, End end) {
        if (lowSide) {
            lowEnd = end;
        } else {
            highEnd = end;
        }
    }

    /** Ends the range on one side at a copy of a key. */
    public Bounds end(boolean lowSide, Cell key, boolean inclusive) {
        key(lowSide).set(key);
        setEnd(lowSide, inclusive ? End.INCLUSIVE : End.EXCLUSIVE);
        return this;
    }

    public Bounds set(Bounds other) {
        if (other.lowEnd != End.NONE) {
            low.set(other.low);
        }
        if (other.highEnd != End.NONE) {
            high.set(other.high);
        }
        lowEnd = other.lowEnd;
        highEnd = other.highEnd;
        return this;
    }

    public boolean contains(Cell key) {
        return !excludes(key, true) && !excludes(key, false);
    }

    /** As {@link #contains}, but as if both ends were inclusive. */
    public boolean containsOrEndsAt(Cell key) {
        return (lowEnd == End.NONE || Tree.compare(low, key) <= 0)
                && (highEnd == End.NONE || Tree.compare(key, high) <= 0);
    }

    /** Whether a key lies outside on one side. */
    public boolean excludes(Cell key, boolean lowSide) {
        End end = end(lowSide);
        if (end == End.NONE) {
            return false;
        }
        int excess = lowSide ? Tree.compare(low, key) : Tree.compare(key, high);
        return excess > 0 || (excess == 0 && end == End.EXCLUSIVE);
    }

    public Bounds closed(long lo, long hi) {
        low.setWord(lo);
        high.setWord(hi);
        lowEnd = End.INCLUSIVE;
        highEnd = End.INCLUSIVE;
        return this;
    }

    /** Narrows this range to the keys that another has too. */
    public Bounds intersect(Bounds other) {
        if (other.lowEnd != End.NONE && !excludes(other.low, true)) {
            end(true, other.low, other.lowEnd == End.INCLUSIVE);
        }
        if (other.highEnd != End.NONE && !excludes(other.high, false)) {
            end(false, other.high, other.highEnd == End.INCLUSIVE);
        }
        return this;
    }

    /** Moves the upper end past all keys that start with what {@link #high} holds. */
    public Bounds endAfterExtensions() {
        byte[] bytes = high.bytes();
        int length = high.length();
        while (length > 0 && bytes[length - 1] == (byte) 0xFF) {
            length--;
        }
        if (length > 0) {
            high.resize(length)[length - 1]++;
        }
        highEnd = length > 0 ? End.EXCLUSIVE : End.NONE;
        return this;
    }

    /** The rank of the first key within. */
    public long from(Tree tree, long root) {
        return lowEnd == End.NONE ? 0 : tree.rank(root, low, lowEnd == End.EXCLUSIVE);
    }

    /** The rank after the last key within. If the bounds cross, it is below {@link #from}. */
    public long to(Tree tree, long root) {
        return highEnd == End.NONE ? tree.size(root) : tree.rank(root, high, highEnd == End.INCLUSIVE);
    }

    public long count(Tree tree, long root) {
        return Math.max(0, to(tree, root) - from(tree, root));
    }

    public long aggregate(Tree tree, long root) {
        return tree.aggregate(root, from(tree, root), to(tree, root));
    }
}
