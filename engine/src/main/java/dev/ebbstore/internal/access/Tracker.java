package dev.ebbstore.internal.access;

import dev.ebbstore.internal.catalog.MapHandle;
import dev.ebbstore.internal.codec.Bounds;
import dev.ebbstore.tree.node.Cell;
import dev.ebbstore.tree.node.Cells;
import org.jspecify.annotations.Nullable;

/**
 * Is told what a transaction reads and writes. This class ignores all of it, which suits a snapshot, and a transaction
 * that need not be checked against other commits.
 */
public class Tracker {
    public static final Tracker NONE = new Tracker();

    /** For {@link #readRange}: there is no earlier range to widen. */
    public static final int NEW = -1;

    protected Tracker() {}

    /** False if reports are ignored, so that a caller can spare the work of making one. */
    public boolean isActive() {
        return false;
    }

    public void readKey(MapHandle map, Read read, Cell key) {}

    /** The value of a key in a map of numbers. */
    public void readNumber(MapHandle map, long key) {}

    /** Reports a range, or widens the one that an earlier call returned. */
    public int readRange(MapHandle map, Read read, Bounds bounds, int earlier) {
        return earlier;
    }

    /** The entries of {@code [lo, hi]} in a map of numbers. */
    public void readNumbers(MapHandle map, long lo, long hi) {}

    /** How many keys are below this one. */
    public void readRank(MapHandle map, Cell key) {}

    /** Which key is the least or the greatest of a range. It is null if the range has none. */
    public void readEdge(MapHandle map, Bounds bounds, boolean least, @Nullable Cell key) {}

    protected void readWhole(MapHandle map) {}

    protected void readName(String name) {}

    protected void readAllNames() {}

    protected void readEverything() {}

    /** A put, or without a value a removal. */
    protected void write(MapHandle map, Cell key, @Nullable Cell value) {}

    protected void writeAll(MapHandle map, Cells keys, Cells values) {}

    /** A bulk operation that reads and writes each of its keys. */
    protected void readAndWrite(MapHandle map, Read read, Cells keys) {}

    protected void readAndWriteWhole(MapHandle map) {}

    protected void removeRange(MapHandle map, Bounds bounds) {}

    protected void clear(MapHandle map) {}

    /** Where the writes stand, for {@link #forgetWritesAfter}. */
    protected int lastWrite() {
        return NEW;
    }

    protected void forgetWritesAfter(int write) {}
}
